"""Chapter 11: the extensive form of N scenarios, and how its answer varies with the sample."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from twostage_lab import ExpectedCost, Problem, Scenarios, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import TRIANGLE, Demand, label, number, rectangle
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

SAMPLES = 8
PLAN = palette.CURRENT | {"ms": 7}
CLAIM = palette.point(palette.RED, "v", 8)
LEAST: palette.Style = dict(color=palette.GREEN, lw=1.6)


def solve_samples(problem: Problem, size: int, batch: int) -> tuple[np.ndarray, np.ndarray]:
    """The optimal plans and values of `SAMPLES` independent samples, each of `size` demands."""
    demands = problem.sample(SAMPLES * size, seed=batch)[1].reshape(size, SAMPLES, 2)
    results = []
    for sample in demands.swapaxes(0, 1):
        sampled = examples.heat_and_power(list(Scenarios(sample)), random_A=0)
        results.append(town.run(ExpectedCost(sampled), "l-shaped", "centre", 5000, 1e-5))
    return np.array([result.x for result in results]), np.array([result.fun for result in results])


class Samples(Lab):
    title = "the answer varies with the sample"
    controls = {
        **town.DEMAND,
        "scenarios": Slider("scenarios N", 4, 400, 4, step=4),
        "batch": Slider("other samples", 1, 20, 1),
    }
    presets = {"few": {"scenarios": 24}, "more": {"scenarios": 100}, "many": {"scenarios": 400}}
    panels = {
        "matrix": Panel((8, 50, 8, 26), False, title="The extensive form"),
        "set": Panel((8, 50, 8, 26), False, aspect="equal", title="Each sample's plan"),
        "cost": Panel(
            title="Each sample's cost",
            xlabel="sample",
            ylabel="cost − ψ₀",
            xlim=(0.5, SAMPLES + 0.5),
            xticks=range(1, SAMPLES + 1),
        ),
    }
    widths = (270, 330, 360)

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s))
        best = self.keep(town.optimum, psi)
        plans, claims = self.keep(solve_samples, psi.problem, s.scenarios, s.batch)
        losses, errors = np.maximum(psi(plans) - best.value, 0), claims - best.value
        matrix, whole, ax = self.axes.values()
        self.backdrop(matrix, _paint_matrix, s.scenarios)
        blocks = {
            "A₁, A": palette.point(palette.BLUE, "s", 11),
            "M": palette.point(palette.ORANGE, "s", 11),
        }
        below = town.BELOW | {"ncols": 2}
        self.legend(matrix, blocks, **below)
        self.backdrop(whole, drawing.paint_triangle, psi)
        whole.plot(*TRIANGLE.flat(best.x), **palette.OPTIMUM | {"ms": 20, "zorder": 1.8})
        whole.plot(*TRIANGLE.flat(plans).T, **PLAN)
        self.legend(whole, {"a sample's plan": PLAN, "true optimum": palette.OPTIMUM}, **below)
        numbers = np.arange(1, SAMPLES + 1)
        ax.axhline(0, **LEAST)
        for at, values, style in [(numbers - 0.16, errors, CLAIM), (numbers + 0.16, losses, PLAN)]:
            ax.vlines(at, 0, values, color=style["color"], lw=1)
            ax.plot(at, values, **style)
        reach = max(100, drawing.round_up(max(np.abs(errors).max(), losses.max(), 1)))
        ax.set_yticks(reach * np.linspace(-1, 1, 5))
        ax.set_ylim(-1.08 * reach, 1.3 * reach)
        self.legend(ax, {"claimed": CLAIM, "true cost of its plan": PLAN}, ncols=2)
        return (
            f"{SAMPLES} samples of {s.scenarios} scenarios each. They claim optimal costs from "
            f"{claims.min():.0f} to {claims.max():.0f}, and the true optimum is ψ₀ = "
            f"{best.value:.0f}. Their plans really cost {number(round(losses.mean(), 2), 2)} more "
            f"than ψ₀ on average, and {number(round(losses.max(), 2), 2)} more at worst."
        )


def _paint_matrix(ax: Axes, size: int) -> None:
    """The blocks that are not zero: one row for A₁, and two rows and six columns a scenario."""
    rows, columns = 1 + 2 * size, 3 + 6 * size
    repairs = [rectangle((3 + 6 * i, 9 + 6 * i), (1 + 2 * i, 3 + 2 * i)) for i in range(size)]
    ax.add_artist(PolyCollection([rectangle((0, columns), (0, rows))], fc="none", ec=palette.GREY))
    ax.add_artist(PolyCollection([rectangle((0, 3), (0, rows))], color=palette.BLUE, lw=1.5))
    ax.add_artist(PolyCollection(repairs, color=palette.ORANGE, lw=1))
    label(ax, f"{rows} rows\n{columns} columns", (columns, 0), -5, -5)
    ax.set(xlim=(-0.02 * columns, 1.02 * columns), ylim=(1.02 * rows, -0.02 * rows))
