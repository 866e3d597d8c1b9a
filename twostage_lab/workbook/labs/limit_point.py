"""Chapters 8 and 9: the balls around a supposed limit point, and the drop that a visit makes."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import RANDOM_A, TRIANGLE, Demand, label, number
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town
from twostage_lab.workbook.labs._balls import Balls, nearest_plan, ring

SUPPOSED = palette.point(palette.INK, "X", 9)
EXIT = palette.point(palette.PINK, "^", 10)
PROMISE: palette.Style = dict(color=palette.INDIGO, lw=1.6, ls="-.")
_U4 = "#D5ECF8"
_BORDERS = {"U₁": (palette.GREEN, "--"), "U₂": (palette.INDIGO, "-."), "U₃": (palette.GREY, ":")}


def _by_hand(s: Settings) -> bool:
    return s.place == "sliders"


class Visit(NamedTuple):
    """A step from an x_k in the inner ball, and what the proof promises of it."""

    x: np.ndarray
    vertex: np.ndarray
    following: np.ndarray
    radii: dict[str, float]  # from the outer ball inward
    sure: tuple[str, float]  # the distance that every visit covers
    view: float  # a little more than any `reach`
    reach: float  # from x_k to x_R of (38), or to y of (47)
    drop: float  # of (39) or (47)

    @classmethod
    def of(cls, balls: Balls, rule: str, angle: float) -> "Visit":
        epsilon, (alpha, n0, rho) = balls.epsilon, balls.for_halving()
        inner = epsilon / 2 if rule == "exact" else rho
        x = ring(balls.centre, inner, np.radians([angle]))[0]
        steps = town.run(balls.psi, rule, x, 1, tol=0).steps
        vertex = drawing.far_end(steps[0])
        length = float(np.linalg.norm(vertex - x))
        if rule == "exact":
            ahead = (balls.centre - x) @ (vertex - x) / length
            reach = ahead + np.sqrt(ahead**2 + epsilon**2 - ((x - balls.centre) ** 2).sum())
            radii, sure, view = {"ε": epsilon, "ε/2": inner}, ("ε/2", inner), 1.6 * epsilon
        else:
            reach, view = length / 2**n0, 1.15 * (alpha / 2**n0 + rho)
            radii, sure = {"ε": epsilon, "2ρ": 2 * rho, "ρ": rho}, ("3ρ", 3 * rho)
        return cls(x, vertex, steps[-1].x, radii, sure, view, reach, -sure[1] * balls.beta / 2)

    def at(self, distances: np.ndarray | float) -> np.ndarray:
        toward = self.vertex - self.x
        return self.x + np.multiply.outer(distances, toward / np.linalg.norm(toward))


class LimitPoint(Lab):
    title = "the supposed limit point"
    controls = {
        **town.DEMAND,
        "place": Choice(
            "limit point", {"sliders": "by the sliders", "run": "end of a run", "best": "optimum"}
        ),
        "across": Slider("left to right, %", 0, 100, 10, step=5, only_if=_by_hand),
        "up": Slider("bottom to top, %", 0, 100, 35, step=5, only_if=_by_hand),
        "random_A": RANDOM_A,
        "rule": Choice("proof", {"exact": "Satz 2 (exact)", "halving": "Satz 3 (halving)"}),
        "angle": Slider("visit, degrees", 0, 360, 150, step=15, play=True),
    }
    presets = {
        "near the optimum": {"across": 35, "up": 25},
        "at the optimum": {"place": "best"},
        "jam": {"place": "run", "family": "discrete", "spread": 16, "random_A": 0.0},
        "halving": {"rule": "halving"},
    }
    panels = {
        "set": Panel((8, 62, 8, 26), False, aspect="equal", title=r"$\mathfrak{B}$ and ψ"),
        "near": Panel((8, 62, 8, 26), False, aspect="equal", title=r"Around $\tilde x$, magnified"),
        "drop": Panel(
            (90, 42, 16, 26),
            title="ψ as the segment begins",
            xlabel="distance from $x_k$",
            ylabel="ψ − ψ($x_k$)",
        ),
    }
    widths = (320, 296, 344)

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s), s.random_A)
        best, whole = self.keep(town.optimum, psi), self.axes["set"]
        centre = best.x if s.place == "best" else _plan(s.across, s.up)
        if s.place == "run":
            centre = self.keep(town.run, psi, "exact", "centre", 8).steps[-1].x
        self.backdrop(whole, drawing.paint_triangle, psi)
        whole.plot(*TRIANGLE.flat(best.x), **palette.OPTIMUM | {"ms": 20, "zorder": 1.8})
        whole.plot(*TRIANGLE.flat(centre), **SUPPOSED)
        self._name_points(s.rule)
        excess = psi(centre) - best.value
        if excess <= 1e-5 * best.value:
            drawing.note(self.axes["near"], "An optimum has no such balls.")
            drawing.note(self.axes["drop"], "No drop is promised, and none is possible.")
            return (
                "x̃ is optimal, as far as the lab can tell. So ψ₁ = ψ₀, (28) and (31) fail, and no "
                "contradiction arises. The proof leaves the plans free to gather here."
            )
        balls = self.keep(Balls, psi, centre)
        sets = {"U₄": palette.point(_U4, "s", 12)}
        sets |= {f"rim of {name}": dict(color=c, ls=ls) for name, (c, ls) in _BORDERS.items()}
        self.legend(self.axes["near"], sets, ncols=2, **town.BELOW)
        state = f"ψ(x̃) lies {number(excess, 3)} above ψ₀; β = {number(balls.beta, 3)}"
        whole.plot(*TRIANGLE.flat(balls.vertices).T, **palette.VERTEX)
        if not balls.epsilon:
            drawing.note(self.axes["drop"], "Without a ball, no drop is promised.")
            self.backdrop(
                self.axes["near"], _paint_near, balls, {}, 3.0, 80 if town.has_kinks(s) else 14
            )
            cause = (
                "x̃ lies on a kink, where g jumps. U₄ is no neighbourhood of it, and the proof fails"
                if town.has_kinks(s)
                else "U₄ is too narrow here for the lab to find a ball in it: move x̃ a little"
            )
            return f"{state}. But {cause}."
        visit = Visit.of(balls, s.rule, s.angle)
        self.backdrop(
            self.axes["near"],
            _paint_near,
            balls,
            visit.radii,
            visit.view,
            60 if town.has_kinks(s) else 14,
        )
        self._draw_visit(balls, visit)
        sizes = f"ε = {number(balls.epsilon, 3)}"
        if s.rule == "halving":
            alpha, n0, rho = balls.for_halving()
            sizes += f", α = {number(alpha, 3)}, n₀ = {n0}, ρ = {number(rho, 3)}"
        formula = "(39), |εβ|/4" if s.rule == "exact" else "(47), 3ρ|β|/2"
        start, end = psi(np.array([visit.x, visit.following]))
        return (
            f"{state}, {sizes}. Each visit to the inner ball lowers ψ by at least the drop of "
            f"{formula} = {number(visit.drop, 3)}; this one lowers it by {number(start - end, 3)}. "
            f"From here ψ has room for at most {int((start - best.value) / visit.drop):,} such "
            "drops, but a limit point needs infinitely many visits."
        )

    def _name_points(self, rule: str) -> None:
        points = {
            r"$\tilde x$": SUPPOSED,
            "optimum": palette.OPTIMUM,
            "$x_k$": palette.CURRENT,
            r"$\hat x_i$": palette.VERTEX,
            "$x_{k+1}$": palette.NEXT,
            "$x_R$" if rule == "exact" else "y": EXIT,
        }
        self.legend(self.axes["set"], points, ncols=3, **town.BELOW)

    def _draw_visit(self, balls: Balls, visit: Visit) -> None:
        whole, near, ax = self.axes.values()
        for radius in visit.radii.values():
            circle = whole.add_artist(_circle(balls.centre, radius))
            circle.set_clip_path(Polygon(TRIANGLE.polygon, transform=whole.transData))
        for panel in (whole, near):
            panel.plot(*TRIANGLE.flat([visit.x, visit.vertex]).T, **palette.SEGMENT)
            panel.plot(*TRIANGLE.flat(visit.following), **palette.NEXT)
            panel.plot(*TRIANGLE.flat(visit.x), **palette.CURRENT | {"ms": 8})
        near.plot(*TRIANGLE.flat(visit.at(visit.reach)), **EXIT)
        far = visit.view
        distances = np.r_[np.linspace(0, far, 25), visit.reach]
        values = balls.psi(np.maximum(visit.at(distances), 0))
        change, floor = values - values[0], 1.5 * far * balls.beta
        ax.plot(distances[:-1], change[:-1], **palette.PSI)
        ax.plot([0, visit.reach], [0, visit.reach * balls.beta / 2], **PROMISE)
        ax.axhline(-visit.drop, **palette.GUIDE | {"lw": 1.4})
        ax.plot(0, 0, **palette.CURRENT)
        ax.plot(visit.reach, change[-1], **EXIT)
        label(ax, "the promised drop", (far, -visit.drop), -1, 2, fontsize=9)
        name, sure = visit.sure
        ax.set_xticks([0, sure], ["0", f"{name} = {number(sure, 3)}"])
        ax.plot([sure, sure], [floor, -visit.drop], **palette.GUIDE)
        levels = -drawing.round_up(-floor / 4) * np.arange(5)
        ax.set_yticks(levels, [number(level, 3) for level in levels])
        ax.set(xlim=(-0.05 * far, far), ylim=(floor, -0.12 * floor))
        self.legend(ax, {"ψ": palette.PSI, "slope β/2": PROMISE}, ncols=2)


def _plan(across: float, up: float) -> np.ndarray:
    """The plan with `up` units of wood, and `across` per cent of the rest in biogas."""
    return np.array([(100 - up) * (1 - across / 100), (100 - up) * across / 100, up])


def _circle(centre: np.ndarray, radius: float) -> Circle:
    return Circle(tuple(TRIANGLE.flat(centre)), radius, fc="none", ec=palette.INK, lw=1, zorder=3)


def _paint_near(ax: Axes, balls: Balls, radii: dict[str, float], half: float, size: int) -> None:
    middle = TRIANGLE.flat(balls.centre)
    grid = np.meshgrid(*(middle[:, None] + np.linspace(-half, half, size)))
    plans = nearest_plan(TRIANGLE.origin + np.stack(grid, -1).reshape(-1, 2) @ TRIANGLE.basis.T)
    margins = balls.margins(plans) / [[balls.gamma], [-balls.beta], [balls.delta]]
    margins = margins.reshape(3, *grid[0].shape)
    outline = Polygon(TRIANGLE.polygon, fc="none", ec=palette.GREY, lw=1.2)
    ax.add_artist(outline)
    ax.contourf(*grid, margins.min(axis=0), [0, np.inf], colors=[_U4]).set_clip_path(outline)
    for margin, (color, ls) in zip(margins, _BORDERS.values(), strict=True):
        if margin.min() < 0 < margin.max():
            ax.contour(*grid, margin, [0], colors=[color], linestyles=[ls]).set_clip_path(outline)
    ax.plot(*middle, **SUPPOSED)
    for (name, radius), side in zip(radii.items(), (1, 1, -1), strict=False):
        ax.add_artist(_circle(balls.centre, radius))
        if radius < half:
            label(ax, name, middle + (0, side * radius), 0, side, fontsize=9)
    ax.set(xlim=(middle[0] - half, middle[0] + half), ylim=(middle[1] - half, middle[1] + half))
