"""Chapter 1: the second stage (2) for one shortfall, as a chain of the columns of M."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import linprog

from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

M, Q = town.TOWN.M, town.TOWN.q
# A vertex of (2) uses at most two repairs.
_USED = (dict(color=palette.BLUE, lw=3.2), dict(color=palette.PINK, lw=2))
_SHORTFALL = palette.point(palette.INK, "^", 10)
_POWER = np.linspace(-30, 30, 121)


def cheapest_repair(d: np.ndarray) -> np.ndarray:
    return linprog(Q, A_eq=M, b_eq=d).x


class OneRepair(Lab):
    title = "the cheapest repair"
    controls = {
        "power": Slider("power short, d₁", -30, 30, 20),
        "heat": Slider("heat short, d₂", -30, 30, 10),
    }
    presets = {
        "cold and sunny": {"power": -20, "heat": 20},
        "mild and dull": {"power": 20, "heat": -10},
        "surplus": {"power": -20, "heat": -10},
    }
    panels = {
        "columns": Panel(
            axis=False,
            aspect="equal",
            title="One unit of each repair, and its price",
            xlim=(-2.45, 2.45),
            ylim=(-2.2, 3),
        ),
        "chain": Panel(
            title="The cheapest way from 0 to d",
            aspect="equal",
            xlim=(-39, 39),
            ylim=(-40, 50),
            **town.SHORTFALL_AXES,
        ),
        "cost": Panel(
            title="Cost and slope as d₁ varies",
            xlabel=town.SHORTFALL_AXES["xlabel"],
            ylabel="cost of repair φ",
            xlim=(-33, 33),
            ylim=(-120, 860),
        ),
    }
    widths = (300, 365, 295)

    def draw(self, s: Settings) -> str:
        d = np.array([s.power, s.heat], float)
        y, chain, cost = cheapest_repair(d), self.axes["chain"], self.axes["cost"]
        self.backdrop(self.axes["columns"], _paint_columns)
        self.backdrop(chain, town.paint_origin)
        used, at = np.flatnonzero(y > 1e-9).tolist(), np.zeros(2)
        chain.plot(*d, **_SHORTFALL)
        drawing.label(chain, "d", d, *np.where(d < 0, -6, 6))
        looks = dict(zip(used, _USED, strict=False))
        for j, look in looks.items():
            drawing.arrow(chain, at, at + y[j] * M[:, j], **look)
            drawing.arrow(self.axes["columns"], (0, 0), M[:, j], **look)
            at = at + y[j] * M[:, j]
        if looks:
            entries = {f"{y[j]:g} × {town.REPAIRS[j]}": look for j, look in looks.items()}
            self.legend(chain, entries, loc="upper left", fontsize=10)
        cost.axhline(0, **palette.GUIDE)
        _draw_pieces(cost, town.PHI(np.column_stack([_POWER, 0 * _POWER + s.heat])))
        cost.plot(s.power, Q @ y, **_SHORTFALL)
        if not len(used):
            return "Supply meets demand exactly. There is nothing to repair: y = 0 and φ = 0."
        terms = " + ".join(f"{y[j]:g} × {_factor(Q[j])}" for j in used)
        return (
            f"For d = {drawing.vector(d)} the cheapest repair is y = {drawing.vector(y)}. "
            f"It costs φ = q′y = {terms} = {drawing.number(Q @ y)}."
        )


def _draw_pieces(ax: Axes, values: np.ndarray) -> None:
    """φ over `_POWER`, with a dot at each kink and the slope beside each piece that has room."""
    slopes = (np.diff(values) / np.diff(_POWER)).round(6)
    kinks = np.flatnonzero(np.diff(slopes)) + 1
    ax.plot(_POWER, values, **palette.PSI)
    ax.plot(_POWER[kinks], values[kinks], **palette.point(palette.INK, "o", 6))
    for start, end in pairwise([0, *kinks, len(slopes)]):
        if _POWER[end] - _POWER[start] >= 3:
            middle, slope = (start + end) // 2, slopes[start]
            side = (-2, 7) if slope < 5 else (9, 0)
            drawing.label(ax, f"{slope:g}", (_POWER[middle], values[middle]), *side)


def _factor(price: float) -> str:
    return drawing.vector(price) if price < 0 else drawing.number(price)


def _paint_columns(ax: Axes) -> None:
    for name, column, price in zip(town.REPAIRS, M.T, Q, strict=True):
        drawing.arrow(ax, (0, 0), column, color=palette.GREY, lw=1.2)
        text = f"{name}\n{drawing.number(price)}"
        dx, dy = (0, 6) if column[1] > 1 else 6 * np.sign(column)
        drawing.label(ax, text, column, dx, dy, multialignment="center")
