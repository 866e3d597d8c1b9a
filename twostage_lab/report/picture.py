"""The distribution of the objective, with its mean and its worst tail."""

from typing import Any

import numpy as np

from ..problem import cvar
from ..support import Array, text

_BODY, _TAIL = "#0072B2", "#D55E00"
_MAX_STEMS, _BINS = 30, 50


def draw(ax: Any, costs: Array, p: Array, sign: float, level: float, sampled: bool) -> None:
    """The user's objective is `sign` times the cost."""
    order = np.argsort(-costs)
    costs, p = costs[order][p[order] > 0], p[order][p[order] > 0]
    tail = np.clip(1 - level - (np.cumsum(p) - p), 0, p)
    marks = [("mean", cvar(costs, p, 0), "-"), (f"CVaR at {level:g}", cvar(costs, p, level), "--")]
    notes = [f"no repair with probability {p[costs == np.inf].sum():.3g}"] * int(costs[0] == np.inf)
    finite = np.isfinite(costs)
    values, p, tail = sign * costs[finite], p[finite], tail[finite]
    distinct, index = np.unique([float(f"{value:.10g}") for value in values], return_inverse=True)
    if len(distinct) <= _MAX_STEMS:
        span = (np.ptp(distinct) or abs(distinct[0]) or 1) if len(distinct) else 1
        places, width = distinct, span / 60
        heights = [np.bincount(index, share, len(distinct)) for share in (tail, p - tail)]
        if len(distinct) == 1:
            ax.set_xlim(distinct[0] - span / 2, distinct[0] + span / 2)
    else:
        # A sample reaches far into a costly tail, which would leave one bar for all the rest.
        seen = np.minimum(np.cumsum(p), np.cumsum(p[::-1])[::-1]) >= 1e-3 * (1 - level) * sampled
        edges = np.histogram_bin_edges(values[seen], _BINS)
        places, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        heights = [np.histogram(values, edges, weights=share)[0] for share in (tail, p - tail)]
        outside = p[(values < edges[0]) | (values > edges[-1])].sum()
        notes += [f"{outside:.1g} of the probability lies off the axis"] * int(outside > 0)
    ax.bar(places, heights[0], width, color=_TAIL)
    ax.bar(places, heights[1], width, heights[0], color=_BODY)
    if tail.any():
        # Its bars are low, so the tail is shaded too.
        ends, worst = ax.get_xlim(), f"worst {text(100 * (1 - level), 4)} %"
        shaded = values[tail > 0][-1], ends[int(sign > 0)]
        ax.axvspan(*shaded, color=_TAIL, alpha=0.15, lw=0, zorder=0, label=worst)
        ax.set_xlim(ends)
    for name, cost, style in marks:
        if np.isfinite(cost):
            label = f"{name}: {text(sign * cost, 6)}"
            ax.axvline(sign * cost, color=ax.xaxis.label.get_color(), ls=style, lw=1, label=label)
    top = 1.35 * (np.sum(heights, axis=0).max(initial=0) or 1)
    ax.set(xlabel="objective" + " (sampled)" * sampled, ylabel="probability", ylim=(0, top))
    ax.set_title("; ".join(notes), fontsize="medium")
    if tail.any():
        ax.legend(loc="upper center", ncols=3, fontsize="small", framealpha=1)
