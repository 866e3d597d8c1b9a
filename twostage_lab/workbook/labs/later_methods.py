"""Chapter 11: a rule of § IV, pairwise steps and cuts, side by side on one problem."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost
from twostage_lab.methods import Step
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import TRIANGLE, Demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import _race, town
from twostage_lab.workbook.labs._step_lab import RULES

_TRIED = palette.point(palette.BLUE, "o", 5)


def _triangle(title: str) -> Panel:
    return Panel((8, 2, 8, 24), False, aspect="equal", title=title)


def model(steps: Sequence[Step], x: np.ndarray) -> np.ndarray:
    """The highest of the tangents at `steps`, for a stack of x."""
    return np.max([step.value + (x - step.x) @ step.gradient for step in steps], axis=0)


class LaterMethods(Lab):
    title = "Kall's rules, pairwise steps and cuts"
    controls = {
        **town.DEMAND,
        "rule": Choice("Kall's rule", RULES),
        "start": town.START,
        "k": Slider("k", 0, _race.RACE_STEPS, 3, play=True),
    }
    presets = {
        "to the end": {"k": _race.RACE_STEPS},
        "zigzag": {"mean": 40, "spread": 6, "k": _race.RACE_STEPS},
        "jam": {"family": "discrete", "spread": 16, "k": _race.RACE_STEPS},
    }
    panels = {
        "kall": _triangle("Kall's rule, on ψ"),
        "pairwise": _triangle("Pairwise steps, on ψ"),
        "cuts": _triangle("Cuts, on their model of ψ"),
        "gap": Panel(
            (76, 40, 290, 8),
            xlabel="steps k",
            ylabel="gap, % of ψ",
            xlim=(-0.3, _race.RACE_STEPS + 0.3),
            xticks=range(0, _race.RACE_STEPS + 1, 5),
        ),
    }
    mosaic = [["kall", "pairwise", "cuts"], ["gap", "gap", "gap"]]
    heights = (275, 165)
    size = (960, 440)

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s))
        methods = (s.rule, "pairwise", "l-shaped")
        runners = [self.keep(_race.Runner.of, psi, method, s.start) for method in methods]
        k = self.limit("k", max(runner.result.nit for runner in runners))
        star = TRIANGLE.flat(self.keep(town.star, psi, [r.result for r in runners[1:]]))
        *triangles, gap = self.axes.values()
        for ax, runner in zip(triangles, runners, strict=True):
            steps = runner.result.steps[: k + 1]
            path, step = TRIANGLE.flat([step.x for step in steps]), steps[-1]
            ax.plot(*star, **palette.OPTIMUM | {"ms": 20, "zorder": 1.8})
            if runner.result.method == "l-shaped":
                self.backdrop(ax, _paint_model, steps)
                ax.plot(*path.T, **_TRIED)
                ax.plot(*TRIANGLE.flat(drawing.far_end(step)), **palette.NEXT)
            else:
                self.backdrop(ax, drawing.paint_triangle, self.keep(_remembering, psi))
                ax.plot(*path.T, **palette.PATH)
                if step.lam is not None:
                    ax.plot(*TRIANGLE.flat([step.x, drawing.far_end(step)]).T, **palette.SEGMENT)
                    following = runner.result.steps[len(steps)].x
                    ax.plot(*TRIANGLE.flat(following), **palette.NEXT)
            ax.plot(*path[-1], **palette.CURRENT | {"ms": 8})
        self.backdrop(gap, _race.paint_race, runners, False)
        gap.axvline(k, color=palette.BLUE, lw=1)
        entries = _race.race_legend(runners) | {
            "optimum": palette.OPTIMUM,
            "$x_k$": palette.CURRENT,
            "$x_{k+1}$": palette.NEXT,
            "earlier plans": _TRIED,
            "segment": palette.SEGMENT,
        }
        self.legend(gap, entries, loc="center left", bbox_to_anchor=(1.02, 0.5), ncols=2)
        return " ".join(runner.standing(k) for runner in runners)


def _remembering(psi: ExpectedCost) -> Callable[[np.ndarray], np.ndarray]:
    """ψ for two panels that ask for the same stack of plans."""
    values = cache(lambda plans: psi(np.frombuffer(plans).reshape(-1, 3)))
    return lambda x: values(x.tobytes())


def _paint_model(ax: Axes, steps: Sequence[Step]) -> None:
    drawing.paint_contours(ax, TRIANGLE, lambda x: model(steps, x), size=40)
    drawing.paint_triangle(ax)
