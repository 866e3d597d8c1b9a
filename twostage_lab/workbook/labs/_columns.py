"""The six columns of the town's M as things to drag."""

from collections.abc import Callable

import numpy as np

from twostage_lab.workbook import drawing
from twostage_lab.workbook.controls import Control, Handle, Place, Settings
from twostage_lab.workbook.labs import town

NAMES = [f"column{j}" for j in range(1, 7)]

_SIGNS = {"usual": 1, "reversed": -1}
# On a grid of quarters, a hand can make two columns exactly parallel, and so can floating point.
_GRID = np.arange(-2, 2.1, 0.25)


def matrix(s: Settings) -> np.ndarray:
    """M, as the controls have it."""
    values = [getattr(s, name) for name in NAMES]
    columns = [
        _SIGNS[value] * usual if value in _SIGNS else value
        for value, usual in zip(values, town.TOWN.M.T, strict=True)
    ]
    return np.transpose(columns) + 0.0


def moved(s: Settings) -> str:
    """A sentence on the columns that are not the town's, with a space after it."""
    M = matrix(s)
    changed = np.flatnonzero((M != town.TOWN.M).any(axis=0)).tolist()
    if len(changed) > 2:
        return f"M has the rows {drawing.vector(M[0])} and {drawing.vector(M[1])}. "
    parts = [f"“{town.REPAIRS[j]}” adds {drawing.vector(M[:, j])}" for j in changed]
    return f"Here {' and '.join(parts)}. " if parts else ""


def control(j: int, only_if: Callable[[Settings], bool] | None = None) -> Control:
    usual = town.TOWN.M[:, j]
    return Place(
        f"{town.REPAIRS[j]} adds",
        {name: drawing.vector(sign * usual) for name, sign in _SIGNS.items()},
        holds=lambda column: bool(np.isin(column, _GRID).all()),
        needs="from −2 to 2, in steps of 0.25",
        only_if=only_if,
    )


def handles(scale: float = 1) -> dict[str, Handle]:
    """For a panel that draws each column `scale` times as long as it is."""

    def of(j: int) -> Handle:
        def move(s: Settings, u: float, v: float) -> dict[str, object]:
            column = np.clip(np.round(4 * np.array([u, v]) / scale) / 4, -2, 2)
            return {NAMES[j]: "usual" if (column == town.TOWN.M[:, j]).all() else tuple(column)}

        return Handle(f"the column of “{town.REPAIRS[j]}”", move)

    return {name: of(j) for j, name in enumerate(NAMES)}
