"""Chapter 9: the trials of (41) on ψ along [x_k, x̂_k], one at a time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from twostage_lab import ExpectedCost
from twostage_lab.methods import Result, Step
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import PLANTS, RANDOM_A, Demand, label, number, sub
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

STEPS = 8
TRIALS = 16
TO_BEAT: palette.Style = dict(color=palette.INDIGO, lw=1.4, ls="-.")
LATEST = palette.TRIAL | {"ms": 13}


def halving_run(psi: ExpectedCost) -> Result:
    return town.run(psi, "halving", "all solar", STEPS)


def along(psi: ExpectedCost, step: Step, shares: Sequence[float] | np.ndarray) -> np.ndarray:
    """ψ at these shares t = 1 − λ of the way from x_k to x̂_k."""
    return psi(np.maximum(step.x + np.multiply.outer(shares, drawing.far_end(step) - step.x), 0))


def trials(psi: ExpectedCost, step: Step, rule: str) -> tuple[np.ndarray, int | None]:
    """ψ at each trial, and which trial the rule keeps: None if it has not stopped by the last."""
    values = along(psi, step, 0.5 ** np.arange(TRIALS))
    stops = np.flatnonzero(values[1:] >= values[:-1] if rule == "halving" else values < step.value)
    if not len(stops):
        return values, None
    return values[: stops[0] + 1 + (rule == "halving")], int(stops[0])


class Halving(Lab):
    title = "halving, trial by trial"
    controls = {
        **town.DEMAND,
        "random_A": RANDOM_A,
        "rule": Choice(
            "step rule", {"halving": "halving (41)", "first-decrease": "first decrease"}
        ),
        "k": Slider("segment k", 0, STEPS - 1, 2),
        "trial": Slider("trial", 1, TRIALS, 2, play=True),
    }
    presets = {
        "to the end": {"trial": TRIALS},
        "late step": {"k": 4, "trial": TRIALS},
        "first decrease": {"rule": "first-decrease", "k": 4, "trial": TRIALS},
    }
    panels = {
        "segment": Panel(
            (70, 42, 24, 26), title=r"ψ along $[x_k, \hat x_k]$", xlabel="λ", ylabel="ψ"
        ),
        "zoom": Panel(
            (84, 42, 34, 26),
            title="The grey strip, magnified",
            xlabel="share of the way, t = 1 − λ",
            ylabel="ψ − ψ($x_k$)",
        ),
    }

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s), s.random_A)
        result = self.keep(halving_run, psi)
        searched = [step for step in result.steps if step.trials] or result.steps
        k = self.limit("k", len(searched) - 1)
        step = searched[k]
        values, kept = self.keep(trials, psi, step, s.rule)
        n = self.limit("trial", len(values))
        shares, change = 0.5 ** np.arange(n), values[:n] - step.value
        reach = shares[max(n - 3, 0)]
        whole, zoom = self.axes.values()
        _draw_segment(whole, psi, step)
        strip: palette.Style = dict(fc=palette.PALE, ec=palette.PALE, lw=2, zorder=0)
        whole.add_artist(
            Rectangle((1, 0), -reach, 1, transform=whole.get_xaxis_transform(), **strip)
        )
        whole.plot(1 - shares, values[:n], **palette.TRIAL)
        whole.plot(1 - shares[-1], values[n - 1], **LATEST)
        for i in range(min(n, 5)):
            label(whole, str(i + 1), (1 - shares[i], values[i]), 0, 8)
        _draw_zoom(zoom, psi, step, reach)
        zoom.plot(shares, change, **palette.TRIAL)
        zoom.plot(shares[-1], change[-1], **LATEST)
        halving = s.rule == "halving"
        rising = along(psi, step, 0.99 * shares) < values[:n]
        for i in range(max(n - 3, 0), n):
            role = {n - 2: ": x", n - 1: ": y" if n > 1 else ": x"}.get(i, "") * halving
            label(zoom, f"{i + 1}{role}", (shares[i], change[i]), -3 if rising[i] else 3, 7)
        if n > 1 or not halving:
            zoom.axhline(change[-2] if halving else 0, **TO_BEAT)
            self.legend(zoom, {"the value to beat": TO_BEAT}, loc="upper left")
        if n == len(values) and kept is not None:
            whole.plot(1 - shares[kept], values[kept], **palette.NEXT | {"ms": 9})
            zoom.plot(shares[kept], change[kept], **palette.NEXT | {"ms": 9})
        points = {
            "$x_k$": palette.CURRENT,
            r"$\hat x_k$": palette.VERTEX,
            "$x_{k+1}$": palette.NEXT,
        }
        self.legend(whole, points | {"trial": palette.TRIAL}, loc="upper left", ncols=4)
        words = _halving_words if halving else _first_decrease_words
        caption = (
            f"From x{sub(k)}, where ψ = {number(step.value, 6)}, toward “all "
            f"{PLANTS[drawing.far_end(step).argmax()]}”. Trial {n} goes {_share(n)} of the way and "
            f"changes ψ by {number(change[-1], 3)}. {words(change, n == len(values), kept)}"
        )
        if kept is None and n == TRIALS:
            cause = f"x{sub(k)} is at a kink, and Lemma 2 needs V 4" if town.has_kinks(s) else ""
            caption += f" The lab stops here{': ' * bool(cause)}{cause}."
        return caption


def _share(trial: int) -> str:
    return f"1/{2 ** (trial - 1)}" if trial > 1 else "all"


def _keeps(trial: int) -> str:
    return f"stop and keep trial {trial}, so λ = {f'1 − {_share(trial)}' if trial > 1 else 0}."


def _halving_words(change: np.ndarray, last: bool, kept: int | None) -> str:
    if len(change) == 1:
        return "It becomes x, whether it is good or bad."
    previous = f"x, the trial before it ({number(change[-2], 3)})"
    if last and kept is not None:
        return f"That does not beat {previous}: {_keeps(kept + 1)}"
    return f"That beats {previous}, so it becomes x and the halving goes on."


def _first_decrease_words(change: np.ndarray, last: bool, kept: int | None) -> str:
    if last and kept is not None:
        return f"That is a decrease: {_keeps(len(change))}"
    return "That is no decrease, so the halving goes on."


def _draw_segment(ax: Axes, psi: ExpectedCost, step: Step) -> None:
    shares = np.linspace(0, 1, 41) ** 2
    values = along(psi, step, shares)
    ax.plot(1 - shares, values, **palette.PSI)
    ax.plot(1, step.value, **palette.CURRENT)
    ax.plot(0, values[-1], **palette.VERTEX | {"ms": 14, "zorder": 4})
    ax.set_xticks([1, 0.75, 0.5, 0.25, 0], ["1: $x_k$", "0.75", "0.5", "0.25", r"0: $\hat x_k$"])
    ax.set_xlim(1.05, -0.05)
    _fit(ax, values)


def _draw_zoom(ax: Axes, psi: ExpectedCost, step: Step, reach: float) -> None:
    shares = np.linspace(0, reach, 33)
    change = along(psi, step, shares) - step.value
    ax.plot(shares, change, **palette.PSI)
    ax.axhline(0, **palette.GUIDE)
    ax.plot(0, 0, **palette.CURRENT)
    ticks = reach * np.array([0, 0.25, 0.5, 1])
    ax.set_xticks(ticks, [f"1/{1 / t:.0f}" if 0 < t < 1 else f"{t:g}" for t in ticks])
    ax.set_xlim(-0.05 * reach, 1.05 * reach)
    _fit(ax, change)


def _fit(ax: Axes, values: np.ndarray) -> None:
    """Round ticks, with room above the values for labels and the legend."""
    span = max(np.ptp(values), 1e-9)
    low, high = values.min() - 0.1 * span, values.min() + 1.3 * span
    unit = drawing.round_up(span / 4)
    ticks = unit * np.arange(np.ceil(low / unit), np.floor(high / unit) + 1)
    ax.set_yticks(ticks, [number(tick, 5) for tick in ticks])
    ax.set_ylim(low, high)
