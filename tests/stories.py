"""Random textbook problems with everything random, q and M too, and with or without a CVaR.

Their answers come from an extensive form that shares no code with the library.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp
from textbook import INF, Textbook, random_textbook

import twostage_lab as tl


@dataclass
class Story(Textbook):
    """Here `constant` has a number for each scenario."""

    level: float = 0.0
    weight: float = 0.0

    @property
    def sign(self):
        return -1 if self.maximize else 1

    def optimum(self, x=None):
        """Over x, each scenario's y, its excess over the quantile, and the quantile."""
        n1, p, count = self.n1, self.probabilities, len(self.matrix)
        costs = self.sign * np.c_[self.cost[:, :n1], block_diag(*self.cost[:, n1:])]
        rows = np.c_[np.vstack(self.matrix[:, :, :n1]), block_diag(*self.matrix[:, :, n1:])]
        rows, fixed = np.pad(rows, [(0, 0), (0, count + 1)]), self.sign * self.constant
        constraints = [
            LinearConstraint(rows, self.low.ravel(), self.high.ravel()),
            LinearConstraint(np.c_[costs, -np.eye(count), -np.ones(count)], ub=-fixed),
        ]
        first = self.bounds[:n1] if x is None else np.c_[x, x]
        ends = np.vstack([first, *[self.bounds[n1:]] * count, *[(0, INF)] * count, (-INF, INF)])
        given = {"constraints": constraints, "bounds": Bounds(*ends.T)}
        mean, tail = 1 - self.weight, self.weight
        aim = np.r_[mean * p @ costs, tail * p / (1 - self.level), tail]
        if (found := milp(aim, **given)).status == 0:
            return 0, self.sign * (found.fun + mean * p @ fixed)
        return (3, -self.sign * INF) if milp(0 * aim, **given).status == 0 else (2, self.sign * INF)

    def mixed(self, shares):
        """The one scenario that is this average of all."""
        layers = {
            name: np.tensordot(shares[shares > 0], getattr(self, name)[shares > 0], 1)[None]
            for name in ("cost", "matrix", "low", "high", "constant")
        }
        return replace(self, probabilities=np.ones(1), **layers)

    def scenarios(self):
        return [self.mixed(shares) for shares in np.eye(len(self.matrix))]

    def judged(self, objectives):
        """The mix of mean and CVaR, by trying each scenario as the quantile."""
        costs, p = self.sign * np.array(objectives), self.probabilities
        tail = min(t + p @ np.maximum(costs - t, 0) / (1 - self.level) for t in costs)
        return self.sign * ((1 - self.weight) * p @ costs + self.weight * tail)

    def model(self):
        model, count, (m, n) = tl.Model(), len(self.matrix), self.matrix.shape[1:]
        sides = np.nan_to_num([self.low, self.high], posinf=0, neginf=0)
        table = np.c_[self.matrix.reshape(count, -1), self.cost, *sides, self.constant]
        columns = tl.Scenarios(table, self.probabilities)
        cells = [columns[j] if np.ptp(values) else values[0] for j, values in enumerate(table.T)]
        v = [
            (model.first_stage if j < self.n1 else model.second_stage)(f"v{j}", *ends)
            for j, ends in enumerate(self.bounds)
        ]
        *rows, aim = (sum(v[j] * cells[i * n + j] for j in range(n)) for i in range(m + 1))
        for i, row in enumerate(rows):
            low, high = cells[(m + 1) * n + i], cells[(m + 1) * n + m + i]
            if self.low[0, i] > -INF:
                model.add(row >= low, f"low {i}")
            if self.high[0, i] < INF:
                model.add(row <= high, f"high {i}")
        risk = {"cvar": self.level, "weight": self.weight} if self.weight else {}
        (model.maximize if self.maximize else model.minimize)(aim + cells[-1], **risk)
        return model


def random_story(seed):
    book, rng = random_textbook(seed), np.random.default_rng([seed, 1])
    n1, m1, count = book.n1, book.m1, len(book.matrix)
    if seed % 5:
        book.cost[:, n1:] += rng.integers(-1, 2, book.cost[:, n1:].shape)
    if seed % 3:
        M = book.matrix[:, m1:, n1:]
        M *= rng.choice([1, 1, 1, 0.75, 1.25], M.shape)
    book.constant = book.constant + rng.integers(-3, 4, count) * rng.integers(2)
    return Story(**vars(book), level=rng.choice([0.3, 0.5, 0.9]), weight=[0, 0.4, 0, 1][seed % 4])
