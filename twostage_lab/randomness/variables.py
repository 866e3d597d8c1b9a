"""§ I. Random entries of c, A and b: variables, tables of scenarios, and affine expressions."""

from collections.abc import Iterator
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..support import Array, numbers, require_length
from .distributions import decompose, is_distribution, is_multivariate_normal
from .labels import labels_of
from .sources import Discrete, Source

Terms = dict[tuple[Source, int], float]


class Affine:
    """A mean plus multiples of centred random variables: what `3.4 - xi` or `xi[0]` gives."""

    def __init__(self, mean: float, terms: Terms) -> None:
        self._mean = float(mean)
        self._terms = {variable: factor for variable, factor in terms.items() if factor != 0}

    @property
    def mean(self) -> float:
        return self._mean

    @property
    def terms(self) -> Terms:
        return self._terms

    def __add__(self, other: Any) -> "Affine":
        other = as_entry(other, "a term of a sum") if is_distribution(other) else other
        if isinstance(other, Real):
            return Affine(self.mean + float(other), self.terms)
        if not isinstance(other, Affine):
            return NotImplemented
        terms = dict(self.terms)
        for variable, factor in other.terms.items():
            terms[variable] = terms.get(variable, 0.0) + factor
        return Affine(self.mean + other.mean, terms)

    def __mul__(self, other: Any) -> "Affine":
        if isinstance(other, Affine) or is_distribution(other):
            raise _not_affine("product")
        if not isinstance(other, Real):
            return NotImplemented
        by = float(other)
        return Affine(self.mean * by, {key: factor * by for key, factor in self.terms.items()})

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Affine":
        return self * -1

    def __pos__(self) -> "Affine":
        return self

    def __sub__(self, other: Any) -> "Affine":
        return -(-self + other) if _is_entry(other) else NotImplemented

    def __rsub__(self, other: Any) -> "Affine":
        return -self + other if _is_entry(other) else NotImplemented

    def __truediv__(self, other: Any) -> "Affine":
        if isinstance(other, Real):
            if other == 0:
                raise ValueError("a random expression cannot be divided by zero")
            return self * (1 / float(other))
        return self.__rtruediv__(other) if _is_entry(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> "Affine":
        raise _not_affine("quotient")

    def __pow__(self, other: Any) -> "Affine":
        raise _not_affine("power")

    def __repr__(self) -> str:
        return f"random(mean {self.mean:.7g})"


def _is_entry(value: Any) -> bool:
    return isinstance(value, Real | Affine) or is_distribution(value)


def _not_affine(kind: str) -> ValueError:
    return ValueError(
        f"a {kind} of random variables is not affine: "
        f"put the {kind} in a column of tl.Scenarios, or give its distribution"
    )


class _Variables(Affine):
    """One or more random variables. A single one can be used without an index."""

    def __init__(self, components: list[Affine], labels: list[Any]) -> None:
        self._components, self._labels = components, labels

    def _single(self) -> Affine:
        if len(self._components) != 1:
            raise ValueError(
                f"this {type(self).__name__} holds {len(self._components)} variables: "
                "pick one with [0], [1], …"
            )
        return self._components[0]

    @property
    def mean(self) -> float:
        return self._single().mean

    @property
    def terms(self) -> Terms:
        return self._single().terms

    def __getitem__(self, key: int | str) -> Affine:
        count = len(self._components)
        meant = {j for j, label in enumerate(self._labels) if label == key}
        if isinstance(key, Integral) and -count <= key < count:
            if meant - {int(key) % count}:
                raise ValueError(
                    f"[{key}] could be a position or a name among {self._labels}: "
                    "give the columns names that are text"
                )
            return self._components[key]
        if len(meant) == 1:
            return self._components[meant.pop()]
        names = f", or one of the names {self._labels}" if self._labels else ""
        raise _NoSuchVariable(f"there is no single variable {key!r}: use 0 to {count - 1}{names}")

    def components(self) -> list[Affine]:
        return list(self._components)

    def __iter__(self) -> Iterator[Affine]:
        return iter(self._components)

    def __repr__(self) -> str:
        means = ", ".join(f"{component.mean:.7g}" for component in self)
        return f"{type(self).__name__}(mean {means})"


class _NoSuchVariable(ValueError, IndexError):
    pass


class Random(_Variables):
    """One random variable that several entries can share, or a multivariate normal vector."""

    def __init__(self, dist: Any) -> None:
        super().__init__(_components(dist, "the distribution given to Random"), [])


class Scenarios(_Variables):
    """A table with one row for each scenario. `xi[j]` is column j, by number or by name.

    `table` is an array or a pandas DataFrame. The rows are equally likely unless
    `probabilities` says otherwise.
    """

    def __init__(self, table: Any, probabilities: Any = None) -> None:
        labels = list(getattr(table, "columns", []))
        values = _cells(table, labels)
        rows = labels_of(table)[0] if labels_of(table) else None
        source = Discrete(values, _probabilities(probabilities, len(values)), rows)
        columns = [
            Affine(mean, {(source, j): float(source.spread[j] > 0)})
            for j, mean in enumerate(source.mean)
        ]
        super().__init__(columns, labels)


def _components(dist: Any, where: str) -> list[Affine]:
    means, sources, loading = decompose(dist, where)
    return [
        Affine(mean, {(s, 0): float(f) for s, f in zip(sources, row, strict=True) if s.spread[0]})
        for mean, row in zip(means, loading, strict=True)
    ]


def _cells(table: Any, labels: list[Any]) -> Array:
    try:
        cells = np.asarray(table)
    except ValueError:
        raise ValueError("the rows of table differ in length: is a cell missing?") from None
    if cells.ndim not in (1, 2) or cells.size == 0:
        raise ValueError(f"table needs one row for each scenario, but has shape {cells.shape}")
    if cells.dtype.kind not in "biuf":
        cells = np.asarray(table, dtype=object if cells.dtype.kind in "OUS" else str)
    cells = cells.reshape(len(cells), -1)
    if cells.dtype.kind in "biuf":
        values = cells.astype(float)
    else:
        values = np.vectorize(_number_or_nan, otypes=[float])(cells)
    if np.ma.is_masked(table):
        values[np.ma.getmaskarray(table).reshape(values.shape)] = np.nan
    for i, j in np.argwhere(~np.isfinite(values))[:1]:
        cell = str(cells[i, j]).strip()
        empty = cell in ("", "nan", "None", "<NA>", "NaT") or np.ma.is_masked(table)
        label = table.index[i] if hasattr(table, "iloc") else i
        row = f"{i}" if str(label) == str(i) else f"{i} (labelled {label})"
        column = repr(labels[j]) if labels else j
        cause = "is empty (NaN)" if empty else f"holds {cell!r}, which is not a finite number"
        raise ValueError(f"table: the cell in row {row}, column {column} {cause}")
    return values


def _number_or_nan(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return np.nan


def _probabilities(given: Any, rows: int) -> Array:
    if given is None:
        return np.full(rows, 1 / rows)
    p = numbers(given, "probabilities", 1)
    require_length("probabilities", len(p), "entries", rows, "one for each row of table")
    if p.min() < 0:
        raise ValueError(f"probabilities[{p.argmin()}] is negative: {p.min():g}")
    if abs(p.sum() - 1) > 1e-7:
        raise ValueError(f"probabilities must sum to one, but sum to {p.sum():.9g}")
    return p


def as_entry(value: Any, where: str) -> float | Affine:
    """One entry of c, A or b. A bare distribution becomes a new, independent variable."""
    if isinstance(value, _Variables):
        if len(list(value)) > 1:
            raise ValueError(f"{where} holds several variables: pick one with [0], [1], …")
        value = value[0]
    elif is_multivariate_normal(value) and value.dim > 1:
        raise ValueError(f"{where} is a multivariate normal: use xi = tl.Random(…) and xi[0], …")
    elif is_distribution(value):
        value = _components(value, where)[0]
    if isinstance(value, Affine):
        if not np.isfinite([value.mean, *value.terms.values()]).all():
            raise ValueError(f"{where} has NaN or an infinite number among its coefficients")
        return value if value.terms else value.mean
    if isinstance(value, str | bytes | complex | list | tuple) or value is None:
        raise ValueError(f"{where} must be a number or a distribution, but is {value!r}")
    return float(numbers(value, where, 0))
