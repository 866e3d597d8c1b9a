"""Chapter 10: s, the ratio test and y of § V, in the town's triangle."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, examples
from twostage_lab.methods import project, to_vertex
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider, Toggle
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, PLANTS, TRIANGLE, Demand, number, vector
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

POINTS = 512
CORNERS = 100 * np.eye(3)

Y = palette.point(palette.PINK, "^", 10)
RAY: palette.Style = dict(color=palette.PINK, lw=2)
ONWARD: palette.Style = dict(color=palette.PINK, lw=3, ls=(0, (1, 1)))
PIVOT: palette.Style = dict(color=palette.ORANGE, lw=3, ls="--")
LEVEL: palette.Style = dict(color=palette.GREY, lw=0.6, alpha=0.6)
SHARES: list[palette.Style] = [
    dict(color=palette.INK, lw=1.6, ls=dash) for dash in ("-", "--", "-.")
]


class Walk(NamedTuple):
    """From x along s to y, on to the vertex `start`, and by the simplex method to `best`."""

    x: np.ndarray
    g: np.ndarray
    s: np.ndarray
    length: float
    y: np.ndarray
    start: np.ndarray
    best: np.ndarray


def walk(psi: ExpectedCost, x: np.ndarray) -> Walk:
    g, A1 = psi.gradient(x), psi.problem.A1
    s, length, y = project(A1, x, g)
    return Walk(x, g, s, length, y, to_vertex(A1, y, g)[0], CORNERS[g.argmin()])


def town_psi(demand: Demand) -> ExpectedCost:
    return ExpectedCost(examples.heat_and_power(demand.b()), points=POINTS)


def optimum(psi: ExpectedCost) -> np.ndarray:
    x = town.run(psi, "pairwise", None, 25, 1e-5).x
    return np.where(x > 1e-9, x, 0)


def _by_hand(s: Settings) -> bool:
    return not s.optimal


class Projection(Lab):
    title = "the projected gradient"
    controls = {
        "solar": Slider("solar", 0, 100, 60, step=5, only_if=_by_hand),
        "biogas": Slider("biogas", 0, 100, 30, step=5, only_if=_by_hand),
        "optimal": Toggle("x at the optimum"),
        **DEMAND_CONTROLS,
    }
    presets = {
        "zero step": {"solar": 30, "biogas": 70, "mean": 120},
        "stuck in a corner": {"solar": 100, "biogas": 0, "mean": 40},
        "optimum inside": {"optimal": True},
        "optimum on an edge": {"optimal": True, "mean": 120},
    }
    panels = {
        "set": Panel(
            (8, 8, 150, 26), False, aspect="equal", title=r"$\mathfrak{B}$ and the levels of x′g"
        ),
        "ratio": Panel(
            title="The ratio test", xlabel="λ", ylabel="shares in x + λs", ylim=(-30, 130)
        ),
    }
    widths = (550, 410)

    def draw(self, s: Settings) -> str:
        psi, biogas = self.keep(town_psi, Demand.of(s)), self.limit("biogas", 100 - s.solar)
        by_hand = np.array([s.solar, biogas, 100.0 - s.solar - biogas])
        w = walk(psi, self.keep(optimum, psi) if s.optimal else by_hand)
        ax, ratio = self.axes["set"], self.axes["ratio"]
        self.backdrop(ax, drawing.paint_triangle)
        ax.plot(*TRIANGLE.flat(w.x), **palette.CURRENT)
        entries = {
            "x": palette.CURRENT,
            "along s": RAY,
            "y": Y,
            "on to a vertex": ONWARD,
            "a pivot": PIVOT,
            "solution of (18)": palette.VERTEX,
        }
        self.legend(ax, entries, loc="upper left", bbox_to_anchor=(0.98, 0.95))
        state = f"At x = {vector(w.x.round())}, g = {vector(w.g.round(1))}"
        if s.optimal and w.x.min() > 0:
            ratio.set_xlim(0, 10)
            drawing.note(ratio, "s = 0: no share falls, and there is no ratio to take.")
            return (
                f"{state}. Its components are equal, to the accuracy of the run, so s = 0. The "
                "objective of (18) is level on the whole triangle, and x is optimal."
            )
        _draw_walk(ax, w, s.optimal)
        _draw_ratios(ratio, w)
        self.legend(ratio, dict(zip(PLANTS, SHARES, strict=True)), ncols=3)
        return f"{state} and s = {vector(w.s.round(1))}. {_story(w, s.optimal)}"


def _blocking(w: Walk) -> int:
    return int(np.flatnonzero((w.y == 0) & (w.s < 0))[0])


def _story(w: Walk, optimal: bool) -> str:
    name = PLANTS[_blocking(w)]
    if w.length > 0:
        first = f"First to reach 0 is {name}, at λ = {w.length:.3g}: y = {vector(w.y.round())}."
    else:
        first = f"The share of {name} is 0 and s would lower it, so λ = 0 and y = x."
    if optimal:
        return f"{first} This x is optimal, although s is not 0."
    start, best = (f"“all {PLANTS[x.argmax()]}”" for x in (w.start, w.best))
    onward = (
        "That is the vertex" if np.count_nonzero(w.y) == 1 else "One move along the edge reaches"
    )
    last = "which solves (18)" if start == best else f"and a pivot leads on to {best}"
    return f"{first} {onward} {start}, {last}."


def _draw_walk(ax: Axes, w: Walk, optimal: bool) -> None:
    for level in np.linspace(w.g.min(), w.g.max(), 11)[1:-1]:
        crossings = [
            CORNERS[i] + (level - w.g[i]) / (w.g[j] - w.g[i]) * (CORNERS[j] - CORNERS[i])
            for i in np.flatnonzero(w.g <= level)
            for j in np.flatnonzero(w.g > level)
        ]
        ax.plot(*TRIANGLE.flat(crossings).T, **LEVEL)
    x, y, start, best = TRIANGLE.flat([w.x, w.y, w.start, w.best])
    if not optimal:  # or else x itself solves (18), and so does its whole edge
        for ends, style in ((x, y), RAY), ((y, start), ONWARD), ((start, best), PIVOT):
            ax.plot(*np.transpose(ends), **style)
        ax.plot(*best, **palette.VERTEX)
    tip = TRIANGLE.flat(w.x + 15 * w.s / np.linalg.norm(w.s))
    drawing.arrow(ax, x, tip, clip_on=False)
    drawing.label(ax, "s", tip, *(0.4 * (tip - x) @ [[0, 1], [-1, 0]]))
    ax.plot(*y, **(Y | {"ms": 7} if w.length == 0 else Y))


def _draw_ratios(ax: Axes, w: Walk) -> None:
    reach = 5 * 2.0 ** np.ceil(np.log2(max(1.3 * w.length, 20) / 5))
    ax.set_xlim(-0.03 * reach, reach)
    for share, slope, style in zip(w.x, w.s, SHARES, strict=True):
        end = min(reach, (105 - share) / slope) if slope > 0 else reach  # clear of the legend
        ax.plot([0, end], [share, share + end * slope], **style)
    ax.axhspan(-30, 0, color=palette.PALE, lw=0)
    ax.axvline(w.length, **palette.GUIDE)
    ax.plot([0] * 3, w.x, **(palette.CURRENT | {"ms": 8}))
    ax.plot([w.length] * 3, w.y, **(Y | {"ms": 7} if w.length == 0 else Y))
    drawing.label(ax, f"λ = {number(w.length, 3)}", (w.length, 111), 3, 0)
