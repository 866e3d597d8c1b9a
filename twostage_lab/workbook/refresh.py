"""Re-execute notebooks and store them as they are committed.

    python -m twostage_lab.workbook.refresh [NOTEBOOK ...]

A NOTEBOOK is a path or a chapter's number; without one, every chapter is refreshed. A notebook
that raises, warns or prints a local path is reported and left as it was.
"""

import argparse
import hashlib
import os
import sys
import time
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from .publishing import chapter, chapters, shipped, strip_widgets

__all__: list[str] = []

# No version numbers: they would change with each maintainer's machine.
_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}
_KEPT_IN_CELLS = ("tags", "jupyter")


def _refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=300,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    # A progress bar appears or not with the machine's speed.
    client.execute(env=os.environ | {"TQDM_DISABLE": "1"})
    _normalise(notebook)
    _check_outputs(notebook, path.resolve().parent)
    nbformat.validate(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def _normalise(notebook: nbformat.NotebookNode) -> None:
    """Remove whatever would differ between two runs of the same cells."""
    strip_widgets(notebook)
    notebook.nbformat_minor = 5
    notebook.metadata = nbformat.from_dict(_METADATA)
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        cell.metadata = {key: cell.metadata[key] for key in _KEPT_IN_CELLS if key in cell.metadata}


def _check_outputs(notebook: nbformat.NotebookNode, folder: Path) -> None:
    local = [str(place) for place in (folder, shipped().parent, Path(sys.prefix), Path.home())]
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            where = f"the cell that starts {cell.source.partition(chr(10))[0]!r}"
            if output.get("name") == "stderr":
                raise ValueError(f"{where} warns:\n{output.text}")
            texts = [v for k, v in output.get("data", {}).items() if k.startswith("text/")]
            text = "\n".join([output.get("text", ""), *texts])
            if any(place in text for place in local if len(Path(place).parts) > 1):
                raise ValueError(f"{where} prints a path of this machine:\n{text}")


def _main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m twostage_lab.workbook.refresh",
        description="Re-execute notebooks and store them with pictures in place of widgets.",
    )
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="a path or a number")
    names = parser.parse_args(argv).notebooks
    try:
        paths = [Path(name) if Path(name).is_file() else chapter(name, shipped()) for name in names]
    except ValueError as error:
        parser.error(str(error))
    failed = False
    for path in paths or chapters(shipped()):
        start = time.perf_counter()
        try:
            _refresh(path)
        except (CellExecutionError, CellTimeoutError, DeadKernelError, ValueError) as error:
            print(f"{path.name} is left as it was: {error}", file=sys.stderr)
            failed = True
        else:
            print(f"{path.name}: {time.perf_counter() - start:.1f} s")
    return int(failed)


if __name__ == "__main__":
    sys.exit(_main())
