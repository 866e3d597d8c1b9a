"""Chapter 6: the bounds of Satz 1 for the town, as the spread of its demands grows."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, examples
from twostage_lab.bounds import wait_and_see
from twostage_lab.problem import some_point
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, Demand, paint_demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

# More than in the labs of § IV, because the VSS is a small difference of two large costs.
POINTS = 256
SPREADS = (0, 12, 30)  # each costs a solve whenever another slider moves

OPTIMUM: palette.Style = dict(color=palette.OPTIMUM["color"], lw=2)
FORESIGHT: palette.Style = dict(color=palette.INDIGO, lw=1.8, ls=":")


class Chain(NamedTuple):
    """γ₀ ≤ min ψ ≤ ψ(x₀), with the two plans."""

    psi: ExpectedCost
    x0: np.ndarray
    best: np.ndarray
    gamma0: float
    optimum: float
    psi_x0: float


def chain(demand: Demand, random_A: float) -> Chain:
    psi = ExpectedCost(examples.heat_and_power(demand.b(), random_A), points=POINTS)
    mean_value = some_point(psi.problem)
    run = town.run(psi, "l-shaped", mean_value.x, 5000, 2e-4)
    return Chain(psi, mean_value.x, run.x, mean_value.value, run.fun, run.steps[0].value)


def _at_each_spread(demand: Demand, random_A: float) -> dict[float, Chain]:
    return {sd: chain(demand._replace(sd=(sd, sd)), random_A) for sd in SPREADS}


class Bounds(Lab):
    title = "the bounds of Satz 1"
    controls = {**DEMAND_CONTROLS, "random_A": Slider("randomness of A", 0.0, 2.0, 0.0, 0.1)}
    presets = {
        "no spread": {"spread": 0},
        "wide": {"spread": 30},
        "random A": {"random_A": 1.0},
        "nine scenarios": {"family": "discrete"},
    }
    panels = {
        "set": Panel((8, 32, 8, 26), False, aspect="equal", title=r"$\mathfrak{B}$ and ψ"),
        "demand": Panel(
            (64, 40, 40, 8),
            xlabel="power demand",
            ylabel="heat demand",
            xlim=(-50, 210),
            ylim=(-20, 160),
            yticks=(0, 70, 140),
        ),
        "fan": Panel(
            title="Satz 1 at each spread",
            xlabel="spread (sd) of each demand",
            ylabel="cost",
            xlim=(-1, 31),
        ),
        "ladder": Panel((8, 12, 8, 26), False, title="At this spread, to scale"),
    }
    mosaic = [["set", "fan", "ladder"], ["demand", "fan", "ladder"]]
    widths, heights = (290, 410, 260), (290, 130)
    size = (960, 420)

    def draw(self, s: Settings) -> str:
        demand = Demand.of(s)
        known = self.keep(_at_each_spread, demand._replace(sd=(1, 1)), s.random_A)
        here = known.get(s.spread) or self.keep(chain, demand, s.random_A)
        foreseen, error = wait_and_see(here.psi.problem, 0, 2 * POINTS)

        ax = self.axes["set"]
        self.backdrop(ax, drawing.paint_triangle, here.psi)
        ax.plot(*drawing.TRIANGLE.flat(here.best), **palette.OPTIMUM)
        ax.plot(*drawing.TRIANGLE.flat(here.x0), **palette.MEAN_PLAN)
        plans = {"x₀ of (12)": palette.MEAN_PLAN, "optimum": palette.OPTIMUM}
        self.legend(ax, plans, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
        self.backdrop(self.axes["demand"], paint_demand, demand)
        self._draw_fan(known | {s.spread: here}, s.spread)
        _draw_ladder(self.axes["ladder"], here, foreseen)

        if s.spread == 0 and s.random_A == 0:
            return (
                f"Nothing is random, so (12) is the problem itself: γ₀ = min ψ = ψ(x₀) = "
                f"{here.gamma0:.0f}. Neither planning for chance nor foresight is worth anything."
            )
        sampled = f" ± {max(error, 1):.0f} (sampled)" if error else ""
        return (
            f"The plan for the mean, x₀ = {drawing.vector(here.x0.round())}, promises "
            f"γ₀ = {here.gamma0:.0f} and costs ψ(x₀) = {here.psi_x0:.0f}. The best plan, "
            f"{drawing.vector(here.best.round())}, costs {here.optimum:.0f}. "
            f"With foresight the town would pay WS = {foreseen:.0f}{sampled} on average."
        )

    def _draw_fan(self, chains: dict[float, Chain], spread: float) -> None:
        ax, spreads, here = self.axes["fan"], sorted(chains), chains[spread]
        styles = {"ψ(x₀)": palette.UPPER_BOUND, "min ψ": OPTIMUM, "γ₀": palette.LOWER_BOUND}
        curves = np.transpose(
            [(c.psi_x0, c.optimum, c.gamma0) for c in map(chains.__getitem__, spreads)]
        )
        for curve, style in zip(curves, styles.values(), strict=True):
            ax.plot(spreads, curve, **style)
        ax.axvline(spread, **palette.GUIDE)
        ax.plot(spread, here.optimum, **palette.OPTIMUM)
        ax.plot(spread, here.psi_x0, **palette.MEAN_PLAN)
        low = 100 * np.floor(here.gamma0 / 100 - 0.2)
        ax.set_ylim(low, max(low + 600, 100 * np.ceil(curves.max() / 100 + 0.1)))
        self.legend(ax, styles, loc="upper left")


def _draw_ladder(ax: Axes, here: Chain, foreseen: float) -> None:
    """The four costs as rungs, and the VSS and the EVPI as the distances between them."""
    rungs = [
        ("ψ(x₀)", here.psi_x0, palette.UPPER_BOUND),
        ("min ψ", here.optimum, OPTIMUM),
        ("WS", foreseen, FORESIGHT),
        ("γ₀", here.gamma0, palette.LOWER_BOUND),
    ]
    rungs.sort(key=lambda rung: -round(rung[1]))
    low = rungs[-1][1]
    span = max(here.psi_x0 - low, 10)
    places = np.array([value for _, value, _ in rungs])
    for i in (2, 1, 0):  # the names keep their order where the rungs crowd
        places[i] = max(places[i], places[i + 1] + 0.065 * span)
    for (name, value, style), place in zip(rungs, places, strict=True):
        ax.plot([0.3, 0.52], [value, value], **style)
        ax.plot([0.53, 0.6], [value, place], color=palette.GREY, lw=0.6)
        drawing.label(ax, f"{name} = {value:.0f}", (0.6, place), 3, 0)
    place = -np.inf
    for name, top, bottom in ("EVPI", here.optimum, foreseen), ("VSS", here.psi_x0, here.optimum):
        if top - bottom > 0.05 * span:
            ends = (0.35, top), (0.35, bottom)
            drawing.arrow(ax, *ends, arrowstyle="<|-|>", mutation_scale=8, lw=1)
        gain = round(top) - round(bottom)
        place = max((top + bottom) / 2, place + 0.065 * span)
        drawing.label(ax, f"{name} {drawing.number(gain)}", (0.3, place), -3, 0)
    ax.set(xlim=(0, 1.05), ylim=(low - 0.08 * span, low + 1.12 * span))
