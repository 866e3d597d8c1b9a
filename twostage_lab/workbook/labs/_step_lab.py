"""What the lab of chapter 7 and `explore` share: a step of § IV, in panels and in words."""

from twostage_lab import ExpectedCost
from twostage_lab.methods import Result, Status
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.drawing import Plane, Profile, number, step_panels, sub
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

RULES = {"exact": "exact (19)", "halving": "halving (41)", "first-decrease": "first decrease"}


class StepLab(Lab):
    """A lab with a slider `k` and the panels "set", "segment", "zoom" and "gap"."""

    def draw_step(
        self, psi: ExpectedCost, rule: str, x0: tuple | None
    ) -> tuple[Result, int, Profile]:
        """Fill all panels but "set", and return the run, k and ψ along step k."""
        methods = list(dict.fromkeys([rule] if town.costly(psi) else ["exact", "halving", rule]))
        results = [self.keep(town.run, psi, method, x0) for method in methods]
        result = results[methods.index(rule)]
        self._results = results
        k = self.limit("k", len(result.steps) - 1)
        along = drawing.profile(psi, result.steps[k], rule, 9 if town.costly(psi) else 25)
        covers = self.keep(step_panels.value_range, result.steps, psi)
        step_panels.draw_segment(self.axes["segment"], along, covers)
        step_panels.draw_zoom(self.axes["zoom"], along)
        gap = self.axes["gap"]
        self.backdrop(gap, step_panels.paint_gaps, methods, results)
        step_panels.mark_gap(gap, k, along.step)
        styles = {method: palette.METHODS[method] for method in methods}
        self.legend(gap, styles, ncols=3, borderpad=0.1, handlelength=1.7)
        return result, k, along

    def show_optimum(self, plane: Plane, psi: ExpectedCost) -> None:
        """The star in "set", after `draw_step`."""
        best = self.keep(town.star, psi, self._results)
        step_panels.mark_optimum(self.axes["set"], plane, best)

    def show_legend(self, entries: dict[str, palette.Style]) -> None:
        """One legend for all panels, below "set"."""
        self.legend(self.axes["set"], entries, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)


def describe(result: Result, k: int, along: Profile, rule: str, corner: str) -> str:
    """What step k did, in numbers. `corner` says in words where x̂_k is."""
    step = along.step
    visible = along.error > 1e-5 * abs(step.value)
    error = f" (integration error ±{number(along.error, 2)})" if visible else ""
    state = (
        f"ψ(x{sub(k)}) = {number(step.value, 5)}{error} and the gap is {number(step.gap, 3)}, "
        f"so no plan costs less than {number(step.value - step.gap, 5)}"
    )
    if step.lam is None or along.chosen is None:
        recent = result.steps[max(k - 2, 0)].value - step.value
        if result.status == Status.ITERATION_LIMIT and recent < 1e-5 * step.gap:
            return f"{state}. As good as a jam: the steps have shrunk to nothing at a kink of ψ."
        return f"{state}. {_ENDINGS[result.status]}"
    trials = f"after {len(step.trials)} trial{'s' * (len(step.trials) != 1)} "
    how = {"exact": "(19) takes", "pairwise": "the pairwise step takes"}
    share, corner = 1 - step.lam, corner if drawing.ends_at_vertex(step) else "its segment's end"
    lam = f"{step.lam:.4g}" if share >= 1e-3 else f"1 − {number(share, 2)}"
    return (
        f"{state}; {how.get(rule, f'{trials}the rule takes')} λ{sub(k)} = {lam}, which is "
        f"{number(100 * share, 3)} % of the way to {corner}, and ψ falls by "
        f"{number(step.value - along.chosen[1], 3)}."
    )


_ENDINGS: dict[int, str] = {
    Status.OPTIMAL: f"That is within {100 * town.TOLERANCE:g} %, so the run stops here.",
    Status.ITERATION_LIMIT: "The lab stops at this step, with the gap still open.",
    Status.JAM: "A jam: the tangent promises a descent, but ψ has a kink here and does not fall.",
    Status.ROUNDING: "The run stops: a further gain would be lost in rounding.",
}
