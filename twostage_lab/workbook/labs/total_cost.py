"""Chapter 1: decide, draw, repair. The distribution of a plan's total cost, and its mean (3)."""

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import Problem
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, RANDOM_A, Demand, paint_cloud
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

YEARS, DRAWN_YEARS = 4000, 400

_YEAR = palette.point(palette.INK, "^", 10)
# A ring, so that x does not hide the plan on which it stands.
_RING: palette.Style = dict(palette.CURRENT, mfc="none", mec=palette.BLUE, mew=2.2, ms=16)
_BARS: palette.Style = dict(color=palette.DISTRIBUTION["color"], alpha=0.35)


def _by_sliders(s: Settings) -> bool:
    return s.plan == "sliders"


def years(problem: Problem, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shortfall b − Ax and the total cost c′x + φ in each year. The years never change."""
    A, b, c = problem.sample(YEARS)
    d = b - A @ x
    return d, c @ x + town.PHI(d)


class TotalCost(Lab):
    title = "decide, draw, repair"
    controls = {
        "plan": Choice(
            "plan", {"sliders": "by the sliders", "mean": "for the mean", "best": "best"}
        ),
        "solar": Slider("solar x₁", 0, 100, 50, only_if=_by_sliders),
        "biogas": Slider("biogas x₂", 0, 100, 10, only_if=_by_sliders),
        **DEMAND_CONTROLS,
        "random_A": RANDOM_A,
        "year": Slider("year", 1, 30, 1, play=True),
    }
    presets = {
        "plan for the mean": {"plan": "mean"},
        "best plan": {"plan": "best"},
        "all biogas": {"solar": 0, "biogas": 100},
        "wide spread": {"plan": "mean", "spread": 30},
        "nothing random": {"plan": "mean", "spread": 0, "random_A": 0.0},
    }
    panels = {
        "set": Panel(axis=False, aspect="equal", title="1. Decide on x"),
        "shortfall": Panel(title="2. Draw d = b − Ax", **town.SHORTFALL_AXES),
        "cost": Panel(
            (54, 42, 22, 26),
            title="3. Repair, and add up",
            xlabel="total cost c′x + φ of a year",
            ylabel="share of the years (%)",
        ),
    }
    widths = (265, 305, 390)

    def draw(self, s: Settings) -> str:
        known = self.keep(town.plans, Demand.of(s), s.random_A)
        problem = known.psi.problem
        biogas = self.limit("biogas", 100 - s.solar)
        chosen = np.array([s.solar, biogas, 100 - s.solar - biogas], float)
        x = {"sliders": chosen, "mean": known.for_the_mean, "best": known.best}[s.plan]
        d, total = self.keep(years, problem, x)
        usual, i = town.cost_in_the_mean_year(problem, x), s.year - 1
        # Where φ is linear on the whole cloud the two are equal, and the integration can err low.
        psi = max(known.psi(x), usual)

        ax = self.axes["set"]
        self.backdrop(ax, town.paint_plans, known)
        ax.plot(*drawing.TRIANGLE.flat(x), **_RING)
        entries = {"x": dict(_RING, ms=11), **town.PLANS}
        self.legend(ax, entries, loc="lower center")

        self.backdrop(self.axes["shortfall"], _paint_shortfalls, d)
        self.axes["shortfall"].plot(*d[i], **_YEAR)

        ax = self.axes["cost"]
        self.backdrop(ax, _paint_costs, total)
        ax.axvline(psi, ymax=0.74, **palette.PSI)
        ax.axvline(usual, ymax=0.74, **palette.LOWER_BOUND)
        ax.plot(total[i], 0, **_YEAR, clip_on=False)
        entries = {"average cost ψ(x)": palette.PSI, "cost in the mean year": palette.LOWER_BOUND}
        self.legend(ax, entries | {"the chosen year": _YEAR})

        first = problem.c_mean @ x
        tail = f"The dearest 5 % of the years cost {np.quantile(total, 0.95):.0f} or more."
        return (
            f"x = {town.shares(x)} costs c′x = {first:.0f}. Year {s.year} leaves "
            f"d = {drawing.vector(d[i].round(1), 4)}, whose repair costs "
            f"{drawing.number(round(total[i] - first))}: {total[i]:.0f} in all. The average over "
            f"all years is ψ(x) = {psi:.0f}, against {usual:.0f} in the mean year. "
            f"{tail if np.ptp(total) > 1e-6 else 'All years are alike.'}"
        )


def _paint_shortfalls(ax: Axes, d: np.ndarray) -> None:
    town.paint_origin(ax)
    paint_cloud(ax, d[:DRAWN_YEARS])
    reach = 100 * max(np.ceil(np.abs(d[:DRAWN_YEARS] / [1, 1.45]).max() / 100 - 0.1), 1) + 15
    ax.set(xlim=(-reach, reach), ylim=(-1.45 * reach, 1.45 * reach))


def _paint_costs(ax: Axes, total: np.ndarray) -> None:
    top = 1000 * max(np.ceil(max(np.quantile(total, 0.995), total[:30].max()) / 1000), 2)
    counts, edges = np.histogram(total, 50, (0, top))
    share = 100 * counts / len(total)
    ax.stairs(share, edges, fill=True, **_BARS)
    # The top quarter is for the legend.
    height = 50 if share.max() <= 37 else 140
    ax.set(xlim=(0, top), ylim=(0, height))
    ax.set_xticks(np.arange(0, top + 1, 500 if top <= 3000 else 1000))
    ax.set_yticks(np.arange(0, height, 10) if height < 100 else np.arange(0, 101, 20))
