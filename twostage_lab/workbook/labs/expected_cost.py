"""Chapter 5: b − Ax spread over the regions of (9), and how they add up to (10) and (11)."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import qmc

from twostage_lab import dual_vertices, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, RANDOM_A, Demand, paint_cloud
from twostage_lab.workbook.lab import Lab

_TOWN = examples.heat_and_power()
Z = dual_vertices(_TOWN.M, _TOWN.q).z
POINTS, SHOWN = 2**14, 512
MEAN = palette.point(palette.BLUE, "P", 11)
# Above the mean, on which one scenario lies.
SCENARIO = palette.point(palette.DISTRIBUTION["color"], "o", 8) | {"zorder": 5.5}
COST: palette.Style = dict(color=palette.INK, lw=2.5)
_NAMES = [f"z{drawing.sub(i + 1)}" for i in range(len(Z))]
_COLORS = [palette.vertex_color(i) for i in range(len(Z))]


class Outcomes(NamedTuple):
    """Equally likely values of A and b: all of them, or evenly spread Sobol points."""

    A: np.ndarray
    b: np.ndarray


class Shares(NamedTuple):
    """What each region holds at one plan: its part of the integrals in (10) and (11)."""

    d: np.ndarray
    probability: np.ndarray  # k
    repair_cost: np.ndarray  # k
    savings: np.ndarray  # k × n₁: the integral of A′z_i over region i
    tied: float  # the probability of a border


def outcomes(demand: Demand, random_A: float) -> Outcomes:
    problem = examples.heat_and_power(demand.b(), random_A)
    if problem.noise.scenario_count < np.inf:
        return Outcomes(*problem.scenarios()[1:3])
    u = qmc.Sobol(len(problem.noise.sources), rng=0).random(POINTS) + 2.0**-31
    return Outcomes(*problem.realise(problem.noise.draw(u))[:2])


def shares(of: Outcomes, x: np.ndarray) -> Shares:
    d = of.b - of.A @ x
    values = Z @ d.T
    top = values > values.max(axis=0) - 1e-9
    weights = (top.argmax(axis=0) == np.arange(len(Z))[:, None]) / len(d)
    savings = np.einsum("im,imj->ij", Z, np.tensordot(weights, of.A, 1))
    tied = float(np.mean(top.sum(axis=0) > 1))
    return Shares(d, weights.sum(axis=1), (weights * values).sum(axis=1), savings, tied)


class ExpectedCost(Lab):
    title = "the expected cost and its gradient"
    controls = {
        **DEMAND_CONTROLS,
        "random_A": RANDOM_A,
        "solar": Slider("solar", 0, 100, 40),
        "biogas": Slider("biogas", 0, 100, 30),
    }
    presets = {
        "near the optimum": {"solar": 43, "biogas": 35},
        "all wood": {"solar": 0, "biogas": 0},
        "moving together": {"correlation": 0.9, "spread": 20},
        "nine scenarios": {"family": "discrete", "random_A": 0.0},
        "no spread": {"spread": 0, "random_A": 0.0},
    }
    panels = {
        "regions": Panel(
            (58, 42, 16, 26),
            aspect="equal",
            title="Where d = b − Ax falls",
            xlabel="power short, d₁",
            ylabel="heat short, d₂",
        ),
        "probability": Panel(
            (50, 42, 8, 26),
            title="Probability of each region",
            ylabel="%",
            xlim=(-0.6, len(Z) - 0.4),
            ylim=(0, 108),
            xticks=range(len(Z)),
            xticklabels=_NAMES,
        ),
        "gradient": Panel(
            (54, 42, 10, 26),
            title="g = cost − expected saving",
            ylabel="saving by one more unit",
            xlim=(-0.55, 2.55),
            xticks=range(3),
            xticklabels=drawing.PLANTS,
        ),
    }
    widths = (400, 260, 300)

    def draw(self, s: Settings) -> str:
        biogas, demand = self.limit("biogas", 100 - s.solar), Demand.of(s)
        x = np.array([s.solar, biogas, 100 - s.solar - biogas], float)
        found = shares(self.keep(outcomes, demand, s.random_A), x)
        mean = demand.mean - _TOWN.A_mean @ x

        ax, shown = self.axes["regions"], found.d[:SHOWN]
        far = np.quantile(np.abs(shown).max(axis=1), 0.99)
        reach = next((r for r in (60, 100, 150) if far < 0.97 * r), 240)
        self.backdrop(ax, drawing.paint_regions, Z, (-reach, reach), (-reach, reach))
        if len(shown) == SHOWN:
            paint_cloud(ax, shown)
        else:
            ax.plot(*shown.T, **SCENARIO)
        ax.plot(*mean, **MEAN | {"ms": 11 if len(shown) == SHOWN else 17})
        self.legend(ax, {"mean of d": MEAN}, loc="upper left")

        ax = self.axes["probability"]
        ax.bar(range(len(Z)), 100 * found.probability, color=_COLORS)
        for i, percent in enumerate(100 * found.probability):
            drawing.label(ax, f"{percent:.0f}", (i, percent), 0, 3)

        _draw_savings(self.axes["gradient"], found.savings)
        self.legend(self.axes["gradient"], {"cost of that unit": COST}, loc="upper left")
        return _caption(x, found, float((Z @ mean).max()))


def _tenths(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")


def _draw_savings(ax: Axes, savings: np.ndarray) -> None:
    tops = savings.cumsum(axis=0)
    high = 20 if tops.max() < 16.5 else 40
    ax.set(ylim=(0, high), yticks=np.linspace(0, high, 5))
    for part, top, name, color in zip(savings, tops, _NAMES, _COLORS, strict=True):
        ax.bar(range(3), part, 0.62, top - part, color=color, ec="white", lw=0.5)
        for j in np.flatnonzero(part > 0.055 * high).tolist():
            clear = abs(top[j] - part[j] / 2 - _TOWN.c_mean[j]) > 0.025 * high
            if clear:
                ax.text(j, top[j] - part[j] / 2, name, ha="center", va="center", fontsize=9)
    for j, (cost, saving) in enumerate(zip(_TOWN.c_mean, tops[-1], strict=True)):
        ax.plot([j - 0.4, j + 0.4], [cost, cost], **COST)
        text = f"g{drawing.sub(j + 1)} = {_tenths(cost - saving)}"
        drawing.label(ax, text, (j, max(cost, saving)), 0, 4)


def _caption(x: np.ndarray, found: Shares, at_mean: float) -> str:
    building, repairs = round(_TOWN.c_mean @ x), round(found.repair_cost.sum())
    g = _TOWN.c_mean - found.savings.sum(axis=0)
    said = (
        f"At x = {drawing.vector(x)}, ψ ≈ {building} for capacity {'−' if repairs < 0 else '+'} "
        f"{abs(repairs)} for repairs = {building + repairs}; repairing the mean of d would cost "
        f"{drawing.number(round(at_mean))}. "
    )
    if found.tied > 1e-3:
        return (
            f"{said}With probability {100 * found.tied:.0f} % d lies on a border, where vertices "
            "tie. So ψ has a kink at x, and the bars, which count a tie for the lowest number, "
            "show just one of its slopes."
        )
    said += f"The gradient is g ≈ ({', '.join(map(_tenths, g))})"
    source = np.where(x > 0, g, -np.inf).argmax()
    if g[source] - g.min() < 0.5:
        return f"{said}: no shift of capacity gains as much as 0.5 a unit."
    plants = drawing.PLANTS
    return f"{said}, so it pays to shift capacity from {plants[source]} to {plants[g.argmin()]}."
