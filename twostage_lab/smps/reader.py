"""Find the three files, read them and state the problem."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

from ..model import Column, Row, standard_form
from ..problem import Problem
from ..randomness import Affine
from .core import RHS, Core, Place, read_core
from .periods import Periods, read_periods
from .records import parse
from .stoch import read_stoch

_SUFFIXES = {
    "core": (".cor", ".core", ".mps"),
    "time": (".tim", ".time"),
    "stoch": (".sto", ".stoch"),
}


def read_smps(
    core: str | os.PathLike[str],
    time: str | os.PathLike[str] | None = None,
    stoch: str | os.PathLike[str] | None = None,
) -> Problem:
    """Read a two-stage problem from its core, time and stoch files.

    A file that is not named is looked for beside the core. Results are reported in the core's
    first-stage columns and in its sense. Whatever is wrong or unsupported raises a ValueError
    that names the file, the line and the cause.
    """
    path = _path(core, "core")
    program = parse(path, read_core)
    time_path = _beside(path, "time") if time is None else _path(time, "time")
    periods = parse(time_path, lambda records: read_periods(records, program))
    stoch_path = _beside(path, "stoch") if stoch is None else _path(stoch, "stoch")
    entries, remarks = parse(stoch_path, lambda records: read_stoch(records, program, periods))
    try:
        problem = _state(program, periods, {**program.values, **entries})
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    for remark in program.warnings + remarks:
        warnings.warn(remark, stacklevel=2)
    return problem


def _path(value: object, argument: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{argument} must be the path of a file, not {type(value).__name__}")
    return Path(os.path.expanduser(value))


def _beside(core: Path, kind: str) -> Path:
    try:
        folder = sorted(core.parent.iterdir())
    except OSError as error:
        raise ValueError(f"{core.parent} cannot be searched; pass {kind}=") from error
    files = [file for file in folder if file.suffix.lower() in _SUFFIXES[kind]]
    found = [file for file in files if file.stem == core.stem]
    found = found or [file for file in files if file.stem.lower() == core.stem.lower()]
    if not found and not any(f.suffix.lower() in _SUFFIXES["core"] and f != core for f in folder):
        # Collections add the number of scenarios, as in depot-8.sto beside depot.cor.
        found = [file for file in files if file.stem.lower().startswith(core.stem.lower())]
    if len(found) == 1:
        return found[0]
    if found:
        names = ", ".join(file.name for file in found)
        raise ValueError(f"{core} has several {kind} files ({names}); choose one with {kind}=")
    names = " or ".join(core.stem + suffix for suffix in _SUFFIXES[kind])
    raise ValueError(f"{core} has no {kind} file {names} beside it; name one with {kind}=")


def _state(core: Core, periods: Periods, values: dict[Place, float | Affine]) -> Problem:
    columns = {
        name: Column(name, 2 if name in periods.columns else 1, lower, upper)
        for name, (lower, upper) in core.columns.items()
    }
    terms: dict[str, dict[Column, float | Affine]] = {name: {} for name in core.rows}
    for (column, row), value in values.items():
        if column != RHS:
            terms[row][columns[column]] = value

    rows = []
    for name, kind in core.rows.items():
        if kind == "N":
            continue
        stage, rhs = 2 if name in periods.rows else 1, values.get((RHS, name), 0.0)
        width = core.ranges.get(name)
        if width is None or width == 0:
            sense = {"L": "<=", "G": ">=", "E": "=="}[kind if width is None else "E"]
            rows.append(Row(name, stage, terms[name], sense, rhs))
            continue
        downward = kind == "L" or (kind == "E" and width < 0)
        low, high = (rhs - abs(width), rhs) if downward else (rhs, rhs + abs(width))
        rows.append(Row(f"{name} (lower end)", stage, terms[name], ">=", low))
        rows.append(Row(f"{name} (upper end)", stage, terms[name], "<=", high))

    constant = -values.get((RHS, core.objective), 0.0)
    costs = terms[core.objective]
    return standard_form(list(columns.values()), rows, costs, constant, core.maximize)
