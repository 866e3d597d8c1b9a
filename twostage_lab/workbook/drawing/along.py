"""ψ along the segment of one step of § IV."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from twostage_lab import ExpectedCost
from twostage_lab.methods import Step

MAX_STEPS = 20  # that a lab shows of a run
_HALVES = 0.5 ** np.arange(21)


def far_end(step: Step) -> np.ndarray:
    """Where λ = 0 on the segment of a step: x̂_k, except under the pairwise rule."""
    return np.asarray(step.vertex if step.end is None else step.end)


def ends_at_vertex(step: Step) -> bool:
    end = far_end(step)
    return bool(np.abs(end - step.vertex).max() <= 1e-9 * np.abs(end).max())


def round_up(value: float, digits: Sequence[int] = (1, 2, 5)) -> float:
    """The least of …, 0.5, 1, 2, 5, 10, … that is not below a positive value."""
    unit = 10 ** np.floor(np.log10(value))
    return float(next(m * unit for m in (*digits, 10) if m * unit >= value * (1 - 1e-9)))


class Profile(NamedTuple):
    """ψ on the segment of one step. Each array has two rows: λ, and ψ there."""

    step: Step
    curve: np.ndarray  # in order of λ, and finer from 1 − reach on
    reach: float  # the share of the segment, next to x_k, in which the minimiser lies
    minimiser: np.ndarray
    trials: np.ndarray  # those of the step's own rule, or those that (41) would make
    chosen: np.ndarray | None  # x_{k+1}
    error: float  # of the integration, at x_k
    slope: float  # the tangent's change from x_k to the other end


def profile(psi: ExpectedCost, step: Step, method: str, points: int = 25) -> Profile:
    """ψ between `step.x`, where λ = 1, and the far end of its segment."""
    direction = far_end(step) - step.x

    def on(shares: ArrayLike) -> np.ndarray:
        values = psi(np.maximum(step.x + np.multiply.outer(shares, direction), 0))
        return np.array([1 - np.asarray(shares), values])

    taken = on(0.0 if step.lam is None else 1 - step.lam)
    halves = on(_HALVES[:9])
    if halves[1, -1] <= halves[1].min():
        halves = np.hstack([halves, on(_HALVES[9:])])
    best = _HALVES[halves[1].argmin()]
    if halves[1].min() < step.value - 1e-12 * abs(step.value):
        if method in ("exact", "pairwise") and step.lam is not None:
            minimiser = taken
        else:
            bounds, options = (best / 2, min(2 * best, 1)), {"xatol": best * 2e-3}
            with np.errstate(invalid="ignore"):  # ψ is infinite where V 1 fails
                found = minimize_scalar(lambda t: on(t)[1], bounds=bounds, options=options)
            minimiser = on(found.x if found.fun < halves[1].min() else best)
        reach = min(round_up(2.1 * best, (1, 2, 3, 4, 6, 8)), 1)
    else:
        minimiser, reach = np.array([1, step.value]), 0.05
    shares = np.unique(np.linspace(0, [1, reach], points))
    curve = np.column_stack([on(shares), halves, minimiser])
    if method in ("halving", "first-decrease") and step.trials:
        trials = np.transpose([(trial.lam, trial.value) for trial in step.trials])
    elif method == "exact" and minimiser[0] < 1:
        trials = halves[:, : halves[1].argmin() + 2]
    else:
        trials = np.zeros((2, 0))
    chosen = None if step.lam is None else taken
    slope = float(step.gradient @ direction)
    curve = curve[:, curve[0].argsort()]
    return Profile(step, curve, reach, minimiser, trials, chosen, psi.error(step.x), slope)
