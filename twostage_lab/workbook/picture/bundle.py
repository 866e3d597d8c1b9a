"""The front end as one text. Neither a widget nor a page on a disk can import a second file."""

import re
from functools import cache
from pathlib import Path

_PAGE = Path(__file__).with_name("page")
_IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)


def joined(entry: Path) -> str:
    """A JavaScript module after all that it imports. They share one scope, so names must differ."""
    found: dict[Path, str] = {}

    def add(path: Path) -> None:
        source = path.read_text("utf-8")
        for name in _IMPORT.findall(source):
            add((path.parent / name).resolve())
        found[path] = re.sub(
            r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE
        )

    add(entry)
    return "\n".join(found.values())


@cache
def page_script() -> str:
    return joined(_PAGE / "widget.js")


@cache
def page_style() -> str:
    return (_PAGE / "lab.css").read_text("utf-8")
