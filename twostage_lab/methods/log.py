"""The bookkeeping of a method that walks along segments: its steps, and when it stops."""

from dataclasses import replace

from ..expectation import Evaluation
from ..support import Array, Progress
from .region import Region
from .run import Limits, Run, Status, Step
from .segment import Segment


class Log:
    """`by_slope` says that the step rule reads slopes, which outlast differences of values."""

    run: Run  # once it has stopped

    def __init__(self, region: Region, limits: Limits, by_slope: bool, progress: Progress) -> None:
        self._region, self._limits, self._by_slope = region, limits, by_slope
        self._progress = progress
        self._steps: list[Step] = []

    def stops_at(self, here: Evaluation, vertex: Array, gap: float) -> bool:
        gap = max(float(gap), 0.0) + self._region.overlooked(here.gradient)
        # ψ is convex, so it lies above its tangent, whose lowest point on 𝔅 is at x̂_k.
        step = Step(here.x, here.value, here.gradient, vertex, gap, here.value - gap)
        self._steps.append(replace(step, pivots=self._region.pivots, moves=self._region.moves))
        if self._limits.closed(gap, here):
            return self._end(Status.OPTIMAL)
        return self._limits.spent(self._steps) and self._end(Status.ITERATION_LIMIT)

    def stalls_on(self, segment: Segment, t: float, end: Array) -> bool:
        self._steps[-1] = step = replace(self._steps[-1], trials=segment.trials, end=end)
        if status := segment.stalled(t, self._by_slope):
            return self._end(status)
        self._steps[-1] = replace(step, lam=1 - t)
        self._progress.advance(note=f"gap {step.gap:.2g}")
        return False

    def _end(self, status: Status) -> bool:
        self.run = Run(status, self._steps, self._steps[-1])
        return True
