"""A block with too many vertices to list: (10) and (11) by second-stage LPs."""

from collections.abc import Iterator

import numpy as np

from ..randomness import Discrete, Noise
from ..support import Array
from ..vertices import Unlisted
from .block import Block, best_rows
from .rules import Rule
from .shortfall import Shortfall


class UnlistedBlock(Block):
    """Each node is an LP. A sample can miss a case without repair, so extremes are tried too."""

    def __init__(self, dual: Unlisted, shortfall: Shortfall, rule: Rule) -> None:
        super().__init__(shortfall, rule)
        self.dual = dual
        cases = rule.nodes[:, :, None] + rule.shifts
        weighted = cases * (rule.weights[..., None] * rule.shift_weights)[..., None]
        self._weighted = weighted.reshape(len(cases), -1, cases.shape[-1])
        self._cases = cases.reshape(-1, cases.shape[-1])
        if rule.sampled:
            self._cases = np.vstack([self._cases, _extremes(shortfall.noise)])

    def _maximisers(self, v: Array) -> Iterator[Array | None]:
        self.dual.restart()
        sizes = np.abs(self._cases) @ self.shortfall.sizes(v[None])[0].T * self.dual.unit
        right_hand_sides = self._cases @ self.shortfall.at(v[None])[0].T
        return map(self.dual.maximiser, right_hand_sides, 1e-2 * sizes.max(axis=1))

    def integrate(self, v: Array) -> tuple[Array, Array]:
        sets, n, _ = self._weighted.shape
        moments, feasible = [], np.ones(len(v), dtype=bool)
        for p, point in enumerate(v):
            best = np.repeat(self.dual.z, len(self._cases), axis=0)
            for i, z in enumerate(self._maximisers(point)):
                if z is None:
                    # Any z of the polyhedron gives a valid tangent, so the last one stands in.
                    feasible[p], best[i:] = False, best[i - 1]
                    break
                best[i] = z
            moments.append(best[: sets * n].reshape(sets, n, -1).swapaxes(1, 2) @ self._weighted)
        return np.array(moments), feasible

    def cuts(self, v: Array) -> Array:
        if all(z is not None for z in self._maximisers(v)):
            return np.zeros((0, len(v)))
        # The ray that one case found cuts deepest with the case that is worst for it.
        ray = self.dual.ray()
        worst = (self._cases @ (ray @ self.shortfall.at(v[None])[0])).argmax()
        return self.shortfall.cuts(ray[None], self._cases[[worst]])


def _extremes(noise: Noise, corners: int = 32) -> Array:
    """Corners of the support as (1, ξ), and each way out of it to infinity as (0, ±e_j)."""
    low, high = noise.each("low"), noise.each("high")
    upper = (
        np.random.default_rng(0).random((corners, noise.size)) < np.linspace(0, 1, corners)[:, None]
    )
    xi = np.nan_to_num(np.where(upper, high, low), posinf=0, neginf=0)
    for source, span in noise.spans():
        if isinstance(source, Discrete) and source.width > 1:
            xi[:, span] = best_rows(source.values, (upper[:, span] - 0.5) / source.spread)
    axes = np.eye(noise.size, noise.size + 1, 1)
    return np.vstack([np.insert(xi, 0, 1, axis=1), axes[np.isinf(high)], -axes[np.isinf(low)]])
