"""Chapter 6: what Satz 1 does not say. WS may lie below γ₀, and x₀ need not be unique."""

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, Problem, examples, solve
from twostage_lab.bounds import wait_and_see
from twostage_lab.problem import some_point
from twostage_lab.workbook import palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, Demand, paint_cloud
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs.bounds import FORESIGHT, OPTIMUM

POINTS = 1024
SHARES = np.linspace(0, 1, 41)


def suppliers(yields: Demand) -> Problem:
    """Order from two suppliers who deliver a₁ and a₂ for each unit. A unit short costs 10."""
    a = examples.demands(*yields)
    return Problem([1, 1, 0], [[1, 1, 1]], [10], [[*a, 0]], [1], [[1, -1]], [10, 0])


def _costs(yields: Demand) -> tuple[np.ndarray, float, float, float]:
    """ψ at the solutions of (12), min ψ, γ₀ and WS."""
    problem = suppliers(yields)
    plans = np.column_stack([SHARES, 1 - SHARES, np.full(len(SHARES), 9)])
    return (
        ExpectedCost(problem, points=POINTS)(plans),
        solve(problem, "l-shaped", tol=1e-3, points=POINTS).fun,
        some_point(problem).value,
        wait_and_see(problem, 0, POINTS)[0],
    )


class TwoSuppliers(Lab):
    title = "two unreliable suppliers"
    controls = {
        "family": Choice("family", ["uniform", "normal", "triangular", "lognormal", "discrete"]),
        "spread": Slider("spread (sd)", 0.0, 0.35, 0.29, 0.01),
        "correlation": DEMAND_CONTROLS["correlation"],
        "share": Slider("share of the first", 0.0, 1.0, 1.0, 0.05),
    }
    presets = {
        "half and half": {"share": 0.5},
        "same weather": {"family": "normal", "correlation": 0.9},
        "no spread": {"spread": 0.0},
    }
    panels = {
        "yields": Panel(
            title="400 draws of the yields",
            xlabel="a₁",
            ylabel="a₂",
            xlim=(-0.2, 2.2),
            ylim=(-0.2, 2.2),
        ),
        "cost": Panel(
            (64, 42, 110, 26),
            title="Each x₀ that solves (12)",
            xlabel="share of the first supplier in x₀",
            ylabel="cost",
            xlim=(-0.03, 1.03),
            ylim=(0.7, 2.7),
        ),
    }
    widths = (370, 590)
    size = (960, 360)

    def draw(self, s: Settings) -> str:
        yields = Demand.of(s)._replace(mean=(1, 1))
        curve, optimum, gamma0, foreseen = self.keep(_costs, yields)
        value = np.interp(s.share, SHARES, curve)
        self.backdrop(self.axes["yields"], _paint_yields, yields)
        ax = self.axes["cost"]
        ax.plot(SHARES, curve, **palette.UPPER_BOUND)
        ax.plot(s.share, value, **palette.MEAN_PLAN)
        ax.plot([s.share] * 2, [optimum, value], **palette.GUIDE)
        levels = {"min ψ": OPTIMUM, "γ₀": palette.LOWER_BOUND, "WS": FORESIGHT}
        for level, style in zip((optimum, gamma0, foreseen), levels.values(), strict=True):
            ax.axhline(level, **style)
        entries = {"ψ(x₀)": palette.UPPER_BOUND, "your x₀": palette.MEAN_PLAN} | levels
        self.legend(ax, entries, loc="upper left", bbox_to_anchor=(1.01, 1))
        vss = max(round(value, 2) - round(optimum, 2), 0)
        lead = round(foreseen, 2) - round(gamma0, 2)
        side = "below" if lead < 0 else "above" if lead > 0 else "level with"
        return (
            f"x₀ = ({s.share:.2f}, {1 - s.share:.2f}) costs ψ(x₀) = {value:.2f} and the best plan "
            f"{optimum:.2f}, so the VSS of this x₀ is {vss:.2f}. "
            f"WS = {foreseen:.2f} lies {side} γ₀ = {gamma0:.2f}."
        )


def _paint_yields(ax: Axes, yields: Demand) -> None:
    paint_cloud(ax, suppliers(yields).sample(400)[0][:, 0, :2])
