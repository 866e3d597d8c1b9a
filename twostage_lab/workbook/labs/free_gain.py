"""Chapter 2, V 2: either some z has M′z ≤ q, or a loop of repairs earns money."""

import numpy as np
from matplotlib.patches import Polygon

from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import clip, rectangle
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

M = town.TOWN.M
# Every y ≥ 0 with My = 0 is a sum of multiples of these.
LOOPS = {
    "buy + sell": (1, 0, 0, 0, 1, 0),
    "boiler + dump": (0, 1, 0, 0, 0, 1),
    "engine + sell + dump": (0, 0, 1, 0, 1, 1),
    "buy + pump + 2 dump": (1, 0, 0, 1, 0, 2),
    "engine + pump + 3 dump": (0, 0, 1, 1, 0, 3),
}

_XLIM, _YLIM = (-6, 32), (-5, 21)
_WINDOW = rectangle(_XLIM, _YLIM)
_LABEL_AT = (0.65, 0.93, 0.12, 0.9, 0.07, 0.09)  # how far along its line each repair is named


def prices(s: Settings) -> np.ndarray:
    return np.array([*town.TOWN.q[:2], s.engine, town.TOWN.q[3], -s.power, -s.heat], float)


class FreeGain(Lab):
    title = "V 2, no free gain"
    controls = {
        "power": Slider("power sells at", 0, 26, 2),
        "heat": Slider("dumped heat earns", 0, 14, 0),
        "engine": Slider("gas engine costs", 10, 34, 26),
    }
    presets = {
        "break even": {"power": 20},
        "buy and resell": {"power": 24},
        "engine for profit": {"power": 18, "heat": 9, "engine": 22},
    }
    panels = {
        "prices": Panel(
            title="The z with M′z ≤ q",
            xlabel="value of a unit of power, z₁",
            ylabel="value of a unit of heat, z₂",
            aspect="equal",
            xlim=_XLIM,
            ylim=_YLIM,
        ),
        "loops": Panel(
            (180, 42, 16, 26),
            title="Loops: repairs with My = 0",
            xlabel="cost q′y of one round",
            xlim=(-45, 55),
            ylim=(4.6, -0.6),
            yticks=range(len(LOOPS)),
            yticklabels=list(LOOPS),
        ),
    }
    widths = (545, 415)

    def draw(self, s: Settings) -> str:
        q, ax = prices(s), self.axes["prices"]
        costs = np.array(list(LOOPS.values())) @ q
        worst = int(costs.argmin())
        name, loop = list(LOOPS.items())[worst]
        fair = clip(_WINDOW, M.T, q)
        if len(fair):
            ax.add_artist(Polygon(fair, fc=town.ALLOWED, ec=palette.BLUE, lw=3, zorder=0.5))
        for j, column in enumerate(M.T):
            color = palette.RED if costs[worst] < 0 and loop[j] else palette.GREY
            on_line = clip(_WINDOW, [column, -column], [q[j], -q[j]])
            start, end = np.unique(on_line.round(9), axis=0)[[0, -1]]
            ax.plot(*np.transpose([start, end]), color=color, lw=2 if color == palette.RED else 1)
            at, inward = start + _LABEL_AT[j] * (end - start), -column / np.hypot(*column)
            drawing.arrow(ax, at, at + 1.6 * inward, color=color, lw=1, mutation_scale=9)
            paper = dict(fc="w", ec="none", pad=0.5, alpha=0.8)
            drawing.label(ax, town.REPAIRS[j], at, *3 * np.sign(column), size=9, bbox=paper)

        ax = self.axes["loops"]
        ax.barh(
            range(len(costs)), costs, 0.55, color=np.where(costs < 0, palette.RED, palette.GREY)
        )
        ax.axvline(0, color=palette.INK, lw=1)
        for place, cost in enumerate(costs):
            drawing.label(ax, drawing.number(cost), (cost, place), dx=-4 if cost < 0 else 4)

        if costs[worst] < 0:
            return (
                f"V 2 fails: no z is on the allowed side of all the red lines. The loop “{name}” "
                f"changes neither power nor heat and earns {-costs[worst]:g} a round. It can be "
                "added to any repair as often as you like, so φ = −∞ in every year, for every plan."
            )
        z = np.unique(fair.round(9), axis=0).mean(axis=0)
        self.axes["prices"].plot(*z, **palette.point(palette.BLUE, "o", 7))
        return (
            f"V 2 holds{', but only just' if costs[worst] == 0 else ''}: the dot "
            f"z = {drawing.vector(z)} satisfies M′z ≤ q. No loop earns money. The cheapest, "
            f"“{name}”, costs {costs[worst]:g} a round."
        )
