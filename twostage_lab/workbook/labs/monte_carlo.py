"""Chapter 5: a sample average against the library's smooth rule, along a line of plans."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, Problem, dual_vertices, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, RANDOM_A, Demand
from twostage_lab.workbook.lab import Lab

START, DIRECTION = np.array([40.0, 0.0, 60.0]), np.array([0.0, 1.0, -1.0])
BIOGAS = (10, 60)
PLAN = START + 30 * DIRECTION  # where the errors are measured
SIZES = 2 ** np.arange(5, 11)
REFERENCE_POINTS = 4096
STYLES: dict[str, palette.Style] = {
    "Monte Carlo": dict(color=palette.RED, lw=1.5),
    "smooth rule": dict(color=palette.BLUE, lw=1.8, ls="--"),
    "reference": dict(color="#C8C8C8", lw=6, zorder=1),
}


class Curves(NamedTuple):
    """An estimate of ψ, and its slope, at the plans START + biogas · DIRECTION."""

    biogas: np.ndarray
    value: np.ndarray
    slope: np.ndarray


def town(demand: Demand, random_A: float) -> Problem:
    return examples.heat_and_power(demand.b(), random_A)


def sample_average(problem: Problem, size: int, seed: int) -> Curves:
    """(10) and (11) with averages over the same draws at each plan."""
    A, b, _ = problem.sample(size, seed)
    z, biogas = dual_vertices(problem.M, problem.q).z, np.linspace(*BIOGAS, 251)
    levels, slopes = z @ (b - A @ START).T, -z @ (A @ DIRECTION).T
    best = np.full((len(biogas), size), -np.inf)
    slope = np.zeros_like(best)
    for level, rate in zip(levels, slopes, strict=True):
        line = level + biogas[:, None] * rate
        np.copyto(slope, rate, where=line > best)
        np.maximum(best, line, out=best)
    building = (START + np.outer(biogas, DIRECTION)) @ problem.c_mean
    return Curves(biogas, building + best.mean(1), DIRECTION @ problem.c_mean + slope.mean(1))


def smooth_rule(problem: Problem, size: int, seed: int) -> Curves:
    psi = ExpectedCost(problem, seed, size)
    # Scenarios give a staircase, which needs a fine grid and makes one cheap.
    biogas = np.linspace(*BIOGAS, 251 if psi.integral.exact else 26 if size > 256 else 101)
    value, gradient = psi.integral.sum(START + np.outer(biogas, DIRECTION))[:2]
    return Curves(biogas, value, gradient @ DIRECTION)


def reference(problem: Problem) -> Curves:
    return smooth_rule(problem, REFERENCE_POINTS, 0)


def standard_errors(problem: Problem) -> np.ndarray:
    """Of ψ(PLAN) for each of SIZES: a row for Monte Carlo, and one for the smooth rule."""
    A, b, _ = problem.sample(REFERENCE_POINTS)
    spread = (dual_vertices(problem.M, problem.q).z @ (b - A @ PLAN).T).max(axis=0).std()
    smooth = [ExpectedCost(problem, points=int(size)).error(PLAN) for size in SIZES]
    return np.array([spread / np.sqrt(SIZES), smooth]).round(10)


class MonteCarlo(Lab):
    title = "Monte Carlo against the smooth rule"
    controls = {
        **DEMAND_CONTROLS,
        "random_A": RANDOM_A,
        "doublings": Slider("log₂ of points N", 5, 10, 5),
        "seed": Slider("seed", 0, 20, 0),
    }
    presets = {
        "1024 points": {"doublings": 10},
        "fixed A": {"random_A": 0.0},
        "nine scenarios": {"family": "discrete", "random_A": 0.0},
    }
    panels = {
        "value": Panel(title="ψ along the line", xlabel="biogas", ylabel="cost", xlim=BIOGAS),
        "slope": Panel(
            (56, 42, 16, 26),
            title="Its slope, g₂ − g₃",
            xlabel="biogas",
            ylabel="cost per unit",
            xlim=BIOGAS,
            ylim=(-18, 10),
        ),
        "error": Panel(
            (52, 42, 16, 26),
            title="Standard error of ψ",
            xlabel="points N",
            xlim=(4.7, 10.3),
            xticks=np.log2(SIZES),
            xticklabels=[str(size) for size in SIZES],
        ),
    }
    widths = (330, 350, 280)

    def draw(self, s: Settings) -> str:
        problem, size = self.keep(town, Demand.of(s), s.random_A), 2**s.doublings
        truth, errors = self.keep(reference, problem), self.keep(standard_errors, problem)
        curves = [sample_average(problem, size, s.seed), smooth_rule(problem, size, s.seed), truth]
        for (biogas, value, slope), style in zip(curves, STYLES.values(), strict=True):
            self.axes["value"].plot(biogas, value, **style)
            self.axes["slope"].plot(biogas, slope, **style)
        # Limits from the reference alone hold still while the seed moves, unless a curve leaves.
        low = min(truth.value.min() - 100, *(c.value.min() for c in curves))
        high = max(truth.value.max() + 100, *(c.value.max() for c in curves))
        self.axes["value"].set_ylim(100 * np.floor(low / 100), 100 * np.ceil(high / 100))
        self.legend(self.axes["value"], STYLES)
        self.backdrop(self.axes["error"], _paint_errors, errors)
        self.axes["error"].axvline(s.doublings, **palette.GUIDE)
        return _caption(size, *errors[:, s.doublings - 5])


def _paint_errors(ax: Axes, errors: np.ndarray) -> None:
    lowest = int(np.floor(np.log10(errors[errors > 0].min(initial=0.01))))
    powers = range(2, lowest - 1, -1)
    ax.set_yticks(powers, [drawing.ten_to(power) for power in powers])
    ax.set_ylim(lowest, 2.2)
    for row, (name, style), height in zip(errors, STYLES.items(), (0.6, 0.3), strict=False):
        if row.all():
            ax.plot(np.log2(SIZES), np.log10(row), marker="o", ms=4, **style)
        else:
            at = (7.5, lowest + height * (2 - lowest))
            drawing.label(ax, f"{name}: no error", at, color=style["color"])


def _caption(size: int, plain: float, smooth: float) -> str:
    if plain == 0:
        return (
            "Nothing is random, so each draw is the same and both rules are exact. ψ is piecewise "
            "linear, and its slope jumps where d crosses a border."
        )
    said = (
        f"At x = {drawing.vector(PLAN)}, Monte Carlo with {size} draws has a standard error of "
        f"{drawing.number(plain, 2)}"
    )
    if smooth == 0:
        return (
            f"{said}. The library sums the nine scenarios instead, with no error. Here the steps "
            "in the slope belong to ψ itself: V 4 fails."
        )
    needed = drawing.ten_to(round(np.log10(size * (plain / smooth) ** 2)))
    return (
        f"{said}. The smooth rule, given the same N, reports {drawing.number(smooth, 1)}. "
        f"Monte Carlo would need roughly {needed} draws to match it."
    )
