"""`solve`: check the arguments, run a method on the paper's form, and translate the run back."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..expectation import ExpectedCost, Integral
from ..problem import EMPTY, Problem, feasible_start, require_problem
from ..support import Array, AssumptionError, numbers, one_of, whole_number, working
from .directions import feasible_directions
from .later import l_shaped, pairwise
from .log import Log
from .region import HUGE, LP_STARTS, Region
from .result import Result, translated, without_solution
from .run import Limits, Run, Status
from .step_rules import RULES, exact

METHODS = (*RULES, "pairwise", "l-shaped")
_MAX_STEPS, _MAX_CUTS = 1000, 5000
# Pairwise steps find x to more digits than cuts do, but slow down as the variables grow in number.
_PAIRWISE_VARIABLES = 12
_PAIRWISE_STEPS = 100


def solve(
    problem: Problem,
    method: str | None = None,
    x0: Any = None,
    tol: float = 1e-6,
    max_iter: int | None = None,
    seed: int = 0,
    lp_start: str = "previous",
    points: int | None = None,
) -> Result:
    """Minimise ψ over 𝔅, until the gap is at most `tol` relative to ψ.

    `method` is "exact" (19), "halving" (41), "first-decrease", "pairwise", "l-shaped", or None for
    one that will work. The start `x0` is by default the solution of (12). The LP (18) starts
    "cold", from the "previous" vertex, or "projected" (§ V). `seed` and `points` are those of
    ExpectedCost.
    """
    problem = require_problem(problem)
    if method is not None:
        one_of(method, "method", METHODS)
    one_of(lp_start, "lp_start", LP_STARTS)
    if (tol := float(numbers(tol, "tol", 0))) < 0:
        raise ValueError(f"tol must not be negative, but is {tol:g}")
    max_iter = None if max_iter is None else whole_number(max_iter, "max_iter")
    x0 = None if x0 is None else feasible_start(problem, x0)
    try:
        psi = ExpectedCost(problem, seed, points).integral
    except AssumptionError as failure:
        if method not in (None, "l-shaped"):
            raise
        return without_solution(problem, "l-shaped", _without_v2(problem, failure, seed, points))
    return minimise(psi, method, x0, tol, max_iter, lp_start)


def minimise(
    psi: Integral,
    method: str | None,
    x0: Array | None = None,
    tol: float = 1e-6,
    max_iter: int | None = None,
    lp_start: str = "previous",
) -> Result:
    """`solve` behind its checks, for a ψ that is at hand. x0 is a point of 𝔅, if given."""
    if max_iter is None:
        max_iter = _MAX_CUTS if method in (None, "l-shaped") else _MAX_STEPS
    limits, x0 = Limits(tol, max_iter, psi.problem.units.cost), psi.start if x0 is None else x0
    if method is None and _suits_pairwise(psi):
        with suppress(AssumptionError):
            few = limits._replace(max_iter=min(max_iter, _PAIRWISE_STEPS))
            run = _run(psi, "pairwise", x0, few, lp_start)
            if run.status == Status.OPTIMAL:
                return translated(psi, "pairwise", run)
            x0 = run.steps[-1].x
    method = method or "l-shaped"
    return translated(psi, method, _run(psi, method, x0, limits, lp_start))


def _suits_pairwise(psi: Integral) -> bool:
    units = psi.problem.units
    small = len(units.x) <= _PAIRWISE_VARIABLES and units.reach <= HUGE
    return small and psi.smooth and not psi.sampled


def _run(psi: Integral, method: str, x0: Array | None, limits: Limits, lp_start: str) -> Run:
    if method == "l-shaped":
        empty = Run(Status.INFEASIBLE, [], None, f"{EMPTY}.")
        return empty if x0 is None else l_shaped(psi, x0, limits)
    region, rule = Region(psi.problem, lp_start), RULES.get(method, exact)
    assert x0 is not None
    with working(method, "steps") as progress:
        log = Log(region, limits, rule is exact, progress)
        (pairwise if method == "pairwise" else feasible_directions)(psi, x0, region, rule, log)
    return log.run


def _without_v2(problem: Problem, failure: AssumptionError, seed: int, points: int | None) -> Run:
    """Where V 2 fails, any x that has a recourse costs −∞. So ask if there is one, at no cost."""
    free = problem.with_costs(np.zeros_like(problem.c_mean), np.zeros_like(problem.q))
    search = minimise(Integral(free, seed, points), "l-shaped")
    if search.x is None:
        return Run(Status(search.status), [])
    return Run(Status.UNBOUNDED, [], None, f"{failure}.")
