"""SciPy's distributions, old style and new, turned into a mean and centred sources."""

from typing import Any

import numpy as np
from scipy import stats

from ..support import Array
from .sources import Continuous, Discrete, Normal, Source, Uniform

MAX_VALUES = 2**20


def is_distribution(value: Any) -> bool:
    return not isinstance(value, type) and (hasattr(value, "cdf") or hasattr(value, "rvs"))


def is_multivariate_normal(value: Any) -> bool:
    return type(value).__name__ == "multivariate_normal_frozen"


def decompose(dist: Any, where: str) -> tuple[Array, list[Source], Array]:
    """The mean, independent sources ξ and a matrix L such that the variables are mean + Lξ."""
    if is_multivariate_normal(dist):
        return _multivariate_normal(dist, where)
    if not is_distribution(dist) or not hasattr(dist, "support"):
        raise ValueError(
            f"{where} must be a scipy.stats distribution of one variable, or a multivariate "
            f"normal with its parameters, but is {type(dist).__name__}"
        )
    if getattr(dist, "numargs", 0):
        raise ValueError(f"{where} is the family {dist.name} without its parameters")
    with np.errstate(all="ignore"):
        mean = np.asarray(dist.mean(), dtype=float)
    if mean.ndim:
        raise ValueError(f"{where} has arrays as parameters: give each entry its own distribution")
    if np.isnan(dist.support()).any():
        raise ValueError(
            f"{where} has invalid parameters, so it has no mean (for zero spread, give a number)"
        )
    # Where there is no mean, some of SciPy's formulas give a number outside the support.
    if not (np.isfinite(mean) and dist.support()[0] <= mean <= dist.support()[1]):
        raise ValueError(f"{where} has no finite mean, so the expected cost does not exist")
    source, factor = _source(dist, float(mean), where)
    return mean[None], [source], np.array([[factor]])


def _source(dist: Any, mean: float, where: str) -> tuple[Source, float]:
    family = getattr(dist, "dist", dist)
    low, high = dist.support()
    new_style = hasattr(dist, "icdf")
    if isinstance(dist, stats.Normal) or type(family) is type(stats.norm):
        return Normal(), float(dist.standard_deviation() if new_style else dist.std())
    if isinstance(dist, stats.Uniform) or type(family) is type(stats.uniform):
        return Uniform(), float(high - low) / 2
    if hasattr(family, "xk"):
        return Discrete(np.asarray(family.xk, dtype=float)[:, None], family.pk), 1.0
    kinds = {kind.__name__ for kind in type(family).__mro__}
    if kinds & {"rv_discrete", "DiscreteDistribution"}:
        return _lattice(dist, mean, where), 1.0
    sf, ppf = (dist.ccdf, dist.icdf) if new_style else (dist.sf, dist.ppf)
    return Continuous(sf, ppf, mean, (low, high), where), 1.0


def _lattice(dist: Any, mean: float, where: str) -> Discrete:
    """Values one apart, listed outward from the median until their probability vanishes."""
    low, high = dist.support()
    median, reach = float(np.nan_to_num(dist.median(), nan=round(mean))), 32
    while True:
        values = median + np.arange(-reach, reach + 1)
        values = values[(values >= low) & (values <= high)]
        p = dist.pmf(values)
        open_ends = p[[0, -1]][[values[0] > low, values[-1] < high]]
        complete = (open_ends < 1e-18).all() and p.sum() > 1 - 1e-9
        if complete or len(values) > MAX_VALUES:
            break
        reach *= 4
        if reach > 4 * MAX_VALUES:
            break
    rest = 1 - p.sum()
    if rest > 1e-6:
        raise ValueError(
            f"{where} spreads over more than {MAX_VALUES:,} values: use a continuous distribution"
        )
    keep = p > 1e-18
    values, p = values[keep], p[keep]
    if not complete:
        # A heavy tail becomes one far value, placed so that the mean stays right.
        rest = max(rest, 1e-15)
        values, p = (
            np.append(values, (mean * (p.sum() + rest) - p @ values) / rest),
            np.append(p, rest),
        )
    source = Discrete(values[:, None], p)
    source.low, source.high = np.array([[low], [high]], dtype=float) - mean
    return source


def _multivariate_normal(dist: Any, where: str) -> tuple[Array, list[Source], Array]:
    mean, cov = np.array(dist.mean, dtype=float), np.array(dist.cov, dtype=float)
    if not (np.isfinite(mean).all() and np.isfinite(cov).all()):
        raise ValueError(f"{where} has NaN or an infinite number in its mean or covariance")
    sd = np.sqrt(np.diag(cov))
    unit = np.where(sd > 0, sd, 1)
    correlation = cov / np.outer(unit, unit)
    if not np.allclose(correlation, correlation.T):
        raise ValueError(f"{where} has a covariance matrix that is not symmetric")
    # Cholesky's method, skipping a variable that the earlier ones determine. Unlike
    # eigenvectors it keeps uncorrelated variables apart and moves smoothly with a slider.
    columns = []
    for j in range(len(mean)):
        if correlation[j, j] > 1e-13:
            columns.append(correlation[:, j] / np.sqrt(correlation[j, j]))
            correlation = correlation - np.outer(columns[-1], columns[-1])
            correlation[j, :] = correlation[:, j] = 0
    loading = np.reshape(columns, (-1, len(mean))).T * sd[:, None]
    return mean, [Normal() for _ in columns], loading
