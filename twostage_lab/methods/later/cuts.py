"""The L-shaped method (Van Slyke and Wets, 1969): minimise over all the tangents met so far.

The master LP has x and one θ for each block of M, which the block's tangents hold up from below.
"""

import numpy as np

from ...expectation import Evaluation, Integral
from ...problem import Problem
from ...support import LP, Array, Solution, working
from ..run import Limits, Run, Status, Step

_MAX_RAYS = 5000


class Master:
    def __init__(self, psi: Integral) -> None:
        problem, blocks = psi.problem, len(psi.blocks)
        self._psi, self._n1 = psi, len(problem.c_mean)
        self._cost = np.append(problem.c_mean, np.ones(blocks))
        unit = np.append(problem.units.x, np.full(blocks, problem.units.cost))
        low = np.append(np.zeros(self._n1), np.full(blocks, -np.inf))
        first = np.hstack([problem.A1, np.zeros((len(problem.A1), blocks))])
        idle = np.append(problem.units.idle, np.zeros(blocks, dtype=bool))
        self.lp = LP(first, problem.b1, problem.b1, unit, low, idle=idle)
        self._theta = np.full(blocks, -np.inf)
        # Set once ψ is known to fall for ever along a ray, from any point that has a recourse.
        self.falls = False

    def cut(self, at: Evaluation, far: bool = False) -> None:
        """Add θ ≥ t·(−x, 1) for each tangent t that is news, and t·(−x, 1) ≤ 0 for feasibility."""
        news = np.flatnonzero(far | (at.tangents @ np.append(-at.x, 1) > self._theta))
        cuts = at.tangents[news]
        if at.value == np.inf:
            cuts = np.vstack([cuts, self._psi.feasibility_cuts(at, far)])
        rows = np.zeros((len(cuts), len(self._cost)))
        rows[:, : self._n1] = cuts[:, :-1]
        rows[np.arange(len(news)), self._n1 + news] = 1
        self.lp.add_rows(rows, cuts[:, -1], np.inf)

    def solve(self, rays: int) -> Solution:
        """An unbounded master may only lack the tangents far out on its ray: add up to `rays`."""
        previous: Array | None = None
        while (found := self.lp.solve(self._cost * (not self.falls), False)).status == "unbounded":
            ray = np.maximum(self.lp.ray()[: self._n1], 0)
            if (rays := rays - 1) < 0 or (previous is not None and np.array_equal(ray, previous)):
                if self.lp.stop_ray():
                    continue
                return found
            far, previous = self._psi.at(ray, far=True), ray
            units = self._psi.problem.units
            falls = far.value < -1e-9 * (far.size + units.cost * (ray / units.x).max())
            self.falls = falls and not self.lp.stop_ray()
            self.cut(far, far=True)
        if found.status != "optimal":
            return found
        self._theta = found.x[self._n1 :]
        bound = -np.inf if self.falls else found.value + self._psi.problem.statement.constant
        return Solution(found.status, np.maximum(found.x[: self._n1], 0), bound)


def l_shaped(psi: Integral, x: Array, limits: Limits) -> Run:
    master, status = Master(psi), None
    steps: list[Step] = []
    best: tuple[Evaluation, Step] | None = None
    with working("l-shaped", "cuts") as progress:
        while status is None:
            here = psi.at(x)
            master.cut(here)
            found = master.solve(rays=_MAX_RAYS)
            vertex = found.x if found.status == "optimal" else None
            gap = np.inf if here.value == np.inf else max(here.value - found.value, 0.0)
            pivots = master.lp.pivots
            steps.append(
                Step(x, here.value, here.gradient, vertex, gap, found.value, pivots=pivots)
            )
            if here.value < (best[0].value if best else np.inf):
                best = here, steps[-1]
            if best and master.falls:
                return Run(Status.UNBOUNDED, steps)
            if not best and found.status == "infeasible":
                return Run(Status.INFEASIBLE, steps, None, _hint(psi.problem))
            if best and vertex is not None and limits.closed(best[0].value - found.value, best[0]):
                status = Status.OPTIMAL
            elif vertex is None or (len(steps) > 1 and pivots == 0 and np.array_equal(vertex, x)):
                status = Status.ROUNDING
            elif limits.spent(steps):
                status = Status.ITERATION_LIMIT
            x = found.x
            progress.advance(note=f"gap {best[0].value - found.value:.2g}" if best else "")
    return Run(status, steps, best[1] if best else None)


def _hint(problem: Problem) -> str:
    ends = [problem.noise.each("low"), problem.noise.each("high")]
    if np.isfinite(ends).all():
        return "check_assumptions shows a case."
    return (
        "A normal variable, like any with an endless tail, has no worst case: even a demand can be "
        "negative. check_assumptions shows a case; a bounded distribution may mend it."
    )
