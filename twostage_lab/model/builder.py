"""A builder for problems as textbooks write them: named variables, inequalities, bounds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..problem import Problem
from ..randomness import Affine
from ..support import Table, Tabular, looks_random, require_length, table, text
from .expressions import Constraint, Expression
from .paper_form import Column, Entry, Row, standard_form

_SHOWN = 40  # variables, and constraints, in a model's table


class Model(Tabular):
    """A two-stage problem in the user's own terms; `problem()` gives the paper's form.

    model = Model()
    order = model.first_stage("order", upper=200)
    short = model.second_stage("short")
    model.add(order + short >= stats.norm(100, 20), "demand")
    model.minimize(order + 4 * short)
    """

    def __init__(self) -> None:
        self._columns: dict[str, Column] = {}
        self._rows: dict[str, Row] = {}
        self._objective: Expression | None = None
        self._maximize = False

    def first_stage(self, name: str | Iterable[str], lower: Any = 0, upper: Any = None) -> Any:
        """A variable decided before the draw, or an array of them for a list of names.

        A bound is a number, None for no bound, or a list with one for each name.
        """
        return self._declare(1, name, lower, upper)

    def second_stage(self, name: str | Iterable[str], lower: Any = 0, upper: Any = None) -> Any:
        """The same for variables that are decided after the draw."""
        return self._declare(2, name, lower, upper)

    def add(self, constraint: Constraint, name: str | None = None) -> None:
        """Add a constraint written with <=, >= or ==.

        It belongs to the second stage if it holds a second-stage variable or anything random.
        """
        if not isinstance(constraint, Constraint):
            raise ValueError(
                "constraint must be one comparison of variables, such as x + y <= 5, "
                f"but is the {type(constraint).__name__} {constraint!r:.80}"
            )
        if name is None:
            number = len(self._rows) + 1
            while f"row {number}" in self._rows:
                number += 1
            name = f"row {number}"
        _require_new(name, self._rows, "constraint")
        terms = self._checked(constraint.terms, f"the constraint {name!r}", "M")
        random = any(isinstance(value, Affine) for value in (*terms.values(), constraint.rhs))
        stage = 2 if random or any(column.stage == 2 for column in terms) else 1
        self._rows[name] = Row(name, stage, terms, constraint.sense, constraint.rhs)

    def minimize(self, objective: Expression) -> None:
        """Make the expected value of this expression the objective, in place of any other."""
        self._aim(objective, False)

    def maximize(self, objective: Expression) -> None:
        """The same for a profit. Results are then profits too."""
        self._aim(objective, True)

    def problem(self) -> Problem:
        """The paper's form (3), with slacks added. Later changes to the model leave it alone."""
        columns, rows = list(self._columns.values()), list(self._rows.values())
        for stage, method in (1, "first_stage"), (2, "second_stage"):
            if not any(column.stage == stage for column in columns):
                raise ValueError(
                    f"the model has no variable in stage {stage}: call .{method}(name)"
                )
        if not any(row.stage == 2 for row in rows):
            raise ValueError("the model has no constraint in stage 2: call .add(constraint)")
        if self._objective is None:
            raise ValueError("the model has no objective: call .minimize(…) or .maximize(…)")
        costs, constant = self._objective.terms, self._objective.constant
        return standard_form(columns, rows, costs, constant, self._maximize)

    def _declare(self, stage: int, name: Any, lower: Any, upper: Any) -> Any:
        single = isinstance(name, str | bytes) or not isinstance(name, Iterable)
        if isinstance(name, set | frozenset):
            raise ValueError("name is a set, which has no order: give a list of names")
        names = [name] if single else list(name)
        lowers = _bounds(lower, "lower", -math.inf, len(names))
        uppers = _bounds(upper, "upper", math.inf, len(names))
        new: dict[str, Column] = {}
        for each, low, high in zip(names, lowers, uppers, strict=True):
            _require_new(each, self._columns, "variable")
            _require_new(each, new, "variable")
            if low > high or low == math.inf or high == -math.inf:
                hint = " (lower is 0 unless you give it; None means no bound)" if low == 0 else ""
                raise ValueError(f"no value of {each!r} lies between {low:g} and {high:g}{hint}")
            new[each] = Column(str(each), stage, low, high)
        self._columns |= new
        variables = [Expression({column: 1.0}) for column in new.values()]
        # Not a list, for which 2 * x and x + y would repeat and join in silence.
        return variables[0] if single else np.array(variables, dtype=object)

    def _aim(self, objective: Any, maximize: bool) -> None:
        if isinstance(objective, Constraint):
            raise ValueError(f"objective must be an expression, but is the constraint {objective}")
        objective = Expression.of(objective, "objective")
        terms = self._checked(objective.terms, "the objective", "q")
        self._objective, self._maximize = Expression(terms, objective.constant), maximize

    def _checked(
        self, terms: Mapping[Column, Entry], where: str, fixed: str
    ) -> dict[Column, Entry]:
        """The terms that are not zero, provided that the paper's form has room for them."""
        for column, value in terms.items():
            if self._columns.get(column.name) is not column:
                raise ValueError(
                    f"{where} uses a variable {column.name!r} of another model "
                    "(after a new tl.Model(), declare the variables again)"
                )
            if column.stage == 2 and isinstance(value, Affine):
                raise ValueError(
                    f"{where} gives the second-stage variable {column.name!r} a random "
                    f"coefficient, but {fixed} must be fixed: only c, A and b may be random"
                )
        return {column: value for column, value in terms.items() if value != 0}

    def _table(self) -> Table:
        aim = "maximise" if self._maximize else "minimise"
        rows = [(aim, "", "no objective yet" if self._objective is None else str(self._objective))]
        for row in list(self._rows.values())[:_SHOWN]:
            rows.append((row.name, str(row.stage), f"{Constraint(row.terms, row.sense, row.rhs)}"))
        for column in list(self._columns.values())[:_SHOWN]:
            rows.append((column.name, str(column.stage), _domain(column)))
        title = f"Model (variables: {len(self._columns)}, constraints: {len(self._rows)}"
        cut = max(len(self._columns), len(self._rows)) > _SHOWN
        title += f"; at most {_SHOWN} of each are shown)" if cut else ")"
        return table(title, rows, ["", "stage", ""])


def _require_new(name: Any, taken: Mapping[str, Any], kind: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"the name of a {kind} must be some text, but is {name!r:.80}")
    if name in taken:
        raise ValueError(
            f"the model already has a {kind} {name!r} (to run a cell twice, let it start "
            "with a new tl.Model())"
        )


def _bounds(given: Any, name: str, absent: float, count: int) -> list[float]:
    if looks_random(given) or isinstance(given, Expression):
        raise ValueError(f"{name} must be a fixed number: write any other bound as a constraint")
    given = given.tolist() if hasattr(given, "tolist") else given
    values = given if isinstance(given, list | tuple | range) else [given] * count
    require_length(name, len(values), "entries", count, "one for each name")
    for value in values:
        if value is not None and (not isinstance(value, Real) or math.isnan(value)):
            raise ValueError(f"{name} must be a number, or None for no bound, but is {value!r:.80}")
    return [absent if value is None else float(value) for value in values]


def _domain(column: Column) -> str:
    lower, upper = text(column.lower), text(column.upper)
    if column.lower == -math.inf:
        return "free" if column.upper == math.inf else f"at most {upper}"
    return f"at least {lower}" if column.upper == math.inf else f"from {lower} to {upper}"
