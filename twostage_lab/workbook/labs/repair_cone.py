"""Chapter 2, V 1: the cone of the columns of M against the possible shortfalls b − Ax."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon
from scipy.spatial import ConvexHull

from twostage_lab import Problem, check_assumptions, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider, Toggle
from twostage_lab.workbook.drawing import (
    DEMAND_CONTROLS,
    TRIANGLE,
    Demand,
    clip,
    paint_cloud,
    rectangle,
)
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

SWITCHES = [name.replace(" ", "_") for name in town.REPAIRS]
CORNERS = 100 * np.eye(3)

_XLIM, _YLIM = (-200, 260), (-165, 150)
_WINDOW = rectangle(_XLIM, _YLIM)
_FAR = 1e7  # stands for no bound
_A_RANGE = np.array([0.8 * town.TOWN.A_mean, 1.2 * town.TOWN.A_mean])
_HALF_WIDTH = {"uniform": 3**0.5, "triangular": 6**0.5, "discrete": 1.5**0.5}  # in sd
_WITNESS: palette.Style = dict(palette.FAILURE, ms=13)
_HATCHED: palette.Style = dict(
    fc="none", ec=to_rgba(palette.RED, 0.55), hatch="//", lw=0, zorder=0.2
)
_AREA = dict(ls="none", marker="s", ms=11)
_SLASHES = dict(color=palette.RED, marker="$///$", ms=14, mew=0)
_POSSIBLE: palette.Style = dict(color=palette.DISTRIBUTION["color"], lw=1.5)


def with_repairs(demand: Demand, allowed: Sequence[bool]) -> Problem:
    """The town, with a zero column of M for each repair that it may not use."""
    base = town.TOWN
    uniform = examples.demands("uniform", base.A_mean.ravel(), 0.2 / 3**0.5 * base.A_mean.ravel())
    A, M, q = [uniform[:3], uniform[3:]], base.M * allowed, base.q * allowed
    return Problem(base.c_mean, base.A1, base.b1, A, demand.b(), M, q)


def walls(M: np.ndarray) -> np.ndarray:
    """Rows r such that the cone of the columns of M (2 × n) is {d : r′d ≤ 0 for each r}."""
    across = M.T @ [[0, 1], [-1, 0]]
    candidates = np.vstack([across, -across, -M.T, np.eye(2), -np.eye(2)])
    return candidates[(candidates @ M <= 0).all(axis=1) & candidates.any(axis=1)]


def extreme_shortfalls(demand: Demand) -> np.ndarray:
    """For each corner of 𝔅, the four corners of the box of its possible b − Ax (3 × 4 × 2)."""
    mean, sd = np.array(demand.mean), np.array(demand.sd)
    half = np.where(sd > 0, sd * _HALF_WIDTH.get(demand.family, _FAR), 0)
    low = np.where(sd > 0, 0, mean) if demand.family == "lognormal" else mean - half
    boxes = [(low - _A_RANGE[1] @ x, mean + half - _A_RANGE[0] @ x) for x in CORNERS]
    return np.array([rectangle(*np.transpose(box)) for box in boxes])


def safe_plans(M: np.ndarray, demand: Demand) -> np.ndarray:
    """The polygon of the plans that always have a repair, in the triangle's coordinates."""
    # The worst r′(b − Ax) is linear on 𝔅, so its values at the corners determine it.
    worst = (extreme_shortfalls(demand) @ walls(M).T).max(axis=1).T / 100
    return clip(TRIANGLE.polygon, worst @ TRIANGLE.basis, -worst @ TRIANGLE.origin)


def in_sight(d: np.ndarray) -> np.ndarray:
    """A witness within the picture, on the same ray and so still outside the cone.

    Only unbounded demands lead out of the picture, and with them all from 0 to d is possible.
    """
    return d / max(1.0, *(1.02 * d / _WINDOW.max(axis=0)), *(1.02 * d / _WINDOW.min(axis=0)))


class RepairCone(Lab):
    title = "V 1, the cone of repairs"
    controls = {
        **{key: Toggle(name, True) for key, name in zip(SWITCHES, town.REPAIRS, strict=True)},
        "family": DEMAND_CONTROLS["family"],
        "mean": Slider("mean power", 40, 180, 80, step=2),
        "spread": DEMAND_CONTROLS["spread"],
    }
    presets = {
        "bounded demand": {"family": "uniform"},
        "no buyer": {"family": "uniform", "sell_power": False, "heat_pump": False},
        "always short": {"family": "uniform", "sell_power": False, "heat_pump": False, "mean": 170},
        "normal tails": {"sell_power": False, "heat_pump": False, "mean": 170},
    }
    panels = {
        "cone": Panel(
            title="Shortfalls d = b − Ax",
            aspect="equal",
            xlim=_XLIM,
            ylim=_YLIM,
            **town.SHORTFALL_AXES,
        ),
        "set": Panel(axis=False, aspect="equal", title="Plans x"),
    }
    widths = (570, 390)

    def draw(self, s: Settings) -> str:
        demand, allowed = Demand.of(s), [getattr(s, key) for key in SWITCHES]
        problem, ax = with_repairs(demand, allowed), self.axes["cone"]
        verdict, r = check_assumptions(problem).V1, walls(problem.M)
        _shade(ax, _WINDOW, clip(_WINDOW, r))
        extremes = extreme_shortfalls(demand).reshape(-1, 2)
        hull = clip(extremes[ConvexHull(extremes).vertices], [*np.eye(2), *-np.eye(2)], 1000)
        ax.add_artist(Polygon(hull, fc="none", ec=_POSSIBLE["color"], lw=_POSSIBLE["lw"]))
        for column in problem.M.T[allowed]:
            drawing.arrow(ax, (0, 0), 32 * column / np.hypot(*column), color=palette.BLUE, lw=2)
        A, b, _ = problem.sample(100)
        for x, name in zip(CORNERS, drawing.PLANTS, strict=True):
            d = b - A @ x
            paint_cloud(ax, d)
            side = 1 if name == "solar" else -1
            edge = d.mean(axis=0) + np.array([0, side * (2 * d[:, 1].std() + 4)])
            drawing.label(ax, f"all {name}", edge, dy=side, bbox=dict(fc="w", ec="none", pad=1))

        safe, plans = safe_plans(problem.M, demand), self.axes["set"]
        self.backdrop(plans, _paint_triangle)
        _shade(plans, TRIANGLE.polygon, safe)
        self.legend(plans, _LEGEND, loc="lower center")

        reach = "Every d in the plane is possible. " if _unbounded(demand) else ""
        if verdict.witness is None:
            if not len(r):
                return f"V 1 holds. {reach}The cone is the whole plane: the recourse is complete."
            return (
                "V 1 holds, although the recourse is not complete: the cone leaves out part of "
                "the plane, but no plan and no possible year lead there."
            )
        x, d = verdict.witness["x"], in_sight(verdict.witness["d"])
        ax.plot(*d, **_WITNESS)
        plans.plot(*TRIANGLE.flat(x), **_WITNESS)
        share = _area(safe) / _area(TRIANGLE.polygon)
        lost = "on the hatched part of 𝔅" if share > 0 else "on all of 𝔅"
        return (
            f"V 1 fails. {reach}At x = {town.shares(x)} the shortfall can be "
            f"{drawing.vector(d.round(1), 4)}, which is outside the cone. So ψ = ∞ {lost}."
        )


_LEGEND = {
    "a repair exists (for a plan: in every year)": _AREA | {"color": town.ALLOWED},
    "none exists (for a plan: in some years)": _AREA | _SLASHES,
    "edge of the possible shortfalls": _POSSIBLE,
    "a witness that V 1 fails": palette.FAILURE,
}


def _unbounded(demand: Demand) -> bool:
    return demand.family == "normal" and min(demand.sd) > 0


def _area(polygon: np.ndarray) -> float:
    x, y = polygon.T
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2


def _shade(ax: Axes, whole: np.ndarray, good: np.ndarray) -> None:
    ax.add_artist(Polygon(whole, **_HATCHED))
    if len(good):
        # The edge keeps a cone visible that is only a line or a ray.
        ax.add_artist(Polygon(good, fc=town.ALLOWED, ec=palette.SKY, lw=1.5, zorder=0.3))


def _paint_triangle(ax: Axes) -> None:
    drawing.paint_triangle(ax)
    ax.set(xlim=(-35, 176), ylim=(-72, 140))
