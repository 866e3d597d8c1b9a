"""Wait and see: the expected optimum of a planner who learns A, b and c before choosing x."""

import numpy as np
from scipy.sparse import csr_array

from ..expectation import uniform_points
from ..problem import Problem
from ..support import LP, Array, working

MAX_SUMMED = 10_000
POINTS = 2048
# A call to HiGHS costs more than a small LP, so scenarios go side by side into one of this size.
_ROWS_AT_ONCE = 400


def wait_and_see(problem: Problem, seed: int, points: int | None) -> tuple[float, float]:
    """The value as a cost, and its standard error."""
    noise = problem.noise
    if noise.scenario_count <= MAX_SUMMED:
        probabilities, xi = noise.outcomes()
        return float(probabilities @ _optima(problem, xi)), 0.0
    xi = noise.draw(uniform_points(len(noise.sources), points or POINTS, (seed, 2)))
    flat = xi.reshape(-1, noise.size) / noise.each("spread")
    optima = _optima(problem, xi.reshape(flat.shape))
    if not np.isfinite(optima).all():
        return np.inf if optima.max() == np.inf else -np.inf, 0.0
    if len(flat) >= 16 * noise.size:
        # ξ has mean zero, so the part of the optimum that is linear in ξ need not be sampled.
        optima -= flat @ np.linalg.lstsq(flat - flat.mean(axis=0), optima - optima.mean())[0]
    means = optima.reshape(len(xi), -1).mean(axis=1)
    return float(means.mean()), float(means.std(ddof=1) / np.sqrt(len(means)))


def _optima(problem: Problem, xi: Array) -> Array:
    step = max(_ROWS_AT_ONCE // (len(problem.b1) + len(problem.M)), 1)
    optima = np.empty(len(xi))
    with working("Wait and see", "scenarios", len(xi)) as progress:
        for start in range(0, len(xi), step):
            optima[start : start + step] = _side_by_side(problem, xi[start : start + step])
            progress.advance(len(xi[start : start + step]))
    return optima + problem.statement.constant


def _side_by_side(problem: Problem, xi: Array) -> Array:
    (A, b, c), count, (m1, n1) = problem.realise(xi), len(xi), problem.A1.shape
    height, width = m1 + len(problem.M), n1 + len(problem.q)
    each = np.zeros((count, height, width))
    each[:, :m1, :n1], each[:, m1:, :n1], each[:, m1:, n1:] = problem.A1, A, problem.M
    s, i, j = np.nonzero(each)
    shape = count * height, count * width
    matrix = csr_array((each[s, i, j], (s * height + i, s * width + j)), shape)
    right = np.hstack([np.tile(problem.b1, (count, 1)), b]).ravel()
    cost = np.hstack([c, np.tile(problem.q, (count, 1))])
    unit = np.tile(np.append(problem.units.x, problem.units.y), count)
    found = LP(matrix, right, right, unit).solve(cost.ravel())
    if found.status != "optimal":
        return np.full(count, found.value)
    return (cost * found.x.reshape(count, width)).sum(axis=1)
