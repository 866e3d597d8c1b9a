"""The lab of § IV on any problem."""

from functools import cached_property
from typing import Any

import numpy as np

from twostage_lab import AssumptionError, ExpectedCost, Problem, support
from twostage_lab.problem import require_problem
from twostage_lab.workbook import drawing
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import Sections, paint_section, segment_panel, step_panels
from twostage_lab.workbook.lab import Values
from twostage_lab.workbook.labs import _step_lab, town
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
_BEYOND = (
    "Kall's method needs fixed repairs M at fixed costs q, and minimises a plain mean.",
    'tl.solve(problem) solves this one as one large LP, by method="extensive".',
)
_SET = r"$\mathfrak{B}$ and ψ"


class Explorer(StepLab):
    title = "the method of feasible directions on your problem"
    controls = {
        "spread": Slider("spread, times", 0.0, 2.0, 1.0, 0.05),
        "rule": Choice("step rule", RULES | {"pairwise": "pairwise"}),
        "k": _step_lab.K,
        "probe": _step_lab.PROBE,
        "compare": _step_lab.COMPARE,
    }
    handles = {"probe": _step_lab.PROBE_HANDLE}
    presets = {"no spread": {"spread": 0.0}, "last step": {"k": town.MAX_STEPS}}
    panels = {
        "set": Panel(axis=False),
        "segment": segment_panel.SEGMENT_PANEL,
        "gap": step_panels.GAP_PANEL,
    }
    mosaic = [["set", "segment"], ["gap", "segment"]]
    widths = (440, 520)

    def __init__(self, problem: Any, /, x0: Any = None, **values: Any) -> None:
        self._problem = require_problem(problem)
        self._x0 = None if x0 is None else tuple(self._problem.point(x0, "x0", 1).tolist())
        with support.working("Preparing the lab", "pictures", 1):
            super().__init__(**values)

    def call(self, values: Values) -> str:
        given = ({} if self._x0 is None else {"x0": list(self._x0)}) | values
        return f"explore({', '.join(['problem', *(f'{n}={v!r}' for n, v in given.items())])})"

    def draw(self, s: Settings) -> str:
        ax, names = self.axes["set"], self._problem.statement.columns
        ax.set_title(_SET)
        problem = self.keep(Problem.with_spread, self._problem, s.spread)
        try:
            problem.require_paper_form("the method of § IV")
        except ValueError as error:
            drawing.note(ax, "This problem goes beyond the paper.")
            self._teach(*_BEYOND)
            return f"At {s.spread:g} times the spread, {error}."
        try:
            psi = self.keep(town.expected_cost, problem)
            shown, sections = self.draw_step(s, psi, self._x0), self._sections
        except AssumptionError as error:
            self._explain(error, problem)
            return f"At {s.spread:g} times the spread: {error}"
        steps, k, step = shown.result.steps, shown.k, shown.along.step
        size = 7 if town.costly(psi) else 17 if sections.whole else 13
        if sections.dimension == 0:
            drawing.note(ax, "There is only one plan, and so nothing to choose.")
        elif sections.whole:
            self.backdrop(ax, paint_section, sections.whole, psi, names, size)
            self.draw_run(sections.whole, psi, shown)
        else:
            ax.set_title(r"A plane section of $\mathfrak{B}$, and ψ")
            # The plane holds the next segment too, where there is one.
            ends = [drawing.far_end(step) for step in steps[k:] + steps[:k][::-1]]
            plane = self.keep(sections.through, step.x, ends)
            self.backdrop(ax, paint_section, plane, psi, names, size)
            step_panels.draw_step(ax, plane, shown.along, k, shown.probe)
        doubt = self.keep(ExpectedCost.error, psi, step.x)
        sentences = [describe(shown, doubt, self._corner(drawing.far_end(step)))]
        if self._problem.statement.sign < 0:
            sentences.append("You maximise, so ψ is minus your objective.")
        if shown.result.sampled:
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

    def _explain(self, error: AssumptionError, problem: Problem) -> None:
        ax = self.axes["set"]
        if error.assumption == "V1" and self._sections.dimension:
            psi = self.keep(town.expected_cost, problem)
            plane = self._sections.through(self._sections.corner, [])
            ax.set_title(r"In $\mathfrak{B}$: no repair where it is hatched")
            size = 7 if town.costly(psi) else 25
            self.backdrop(ax, paint_section, plane, psi, problem.statement.columns, size)
        else:
            drawing.note(ax, "The method of § IV cannot run on this problem.")
        meaning, advice = _LESSONS[error.assumption]
        self._teach(f"{meaning} {advice}", "tl.check_assumptions(problem) gives a witness.")

    def _teach(self, lesson: str, hint: str) -> None:
        self.axes["segment"].set_title(segment_panel.SEGMENT_PANEL.settings["title"])
        drawing.note(self.axes["segment"], lesson)
        drawing.note(self.axes["gap"], hint)
        self.limit("k", 0)
