"""The natural size of each variable, so that no tolerance depends on the user's units."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..support import Array, balance, small_entry

if TYPE_CHECKING:
    from .two_stage import Problem


class Units(NamedTuple):
    """The natural size of each x_j and y_j, and of a cost. To judge by b1, x can `reach` that
    many of its units."""

    x: Array
    y: Array
    cost: float
    reach: float


def natural_units(problem: "Problem") -> Units:
    noise, (m, n), (m1, n1) = problem.noise, problem.M.shape, problem.A1.shape
    sizes = np.abs(np.block([[problem.A_mean, problem.b_mean[:, None]], [problem.c_mean, 0]]))
    spreads = np.abs(noise.factor) * noise.each("spread")[noise.variable]
    np.add.at(sizes, (noise.row, noise.column), spreads)
    first = np.hstack([np.zeros((m1, n)), problem.A1, problem.b1[:, None]])
    data = np.vstack([first, np.hstack([np.vstack([problem.M, problem.q]), sizes])])
    # A bound of 10¹² or a penalty of 10⁹ says nothing about the size of x, and a unit that is
    # too large would let a real shortfall pass for rounding. So small right-hand sides decide.
    weights = np.ones(data.shape)
    weights[-1] = weights[:, -1] = 1e-3
    rows, columns = balance(data, weights)
    unit = small_entry(rows * data[:, -1])
    x = unit * columns[n : n + n1]
    widest = np.abs(problem.A1 * x).max(axis=1)
    reach = np.max(np.abs(problem.b1[widest > 0]) / widest[widest > 0], initial=1)
    return Units(x, unit * columns[:n], unit / rows[m1 + m], float(reach))
