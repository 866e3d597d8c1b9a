"""§ III. Satz 1, γ₀ ≤ min ψ ≤ ψ(x₀), and what it is worth to plan for chance or to foresee it."""

from dataclasses import dataclass

import numpy as np

from ..expectation import ExpectedCost
from ..methods import Result, Status, minimise
from ..problem import EMPTY, Problem, mean_value_model, region
from ..support import LP, Array, AssumptionError, Table, Tabular, plus_minus, table, text
from .foresight import wait_and_see


@dataclass(frozen=True, repr=False, eq=False)
class Bounds(Tabular):
    """In the user's variables and sense. `vss` and `evpi` are gains, whatever the sense.

    Each `…_error` is a standard error, and zero where nothing was sampled. If x₀ is not unique,
    `psi_x0` and `vss` depend on the choice. `solution` is the run that found the optimum.
    """

    gamma0: float
    x0: Array
    x0_unique: bool
    optimum: float
    optimum_error: float
    psi_x0: float
    psi_x0_error: float
    vss: float
    vss_error: float
    wait_and_see: float
    wait_and_see_error: float
    evpi: float
    evpi_error: float
    solution: Result

    def _table(self) -> Table:
        def figure(name: str) -> str:
            value, error = getattr(self, name), getattr(self, f"{name}_error")
            return text(value) + (plus_minus(error) if error > 1e-7 * abs(value) else "")

        choice = "" if self.x0_unique else " (one of several; ψ(x₀) and the VSS depend on which)"
        rows = [
            ("x₀, the plan for the mean", text(self.x0, 6) + choice),
            ("γ₀, what it promises", self.gamma0),
            ("the optimum", figure("optimum")),
            ("ψ(x₀), what it gives", figure("psi_x0")),
            ("value of the stochastic solution", figure("vss")),
            ("wait and see", figure("wait_and_see")),
            ("value of perfect information", figure("evpi")),
        ]
        unfinished = "" if self.solution.success else f". {self.solution.message}"
        return table(f"The bounds of Satz 1{unfinished}", rows)


def bounds(problem: Problem, seed: int = 0, points: int | None = None) -> Bounds:
    """Solve (12) and (3), and compare both with a planner who knows A, b and c beforehand."""
    psi = ExpectedCost(problem, seed, points)
    problem, statement = psi.problem, psi.problem.statement
    lp, cost = mean_value_model(problem)
    mean_value = lp.solve(cost)
    if mean_value.status == "unbounded":
        raise AssumptionError("V3", "𝔅 is unbounded, and (12) has no minimum on it")
    if region(problem).solve(0 * problem.c_mean).status == "infeasible":
        raise AssumptionError("V3", EMPTY)
    x0 = np.maximum(mean_value.x[: len(problem.c_mean)], 0)
    solution = minimise(psi.integral, None, x0) if len(x0) else None
    if solution is None or solution.status == Status.INFEASIBLE:
        raise AssumptionError("V1", "no x in 𝔅 has a repair for every possible (A, b)")
    if solution.x is None:
        raise ValueError(f"problem has no optimum to bound. {solution.message}")

    sign, error = statement.sign, solution.error
    psi_x0, x0_error = psi(x0), psi.error(x0)
    optimum = min(sign * solution.fun, psi_x0)
    foreseen, foreseen_error = wait_and_see(problem, psi.seed, psi.integral.points)
    evpi, evpi_error = optimum - foreseen, float(np.hypot(error, foreseen_error))
    # Foresight never costs anything: a loss within the error, or rounding, means no gain.
    rounding = 1e-12 * abs(optimum)
    return Bounds(
        gamma0=sign * (mean_value.value + statement.constant),
        x0=statement.to_user(x0),
        x0_unique=_only_solution(problem, lp, cost, mean_value.x),
        optimum=sign * optimum,
        optimum_error=error,
        psi_x0=sign * psi_x0,
        psi_x0_error=x0_error,
        vss=psi_x0 - optimum,
        vss_error=float(np.hypot(error, x0_error)),
        wait_and_see=sign * foreseen,
        wait_and_see_error=foreseen_error,
        evpi=0.0 if -4 * evpi_error - rounding <= evpi <= rounding else evpi,
        evpi_error=evpi_error,
        solution=solution,
    )


def _only_solution(problem: Problem, lp: LP, cost: Array, solution: Array) -> bool:
    """Whether the user's variables stay put when a random cost is tried on the optimal face."""
    statement, unit = problem.statement, problem.units.x
    lp.add_rows(cost[None], -np.inf, cost @ solution)
    count, probe = len(statement.names), np.zeros(len(cost))
    probe[:count] = np.random.default_rng(0).uniform(1, 2, count) / unit[:count]
    for variable, column in statement.negative.items():
        probe[column] = -probe[variable]
    low, high = lp.solve(probe).value, -lp.solve(-probe).value
    return bool(high - low <= 1e-6 * (np.abs(probe) @ np.abs(solution) + 1e-3))
