"""The only place that talks to HiGHS: a model that is kept, so that each solve starts warm."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from .inputs import Array

_STATUS = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}
TOO_WIDE = "the numbers of this problem span too many orders of magnitude for HiGHS"
_DUAL, _PRIMAL = 1, 4
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


class Solution(NamedTuple):
    """`status` is "optimal", "infeasible" or "unbounded". Only the first has a meaningful x."""

    status: str
    x: Array
    value: float


class LP:
    """Minimise cost′x over row_low ≤ matrix·x ≤ row_high and x ≥ low.

    HiGHS's tolerances are absolute. So it sees x in multiples of `unit`, and each row and the cost
    divided by their largest entry. `primal` suits a model whose costs change between solves.
    """

    def __init__(
        self,
        matrix: Any,
        row_low: Any,
        row_high: Any,
        unit: Array,
        low: Any = 0,
        primal: bool = False,
    ) -> None:
        self._unit, self._columns = unit, np.arange(len(unit), dtype=np.int32)
        self._strategy = _PRIMAL if primal else _DUAL
        self._highs = _new_model(self._strategy)
        self._highs.addVars(len(unit), low / unit, np.full(len(unit), np.inf))
        self.add_rows(matrix, row_low, row_high)

    def add_rows(self, matrix: Any, low: Any, high: Any) -> None:
        """`matrix` is dense, or sparse in CSR form."""
        count = matrix.shape[0]
        if isinstance(matrix, np.ndarray):
            row, column = np.nonzero(matrix)
            value = matrix[row, column]
        else:
            row = np.repeat(np.arange(count), np.diff(matrix.indptr))
            column, value = matrix.indices, matrix.data
        value = value * self._unit[column]
        size = np.zeros(count)
        np.maximum.at(size, row, np.abs(value))
        # A row of zeros is met or not by the sign of its bound alone.
        nothing = size == 0
        low, high, size = low + 0 * size, high + 0 * size, size + nothing
        low[nothing], high[nothing] = np.sign(low[nothing]), np.sign(high[nothing])
        starts = np.searchsorted(row, np.arange(count))
        status = self._highs.addRows(
            count, low / size, high / size, len(value), starts, column, value / size[row]
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError(TOO_WIDE)

    def solve(self, cost: Array, least_size: float = 0.0) -> Solution:
        """A cost that is far below `least_size` for each unit of x counts as rounding."""
        scaled = cost * self._unit
        size = max(np.abs(scaled).max(), least_size) or 1.0
        self._highs.changeColsCost(len(cost), self._columns, scaled / size)
        status = _run(self._highs, self._strategy)
        if status != "optimal":
            return Solution(status, np.zeros(0), np.inf if status == "infeasible" else -np.inf)
        x = np.array(self._highs.getSolution().col_value) * self._unit
        return Solution(status, x, float(cost @ x))

    @property
    def pivots(self) -> int:
        """The simplex iterations of the last solve."""
        return max(int(self._highs.getInfoValue("simplex_iteration_count")[1]), 0)

    def ray(self) -> Array:
        """After an unbounded solve: the direction, at most one unit long, that gains most."""
        cone = self._highs.getLp()
        cone.row_lower_ = np.where(np.isfinite(cone.row_lower_), 0, -np.inf)
        cone.row_upper_ = np.where(np.isfinite(cone.row_upper_), 0, np.inf)
        cone.col_lower_ = np.where(np.isfinite(cone.col_lower_), 0.0, -1.0)
        cone.col_upper_ = np.ones(len(self._unit))
        highs = _new_model(_DUAL)
        highs.passModel(cone)
        _run(highs, _DUAL)
        return np.array(highs.getSolution().col_value) * self._unit

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def set_basis(self, basic: Array) -> None:
        """Start the next solve from this basis: a mask over the columns, then the rows."""
        kinds = highspy.HighsBasisStatus
        status = [kinds.kBasic if is_basic else kinds.kLower for is_basic in basic]
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = status[: len(self._unit)], status[len(self._unit) :]
        basis.valid = True
        self._highs.setBasis(basis)


def _new_model(strategy: int) -> Any:
    highs = highspy.Highs()
    for option, value in {**_OPTIONS, "simplex_strategy": strategy}.items():
        highs.setOptionValue(option, value)
    return highs


def _run(highs: Any, strategy: int) -> str:
    """Solve. If HiGHS is unsure, as it can be after a warm start, try afresh in other ways."""
    highs.run()
    verdict = _STATUS.get(highs.getModelStatus())
    # The primal method takes an edge that is 10⁹ long for a ray.
    if verdict and (verdict != "unbounded" or strategy == _DUAL):
        return verdict
    for other, presolve in ((_DUAL, "off"), (_PRIMAL, "off"), (_DUAL, "on")):
        highs.clearSolver()
        highs.setOptionValue("simplex_strategy", other)
        highs.setOptionValue("presolve", presolve)
        highs.run()
        status = highs.getModelStatus()
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("presolve", "off")
        if status in _STATUS:
            return _STATUS[status]
    raise ValueError(TOO_WIDE)
