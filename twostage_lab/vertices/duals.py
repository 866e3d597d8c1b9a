"""The dual of (4), max{z′d : M′z ≤ q}, for each independent block of M.

Simple recourse with 30 rows is 30 blocks of two vertices each, where the whole has 2³⁰.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..support import LP, Array, AssumptionError, balance, small_entry, text, tick
from .cone import CostsTooFarApart, TooManyVertices, generators

# Past these, a maximum over the vertices of a block is slower than a warm simplex method.
MAX_LISTED_VERTICES = 5_000
MAX_LISTED_ROWS = 40
CACHE_SIZED = 2**16


def blocks(M: Array) -> Iterator[tuple[Array, Array]]:
    """The rows and the columns of each block. A zero row or column is a block by itself."""
    (m, n), (i, j) = M.shape, np.nonzero(M)
    graph = coo_array(
        (np.ones(len(i)), (i.astype(np.int32), (m + j).astype(np.int32))), (m + n,) * 2
    )
    label = connected_components(graph, directed=False)[1]
    order = np.argsort(label, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(label[order])) + 1):
        yield members[members < m], members[members >= m] - m


def free_gain(M: Array, q: Array) -> Array | None:
    """A y ≥ 0 with My = 0 and q′y < 0. By Farkas's lemma there is one just when V 2 fails."""
    unit = balance(np.vstack([M, q]))[1]
    lp = LP(M, 0, 0, unit)
    if lp.solve(q).status != "unbounded":
        return None
    y = lp.ray()
    return y / y.max()


def v2_failure(M: Array, q: Array) -> AssumptionError:
    y = free_gain(M, q)
    gain = "" if y is None else f" y = {text(y, 4)} has My = 0 and costs {q @ y:.4g}, so"
    return AssumptionError(
        "V2", f"no z satisfies M′z ≤ q:{gain} the repair (4) can earn without limit"
    )


class Listed:
    """A block whose vertices are known. (4) is feasible where no `direction` r has r′d > 0."""

    def __init__(self, M: Array, q: Array) -> None:
        self.z, self.w, rays, null = generators(M, q, MAX_LISTED_VERTICES)
        self.rank = len(M) - len(null)
        self.directions = np.vstack([rays, null, -null])


class Unlisted:
    """A block with too many vertices: each right-hand side is a cost for one kept model."""

    def __init__(self, M: Array, q: Array) -> None:
        self._data = M, q
        rows, columns = balance(M)
        # As with x, a unit that is too small is harmless, so the small costs decide.
        self.unit = rows * small_entry(q * columns)
        self._lp = LP(M.T, -np.inf, q, self.unit, low=-np.inf, primal=True)
        start = self._lp.solve(np.zeros(len(M)))
        # Like a listed block, it has no z if V 2 fails.
        self.z = start.x.reshape(-1, len(M))

    def __reduce__(self) -> tuple[type, tuple[Array, Array]]:
        return Unlisted, self._data

    def maximiser(self, d: Array, size: float = 0.0) -> Array | None:
        """The best z, or None where (4) is infeasible. Beside `size`, a tiny d is rounding."""
        tick()
        found = self._lp.solve(-d, size)
        return found.x if found.status == "optimal" else None

    def ray(self) -> Array:
        """After `maximiser` found none: an r with M′r ≤ 0 and r′d > 0."""
        return self._lp.ray()

    def restart(self) -> None:
        """Forget the basis, which decides ties, so that no result depends on earlier calls."""
        self._lp.forget_basis()

    def cost(self, d: Array) -> Array:
        return np.array([np.inf if (z := self.maximiser(row)) is None else z @ row for row in d])


Dual: TypeAlias = Listed | Unlisted


def duals_of(M: Array, q: Array) -> list[tuple[Array, Dual]]:
    """The rows and the dual of each block. Raises AssumptionError if V 2 fails."""
    found: list[tuple[Array, Dual]] = []
    known: dict[tuple[bytes, bytes], Dual] = {}
    for rows, columns in blocks(M):
        if len(rows):
            block, cost = M[np.ix_(rows, columns)], q[columns]
            key = block.tobytes(), cost.tobytes()
            known[key] = known.get(key) or _dual(block, cost)
            found.append((rows, known[key]))
        if not (len(found[-1][1].z) if len(rows) else q[columns[0]] >= 0):
            raise v2_failure(M, q)
    return found


def _dual(M: Array, q: Array) -> Dual:
    try:
        return Listed(M, q) if len(M) <= MAX_LISTED_ROWS else Unlisted(M, q)
    except (TooManyVertices, CostsTooFarApart):
        return Unlisted(M, q)
