"""Chapter 0: the best plan moves away from the plan for the mean as the future gets less sure."""

from twostage_lab.workbook import drawing, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Settings
from twostage_lab.workbook.drawing import DEMAND_CONTROLS, RANDOM_A, Demand, paint_demand
from twostage_lab.workbook.lab import Lab
from twostage_lab.workbook.labs import town


class Tour(Lab):
    title = "a first look at the town"
    controls = {**DEMAND_CONTROLS, "random_A": RANDOM_A}
    presets = {
        "nothing random": {"spread": 0, "random_A": 0.0},
        "wide spread": {"spread": 30},
        "more power": {"mean": 110},
    }
    panels = {
        "demand": town.DEMAND_PANEL,
        "set": Panel(axis=False, aspect="equal", title="Every plan (paler is cheaper)"),
        "cost": Panel(
            title="What the plans cost",
            ylabel="cost a year",
            xlim=(-0.55, 2.55),
            ylim=(0, 1600),
            xticks=[0, 1, 2],
            xticklabels=[
                "mean plan,\nmean year",
                "mean plan,\non average",
                "best plan,\non average",
            ],
        ),
    }
    widths = (300, 330, 330)

    def draw(self, s: Settings) -> str:
        demand = Demand.of(s)
        known = self.keep(town.plans, demand, s.random_A)
        psi, x0, best = known
        self.backdrop(self.axes["demand"], paint_demand, demand)
        self.backdrop(self.axes["set"], town.paint_plans, known)
        self.legend(self.axes["set"], town.PLANS, loc="lower center")
        costs = [town.cost_in_the_mean_year(psi.problem, x0), psi(x0), psi(best)]
        colors = [style["color"] for style in (palette.LOWER_BOUND, *town.PLANS.values())]
        self.axes["cost"].bar(range(3), costs, 0.6, color=colors)
        for place, cost in enumerate(costs):
            drawing.label(self.axes["cost"], f"{cost:.0f}", (place, cost), dy=3)
        opening = f"The plan for the mean is (solar, biogas, wood) = {town.shares(x0)}."
        if s.spread == 0 and s.random_A == 0:
            return f"{opening} Nothing is random, so it is the best plan, and costs {costs[0]:.0f}."
        return (
            f"{opening} It costs {costs[0]:.0f} in the mean year, and {costs[1]:.0f} on average "
            f"over all years. The best plan is {town.shares(best)}, with {costs[2]:.0f} on average."
        )
