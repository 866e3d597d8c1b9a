"""Chapter 9: the three step rules of § IV, raced by steps and by evaluations of ψ."""

from twostage_lab.workbook import drawing
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings
from twostage_lab.workbook.drawing import Demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import _race, town

RULES = ("exact", "halving", "first-decrease")


class StepRules(Lab):
    title = "three step rules in a race"
    controls = {**town.DEMAND, "start": town.START}
    presets = {
        "exact wins": {"start": "all solar"},
        "lucky step": {"mean": 110},
        "zigzag": {"mean": 40, "spread": 6},
        "jam": {"family": "discrete", "spread": 16},
    }
    panels = {
        "steps": Panel(
            (76, 42, 16, 26),
            title="By steps",
            xlabel="steps k",
            ylabel="gap, % of ψ",
            xlim=(-0.5, _race.RACE_STEPS + 0.5),
            xticks=range(0, _race.RACE_STEPS + 1, 5),
        ),
        "work": Panel(
            (76, 42, 16, 26), title="By work", xlabel="evaluations of ψ", ylabel="gap, % of ψ"
        ),
    }

    def draw(self, s: Settings) -> str:
        psi = self.keep(town.town_cost, Demand.of(s))
        runners = [self.keep(_race.Runner.of, psi, rule, s.start) for rule in RULES]
        for name, ax in self.axes.items():
            self.backdrop(ax, _race.paint_race, runners, name == "work")
        most = max(200, drawing.round_up(max(runner.evaluations[-1] for runner in runners)))
        self.axes["work"].set_xlim(-0.03 * most, 1.03 * most)
        self.legend(self.axes["steps"], _race.race_legend(runners), ncols=3)
        return " ".join(runner.standing() for runner in runners)
