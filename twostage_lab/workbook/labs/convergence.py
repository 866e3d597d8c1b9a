"""Chapter 8: how fast ψ(x_k) approaches ψ₀ under exact line search, if it does."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from twostage_lab.methods import Result, Step
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import RANDOM_A, TRIANGLE, Demand, number, sub
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

STEPS = 25
FLOOR = 0.01
ERROR = palette.METHODS["exact"] | {"marker": "o", "ms": 3}


class Convergence(Lab):
    title = "the zigzag and the jam"
    controls = {
        **town.DEMAND,
        "random_A": RANDOM_A,
        "start": town.START,
        "k": Slider("k", 0, STEPS, STEPS, play=True),
    }
    presets = {
        "zigzag": {"mean": 40, "spread": 6},
        "start on the edge": {"mean": 40, "spread": 6, "start": "all solar"},
        "jam": {"family": "discrete", "spread": 16, "random_A": 0.0},
    }
    panels = {
        "set": Panel((8, 50, 8, 26), False, aspect="equal", title=r"$\mathfrak{B}$ and ψ"),
        "near": Panel((8, 50, 8, 26), False, aspect="equal", title="The square, magnified"),
        "error": Panel(
            (72, 42, 16, 26),
            title="How far from the optimum?",
            xlabel="k",
            ylabel="cost",
            xlim=(-1, STEPS + 1),
        ),
    }
    widths = (320, 290, 350)

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s), s.random_A)
        best, result = (
            self.keep(town.optimum, psi),
            self.keep(town.run, psi, "exact", s.start, STEPS),
        )
        k = self.limit("k", result.nit)
        whole, near, ax = self.axes.values()
        path, star = TRIANGLE.flat([step.x for step in result.steps]), TRIANGLE.flat(best.x)
        late = np.vstack([path[min(2, result.nit) :], star])
        side = max(1.25 * np.ptp(late, axis=0).max(), 14)
        corner = (late.min(axis=0) + late.max(axis=0) - side) / 2
        self.backdrop(whole, drawing.paint_triangle, psi)
        square: palette.Style = dict(fc="none", ec=palette.INK, lw=0.8)
        whole.add_artist(Rectangle(tuple(corner), side, side, **square))
        near.add_artist(Rectangle(tuple(corner), side, side, clip_on=False, **square))
        near.add_artist(Polygon(TRIANGLE.polygon, fc="#F1F3F5", ec=palette.GREY, lw=1.2, zorder=0))
        near.set(xlim=(corner[0], corner[0] + side), ylim=(corner[1], corner[1] + side))
        for panel in (whole, near):
            panel.plot(*star, **palette.OPTIMUM | {"ms": 18, "zorder": 1.8})
            panel.plot(*path[: k + 1].T, **palette.PATH)
            panel.plot(*path[k], **palette.CURRENT | {"ms": 8})
        points = {"$x_k$": palette.CURRENT, "path so far": palette.PATH, "optimum": palette.OPTIMUM}
        self.legend(whole, points, ncols=3, **town.BELOW)
        stuck = town.is_stuck(psi, result)
        self.backdrop(ax, _paint_errors, result, best.value, stuck)
        step = result.steps[k]
        ax.plot(k, max(step.value - best.value, FLOOR), **palette.CURRENT | {"ms": 8})
        self.legend(ax, {"gap": palette.LOWER_BOUND, "ψ($x_k$) − ψ₀": ERROR}, ncols=2)
        excess = step.value - best.value
        above = number(excess, 3) if excess >= FLOOR else f"less than {FLOOR}"
        verdict = _verdict(result, best, stuck and town.has_kinks(s))
        return (
            f"ψ(x{sub(k)}) lies {above} above ψ₀ = {number(best.value, 5)}, and the gap is "
            f"{number(round(step.gap, 6), 3)}. {verdict}"
        )


def _verdict(result: Result, best: Step, jammed: bool) -> str:
    steps = f"{result.nit} step{'s' * (result.nit != 1)}"
    if result.success:
        return f"The gap falls below 0.01 % of ψ after {steps}."
    if jammed:
        return f"After {steps} the run is jammed at a kink. V 4 fails, and Satz 2 does not apply."
    if best.x.min() < 1e-6 < result.steps[-1].x[i := best.x.argmin()]:
        left = [number(result.steps[k].x[i], 3) for k in (result.nit // 2, -1)]
        return (
            f"The optimum has no {drawing.PLANTS[i]}, but the path still has {left[0]} units of it "
            f"after {result.nit // 2} steps and {left[1]} after {result.nit}: it zigzags."
        )
    return f"After {steps} the gap is still above 0.01 % of ψ."


def _paint_errors(ax: Axes, result: Result, least: float, stuck: bool) -> None:
    errors, gaps = np.maximum([(s.value - least, s.gap) for s in result.steps], FLOOR).T
    ax.set_yscale("log")
    ax.set_yticks(10.0 ** np.arange(-2, 4), [f"≤ {FLOOR}", "0.1", "1", "10", "100", "1000"])
    ax.minorticks_off()
    ax.set_ylim(0.6 * FLOOR, 1e4)
    ax.plot(gaps, **palette.LOWER_BOUND)
    ax.plot(errors, **ERROR)
    if stuck:
        ax.plot(result.nit, gaps[-1], **palette.FAILURE)
