"""The lab of § IV on any problem."""

from functools import cached_property
from typing import Any

import numpy as np

from twostage_lab import AssumptionError, ExpectedCost, Problem, support
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import Sections, paint_section, step_panels
from twostage_lab.workbook.labs import town
from twostage_lab.workbook.labs._step_lab import RULES, StepLab, describe

# What each failure means, and what to do about it.
_LESSONS = {
    "V1": (
        "V 1 fails: for some plan and some outcome there is no repair, so ψ is infinite there.",
        "Lower the spread, or add a repair that is always possible. tl.solve needs no V 1.",
    ),
    "V2": (
        "V 2 fails: a repair can earn without limit, so ψ is −∞ wherever it is defined.",
        "Look for a wrong sign in q, or for a missing limit on a sale.",
    ),
    "V3": (
        "V 3 fails: the set of plans is empty or unbounded, so (18) may have no solution.",
        "Check the first-stage rows, and give each variable a bound. tl.solve needs none.",
    ),
}


class Explorer(StepLab):
    title = "the method of feasible directions on your problem"
    controls = {
        "spread": Slider("spread, times", 0.0, 2.0, 1.0, 0.05),
        "rule": Choice("step rule", RULES | {"pairwise": "pairwise"}),
        "k": Slider("k", 0, town.MAX_STEPS, 0, play=True),
    }
    presets = {"no spread": {"spread": 0.0}, "last step": {"k": town.MAX_STEPS}}
    panels = {
        "set": Panel((8, 84, 8, 26), axis=False),
        "segment": step_panels.SEGMENT_PANEL,
        "zoom": step_panels.ZOOM_PANEL,
        "gap": step_panels.GAP_PANEL,
    }
    mosaic = [["set", "segment", "zoom"], ["set", "gap", "gap"]]
    widths, heights = (330, 345, 285), (280, 160)
    size = (960, 440)

    def __init__(self, problem: Problem, /, x0: Any = None, **values: Any) -> None:
        if not isinstance(problem, Problem):
            raise ValueError(f"explore needs a tl.Problem, not a {type(problem).__name__}.")
        self._problem = problem
        self._x0 = None if x0 is None else tuple(problem.point(x0, "x0", 1))
        with support.working("Preparing the lab", "pictures", 1):
            super().__init__(**values)

    def draw(self, s: Settings) -> str:
        ax, names = self.axes["set"], self._problem.statement.columns
        try:
            psi = self.keep(_expected_cost, self._problem, s.spread)
            result, k, along = self.draw_step(psi, s.rule, self._x0)
            sections = self._sections
        except AssumptionError as error:
            return self._explain(error, s.spread)
        steps, legend = result.steps, dict(step_panels.LEGEND)
        size = 7 if town.costly(psi) else 17 if sections.whole else 13
        if not drawing.ends_at_vertex(along.step):
            legend = {"end" if s is palette.VERTEX else name: s for name, s in legend.items()}
        if sections.dimension == 0:
            ax.set_title(r"$\mathfrak{B}$ and ψ")
            drawing.note(ax, "There is only one plan, and so nothing to choose.")
        elif sections.whole:
            ax.set_title(r"$\mathfrak{B}$ and ψ")
            self.backdrop(ax, paint_section, sections.whole, psi, names, size)
            self.show_optimum(sections.whole, psi)
            step_panels.draw_path(ax, sections.whole, steps[: k + 1])
        else:
            ax.set_title(r"A plane section of $\mathfrak{B}$, and ψ")
            # The plane holds the next segment too, where there is one.
            ends = [drawing.far_end(step) for step in steps[k:] + steps[:k][::-1]]
            plane = sections.through(steps[k].x, ends)
            self.backdrop(ax, paint_section, plane, psi, names, size)
            step_panels.draw_path(ax, plane, steps[k : k + 1])
            del legend["path so far"], legend["optimum"]
        self.show_legend(legend)
        sentences = [describe(result, k, along, s.rule, self._corner(drawing.far_end(along.step)))]
        if self._problem.statement.sign < 0:
            sentences.append("You maximise, so ψ is minus your objective.")
        if result.sampled:
            sentences.append("This ψ is estimated from a sample.")
        return " ".join(sentences)

    @cached_property
    def _sections(self) -> Sections:
        return Sections(self._problem)

    def _corner(self, vertex: np.ndarray) -> str:
        statement = self._problem.statement
        values = statement.to_user(vertex)
        used = np.flatnonzero(np.abs(values) > 1e-9 * np.abs(vertex).max())
        named = [
            f"{drawing.shortened(statement.names[j])} = {drawing.number(values[j])}"
            for j in used[:3]
        ]
        if not named:
            return "the corner where all your variables are 0"
        return f"the corner with {', '.join(named)}{', …' * (len(used) > 3)}"

    def _explain(self, error: AssumptionError, spread: float) -> str:
        meaning, advice = _LESSONS[error.assumption]
        ax = self.axes["set"]
        ax.set_title(r"$\mathfrak{B}$ and ψ")
        if error.assumption == "V1" and self._sections.dimension:
            psi = self.keep(_expected_cost, self._problem, spread)
            plane = self._sections.through(self._sections.corner, [])
            ax.set_title(r"In $\mathfrak{B}$: no repair where it is hatched")
            size = 7 if town.costly(psi) else 25
            self.backdrop(ax, paint_section, plane, psi, self._problem.statement.columns, size)
        else:
            drawing.note(ax, "The method of § IV cannot run on this problem.")
        self.axes["segment"].set_title(step_panels.SEGMENT_PANEL.settings["title"])
        drawing.note(self.axes["segment"], meaning)
        drawing.note(self.axes["zoom"], advice)
        drawing.note(self.axes["gap"], "tl.check_assumptions(problem) gives a witness.")
        self.limit("k", 0)
        return f"At {spread:g} times the spread: {error}"


def _expected_cost(problem: Problem, spread: float) -> ExpectedCost:
    return town.expected_cost(problem.with_spread(spread))
