"""Chapter 4: the vertices of (8), and the shortfalls for which each of them wins in (9)."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from scipy.linalg import null_space
from scipy.optimize import nnls

from twostage_lab import AssumptionError, Recourse, dual_vertices, examples
from twostage_lab.vertices import DualVertices, free_gain
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import clip, rectangle
from twostage_lab.workbook.lab import Lab

_TOWN = examples.heat_and_power()
REPAIRS = {
    "all six": (0, 1, 2, 3, 4, 5),
    "simple": (0, 1, 4, 5),
    "no dumping": (0, 1, 2, 3, 4),
    "engine alone": (2,),
}
D_LIMITS = (-24, 24)
_FAR = (-200, 200)
_PAPER = dict(fc="white", ec="none", pad=0.5)  # keeps lines from running through a name


class Repairs(NamedTuple):
    """M and q, with the name of each column."""

    M: np.ndarray
    q: np.ndarray
    names: tuple[str, ...]

    @classmethod
    def of(cls, s: Settings) -> "Repairs":
        M, kept = _TOWN.M.copy(), list(REPAIRS[s.repairs])
        M[1, 3] = s.pump_heat
        q = np.array([s.buy, s.boiler, s.engine, s.pump, -s.sell, 0.0])
        return cls(M[:, kept], q[kept], tuple(_TOWN.statement.recourse[j] for j in kept))

    def vertices(self) -> DualVertices | None:
        try:
            return dual_vertices(self.M, self.q)
        except AssumptionError:
            return None

    def listed(self, y: np.ndarray) -> str:
        used = [(name, amount) for name, amount in zip(self.names, y, strict=True) if amount > 1e-9]
        return ", ".join(f"{name} {amount:.3g}" for name, amount in used) or "do nothing"


def _of_column(column: int, label: str, low: float, high: float, value: float) -> Slider:
    step = 1 if isinstance(low, int) else 0.25
    return Slider(label, low, high, value, step, only_if=lambda s: column in REPAIRS[s.repairs])


class Vertices(Lab):
    title = "the vertices of (8) and their regions"
    controls = {
        "repairs": Choice("repairs", list(REPAIRS)),
        "power": Slider("d₁ (power)", -20, 20, 15),
        "heat": Slider("d₂ (heat)", -20, 20, 5),
        "buy": _of_column(0, "cost: buy power", 10, 24, 20),
        "boiler": _of_column(1, "cost: boiler", 4, 14, 10),
        "engine": _of_column(2, "cost: gas engine", 14, 36, 26),
        "pump": _of_column(3, "cost: heat pump", 0, 24, 8),
        "sell": _of_column(4, "gain: sell power", 0, 24, 2),
        "pump_heat": _of_column(3, "heat per pump", 1.0, 4.0, 2.0),
    }
    presets = {
        "tie": {"heat": 15},
        "dear engine": {"engine": 34},
        "simple recourse": {"repairs": "simple"},
        "no dumping": {"repairs": "no dumping", "heat": -10},
        "engine alone": {"repairs": "engine alone"},
        "V 2 fails": {"sell": 23},
    }
    panels = {
        "prices": Panel(
            (52, 42, 8, 26),
            aspect="equal",
            title="Prices z with M′z ≤ q",
            xlabel="price of power",
            ylabel="price of heat",
        ),
        "regions": Panel(
            (54, 42, 8, 26),
            aspect="equal",
            title="Which vertex wins at d = b − Ax",
            xlabel="power short, d₁",
            ylabel="heat short, d₂",
        ),
        "w": Panel((12, 42, 8, 26), False, xlim=(0, 1), ylim=(6, 0)),
    }
    widths = (400, 380, 180)

    def draw(self, s: Settings) -> str:
        repairs, d = Repairs.of(s), np.array([s.power, s.heat], float)
        found = self.keep(Repairs.vertices, repairs)
        prices, regions, table = self.axes.values()
        self.backdrop(prices, _paint_prices, repairs, found)
        self.backdrop(regions, _paint_regions, repairs, found)
        window = rectangle(*np.add([prices.get_xlim(), prices.get_ylim()], (1, -1)))
        seen = clip(window, repairs.M.T, repairs.q)
        for column, cost, name in zip(repairs.M.T, repairs.q, repairs.names, strict=True):
            _name_constraint(prices, column, cost, name, seen)
        table.set_title("w = q − M′z")
        if found is None:
            drawing.note(table, "No w ≥ 0 satisfies (8).")
            return _without_v2(repairs)

        values = found.z @ d
        winners = np.flatnonzero(values > values.max() - 1e-9).tolist()
        best, phi = winners[0], Recourse(repairs.M, repairs.q)(d)
        _draw_objective(prices, found.z[winners], d)
        regions.plot(*d, **palette.CURRENT if np.isfinite(phi) else palette.FAILURE)
        drawing.label(regions, "d", d, 6, 4, weight="bold")
        table.set_title(f"w{drawing.sub(best + 1)} = q − M′z{drawing.sub(best + 1)}")
        _draw_w(table, repairs.names, found.w[best], palette.vertex_color(best))

        count = f"(8) has {len(values)} vert{'ex' if len(values) == 1 else 'ices'}."
        value = drawing.number(round(values[best], 9))
        if np.isinf(phi):
            return f"{count} (9) gives {value}, and that is wrong: {_obstacle(repairs, found, d)}"
        names = [f"z{drawing.sub(i + 1)}" for i in winners]
        who = f"{names[0]} = {drawing.vector(found.z[best])} wins"
        if len(names) > 1:
            who = f"{', '.join(names[:-1])} and {names[-1]} tie"
        return (
            f"{count} At d = {drawing.vector(d)}, {who}, and (9) gives φ = {value}. A cheapest "
            f"repair uses only columns whose entry of w{drawing.sub(best + 1)} is 0: "
            f"{repairs.listed(cheapest_repair(repairs.M, found.w[best], d))}."
        )


def cheapest_repair(M: np.ndarray, w: np.ndarray, d: np.ndarray) -> np.ndarray:
    """By complementary slackness, any y ≥ 0 with My = d that avoids the columns with w > 0."""
    y, free = np.zeros(len(w)), w < 1e-9
    y[free] = nnls(M[:, free], d)[0]
    return y


def _without_v2(repairs: Repairs) -> str:
    y = free_gain(repairs.M, repairs.q)
    assert y is not None
    return (
        "V 2 fails: no prices z satisfy M′z ≤ q, so (8) has no vertex. The repair "
        f"“{repairs.listed(y)}” has My = 0 and earns {-repairs.q @ y:.3g}. It can be repeated "
        "without limit, so (4) has no minimum."
    )


def _obstacle(repairs: Repairs, found: DualVertices, d: np.ndarray) -> str:
    for ray in found.rays[found.rays @ d > 1e-9]:
        return (
            f"no repair exists. Along the ray r = {drawing.vector(ray, 2)} the prices can go on "
            f"for ever, and r′d = {ray @ d:.3g} is positive, so z′d has no maximum."
        )
    projection = drawing.vector((repairs.M @ np.linalg.pinv(repairs.M) @ d).round(9))
    return (
        f"no repair exists. MM⁺d = {projection} is not d = {drawing.vector(d)}, so by Lemma 1 "
        "My = d has no solution, even with negative y."
    )


def _paint_prices(ax: Axes, repairs: Repairs, found: DualVertices | None) -> None:
    z = np.zeros((0, 2)) if found is None else found.z
    low, high = (-4.0, -10.0), (29.0, 22.0)
    if len(z) and (z[:, 1].min() < -7 or z[:, 1].max() > 19):
        low, high = (-8.0, -16.0), (33.0, 24.0)
    xlim, ylim = zip(low, high, strict=True)
    ax.set(xlim=xlim, ylim=ylim)
    polygon = clip(rectangle(_FAR, _FAR), repairs.M.T, repairs.q)
    if len(polygon):
        ax.add_artist(Polygon(polygon, fc=palette.PALE, ec=palette.INK, lw=1.4, zorder=1))
    for i, vertex in enumerate(z):
        ax.plot(*vertex, **palette.point(palette.vertex_color(i), "o", 16))
        drawing.label(ax, f"z{drawing.sub(i + 1)}", vertex, fontsize=9)
    for column, cost in zip(repairs.M.T, repairs.q, strict=True):
        ends = column * cost / (column @ column) + np.outer(_FAR, (-column[1], column[0]))
        ax.plot(*ends.T, **palette.GUIDE)
    if found is not None and null_space(repairs.M.T).size:
        ax.plot(*np.outer(_FAR, repairs.M[:, 0]).T, color=palette.SKY, lw=2, zorder=1.5)
        drawing.label(ax, "range of M", (3, 3), 8, -2)
    for ray in () if found is None else found.rays:
        start = z.mean(axis=0) + 1.4 * ray
        drawing.arrow(ax, start, start + 7 * ray, color=palette.RED, lw=2)
        drawing.label(ax, "ray r", start + 4 * ray, -8, 2, color=palette.RED)


def _name_constraint(
    ax: Axes, column: np.ndarray, cost: float, name: str, polygon: np.ndarray
) -> None:
    """Name the line column′z = cost on its forbidden side, where it is nearest to the polygon."""
    size = np.linalg.norm(column)
    normal, along = column / size, np.array([-column[1], column[0]]) / size
    at = np.array([12.0, 5.0]) + 2.5 * along
    if len(polygon):
        heights = polygon @ normal
        at = polygon[heights > heights.max() - 1e-9].mean(axis=0)
    at = at + normal * (cost / size - at @ normal)
    if not len(polygon):
        drawing.arrow(ax, at, at - 2.5 * normal, color=palette.GREY, lw=1.2)
    text = name.replace(" ", "\n") if column[1] == 0 else name
    look: palette.Style = dict(fontsize=9, bbox=_PAPER, zorder=3)
    if column.all() and len(polygon):
        # Written level, the name of a slanted line would seem to belong to a level one.
        look |= dict(rotation=np.degrees(np.arctan(along[1] / along[0])), ha="center", va="center")
        at = at + 0.8 * normal
    drawing.label(ax, text, at, *(11 * normal), **look)


def _paint_regions(ax: Axes, repairs: Repairs, found: DualVertices | None) -> None:
    ax.set(xlim=D_LIMITS, ylim=D_LIMITS)
    if found is None:
        drawing.note(ax, "With no vertex, (9) has nothing to take the maximum of.")
        return
    window, null = rectangle(D_LIMITS, D_LIMITS), null_space(repairs.M.T).T
    if len(found.rays) or len(null):
        ax.add_artist(Polygon(window, fc="none", ec=palette.PALE, hatch="//", lw=0, zorder=0.1))
        drawing.label(ax, "no repair", (-8, -16), color=palette.RED, weight="bold")
    if len(null):
        ends = np.outer([0, D_LIMITS[1]], repairs.M[:, 0])
        ax.plot(*ends.T, color=palette.vertex_color(0), lw=5)
        drawing.label(ax, "z₁", 0.8 * ends[1], -6, 4)
    else:
        ax.add_artist(Polygon(clip(window, found.rays), fc="white", lw=0, zorder=0.2))
        drawing.paint_regions(ax, found.z, D_LIMITS, D_LIMITS, found.rays)
    for column in repairs.M.T:
        drawing.arrow(ax, (0, 0), 8 * column / np.linalg.norm(column), color=palette.GREY)


def _draw_objective(ax: Axes, winners: np.ndarray, d: np.ndarray) -> None:
    """The highest level line of z′d that the vertices reach, and d as its normal."""
    ring = palette.CURRENT | {"ms": 21, "mfc": "none", "mec": palette.BLUE, "mew": 2}
    ax.plot(*winners.T, **ring)
    if d.any():
        at, unit = winners.mean(axis=0), d / np.linalg.norm(d)
        along = np.array([-unit[1], unit[0]])
        steps = np.linspace(-45, 45, 451)
        ends = at + np.outer(steps, along)
        ends[np.linalg.norm(ends[:, None] - winners, axis=2).min(axis=1) < 1.4] = np.nan
        ax.plot(*ends.T, color=palette.BLUE, lw=1.2, ls="--")
        # In a tie the arrow stays inside the polygon, clear of the edge's name.
        tail, head = (1.4, 5) if len(winners) == 1 else (-3.6, 0)
        drawing.arrow(ax, at + tail * unit, at + head * unit, color=palette.BLUE)


def _draw_w(ax: Axes, names: tuple[str, ...], w: np.ndarray, color: str) -> None:
    rows, w = np.arange(len(w)), w.round(9)
    ax.barh(rows + 0.65, w / max(40, w.max()), 0.26, color=color)
    for row, name, entry in zip(rows, names, w, strict=True):
        weight = "normal" if entry else "bold"
        ax.text(0, row + 0.42, name, weight=weight)
        ax.text(0.98, row + 0.42, drawing.number(entry, 3), ha="right", weight=weight)
        ax.axhline(row + 0.92, color=palette.PALE, lw=1)
