"""A plan in the triangle as something to drag."""

from collections.abc import Mapping, Sequence

import numpy as np

from twostage_lab.workbook.controls import Place
from twostage_lab.workbook.drawing.marks import TRIANGLE


def plan_at(u: float, v: float) -> tuple[int, int, int]:
    """The plan in whole units that is nearest to a point of the triangle's panel."""
    x = TRIANGLE.origin + TRIANGLE.basis @ (u, v)
    # The nearest point of the triangle lowers all shares alike, and stops each at 0.
    lowered = np.maximum(x - np.max((np.cumsum(np.sort(x)[::-1]) - 100) / [1, 2, 3]), 0)
    first, second, third = np.diff(np.round(np.cumsum([0, *lowered]))).astype(int).tolist()
    return first, second, third


def plan_control(label: str, names: Sequence[str] | Mapping[str, str]) -> Place:
    """A control that holds one of the names, or any plan of the triangle."""
    return Place(
        label,
        names,
        3,
        holds=lambda x: min(x) >= 0 and abs(sum(x) - 100) < 1e-6,
        needs="that add up to 100, none negative",
    )
