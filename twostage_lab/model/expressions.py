"""The linear expressions and constraints that a Model's variables form with + - * / <= >= ==."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NoReturn

from ..randomness import Affine, as_entry
from .paper_form import Column, Entry


class Expression:
    """A sum of coefficients times variables, plus a constant. A variable is the simplest one."""

    __array_ufunc__ = None  # so that a NumPy number on the left leaves the operation to us

    def __init__(self, terms: Mapping[Column, Entry], constant: Entry = 0.0) -> None:
        self.terms, self.constant = terms, constant

    @classmethod
    def of(cls, value: object, where: str) -> Expression:
        return value if isinstance(value, Expression) else cls({}, as_entry(value, where))

    def __add__(self, other: object) -> Expression:
        other = Expression.of(other, "a term of a sum")
        terms = dict(self.terms)
        for column, value in other.terms.items():
            terms[column] = _sum(terms[column], value) if column in terms else value
        return Expression(terms, _sum(self.constant, other.constant))

    __radd__ = __add__

    def __sub__(self, other: object) -> Expression:
        return self + -Expression.of(other, "a term of a sum")

    def __rsub__(self, other: object) -> Expression:
        return -self + other

    def __neg__(self) -> Expression:
        return self * -1.0

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: object) -> Expression:
        if isinstance(other, Expression):
            raise ValueError(f"({self}) * ({other}) is a product of variables, which is not linear")
        factor = as_entry(other, f"the factor of {self._brief()}")
        terms = {column: _product(factor, value) for column, value in self.terms.items()}
        return Expression(terms, _product(factor, self.constant))

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Expression:
        divisor = Expression.of(other, f"the divisor of {self._brief()}")
        if divisor.terms or isinstance(divisor.constant, Affine) or divisor.constant == 0:
            raise ValueError(f"{self._brief()} can be divided only by a fixed number other than 0")
        return self * (1 / divisor.constant)

    def _not_linear(self, *other: object) -> NoReturn:
        raise ValueError(f"a power, an absolute value or the reciprocal of {self} is not linear")

    __pow__ = __rtruediv__ = __abs__ = _not_linear

    def __le__(self, other: object) -> Constraint:
        return self._compare("<=", other)

    def __ge__(self, other: object) -> Constraint:
        return self._compare(">=", other)

    def __eq__(self, other: object) -> Constraint:  # type: ignore[override]
        return self._compare("==", other)

    def _strict(self, other: object) -> NoReturn:
        raise ValueError("a linear program has no <, > or !=; write <=, >= or ==")

    __lt__ = __gt__ = __ne__ = _strict
    __hash__ = object.__hash__

    def _compare(self, sense: str, other: object) -> Constraint:
        difference = self - Expression.of(other, "a side of a constraint")
        return Constraint(difference.terms, sense, 0.0 - difference.constant)

    def _brief(self) -> str:
        return "a sum" if len(self.terms) != 1 else repr(next(iter(self.terms)).name)

    def __repr__(self) -> str:
        parts = [_term(value, column.name) for column, value in self.terms.items()]
        if isinstance(self.constant, Affine) or self.constant or not parts:
            parts.append(_term(self.constant, ""))
        text = " ".join(parts)
        return text[2:] if text[0] == "+" else "-" + text[2:]


@dataclass(frozen=True, eq=False, repr=False)
class Constraint:
    """A comparison of two expressions, with the variables moved left and the rest right."""

    terms: Mapping[Column, Entry]
    sense: str
    rhs: Entry

    def __bool__(self) -> NoReturn:
        # Python reads a <= x <= b as (a <= x) and (x <= b), which would drop the first half.
        raise ValueError(
            f"the constraint {self} is neither true nor false. Write a chained comparison such as "
            "1 <= x <= 5 as two constraints, and compare arrays one row at a time. For the max "
            "or min of variables, add a variable and a constraint for each argument"
        )

    def __repr__(self) -> str:
        return f"{Expression(self.terms)} {self.sense} {Expression({}, self.rhs)}"


def _sum(a: Entry, b: Entry) -> Entry:
    """A plain number where the randomness cancels, or where only rounding is left of a and b."""
    total = a + b
    if isinstance(total, Affine):
        return total if total.terms else total.mean
    assert not isinstance(a, Affine) and not isinstance(b, Affine)
    return 0.0 if abs(total) < 1e-15 * abs(a) else total


def _product(a: Entry, b: Entry) -> Entry:
    if not isinstance(a, Affine):
        return a * b if a else 0.0
    if isinstance(b, Affine):
        raise ValueError(
            "a product of two random quantities is not supported; put the product into a column "
            "of Scenarios"
        )
    return a * b if b else 0.0


def _term(value: Entry, name: str) -> str:
    if isinstance(value, Affine):
        return f"+ [{value}] {name}".rstrip()
    size = "" if name and abs(value) == 1 else f"{abs(value):.10g} "
    return f"{'-' if value < 0 else '+'} {size}{name}".rstrip()
