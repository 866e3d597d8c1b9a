"""Chapter 2, V 4: ψ and its slope on a line through 𝔅, where a density rounds off the kink."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from twostage_lab import ExpectedCost, check_assumptions, examples
from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings, Slider
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, Demand, paint_demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town

SOLAR = 43.75  # as in the town's plan for the mean
WOOD_TO_BIOGAS = np.array([0.0, 1.0, -1.0])
# Kinks lie at round numbers, where a slope would be that of either side. These are not round.
BIOGAS = np.linspace(0.01, 100 - SOLAR - 0.02, 226)


def on_the_line(biogas: ArrayLike) -> np.ndarray:
    return np.array([SOLAR, 0, 100 - SOLAR]) + np.multiply.outer(biogas, WOOD_TO_BIOGAS)


def curves(psi: ExpectedCost) -> tuple[np.ndarray, np.ndarray]:
    x = on_the_line(BIOGAS)
    return psi(x), psi.gradient(x) @ WOOD_TO_BIOGAS


def _in_the_mean_year(mean: float) -> tuple[np.ndarray, np.ndarray]:
    return curves(ExpectedCost(examples.heat_and_power([mean, 70], random_A=0)))


def _steps(slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A step function with its jumps left open."""
    jumps = np.flatnonzero(np.diff(slopes) > 1e-9) + 1
    return np.insert(BIOGAS, jumps, np.nan), np.insert(slopes, jumps, np.nan)


class Kink(Lab):
    title = "V 4, a kink that smooths"
    controls = {
        **DEMAND_CONTROLS,
        "family": replace(DEMAND_CONTROLS["family"], only_if=lambda s: s.spread > 0),
        "spread": Slider("spread (sd)", 0, 30, 0),
        "random_A": Slider("randomness of A", 0.0, 2.0, 0.0, 0.1),
    }
    presets = {
        "small spread": {"spread": 2},
        "nine scenarios": {"family": "discrete", "spread": 12},
        "only A random": {"random_A": 1.0},
        "the town": {"spread": 12, "random_A": 1.0},
    }
    panels = {
        "demand": town.DEMAND_PANEL,
        "psi": Panel(title="ψ on the line", xlabel="biogas t (units)", ylabel="cost", xlim=(0, 57)),
        "slope": Panel(
            title="Its slope",
            xlabel="biogas t (units)",
            ylabel="cost of one more unit",
            xlim=(0, 57),
            ylim=(-16, 7),
        ),
    }
    widths = (280, 350, 330)

    def draw(self, s: Settings) -> str:
        demand = Demand.of(s)
        problem = examples.heat_and_power(demand.b(), s.random_A)
        values, slopes = curves(ExpectedCost(problem, points=512))
        usual, usual_slopes = self.keep(_in_the_mean_year, s.mean)
        verdicts = check_assumptions(problem)
        self.backdrop(self.axes["demand"], paint_demand, demand)

        ax, best = self.axes["psi"], values.argmin()
        ax.plot(BIOGAS, values, **palette.PSI)
        ax.plot(BIOGAS, usual, **palette.LOWER_BOUND)
        ax.plot(BIOGAS[best], values[best], **palette.MINIMISER, clip_on=False)
        ax.set_ylim(500, 1400 if values.max() < 1300 else 2200)
        entries = {"ψ": palette.PSI, "cost in the mean year": palette.LOWER_BOUND}
        self.legend(ax, entries | {"lowest point": palette.MINIMISER})

        ax, finite = (
            self.axes["slope"],
            s.random_A == 0 and (s.family == "discrete" or not s.spread),
        )
        ax.axhline(0, **palette.GUIDE)
        ax.plot(*(_steps(slopes) if finite else (BIOGAS, slopes)), **palette.PSI)
        ax.plot(*_steps(usual_slopes), **palette.LOWER_BOUND)

        first, last = (drawing.number(round(slope, 1)) for slope in slopes[[0, -1]])
        course = f"stays at {first}" if first == last else f"climbs from {first} to {last}"
        if verdicts.V4:
            verdict = "V 4 holds, so ψ is smooth."
        elif finite:
            cause = "there are only nine scenarios" if s.spread else "nothing is random"
            verdict = f"V 4 fails: {cause}, and ψ is piecewise linear."
        else:
            cause = "A is fixed" if s.random_A == 0 else "b has no density"
            verdict = f"V 4 fails as written, because {cause}. "
            verdict += "But ties have probability zero, so ψ is smooth." * bool(verdicts.no_ties)
        how = "" if first == last else " in jumps only" if finite else " without a jump"
        return (
            f"{verdict} On this line the slope {course}{how}, and ψ is lowest at "
            f"t = {BIOGAS[best]:.0f}, where it is {values[best]:.0f}."
        )
