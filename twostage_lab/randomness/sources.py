"""Independent sources of randomness, each centred at its mean.

Every random entry of c, A or b is its mean plus a linear combination of these.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..support import Array

# Rules reach out to the quantiles at this normal score, where 3·10⁻¹⁴ of the probability is left.
REACH = 7.5


class Source:
    """`width` random variables ξ with mean zero, between `low` and `high`, of size `spread`."""

    width = 1
    # Whether `beyond` is a closed form.
    exact = True
    low: Array
    high: Array
    spread: Array

    @property
    def far_tails(self) -> Array:
        """E[ξ] over each of the two tails beyond REACH, which matters if it is heavy."""
        return np.zeros(2)

    def quantile(self, u: Array) -> Array:
        """The values, of shape (…, width), that uniform numbers u stand for."""
        raise NotImplementedError

    def beyond(self, t: Array) -> tuple[Array, Array]:
        """P(ξ > t) and E[ξ; ξ > t], for a source of width one. t may be infinite."""
        raise NotImplementedError


class Normal(Source):
    """The standard normal."""

    low, high, spread = np.array([-np.inf]), np.array([np.inf]), np.ones(1)

    def quantile(self, u: Array) -> Array:
        return ndtri(u)[..., None]

    def beyond(self, t: Array) -> tuple[Array, Array]:
        t = np.minimum(np.maximum(t, -30), 30)
        return ndtr(-t), np.exp(-0.5 * t * t) / np.sqrt(2 * np.pi)


class Uniform(Source):
    """Uniform between −1 and 1."""

    low, high, spread = -np.ones(1), np.ones(1), np.array([3**-0.5])

    def quantile(self, u: Array) -> Array:
        return (2 * u - 1)[..., None]

    def beyond(self, t: Array) -> tuple[Array, Array]:
        t = np.minimum(np.maximum(t, -1), 1)
        return (1 - t) / 2, (1 - t * t) / 4


class Discrete(Source):
    """A table with one row of `values` for each of the `probabilities`.

    Impossible rows are dropped, and a single column is sorted and merged. `as_given` undoes that.
    """

    def __init__(
        self, values: Array, probabilities: Array, labels: Sequence[Any] | None = None
    ) -> None:
        self._given = values, probabilities, labels
        values, p = values[probabilities > 0], probabilities[probabilities > 0]
        self.width = values.shape[1]
        if self.width == 1:
            distinct, index = np.unique(values[:, 0], return_inverse=True)
            values, p = distinct[:, None], np.bincount(index, p)
        self.probabilities = p / p.sum()
        # Taken from the first row, a constant column comes out as exactly zero.
        self.mean = values[0] + self.probabilities @ (values - values[0])
        # A mean of 1e-17 that should be 0 would upset the choice of units.
        self.mean[np.abs(self.mean) < 1e-14 * (self.probabilities @ np.abs(values))] = 0
        self.values = values - self.mean
        self.low, self.high = self.values.min(axis=0), self.values.max(axis=0)
        self.spread = np.sqrt(self.probabilities @ self.values**2)

    def as_given(self) -> tuple[Array, Array, list[Any]]:
        """The probability, the ξ and the label (or else the number) of each of the user's rows."""
        values, p, labels = self._given
        xi = values - self.mean
        # A column that varies in impossible rows alone counts as fixed, so those cannot be shown.
        rows = np.flatnonzero((p > 0) | ~xi[:, self.spread == 0].any(axis=1))
        return p[rows] / p.sum(), xi[rows], [labels[i] if labels else i for i in rows.tolist()]

    def quantile(self, u: Array) -> Array:
        return self.values[np.searchsorted(np.cumsum(self.probabilities)[:-1], u)]

    @cached_property
    def _tails(self) -> tuple[Array, Array]:
        p, moment = self.probabilities, self.probabilities * self.values[:, 0]
        return np.append(np.cumsum(p[::-1])[::-1], 0), np.append(np.cumsum(moment[::-1])[::-1], 0)

    def beyond(self, t: Array) -> tuple[Array, Array]:
        index = np.searchsorted(self.values[:, 0], t, side="right")
        return self._tails[0][index], self._tails[1][index]


class Continuous(Source):
    """Any other continuous law, given by its survival and quantile functions."""

    exact = False

    def __init__(
        self, sf: Callable[..., Any], ppf: Callable[..., Any], mean: float, support: Any, name: str
    ) -> None:
        self._sf, self._ppf, self._mean, self._name = sf, ppf, mean, name
        self.low, self.high = np.array(support, dtype=float)[:, None] - mean
        # One standard deviation if it were normal: the true one may be infinite.
        low, median, high = ppf(ndtr(np.array([-2.0, 0.0, 2.0])))
        self.spread = np.array([max((high - low) / 4, abs(mean - median))])

    def quantile(self, u: Array) -> Array:
        with np.errstate(all="ignore"):
            values = self._ppf(u) - self._mean
        if not np.isfinite(values).all():
            raise ValueError(f"SciPy cannot compute the extreme quantiles of {self._name}")
        return values[..., None]

    def beyond(self, t: Array) -> tuple[Array, Array]:
        edges, coefficients = self._spline
        t = np.minimum(np.maximum(t, edges[0]), edges[-1])
        cell = edges[1:].searchsorted(t, side="right")
        s = t - edges.take(cell)
        a, b, c, loss = coefficients.take(cell, axis=1)
        probability = (a * s + b) * s + c
        return probability, loss - ((a / 3 * s + b / 2) * s + c) * s + t * probability

    def _survival(self) -> tuple[Array, Array]:
        """The edges of some cells, and P(ξ > edge + s) on each as a quadratic in s."""
        gauss, weights = np.polynomial.legendre.leggauss(5)
        u = np.concatenate([[0], (gauss + 1) / 2, [1]])
        nodes = np.append(self.quantile(ndtr(np.linspace(-REACH, REACH, 121))), self.low)
        nodes = np.unique(np.append(nodes, self.high))
        nodes = nodes[np.isfinite(nodes)]
        nodes = nodes[np.diff(nodes, prepend=-np.inf) > 1e-13 * self.spread]
        left, right, cells = nodes[:-1], nodes[1:], []
        for depth in range(30, -1, -1):
            h = right - left
            sf = self._sf(self._mean + left[:, None] + h[:, None] * u)
            a, b, mean = sf[:, 0], sf[:, -1], sf[:, 1:-1] @ weights / 2
            fit = np.array([3 * (a + b - 2 * mean), 6 * mean - 4 * a - 2 * b, a])
            misfit = np.abs(fit.T @ [u * u, u, u**0] - sf).max(axis=1)
            split = (misfit * h > 1e-10 * self.spread) & (misfit > 1e-14)
            split &= (h > 1e-12 * self.spread) & (depth > 0 and len(h) < 20_000)
            cells.append(np.vstack([left, fit / [h * h, h, h**0]])[:, ~split])
            if not split.any():
                break
            middle = (left + right)[split] / 2
            left, right = np.append(left[split], middle), np.append(middle, right[split])
        table = np.hstack(cells)
        table = table[:, np.argsort(table[0])]
        if not np.isfinite(table).all():
            raise ValueError(f"the cdf of {self._name} returns NaN inside its support")
        return np.append(table[0], nodes[-1]), table[1:]

    @cached_property
    def _spline(self) -> tuple[Array, Array]:
        """The same, with the loss E(ξ − edge)⁺ as a fourth row. It is the quadratics' integral."""
        edges, (a, b, c) = self._survival()
        h = np.diff(edges)
        areas = ((a / 3 * h + b / 2) * h + c) * h
        below, above = np.abs(self.far_tails - ndtr(-REACH) * edges[[0, -1]])
        # The loss is known at both ends, since the mean is zero. The shorter tail is the surer.
        from_left = below - edges[0] - np.cumsum(areas) + areas
        from_right = above + np.cumsum(areas[::-1])[::-1]
        if abs(from_left[0] - from_right[0]) > 1e-3 * self.spread[0] + below + above:
            raise ValueError(f"the mean that SciPy gives for {self._name} contradicts its cdf")
        at_left = from_left if edges[-1] > -10 * edges[0] else from_right
        # A cell at each end stands for ±∞. Exact values there keep the mass 1 and the mean 0.
        start = edges[0] - self.spread[0] - abs(edges[0])
        cells = np.column_stack([[0, 0, 1, -start], [a, b, c, at_left], [0, 0, 0, 0]])
        return np.append(start, edges), cells

    @cached_property
    def far_tails(self) -> Array:
        """Each tail is continued as the power law that its last quantiles suggest."""
        p = ndtr(np.array([1 - REACH, -REACH]))
        inner, outer = self.quantile(np.column_stack([p, 1 - p]))[..., 0]
        with np.errstate(all="ignore"):
            growth = np.log(outer / inner) / np.log(p[0] / p[1])
        return p[1] * outer / (1 - np.clip(np.nan_to_num(growth), 0, 0.99))
