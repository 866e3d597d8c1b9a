"""The workbook as static HTML, with the stored picture in place of each lab."""

import html
import re
import shutil
from pathlib import Path
from urllib.parse import quote

import nbformat

from .folder import files
from .originals import chapters
from .stored import strip_widgets

_LINK_TO_NOTEBOOK = re.compile(r'(<a\b[^<>]*\bhref="[^":#]+)\.ipynb(?=["#])')
_INDEX = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>Two-stage stochastic linear programming</title>
<body style="font: 1.1rem/1.8 sans-serif; max-width: 45rem; margin: 3rem auto">
<h1>Two-stage stochastic linear programming</h1>
<ul>
{items}
</ul>
</body>
</html>
"""


def export(folder: Path, site: Path) -> Path:
    """Write a page for each notebook in `folder` into `site`, and return their index."""
    from nbconvert import HTMLExporter  # slow to import

    site.mkdir(parents=True, exist_ok=True)
    exporter = HTMLExporter()
    items = []
    for path in chapters(folder):
        try:
            notebook = nbformat.read(path, as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise ValueError(f"{path} is not a readable notebook: {error}") from error
        strip_widgets(notebook)
        title = _title(notebook) or path.stem
        page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": title}})
        name = f"{path.stem}.html"
        (site / name).write_text(_LINK_TO_NOTEBOOK.sub(r"\1.html", page), encoding="utf-8")
        items.append(f'<li><a href="{quote(name)}">{html.escape(title)}</a></li>')
    index = site / "index.html"
    index.write_text(_INDEX.format(items="\n".join(items)), encoding="utf-8")
    return index


def copy_data(originals: Path, site: Path) -> None:
    """Copy the shipped files that pages may link to. A learner's other files stay private."""
    for name in files(originals):
        if not name.endswith(".ipynb") and not (site / name).exists():
            (site / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(originals / name, site / name)


def _title(notebook: nbformat.NotebookNode) -> str | None:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.+)", text, re.MULTILINE)
    return heading[1] if heading else None
