"""Whole scenarios with their weights, for what cannot be integrated block by block."""

from typing import NamedTuple

import numpy as np

from ..problem import Problem, Risk
from ..randomness import Noise
from ..support import Array
from .nodes import uniform_points
from .tails import steepness, weighted_draws


class Sample(NamedTuple):
    """R replicates of n scenarios: `p` (R × n) sums to one in each, and `xi` is (R × n × size).

    A single replicate lists every scenario.
    """

    p: Array
    xi: Array

    @property
    def flat(self) -> tuple[Array, Array]:
        """The probability and the ξ of each scenario, with the replicates pooled."""
        return self.p.ravel() / len(self.p), self.xi.reshape(self.p.size, self.xi.shape[2])

    def estimate(
        self, costs: Array, risk: Risk | None = None, controlled: bool = True
    ) -> tuple[float, float]:
        """The objective for these costs of the scenarios, and its standard error."""
        terms, p = self.terms(costs, risk), self.flat[0]
        if not np.isfinite(terms).all():
            return np.inf if terms.max() == np.inf else -np.inf, 0.0
        if len(self.p) == 1:
            return float(p @ terms), 0.0
        terms = self.unexplained(terms) if controlled else terms
        means = (self.p * terms.reshape(self.p.shape)).sum(axis=1)
        return float(means.mean()), float(means.std(ddof=1) / np.sqrt(len(means)))

    def terms(self, costs: Array, risk: Risk | None) -> Array:
        """A number for each scenario, such that their mean is the objective."""
        p = self.flat[0]
        costs = np.where(p > 0, costs, 0)
        return costs if risk is None or costs.max() == np.inf else risk.terms(costs, p)

    def unexplained(self, terms: Array) -> Array:
        """ξ has mean zero, so the part of the terms that is linear in ξ need not be sampled."""
        p, xi = self.flat
        if len(xi) < 16 * xi.shape[1]:
            return terms
        xi = xi / (np.abs(xi * p[:, None]).max(axis=0) + 1e-300)
        return terms - xi @ np.linalg.lstsq((xi - p @ xi) * p[:, None], (terms - p @ terms) * p)[0]


def every_scenario(problem: Problem) -> Sample:
    p, xi = problem.relevant.outcomes()
    return Sample(p[None], xi[None])


def draw_sample(
    problem: Problem,
    points: int,
    seed: tuple[int, ...],
    tails: bool = False,
    noise: Noise | None = None,
) -> Sample:
    """Sobol points of `noise`, by default of all that moves the objective.

    Every tail gets extra points if `tails` asks for it, or a penalty or a CVaR does.
    """
    sources, risk = (noise or problem.relevant).sources, problem.risk
    ratio = max(*steepness(problem, [slice(None)]), 1 / (1 - risk.level) if risk else 0)
    u = uniform_points(len(sources), points, seed)
    xi, p = weighted_draws(sources, u, np.inf if tails else ratio)
    return Sample(p, xi)
