"""A user's table of scenarios, read into columns of numbers and their probabilities."""

import re
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..support import Array, numbers, require_length
from .callers import warn
from .labels import aligned, is_default, labels_of
from .symbols import is_array

RESCALED = 2e-3  # probabilities may miss a sum of one by this much
ROUNDING = 1e-5  # and by this much without a warning
_LIKE_PROBABILITIES = ("probability", "probabilities", "prob", "probs", "p", "weight", "weights")


@dataclass
class Table:
    """`faults` says why a column cannot be used. Of those, the `ignored` were never meant to be."""

    values: Array
    columns: list[Any]
    rows: list[Any] | None
    faults: dict[int, str]
    ignored: set[int]


def read(given: Any, probabilities: Any) -> tuple[Table, Array]:
    table = _table(given, bool(labels_of(probabilities)))
    if isinstance(probabilities, str):
        p = _take_column(table, probabilities)
    elif probabilities is None:
        p = np.full(len(table.values), 1 / len(table.values))
        _warn_of_unused_probabilities(table)
    else:
        if not is_array(probabilities):
            raise ValueError(
                "probabilities must list one for each row, or be the name of a column as text, "
                f"but is {probabilities!r:.80}"
            )
        p = numbers(_by_label(probabilities, table), "probabilities", 1)
    if len(table.faults) == table.values.shape[1]:
        raise ValueError(table.faults[0])
    require_length(
        "probabilities", len(p), "entries", len(table.values), "one for each row of table"
    )
    if p.min() < 0:
        raise ValueError(f"probabilities[{p.argmin()}] is negative: {p.min():g}")
    if abs(p.sum() - 1) > RESCALED + 1e-12:
        raise ValueError(
            f"probabilities must sum to one, but sum to {p.sum():.9g}: if they are counts or "
            "percentages, divide them by their sum"
        )
    if abs(p.sum() - 1) > ROUNDING:
        warn(f"the probabilities sum to {p.sum():.9g}; they are rescaled to sum to 1")
    return table, p


def _table(given: Any, labelled_probabilities: bool) -> Table:
    if fields := getattr(getattr(given, "dtype", None), "names", None):
        given = {field: given[field] for field in fields}
    elif isinstance(given, list) and given and all(isinstance(row, Mapping) for row in given):
        given = {key: [row.get(key) for row in given] for key in ChainMap(*given[::-1])}
    if isinstance(given, Mapping):
        given, rows, columns = _from_dict(given, labelled_probabilities)
    else:
        rows, columns = next(iter(labels_of(given)), None), list(getattr(given, "columns", []))
    cells = _cells(given)
    if cells.dtype.kind in "biuf":
        values = cells.astype(float)
    else:
        values = np.vectorize(_number_or_nan, otypes=[float])(cells)
    if np.ma.is_masked(given):
        cells = np.where(np.ma.getmaskarray(given).reshape(values.shape), np.nan, values)
        values = cells.copy()
    table, bad = Table(values, columns, rows, {}, set()), ~np.isfinite(values)
    for j in np.flatnonzero(bad.any(axis=0)).tolist():
        table.faults[j] = _fault(table, cells, int(bad[:, j].argmax()), j)
        words = [cell for cell in cells[bad[:, j], j] if isinstance(cell, str) and cell.strip()]
        if not columns or not (words or bad[:, j].all()):
            raise ValueError(table.faults[j])
        # "1,200" and "5 %" were meant as numbers, so that column is not passed over in silence.
        if bad[:, j].all() and not any(re.fullmatch(r"\W*\d[\d\W]*", word) for word in words):
            table.ignored.add(j)
    return table


def _from_dict(given: Mapping[Any, Any], labelled: bool) -> tuple[Any, list[Any] | None, list[Any]]:
    """The cells, the rows' labels and the columns' names."""
    if labelled and not any(map(is_array, given.values())):
        return list(given.values()), list(given), []
    named = [labels[0] for labels in map(labels_of, given.values()) if labels]
    rows = next((labels for labels in named if not is_default(labels)), None)
    columns = []
    for name, column in given.items():
        if not is_array(column):
            raise ValueError(
                f"table[{name!r}] must be a column with one entry for each scenario, but is "
                f"{column!r:.40}: write tl.Scenarios(values, probabilities), or a dict of lists"
            )
        by = rows or range(len(column))
        columns.append(list(aligned(column, by, f"table[{name!r}]")))
        require_length(
            f"table[{name!r}]",
            len(columns[-1]),
            "entries",
            len(columns[0]),
            "as the first column has",
        )
    return np.array(columns, dtype=object).T, rows, list(given)


def _cells(table: Any) -> Array:
    try:
        cells = np.asarray(table)
    except ValueError:
        raise ValueError("the rows of table differ in length: is a cell missing?") from None
    if cells.ndim not in (1, 2) or cells.size == 0:
        hint = "" if cells.ndim else ": give a list or a DataFrame (pandas.read_csv reads a file)"
        raise ValueError(
            f"table needs one row for each scenario, but has shape {cells.shape}{hint}"
        )
    if cells.dtype.kind not in "biuf":
        cells = np.asarray(table, dtype=object if cells.dtype.kind in "OUS" else str)
    return cells.reshape(len(cells), -1)


def _number_or_nan(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return np.nan


def _fault(table: Table, cells: Array, i: int, j: int) -> str:
    cell, label = str(cells[i, j]).strip(), table.rows[i] if table.rows else i
    row = f"{i}" if str(label) == str(i) else f"{i} (labelled {label})"
    column = repr(table.columns[j]) if table.columns else j
    cause = f"holds {cell!r}, which is not a finite number"
    if cell in ("", "nan", "None", "<NA>", "NaT"):
        cause = "is empty (NaN): fill it, or leave out that row or column"
    return f"table: the cell in row {row}, column {column} {cause}"


def _take_column(table: Table, name: str) -> Array:
    if table.columns.count(name) != 1:
        raise ValueError(
            f"probabilities is {name!r}, but table has no single column of that name: "
            f"its columns are {table.columns or 'unnamed'}"
        )
    j = table.columns.index(name)
    if j in table.faults:
        raise ValueError(table.faults[j])
    table.faults[j] = f"table: column {j}, {name!r}, holds the probabilities, not a random quantity"
    table.ignored.add(j)
    return table.values[:, j]


def _by_label(p: Any, table: Table) -> Any:
    """Labelled probabilities in the order of the rows, or else of the values that they name."""
    if len(labels_of(p)) != 1:
        return p
    (labels,) = labels_of(p)
    if table.rows and (not is_default(table.rows) or set(labels) == set(table.rows)):
        return aligned(p, table.rows, "probabilities")
    values = table.values[:, 0].tolist()
    if isinstance(p, Mapping):
        return aligned(p, values, "probabilities")
    if labels != values and not is_default(labels) and set(labels) == set(values):
        raise ValueError(
            "the labels of probabilities are the values of table, in another order: "
            "write tl.Scenarios(p.index, p), or give a plain list to pair by position"
        )
    return p


def _warn_of_unused_probabilities(table: Table) -> None:
    for name, column in zip(table.columns, table.values.T, strict=False):
        suspect = str(name).strip().lower() in _LIKE_PROBABILITIES
        if suspect and abs(column.sum() - 1) <= RESCALED and column.min() >= 0:
            warn(
                f"the column {name!r} sums to one, but is taken as data, and the rows as equally "
                f"likely. If it holds the probabilities, write tl.Scenarios(table, {name!r})"
            )
