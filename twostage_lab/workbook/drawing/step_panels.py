"""The panels that show one step of § IV: the path in 𝔅, ψ on the segment, and the gaps."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from twostage_lab import ExpectedCost
from twostage_lab.methods import Result, Status, Step
from twostage_lab.workbook import palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.drawing.along import (
    MAX_STEPS,
    Profile,
    ends_at_vertex,
    far_end,
    round_up,
)
from twostage_lab.workbook.drawing.marks import arrow, label, note, number, ten_to
from twostage_lab.workbook.drawing.plane import Plane

SEGMENT_PANEL = Panel((78, 42, 16, 26), title=r"ψ along $[x_k, \hat x_k]$", xlabel="λ")
ZOOM_PANEL = Panel(
    (80, 42, 28, 26), title="The grey strip, magnified", xlabel="λ", ylabel="ψ − ψ($x_k$)"
)
GAP_PANEL = Panel((78, 40, 16, 12), xlabel="k", ylabel="gap", xlim=(-0.5, MAX_STEPS + 0.5))

LEGEND = {
    "$x_k$": palette.CURRENT,
    r"$\hat x_k$": palette.VERTEX,
    "$x_{k+1}$": palette.NEXT,
    "−g($x_k$)": palette.GRADIENT | {"marker": ">", "ms": 5},
    "path so far": palette.PATH,
    "segment": palette.SEGMENT,
    "optimum": palette.OPTIMUM,
    "tangent": palette.LOWER_BOUND,
    "minimiser": palette.MINIMISER,
    "halving trial": palette.TRIAL,
}


def draw_path(ax: Axes, plane: Plane, steps: Sequence[Step]) -> None:
    """The path through `steps`, and at the last of them −g, the segment and the next point."""
    step = steps[-1]
    here, there = plane.flat(step.x), plane.flat(far_end(step))
    ax.plot(*plane.flat([step.x for step in steps]).T, **palette.PATH)
    ax.plot(*np.transpose([here, there]), **palette.SEGMENT)
    ax.plot(*there, **palette.VERTEX)
    ax.plot(*here, **palette.CURRENT)
    if step.lam is not None:
        ax.plot(*(step.lam * here + (1 - step.lam) * there), **palette.NEXT)
    # Only the part of −g that lies in the plane can be drawn, and only its direction matters.
    downhill = -step.gradient @ plane.basis
    if np.linalg.norm(downhill) > 1e-9 * np.linalg.norm(step.gradient):
        ax.apply_aspect()
        pixels = np.linalg.norm(downhill * ax.bbox.size / ax.viewLim.size)
        arrow(ax, here, here + 34 * downhill / pixels, clip_on=False)


def mark_optimum(ax: Axes, plane: Plane, x: np.ndarray) -> None:
    """The star, large enough to show behind the last points of a run."""
    ax.plot(*plane.flat(x), **palette.OPTIMUM | {"ms": 20, "zorder": 1.8})


def draw_segment(ax: Axes, along: Profile, covers: ArrayLike = ()) -> None:
    """ψ on the whole segment. The axis takes in the values `covers` too, so that it holds still."""
    step = along.step
    floor = step.value + along.slope
    end = r"\hat x_k" if ends_at_vertex(step) else r"\mathrm{end}"
    ax.set_xticks([1, 0.75, 0.5, 0.25, 0], ["1: $x_k$", "0.75", "0.5", "0.25", f"0: ${end}$"])
    ax.set(xlim=(1.05, -0.05), title=f"ψ along $[x_k, {end}]$")
    _fit(ax, np.r_[along.curve[1], floor, covers])
    strip: palette.Style = dict(color=palette.PALE, lw=2, transform=ax.get_xaxis_transform())
    ax.add_artist(Rectangle((1, 0.01), -along.reach, 0.99, zorder=0, **strip))
    _draw_profile(ax, along, 0)
    ax.plot(*along.curve[:, 0], **palette.VERTEX | {"ms": 11, "zorder": 4})
    ax.plot(0, floor, **palette.point(palette.LOWER_BOUND["color"], "^", 8))
    if ends_at_vertex(step):
        label(ax, f"lower bound {number(floor, 5)}", (0, floor), -2, -7, fontsize=9)
    _number_trials(ax, along.trials, along.minimiser[0], closest=1 / 20)


def draw_zoom(ax: Axes, along: Profile) -> None:
    """The part of the segment next to x_k, magnified until the step can be seen."""
    step, reach = along.step, along.reach
    change = along.curve[1, along.curve[0] >= 1 - reach] - step.value
    extent = max(np.abs(change[np.isfinite(change)]).max(), abs(along.slope) * reach)
    drop = step.value - along.minimiser[1] or extent / 2
    if not drop > 1e-13 * abs(step.value):
        return note(ax, "There is nothing to magnify: ψ does not change on this segment.")
    unit = round_up(drop)
    shares = (0, reach / 2, reach)
    names = [f"{1 - t:g}" if reach >= 1e-3 or not t else f"1−{_scientific(t)}" for t in shares]
    ax.set_xticks(1 - np.array(shares), names if reach >= 1e-3 else [names[0], "", names[2]])
    size = f"{unit:g}" if 1e-3 <= unit < 1e5 else _scientific(unit)
    ax.set_yticks([-unit, 0, unit], [f"−{size}", "0", size])
    ax.set(xlim=(1 + 0.05 * reach, 1 - 1.05 * reach), ylim=(-1.5 * unit, 1.3 * unit))
    ax.axhline(0, **palette.GUIDE)
    _draw_profile(ax, along, step.value)
    trials = along.trials - [[0], [step.value]]
    seen = (trials[0] >= 1 - reach) & (trials[1] <= 1.2 * unit)
    return _number_trials(ax, np.where(seen, trials, np.nan), along.minimiser[0], reach / 40)


def _scientific(value: float) -> str:
    """A round number as 2·10⁻⁴."""
    digit, power = f"{value:.0e}".split("e")
    return f"{digit}·{ten_to(int(power))}".removeprefix("1·")


def _draw_profile(ax: Axes, along: Profile, zero: float) -> None:
    value, shift = along.step.value - zero, np.array([0, zero])
    ax.plot(*(along.curve.T - shift).T, **palette.PSI)
    ax.plot([1, 0], [value, value + along.slope], **palette.LOWER_BOUND)
    ax.plot(*(along.minimiser - shift), **palette.MINIMISER | {"ms": 15})
    ax.plot(1, value, **palette.CURRENT)
    ax.plot(*(along.trials.T - shift).T, **palette.TRIAL)
    if along.chosen is not None:
        ax.plot(*(along.chosen - shift), **palette.NEXT)


def _number_trials(ax: Axes, trials: np.ndarray, lowest: float, closest: float) -> None:
    """Number the trials in order. Those that crowd within `closest` of x_k share a label.

    The numbers stand inside the bowl, whose bottom is at λ = `lowest`.
    """
    for i, (lam, value) in enumerate(trials.T, 1):
        if np.isfinite(value):
            crowded = 1 - lam < 2 * closest and i < trials.shape[1]
            text = f"{i}–{trials.shape[1]}" if crowded else str(i)
            label(ax, text, (lam, value), -3 if 1 - lam > 1.5 * (1 - lowest) else 0, 6, fontsize=9)
            if crowded:
                return


def _fit(ax: Axes, values: np.ndarray) -> None:
    """A vertical axis with round ticks, and room for a label above and below."""
    values = values[np.isfinite(values)]
    low, high = values.min(), values.max()
    span = max(high - low, 1e-3 * abs(high)) or 1
    unit = round_up(span / 4)
    low, high = low - 0.17 * span, low + 1.15 * span
    ticks = unit * np.arange(np.ceil(low / unit), np.floor(high / unit) + 1)
    digits = int(np.floor(np.log10(np.abs(ticks).max())))
    power = 0 if -1 <= digits <= 4 else digits // 3 * 3
    ax.set_yticks(ticks, [number(tick / 10.0**power, 5) for tick in ticks])
    ax.set(ylim=(low, high), ylabel=f"ψ in units of {ten_to(power)}" if power else "ψ")


def value_range(steps: Sequence[Step], psi: ExpectedCost) -> np.ndarray:
    """The values that the segments of a run reach, for `draw_segment`."""
    ends = np.unique([far_end(step) for step in steps], axis=0)
    return np.r_[psi(ends), steps[0].value, [step.value - step.gap for step in steps]]


def paint_gaps(ax: Axes, methods: Sequence[str], results: Sequence[Result]) -> None:
    """The gap against k on a log scale. A gap too small for the axis lies on its floor."""
    gaps = [np.array([step.gap for step in result.steps]) for result in results]
    size = max(max(abs(step.value), step.gap) for step in results[0].steps) or 1
    top = 2 * int(np.ceil(np.log10(max(size, *map(np.max, gaps)) / 3) / 2))
    powers = range(top - 6, top + 1, 2)
    ax.set_yscale("log")
    ax.set_yticks([10.0**power for power in powers], list(map(ten_to, powers)))
    ax.minorticks_off()
    ax.set_xticks(range(0, MAX_STEPS + 1, 5))
    ax.set_ylim(10.0 ** (top - 6.4), 10.0 ** (top + 1.3))
    for method, result, gap in zip(methods, results, gaps, strict=True):
        gap = np.maximum(gap, 10.0 ** (top - 6))
        ax.plot(gap, **palette.METHODS[method])
        if result.status == Status.JAM:
            ax.plot(len(gap) - 1, gap[-1], **palette.FAILURE)
            label(ax, "jam", (len(gap) - 1, gap[-1]), 3, -6, fontsize=9)


def mark_gap(ax: Axes, k: int, step: Step) -> None:
    """Where step k lies among the gaps that `paint_gaps` has drawn."""
    ax.plot(k, max(step.gap, ax.get_yticks()[0]), **palette.CURRENT | {"ms": 8})
