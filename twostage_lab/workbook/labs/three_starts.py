"""Chapter 10: what the LP (18) costs from each of three starts, on larger problems."""

import numpy as np

from twostage_lab import ExpectedCost, Problem, examples
from twostage_lab.methods import LP_STARTS, Region
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

STEPS = 10
DEMANDS = 3

STYLES: dict[str, palette.Style] = {
    "cold": dict(color=palette.GREY, lw=1.4, marker="x", ms=6),
    "previous": dict(color=palette.VERTEX["color"], lw=1.6, marker="s", ms=5),
    "projected": dict(color=palette.PINK, lw=1.8, marker="^", ms=6),
    "projected + moves": dict(color=palette.PINK, lw=1.4, ls="--", marker="^", ms=6, mfc="white"),
}


def region(rows: int, plants: int, seed: int, family: str, spread: float) -> Problem:
    """Many kinds of plant use up `rows` resources and serve three demands, each of mean 100.

    One unit of each plant is a plan inside 𝔅, and it meets the mean demands.
    """
    rng = np.random.default_rng(seed)
    A = rng.uniform(size=(DEMANDS, plants))
    A *= 100 / A.sum(axis=1, keepdims=True)
    c = rng.uniform(1, 2, plants) * A.sum(axis=0)
    A1 = rng.uniform(size=(rows, plants))
    b, unit = examples.demands(family, [100] * DEMANDS, spread), np.eye(DEMANDS)
    return Problem(
        c, A1, A1.sum(axis=1), A, b, np.hstack([unit, -unit]), np.repeat([6, 1], DEMANDS)
    )


def counts(problem: Problem, inside: bool) -> np.ndarray:
    """For each k of one run, the pivots from each start, and the moves of § V: 4 × steps."""
    psi = ExpectedCost(problem, points=town.POINTS)
    x0 = np.ones(len(problem.c_mean)) if inside else None
    run = town.run(psi, "exact", x0, STEPS, 1e-6)
    points, pivots, moves = [psi.integral.at(step.x) for step in run.steps], [], []
    for start in LP_STARTS:
        region = Region(problem, start)
        for here in points:
            region.best_vertex(here)
            pivots.append(region.pivots)
            moves.append(region.moves)
    return np.reshape(pivots + moves[-len(points) :], (4, -1))


class ThreeStarts(Lab):
    title = "three starts for the linear program (18)"
    controls = {
        "rows": Slider("rows m₁", 1, 20, 10),
        "variables": Slider("variables n₁", 22, 60, 30, step=2),
        "problem": Slider("problem number", 1, 20, 1),
        "family": DEMAND_CONTROLS["family"],
        "spread": DEMAND_CONTROLS["spread"],
        "start": Choice("x₀ of step 1", {"mean": "solution of (12)", "inside": "inside 𝔅"}),
    }
    presets = {
        "from inside": {"start": "inside", "variables": 60},
        "one row": {"rows": 1},
        "nearly square": {"rows": 20, "variables": 22},
    }
    panels = {
        "each": Panel(
            (64, 42, 16, 50),
            xlabel="k",
            ylabel="pivots, or pivots + moves",
            xlim=(-0.4, STEPS + 0.4),
            xticks=range(STEPS + 1),
        ),
        "total": Panel(
            (64, 42, 16, 50),
            title="In all, from k = 1 on",
            ylabel="count",
            xlim=(-0.6, 2.6),
            xticks=range(3),
            xticklabels=LP_STARTS,
        ),
    }
    widths = (600, 360)

    def draw(self, s: Settings) -> str:
        problem = region(s.rows, s.variables, s.problem, s.family, s.spread)
        found = counts(problem, s.start == "inside")
        ax, curves = self.axes["each"], [*found[:3], found[2] + found[3]]
        for curve, style in zip(curves, STYLES.values(), strict=True):
            ax.plot(curve, clip_on=False, **style)
        top = drawing.round_up(max(np.max(curves), 10))
        ax.set(ylim=(0, top), yticks=np.linspace(0, top, 6))
        self.legend(ax, STYLES, loc="lower center", bbox_to_anchor=(0.5, 1.02), ncols=4)

        cold, previous, projected, moves = found[:, 1:].sum(axis=1)
        ax, pivots = self.axes["total"], [cold, previous, projected]
        ax.set_ylim(0, drawing.round_up(1.3 * max(cold, previous, projected + moves, 10)))
        last = found.shape[1] - 1
        cause = " Without a density ψ has kinks." if s.spread == 0 or s.family == "discrete" else ""
        if last == 0:
            drawing.note(ax, "The run ends at k = 0.")
            return (
                f"The run ends with its first LP, so there is no previous vertex.{cause} "
                "Choose another problem, or start inside 𝔅."
            )
        ax.bar(range(3), pivots, color=[STYLES[start]["color"] for start in LP_STARTS])
        ax.bar(2, moves, bottom=projected, fc="white", ec=palette.PINK, hatch="//")
        drawing.label(ax, f"{cold} pivots", (0, cold), 0, 3)
        drawing.label(ax, f"{previous} pivots", (1, previous), 0, 3)
        drawing.label(ax, f"{moves} moves\n{projected} pivots", (2, projected + moves), 0, 3)
        early = f" The run ends at k = {last}.{cause}" if last < STEPS else ""
        return (
            f"From k = 1 on, (18) takes {cold} pivots from a cold start, {previous} from the "
            f"previous vertex, and {projected} after the {moves} moves of § V. "
            f"Fewest pivots: {_least(pivots)}. "
            f"Fewest with moves counted: {_least([cold, previous, projected + moves])}.{early}"
        )


def _least(totals: list[int]) -> str:
    return " and ".join(s for s, n in zip(LP_STARTS, totals, strict=True) if n == min(totals))
