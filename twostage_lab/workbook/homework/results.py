"""What a marking leaves in the folder: marks.csv, feedback/ and unassigned.txt."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from .mark import Marked

NAMES = ("marks.csv", "feedback", "unassigned.txt", "earlier")


def write(folder: Path, results: Sequence[Marked], strays: Sequence[str]) -> Path | None:
    """Write them. Files that would change, perhaps edited by hand, move to the folder returned."""
    texts = {
        "marks.csv": _table(results),
        "unassigned.txt": "".join(f"{_line(s)}\n" for s in strays),
    }
    texts |= {f"feedback/{result.student.stem}.txt": _feedback(result) for result in results}
    earlier = next(path for n in count(1) if not (path := folder / "earlier" / str(n)).exists())
    for name, text in texts.items():
        # Without the byte order mark, Excel and old editors misread what is not ASCII.
        path, data = folder / name, text.encode("ascii" if text.isascii() else "utf-8-sig")
        if path.exists() and path.read_bytes() != data:
            (earlier / name).parent.mkdir(parents=True, exist_ok=True)
            path.rename(earlier / name)
        if data and not path.exists():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
    return earlier if earlier.exists() else None


def _line(text: str) -> str:
    """A file's name can hold anything."""
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else "?" for c in text)


def _cell(text: str) -> str:
    """A spreadsheet would run what starts like a formula. A German one starts a cell at each ;"""
    return re.sub(r'(^|;)(?=[ "]*[=+@-])', r"\1'", text)


def _table(results: Sequence[Marked]) -> str:
    names, text = list(results[0].student.problems), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["id", *(f"problem {name}" for name in names), "total", "out_of", "note"])
    for result in results:
        points = [mark.points for mark in result.marks.values()] or [0] * len(names)
        note = _line(" | ".join(dict.fromkeys(result.notes)))[:2000]
        writer.writerow([_cell(result.student.id), *points, result.total, len(names), _cell(note)])
    return text.getvalue()


def _feedback(result: Marked) -> str:
    problems = result.student.problems
    lines = [f"Homework of {result.student.id}: {result.total} of {len(problems)} points"]
    lines += dict.fromkeys(result.told)
    for name, mark in result.marks.items():
        lines += ["", f"{name}. {problems[name].title}: {mark.points} of 1"]
        lines += [f"    {line}" for line in mark.feedback]
    return "\n".join(lines) + "\n"
