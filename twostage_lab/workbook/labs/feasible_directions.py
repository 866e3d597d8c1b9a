"""Chapter 7: the method of § IV, step by step, on a problem whose 𝔅 is a triangle."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twostage_lab import ExpectedCost, Problem, examples
from twostage_lab.methods import Result
from twostage_lab.workbook import drawing
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Settings, Slider
from twostage_lab.workbook.drawing import (
    DEMAND_CONTROLS,
    RANDOM_A,
    Demand,
    paint_cloud,
    step_panels,
)
from twostage_lab.workbook.labs import town
from twostage_lab.workbook.labs._step_lab import RULES, StepLab, describe


class Example(NamedTuple):
    build: Callable[[Any, float], Problem]
    names: tuple[str, ...]
    rows: tuple[str, str]
    mean: tuple[float, float]
    sd_ratio: float  # of the second demand to the first


EXAMPLES = {
    "town": Example(
        examples.heat_and_power, drawing.PLANTS, ("power demand", "heat demand"), (80, 70), 1
    ),
    "refinery": Example(
        examples.refinery,
        ("crude 1", "crude 2", "idle"),
        ("demand 1", "demand 2"),
        (180, 162),
        0.75,
    ),
}
STARTS = {
    "left corner": (100, 0, 0),
    "right corner": (0, 100, 0),
    "top corner": (0, 0, 100),
    "centre": (100 / 3, 100 / 3, 100 / 3),
}


class Case(NamedTuple):
    """The settings that shape ψ."""

    example: str
    demand: Demand
    random_A: float

    @classmethod
    def of(cls, s: Settings) -> "Case":
        example = EXAMPLES[s.example]
        mean = (example.mean[0] + s.mean, example.mean[1])
        correlation = s.correlation if s.family == "normal" else 0.0
        demand = Demand(s.family, mean, (s.spread, example.sd_ratio * s.spread), correlation)
        return cls(s.example, demand, s.random_A)

    def problem(self) -> Problem:
        return EXAMPLES[self.example].build(self.demand.b(), self.random_A)

    def psi(self) -> ExpectedCost:
        return town.expected_cost(self.problem())


class FeasibleDirections(StepLab):
    title = "the method of feasible directions"
    controls = {
        "example": Choice("example", list(EXAMPLES)),
        "family": DEMAND_CONTROLS["family"],
        "random_A": RANDOM_A,
        "mean": Slider("shift of the mean", -40, 40, 0, step=2),
        "spread": DEMAND_CONTROLS["spread"],
        "correlation": DEMAND_CONTROLS["correlation"],
        "rule": Choice("step rule", RULES),
        "start": Choice("start", list(STARTS)),
        "k": Slider("k", 0, town.MAX_STEPS, 0, play=True),
    }
    presets = {
        "halving": {"rule": "halving", "k": 3},
        "zigzag": {"mean": -40, "spread": 6, "start": "right corner", "k": town.MAX_STEPS - 1},
        "jam": {
            "family": "discrete",
            "spread": 20,
            "random_A": 0.0,
            "start": "centre",
            "k": town.MAX_STEPS,
        },
        "no spread": {"spread": 0, "random_A": 0.0, "k": town.MAX_STEPS},
        "refinery": {"example": "refinery", "start": "centre"},
    }
    panels = {
        "set": Panel((8, 84, 8, 26), False, aspect="equal", title=r"$\mathfrak{B}$ and ψ"),
        "segment": step_panels.SEGMENT_PANEL,
        "zoom": step_panels.ZOOM_PANEL,
        "gap": step_panels.GAP_PANEL,
        "demand": Panel((54, 40, 16, 12)),
    }
    mosaic = [["set", "segment", "zoom", "zoom"], ["set", "gap", "gap", "demand"]]
    widths, heights = (330, 345, 85, 200), (250, 150)

    def draw(self, s: Settings) -> str:
        case, names = Case.of(s), EXAMPLES[s.example].names
        psi = self.keep(Case.psi, case)
        result, k, along = self.draw_step(psi, s.rule, STARTS[s.start])
        self.backdrop(self.axes["set"], drawing.paint_triangle, psi, ())
        drawing.name_corners(self.axes["set"], names)  # in front, so that they avoid the arrow
        self.show_optimum(drawing.TRIANGLE, psi)
        step_panels.draw_path(self.axes["set"], drawing.TRIANGLE, result.steps[: k + 1])
        self.show_legend(step_panels.LEGEND)
        self.backdrop(self.axes["demand"], _paint_demand, s.example, case.demand)
        corner = f"“all {names[drawing.far_end(along.step).argmax()]}”"
        return f"{describe(result, k, along, s.rule, corner)} {_lesson(s)}".strip()


def run_at(preset: str) -> Result:
    """The run that the lab shows at a preset."""
    lab = FeasibleDirections
    s = Settings(**{name: c.default for name, c in lab.controls.items()} | lab.presets[preset])
    return town.run(Case.of(s).psi(), s.rule, STARTS[s.start])


def _lesson(s: Settings) -> str:
    if s.spread > 0 and s.family != "discrete":
        return ""
    if s.random_A > 0:
        return "Such demands put kinks in ψ, which only the randomness of A now rounds off."
    cause = "Nothing is random" if s.spread == 0 else "There are only nine scenarios"
    return f"{cause}, so V 4 fails: ψ is piecewise linear, and Satz 2 promises nothing."


def _paint_demand(ax: Axes, name: str, demand: Demand) -> None:
    example = EXAMPLES[name]
    paint_cloud(ax, example.build(demand.b(), 0).sample(400)[1])
    for i, axis in enumerate((ax.xaxis, ax.yaxis)):
        axis.set_ticks(example.mean[i] + np.array([-60, 0, 60]))
        axis.set_label_text(example.rows[i])
    across, up = example.mean
    ax.set(xlim=(across - 110, across + 110), ylim=(up - 80, up + 80))
