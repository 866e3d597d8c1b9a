"""What the labs of chapter 3 share: two gas engines, the plane of d and the plane of y."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel, ghost, spot
from twostage_lab.workbook.controls import Handle
from twostage_lab.workbook.labs import town

REACH = 4.6
RANGE: palette.Style = dict(color=palette.SKY, lw=4)
BEST = palette.OPTIMUM | {"ms": 25, "zorder": 4}  # large enough to show behind another marker
PAPER = dict(fc="white", ec="none", pad=0.5, alpha=0.7)
D_HANDLE = Handle("the shortfall d", lambda s, u, v: {"power": u, "heat": v})


def _plane(title: str, xlabel: str, ylabel: str) -> Panel:
    names = dict(title=title, xlabel=xlabel, ylabel=ylabel)
    return Panel((50, 44, 8, 28), True, aspect="equal", anchor="N", **names)


D_PANEL = _plane("Shortfalls d", "power d₁", "heat d₂")
Y_PANEL = _plane("Repairs y", "small engine y₁", "large engine y₂")


def paint_plane(ax: Axes, low: float = -REACH, high: float = REACH) -> None:
    """The square from `low` to `high` on both axes, which must hold the origin."""
    ticks = range(-4, 5, 2 if high - low > 7 else 1)
    ax.set(xticks=ticks, yticks=ticks)
    ax.set(xlim=(low, high), ylim=(low, high))
    town.paint_origin(ax)


def engines(t: float) -> np.ndarray:
    """The small engine gives (1, 1) of power and heat, and the large one (2, 2 + t)."""
    return np.array([[1.0, 2.0], [1.0, 2.0 + t]])


def line(
    ax: Axes, normal: ArrayLike, level: float, name: str, end: int, side: int, **style: Any
) -> None:
    """The line normal′p = level right across a panel.

    It is named near its `end`, 0 or 1, on the `side` that the normal points to (1) or the other.
    """
    a, b = unit = np.divide(normal, length := np.linalg.norm(normal))
    ghost(*ax.plot(*(unit * level / length + np.outer([-2, 2], (-b, a)) * REACH).T, **style))
    low, high, last = np.interp([0.1, 0.9, 0.76 if side > 0 else 0.9], [0, 1], ax.get_xlim())
    inner = drawing.rectangle((low, last), (low, high))
    if len(seen := drawing.clip(inner, [unit, -unit], np.array([1, -1]) * level / length)):
        at = sorted(seen.tolist())[-end]
        drawing.label(ax, name, at, *4 * side * unit, color=_legible(style), fontsize=11)


def mark(
    ax: Axes, name: str, at: np.ndarray, style: palette.Style, side: ArrayLike, key: str = ""
) -> None:
    """A named point, or an arrow toward it if it lies outside the panel.

    A repair and what it delivers share a `key`, and light up together.
    """
    said = f"{name} = {drawing.vector(at.round(9))}"
    outside = np.divide.outer(at, ax.get_xlim()).max()
    look: palette.Style = dict(color=_legible(style), fontsize=12, weight="bold", bbox=PAPER)
    if outside <= 1:
        ghost(*ax.plot(*at, **style, clip_on=False))
        drawing.label(ax, name, at, *np.ravel(side), **look)
    else:
        at = at / outside
        drawing.arrow(ax, 0.75 * at, at, color=style["color"], lw=3, mutation_scale=18)
        inward = np.where(at < 0, 1, -1) * (1, 8)
        drawing.label(ax, said.replace("= ", "=\n"), 0.75 * at, *inward, **look | {"fontsize": 11})
    spot(ax, key or name, at, said)


def _legible(style: palette.Style) -> str:
    """The colour for a thing's name: its own, unless that is too faint for text."""
    stronger = {palette.SKY: palette.BLUE, palette.ORANGE: palette.INK}
    return stronger.get(style["color"], style["color"])
