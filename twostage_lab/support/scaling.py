"""Natural units for a matrix, so that no tolerance depends on the units that the user chose."""

import numpy as np

from .inputs import Array


def balance(matrix: Array, weights: Array | float = 1.0) -> tuple[Array, Array]:
    """Factors r, s that bring each nonzero r_i·matrix_ij·s_j near ±1, with s = 1 for the last j.

    This is Curtis and Reid's least-squares fit of the logarithms, whose scaled matrix is the same
    whatever the units were. The factors are powers of two, so scaling rounds nothing. An entry
    with a small weight has a say only where the others leave a choice.
    """
    tall = matrix.shape[0] > matrix.shape[1]
    wide = matrix.T if tall else matrix
    pattern = (wide != 0) * (np.transpose(weights) if tall else weights)
    logs = pattern * np.log2(np.abs(wide), out=np.zeros(wide.shape), where=wide != 0)
    per_column = np.maximum(pattern.sum(axis=0), 1e-9)
    share = pattern / per_column
    # The fit fixes r and s only up to a common factor; the small ridge picks one.
    normal = np.diag(pattern.sum(axis=1) + 1e-11) - share @ pattern.T
    r = np.linalg.solve(normal, share @ logs.sum(axis=0) - logs.sum(axis=1))
    s = -(logs.sum(axis=0) + r @ pattern) / per_column
    if tall:
        r, s = s, r
    shift = s[-1] if len(s) else 0.0
    return np.exp2(np.round(r + shift)), np.exp2(np.round(s - shift))


def small_entry(values: Array) -> float:
    """A power of two near the lower quartile of the nonzero |values|."""
    sizes = np.sort(np.abs(values[values != 0]))
    return float(np.exp2(np.round(np.log2(sizes[(len(sizes) - 1) // 4])))) if len(sizes) else 1.0
