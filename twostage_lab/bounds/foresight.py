"""Wait and see: the objective of a planner who learns the outcome before choosing x."""

import numpy as np

from ..expectation import Sample, draw_sample, every_scenario, optima
from ..problem import Problem
from ..support import Array

MAX_SUMMED = 10_000
POINTS = 2048
# A standard error that rests on fewer points than this is itself a guess.
_WITNESSES = 16


def wait_and_see(
    problem: Problem, seed: int, points: int | None, thorough: bool = False
) -> tuple[float, float]:
    """The value as a cost, and its standard error. `thorough` may search the tails again."""
    sample = scenarios(problem, (seed, 2), points)
    costs = optima(problem, sample.flat[1])
    if thorough and _thin(sample, sample.terms(costs, problem.risk)):
        sample = draw_sample(problem, points or POINTS, (seed, 5), tails=True)
        costs = optima(problem, sample.flat[1])
    return sample.estimate(costs, problem.risk)


def scenarios(problem: Problem, seed: tuple[int, ...], points: int | None) -> Sample:
    if problem.relevant.scenario_count <= MAX_SUMMED:
        return every_scenario(problem)
    return draw_sample(problem, points or POINTS, seed)


def _thin(sample: Sample, terms: Array) -> bool:
    """Whether the cost is linear at all points or nearly all, so that a kink may lie beyond."""
    if len(sample.p) == 1 or not np.isfinite(terms).all():
        return False
    p, rest = sample.flat[0], sample.unexplained(terms)
    squares = (p * (rest - p @ rest)) ** 2
    linear = squares.sum() <= 1e-18 * ((p * terms) ** 2).sum()
    return bool(linear or squares.sum() ** 2 < _WITNESSES * (squares**2).sum())
