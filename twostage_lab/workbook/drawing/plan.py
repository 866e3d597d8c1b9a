"""A plan in the triangle as something to drag."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from twostage_lab.workbook import palette
from twostage_lab.workbook.canvas import handle
from twostage_lab.workbook.controls import Place
from twostage_lab.workbook.drawing.marks import TRIANGLE, label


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


def shares_at(u: float, v: float) -> dict[str, int]:
    """`plan_at` for a lab with the sliders "solar" and "biogas", where wood takes the rest."""
    solar, biogas, _ = plan_at(u, v)
    return {"solar": solar, "biogas": biogas}


def draw_plan(ax: Axes, x: np.ndarray, dx: float = -12, dy: float = 1, name: str = "x") -> None:
    """The plan x in the triangle, under the handle "x", with its name (dx, dy) points away."""
    at = TRIANGLE.flat(x)
    ax.plot(*at, **palette.CURRENT | {"clip_on": False})
    handle(ax, "x", at)
    label(ax, name, at, dx, dy, color=palette.BLUE, fontsize=12, weight="bold")
