"""Plane sections of 𝔅 = {x ≥ 0 : A₁x = b₁}, as polygons that can be drawn."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike


def clip(polygon: ArrayLike, normals: ArrayLike, offsets: ArrayLike = 0.0) -> np.ndarray:
    """The part of a convex polygon (corners × 2, in order) where normals @ p ≤ offsets."""
    corners, normals = np.asarray(polygon, float), np.reshape(normals, (-1, 2))
    for normal, offset in zip(normals, np.broadcast_to(offsets, len(normals)), strict=True):
        excess = corners @ normal - offset
        excess[np.abs(excess) <= 1e-12 * np.abs(excess).max(initial=0)] = 0
        kept = []
        for i in range(len(corners)):
            if excess[i - 1] * excess[i] < 0:
                share = excess[i - 1] / (excess[i - 1] - excess[i])
                kept.append(corners[i - 1] + share * (corners[i] - corners[i - 1]))
            if excess[i] <= 0:
                kept.append(corners[i])
        corners = np.reshape(kept, (-1, 2))
    return corners


def rectangle(xlim: Sequence[float], ylim: Sequence[float]) -> np.ndarray:
    return np.array([(xlim[i], ylim[j]) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]], float)


class Plane:
    """The plane through `origin` along two directions, the first of which points to the right.

    Its coordinates keep lengths and angles. `polygon` is its part with x ≥ 0, up to `reach` from
    the origin. If `up` is zero, the plane is a line and the second coordinate is idle.
    """

    def __init__(self, origin: ArrayLike, right: ArrayLike, up: ArrayLike, reach: float) -> None:
        self.origin = np.asarray(origin, float)
        basis, factors = np.linalg.qr(np.column_stack([right, up]))
        self.basis = basis * np.sign(np.diag(factors))
        # A variable that is constant on the plane must not cut it through rounding.
        self.basis[np.abs(self.basis) < 1e-12] = 0
        window = rectangle((-reach, reach), (-reach, reach))
        self.polygon = clip(window, -self.basis, np.maximum(self.origin, 0))

    @classmethod
    def triangle(cls, total: float = 100) -> "Plane":
        """x₁ + x₂ + x₃ = total, with all of it on x₁ at the left, x₂ at the right, x₃ on top."""
        return cls([total, 0, 0], [-1, 1, 0], [-1, 0, 1], 2 * total)

    def flat(self, x: ArrayLike) -> np.ndarray:
        """Coordinates of x, or of a stack of x: `ax.plot(*plane.flat(x).T)`."""
        return (np.asarray(x, float) - self.origin) @ self.basis

    def lift(self, coordinates: ArrayLike) -> np.ndarray:
        """The x at coordinates within the polygon."""
        return np.maximum(self.origin + np.asarray(coordinates) @ self.basis.T, 0)

    def mesh(self, size: int) -> np.ndarray:
        """Coordinates (size × size × 2) that fill the polygon, row by row."""
        start, end = self.polygon, np.roll(self.polygon, 1, axis=0)
        low, high = start[:, 1].min(), start[:, 1].max()
        heights = low + (high - low) * np.linspace(1e-9, 1 - 1e-9, size)
        for corner in start[:, 1]:  # a row through each corner keeps the outline sharp
            nearest = np.abs(heights - corner).argmin()
            if 0 < nearest < size - 1:
                heights[nearest] = corner
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (heights[:, None] - start[:, 1]) / (end - start)[:, 1]
            crossings = start[:, 0] + share * (end - start)[:, 0]
        crossed = (share >= 0) & (share <= 1)
        left = np.where(crossed, crossings, np.inf).min(axis=1)
        right = np.where(crossed, crossings, -np.inf).max(axis=1)
        across = np.linspace(left, right, size, axis=1)
        return np.stack([across, np.broadcast_to(heights[:, None], across.shape)], axis=-1)
