"""Chapter 2, V 3: a town with solar alone, whose 𝔅 is an interval, a half-line or empty."""

import numpy as np

from twostage_lab import ExpectedCost, Problem
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider, Toggle
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, Demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

SOLAR = np.arange(0.0, 801, 2)
RENT = town.TOWN.c_mean[0]


def solar_only(demand: Demand, price: float) -> Problem:
    """Solar with its mean output and no limit. Surplus power sells at `price`."""
    base = town.TOWN
    q = [*base.q[:4], -price, base.q[5]]
    return Problem([RENT], None, None, base.A_mean[:, :1], demand.b(), base.M, q)


def curves(demand: Demand, price: float) -> tuple[np.ndarray, np.ndarray]:
    psi = ExpectedCost(solar_only(demand, price), points=256)
    return psi(SOLAR[:, None]), psi.gradient(SOLAR[:, None])[:, 0]


class NoLimit(Lab):
    title = "V 3, a limit on the plans"
    controls = {
        "limited": Toggle("solar is limited", True),
        "limit": Slider("limit", -50, 700, 200, step=50, only_if=lambda s: s.limited),
        "price": Slider("power sells at", 0.0, 9.0, 2.0, 0.5),
        **{name: DEMAND_CONTROLS[name] for name in ("family", "mean", "spread")},
    }
    presets = {
        "no harm done": {"limited": False},
        "runaway": {"limited": False, "price": 8.0},
        "never reached": {"limited": False, "price": 7.0, "spread": 30},
        "empty": {"limit": -50},
    }
    panels = {
        "psi": Panel(
            title="Expected cost",
            xlabel="solar x₁ (units)",
            ylabel="ψ",
            xlim=(-20, 800),
            ylim=(-1500, 5800),
        ),
        "slope": Panel(
            title="Its slope",
            xlabel="solar x₁ (units)",
            ylabel="cost of one more unit",
            xlim=(-20, 800),
            ylim=(-17, 9),
        ),
    }
    widths = (560, 400)

    def draw(self, s: Settings) -> str:
        values, slopes = self.keep(curves, Demand.of(s), s.price)
        limit = s.limit if s.limited else np.inf
        allowed = limit >= SOLAR
        for ax, curve in zip(self.axes.values(), (values, slopes), strict=True):
            ax.axhline(0, **palette.GUIDE)
            if allowed.any():
                ax.axvspan(0, min(limit, 900), fc=town.ALLOWED, ec=palette.SKY, zorder=0)
            ax.plot(SOLAR, curve, color=palette.GREY, lw=1)
            ax.plot(SOLAR[allowed], curve[allowed], **palette.PSI)
        ax, plans = (
            self.axes["psi"],
            dict(color=town.ALLOWED, ls="none", marker="s", ms=11, mec=palette.SKY),
        )
        entries = {r"allowed plans $\mathfrak{B}$": plans, "best plan": palette.OPTIMUM}
        self.legend(ax, entries, loc="upper left")

        if not allowed.any():
            return f"V 3 fails: 𝔅 is empty, since no x₁ has 0 ≤ x₁ ≤ {drawing.number(s.limit)}."
        far = RENT - s.price
        opening = f"V 3 holds: 𝔅 is 0 ≤ x₁ ≤ {s.limit}."
        if not s.limited:
            opening = f"V 3 fails: 𝔅 is unbounded. Far out, the slope tends to {RENT:g} − "
            opening += f"{s.price:g} = {drawing.number(far)}."
            if far < 0:
                return f"{opening} So ψ falls without end, and there is no best plan."
            if far == 0 and s.spread > 0 and s.family in ("normal", "lognormal"):
                return (
                    f"{opening} It stays below 0, because the heat demand has no upper bound. So "
                    "ψ falls for ever toward a value that it never reaches: there is no best plan."
                )
        best = np.flatnonzero(values[allowed] <= values[allowed].min() + 1e-9)[0]
        ax.plot(SOLAR[best], values[best], **palette.OPTIMUM)
        return (
            f"{opening} A best plan exists{'' if s.limited else ' all the same'}: about "
            f"{SOLAR[best]:g} units, with ψ = {drawing.number(round(values[best]))}."
        )
