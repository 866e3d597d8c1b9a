"""Chapter 6: the proof of Satz 1, (14) to (16), drawn for the newsvendor."""

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, dual_vertices, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS
from twostage_lab.workbook.lab import Lab

MEAN, LIMIT = 100, 200
ORDERS = np.arange(60.0, 141.0)
LINES = ("over", "short")  # in the order of the vertices z, which is ascending
CHOSEN: palette.Style = dict(color=palette.ORANGE, lw=4, alpha=0.6, zorder=1.8)
AT_THE_MEAN = palette.point(palette.ORANGE, "s", 8)


def newsvendor(family: str, spread: float) -> ExpectedCost:
    return ExpectedCost(examples.newsvendor(*examples.demands(family, MEAN, spread)))


class OneLine(Lab):
    title = "the proof of Satz 1"
    controls = {
        "family": DEMAND_CONTROLS["family"],
        "spread": Slider("spread (sd)", 0, 40, 20),
        "x": Slider("order x", 70, 130, 90),
        "j": Choice("line j", {"follows": "follows x: (14)"} | {n: f"frozen: {n}" for n in LINES}),
    }
    presets = {
        "mean plan": {"x": MEAN},
        "frozen j": {"j": "short", "x": 115},
        "no spread": {"spread": 0},
    }
    panels = {
        "repair": Panel(
            title="(15): one line lies below the maximum",
            xlabel="demand b",
            ylabel="cost of repair",
            xlim=(0, 200),
            ylim=(-190, 260),
        ),
        "total": Panel(
            title="(16): the total cost of each order",
            xlabel="order x",
            ylabel="cost",
            xlim=(60, 140),
            ylim=(0, 280),
        ),
    }

    def draw(self, s: Settings) -> str:
        psi = self.keep(newsvendor, s.family, s.spread)
        z = self.keep(dual_vertices, psi.problem.M, psi.problem.q).z[:, 0]

        def slope(x: np.ndarray) -> np.ndarray:
            """z_j for each order."""
            if s.j == "follows":
                return z[np.outer(MEAN - x, z).argmax(axis=1)]
            return np.full(len(x), z[LINES.index(s.j)])

        (z_j,), value = slope(np.array([s.x])), psi([s.x, LIMIT - s.x])
        middle = s.x + z_j * (MEAN - s.x)
        gamma0 = (ORDERS + np.outer(MEAN - ORDERS, z).max(axis=1)).min()

        ax, b = self.axes["repair"], np.array([0, s.x, 200])
        self.backdrop(ax, _paint_demand, psi)
        ax.plot(b, np.outer(b - s.x, z).max(axis=1), **palette.PSI)
        ax.plot(b, z_j * (b - s.x), **CHOSEN)
        ax.axvline(MEAN, **palette.GUIDE)
        ax.plot(MEAN, value - s.x, **palette.CURRENT)
        ax.plot(MEAN, middle - s.x, **AT_THE_MEAN)
        entries = {
            "φ, the maximum": palette.PSI,
            "its average": palette.CURRENT,
            "line j": CHOSEN,
            "the line’s average": AT_THE_MEAN,
        }
        self.legend(ax, entries, loc="upper left")

        ax = self.axes["total"]
        ax.plot(ORDERS, self.keep(_curve, psi), **palette.PSI)
        ax.plot(ORDERS, ORDERS + slope(ORDERS) * (MEAN - ORDERS), **CHOSEN)
        ax.axhline(gamma0, **palette.LOWER_BOUND)
        ax.axvline(s.x, **palette.GUIDE)
        ax.plot(s.x, value, **palette.CURRENT)
        ax.plot(s.x, middle, **(AT_THE_MEAN if middle >= gamma0 else palette.FAILURE))
        entries = {"ψ": palette.PSI, "middle row of (16)": CHOSEN, "γ₀": palette.LOWER_BOUND}
        self.legend(ax, entries)

        name, shown = LINES[list(z).index(z_j)], drawing.number(middle)
        opening = f"At x = {s.x}, line j is “{name}”, with slope {drawing.number(z_j)}."
        if middle < gamma0:
            return (
                f"{opening} It is not the higher line at the mean demand, and the middle of (16) "
                f"is {shown}, below γ₀ = {gamma0:g}: the first inequality fails."
            )
        return f"{opening} (16) reads γ₀ = {gamma0:g} ≤ {shown} ≤ {value:.1f} = ψ(x)."


def _curve(psi: ExpectedCost) -> np.ndarray:
    return psi(np.column_stack([ORDERS, LIMIT - ORDERS]))


def _paint_demand(ax: Axes, psi: ExpectedCost) -> None:
    """A histogram that stands on the lower edge."""
    counts, edges = np.histogram(psi.problem.sample(20_000)[1], np.arange(-2, 203, 4))
    floor = ax.get_ylim()[0]
    shade = dict(fill=True, color=palette.DISTRIBUTION["color"], alpha=0.25, lw=0)
    ax.stairs(floor + 70 * counts / counts.max(), edges, baseline=floor, **shade)
    drawing.label(ax, "distribution of b", (200, floor + 40), -2, 2, color=shade["color"])
