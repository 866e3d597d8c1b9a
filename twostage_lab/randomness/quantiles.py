"""The mean and the support of a continuous distribution, checked against its quantiles.

Where SciPy has no formula it integrates the density, and can miss a narrow peak altogether. And
what it calls the support may have stretches at its ends with no probability.
"""

import warnings
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtr

from ..support import Array
from .continuous import SCORES, Continuous

# Their means are plain formulas and their supports are exact, so a slider need not wait for checks.
_PLAIN = (
    *(stats.norm, stats.uniform),
    *(stats.beta, stats.chi2, stats.expon, stats.gamma, stats.gumbel_r, stats.laplace),
    *(stats.logistic, stats.lognorm, stats.pareto, stats.t, stats.triang, stats.weibull_min),
)
_TRUSTED = {type(family) for family in _PLAIN}
_WEIGHTS = np.exp(-0.5 * SCORES**2) / np.exp(-0.5 * SCORES**2).sum()


def no_mean(where: str) -> ValueError:
    return ValueError(f"{where} has no finite mean, so the expected cost does not exist")


def claimed_mean(dist: Any, where: str) -> float:
    """What SciPy says, or NaN where one of its newer classes has no formula."""
    if hasattr(dist, "icdf"):
        if isinstance(dist, stats.Mixture):
            return float(dist.weights @ [claimed_mean(part, where) for part in dist.components])
        try:
            mean = dist.mean(method="formula")
        except NotImplementedError:
            return np.nan
    elif type(getattr(dist, "dist", dist)) in _TRUSTED:
        mean = dist.mean()
    else:
        with warnings.catch_warnings(action="ignore"):  # of a sum or an integral, which we check
            mean = dist.mean()
    if not np.isfinite(mean) and (np.isinf(mean) or type(getattr(dist, "dist", 0)) in _TRUSTED):
        raise no_mean(where)
    return float(mean)


def trusted(dist: Any, mean: float, support: Any, where: str) -> tuple[float, Continuous] | None:
    if type(getattr(dist, "dist", dist)) not in _TRUSTED:
        return None
    return mean, Continuous(dist.sf, dist.ppf, mean, support, where)


def checked(dist: Any, claimed: float, where: str) -> tuple[float, Continuous]:
    """The mean, which is SciPy's wherever the quantiles bear it out, and the centred source."""
    new_style = hasattr(dist, "icdf")
    sf, ppf = (partial(_sf, dist), partial(_ppf, dist)) if new_style else (dist.sf, dist.ppf)
    try:
        quantiles = ppf(ndtr(SCORES))
    except (ValueError, RuntimeError):  # from SciPy's search for a root
        quantiles = np.full(len(SCORES), np.nan)
    if not np.isfinite(quantiles).all():  # nothing to check with, but it can still be sampled
        low, high = ppf(np.array([1e-4, 1 - 1e-4]))
        if not low <= claimed <= high:
            raise ValueError(f"SciPy cannot compute the extreme quantiles of {where}")
        return claimed, Continuous(sf, ppf, claimed, dist.support(), where)

    support = _end(dist, quantiles[::-1], 0), _end(dist, quantiles, 1)
    rough = float(_WEIGHTS @ quantiles)
    scale = float(_WEIGHTS @ np.abs(quantiles - rough))
    mean, agreement = claimed, 1e-9 * scale + 1e-14 * abs(rough)
    if not abs(claimed - rough) <= agreement:
        trial = Continuous(sf, ppf, rough, support, where, quantiles)
        growth = trial.growth[np.isinf(support)].max(initial=0)
        own, far = trial.true_mean()
        # Up to 1.02 the growth may be rounding, but then only a formula can give the mean.
        if growth > 1.02 or (growth > 0.98 and not support[0] <= claimed <= support[1]):
            raise no_mean(where)
        if growth <= 0.98 and not abs(claimed - own) <= 100 * agreement + far:
            mean = own
    return mean, Continuous(sf, ppf, mean, support, where, quantiles)


def _sf(dist: Any, x: Array) -> Array:
    # A truncated distribution has a formula for the logarithm only, and integrates for the rest.
    with np.errstate(all="ignore"):
        return np.exp(dist.logccdf(x))


def _ppf(dist: Any, u: Array) -> Array:
    """Each half from its own end, and from the other where SciPy runs out of digits."""
    x, upper = np.empty(u.shape), u > 0.5
    with np.errstate(all="ignore"):
        x[upper], x[~upper] = dist.iccdf(1 - u[upper]), dist.icdf(u[~upper])
        if (lost := ~np.isfinite(x)).any():
            x[lost] = np.where(upper[lost], dist.icdf(u[lost]), dist.iccdf(1 - u[lost]))
    return x


def _end(dist: Any, quantiles: Array, side: int) -> float:
    """Where the probability ends, on the side toward which these quantiles run."""
    stated, inside = float(dist.support()[side]), quantiles[-5]
    # A true tail never dies within so short a step of the point where 10⁻¹² of it is left.
    step = 1e-3 * (quantiles[76] - quantiles[44])
    if not abs(stated - inside) > 1e-6 * abs(step):
        return stated
    beyond = inside + step * np.geomspace(1, 1e6, 60)
    beyond = np.append((inside + stated) / 2, beyond)
    beyond = beyond[np.abs(beyond - inside) < abs(stated - inside)]
    with warnings.catch_warnings(action="ignore"):
        if not len(beyond) or dist.pdf(beyond).any():
            return stated
        outside = beyond[np.abs(beyond - inside).argmin()]
        for _ in range(10):  # each round narrows the interval 64 times
            grid = np.linspace(inside, outside, 65)
            last = np.flatnonzero(dist.pdf(grid[:-1]) > 0).max(initial=0)
            inside, outside = grid[last : last + 2]
    return float(max(inside, outside))  # a histogram's bins hold their left edges
