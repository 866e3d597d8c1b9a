"""The labs of chapters 0 and 1, and what the text says about them."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import twostage_lab as tl
from twostage_lab.workbook import open_lab
from twostage_lab.workbook.drawing.demand import Demand
from twostage_lab.workbook.labs import one_repair, total_cost
from twostage_lab.workbook.labs.town import PHI, TOWN, cost_in_the_mean_year, plans

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"


def at_spread(spread):
    return plans(Demand("normal", (80, 70), (spread, spread)), 1.0)


def test_the_first_chapter_links_to_every_chapter():
    links = set(
        re.findall(r"\((\d\d_\w+\.ipynb)\)", (NOTEBOOKS / "00_start_here.ipynb").read_text("utf-8"))
    )
    assert sorted(int(name[:2]) for name in links) == list(range(13))


def test_the_tables_of_the_story_are_the_town():
    text = (NOTEBOOKS / "01_two_stage_problem.ipynb").read_text("utf-8").replace("−", "-")
    rows = re.findall(r'"\| (?:costs|gives|adds)[^|]*\|(.*)\|', text)
    expected = [TOWN.c_mean, *TOWN.A_mean, TOWN.q, *TOWN.M]
    assert [[float(cell) for cell in row.split("|")] for row in rows] == [list(r) for r in expected]


def test_both_plans_agree_with_the_extensive_form():
    known = plans(Demand("discrete", (80, 70), (12, 12)), 0.0)
    p, A, b, _ = known.psi.problem.scenarios()
    rows = np.block([[TOWN.A1, np.zeros((1, 54))], [np.vstack(A), np.kron(np.eye(9), TOWN.M)]])
    direct = linprog([*TOWN.c_mean, *np.kron(p, TOWN.q)], A_eq=rows, b_eq=[100, *b.ravel()])
    assert known.psi(known.best) == pytest.approx(direct.fun, rel=1e-5)
    assert TOWN.A_mean @ known.for_the_mean == pytest.approx(TOWN.b_mean)


def test_spread_moves_the_best_plan_from_wood_to_biogas_and_leaves_the_other():
    known = [at_spread(spread) for spread in (0, 12, 24, 30)]
    solar, biogas, wood = np.transpose([k.best for k in known])
    assert (np.diff(biogas) > 2).all() and (np.diff(wood) < -2).all() and np.ptp(solar) < 2
    assert biogas[1:3] == pytest.approx([35, 43], abs=0.7)
    assert all(k.for_the_mean == pytest.approx([43.75, 25, 31.25]) for k in known)


@pytest.mark.parametrize(
    ("preset", "average", "mean_year"),
    [("plan for the mean", 839, 706), ("best plan", 818, 754), ("nothing random", 706, 706)],
)
def test_the_lab_shows_the_costs_that_the_text_quotes(preset, average, mean_year):
    lab = open_lab("total_cost", preset)
    assert f"ψ(x) = {average}, against {mean_year} in the mean year" in lab.caption
    lab.close()


def test_the_chain_of_repairs_is_cheapest_and_has_at_most_two_links():
    for d in itertools.product([-30, -10, 0, 5, 20, 30], repeat=2):
        y = one_repair.cheapest_repair(np.array(d, float))
        assert TOWN.M @ y == pytest.approx(d) and np.count_nonzero(y > 1e-9) <= 2
        assert TOWN.q @ y == pytest.approx(PHI(d))
    assert one_repair.cheapest_repair(np.array([-20, 20])) == pytest.approx([0, 0, 0, 10, 10, 0])


def test_a_missing_unit_of_power_costs_more_and_more():
    slopes = np.diff(PHI([(power, 10) for power in range(-30, 31)])).round(9)
    assert [slope for slope, _ in itertools.groupby(slopes)] == [2, 12, 16, 20]
    lab = open_lab("one_repair")
    assert [text.get_text() for text in lab.axes["cost"].texts] == ["2", "12", "16", "20"]
    lab.close()


@pytest.mark.parametrize("family", ["normal", "uniform", "triangular", "lognormal", "discrete"])
def test_the_histogram_has_the_mean_psi_which_the_mean_year_never_exceeds(family):
    psi = plans(Demand(family, (90, 70), (20, 20)), 1.0).psi
    for x in np.array([[50.0, 10, 40], [0, 100, 0], [0, 0, 100]]):
        _, total = total_cost.years(psi.problem, x)
        assert abs(total.mean() - psi(x)) < 4 * total.std() / len(total) ** 0.5
        assert cost_in_the_mean_year(psi.problem, x) <= psi(x)


def test_biogas_trims_the_dear_years_and_the_best_plan_keeps_a_reserve():
    known = at_spread(12)
    (d, few), (moved, more), (_, only) = (
        total_cost.years(TOWN, np.array(x, float))
        for x in ([50, 10, 40], [50, 30, 20], [0, 100, 0])
    )
    assert (moved - d).mean(axis=0) == pytest.approx([-20, -4], abs=0.2)
    assert np.quantile(more, 0.95) < np.quantile(few, 0.95) and more.min() > few.min()
    assert only.std() < 50 and only.mean() > 1000
    _, total = total_cost.years(TOWN, known.for_the_mean)
    saved, added = np.quantile(total, [0.05, 0.95]) - 706.25
    assert -60 < saved < -24 and added > 200
    d, _ = total_cost.years(TOWN, known.best)
    assert np.mean(d[:, 0] < 0) == pytest.approx(0.75, abs=0.04)


def test_the_table_of_two_years():
    two = tl.examples.heat_and_power([tl.Scenarios([70, 90]), 70], random_A=0)
    x = np.array([[43.75, 25, 31.25], [43.75, 35, 21.25]])
    assert tl.ExpectedCost(two)(x) == pytest.approx([796.25, 756.25])
    assert [cost_in_the_mean_year(two, plan) for plan in x] == pytest.approx([706.25, 756.25])
