"""The labs of chapter 2, and what the text says about them."""

import itertools
import random

import numpy as np
import pytest
from scipy.optimize import linprog

import twostage_lab as tl
from twostage_lab.workbook import open_lab
from twostage_lab.workbook.controls import Settings
from twostage_lab.workbook.drawing import TRIANGLE
from twostage_lab.workbook.drawing.demand import Demand
from twostage_lab.workbook.labs import free_gain, kink, no_limit, repair_cone
from twostage_lab.workbook.labs.town import TOWN

FAMILIES = ["normal", "uniform", "triangular", "lognormal", "discrete"]
NO_BUYER = [True, True, True, False, False, True]


def demand(family="normal", mean=80, spread=12):
    return Demand(family, (mean, 70), (spread, spread))


def test_the_walls_of_each_cone_agree_with_a_linear_program():
    rng = np.random.default_rng(0)
    for allowed in itertools.product([False, True], repeat=6):
        M = TOWN.M * allowed
        for d in [*rng.integers(-2, 3, (3, 2)), TOWN.M[:, rng.integers(6)]]:
            inside = (repair_cone.walls(M) @ d <= 0).all()
            assert inside == linprog(np.zeros(6), A_eq=M, b_eq=d).success, (allowed, d)


def test_the_triangle_is_all_blue_just_when_v1_holds_and_the_witness_is_in_sight():
    rng, verdicts = random.Random(0), set()
    for _ in range(120):
        allowed = [rng.random() < 0.65 for _ in range(6)]
        b = demand(rng.choice(FAMILIES), rng.choice([40, 80, 170, 180]), rng.choice([0, 1, 12, 30]))
        problem = repair_cone.with_repairs(b, allowed)
        verdict, safe = tl.check_assumptions(problem).V1, repair_cone.safe_plans(problem.M, b)
        assert verdict.holds == np.array_equal(safe, TRIANGLE.polygon), (allowed, b)
        verdicts.add(verdict.holds)
        if not verdict.holds:
            x, d = verdict.witness["x"], repair_cone.in_sight(verdict.witness["d"])
            box = np.tensordot(x / 100, repair_cone.extreme_shortfalls(b), 1)
            assert (box.min(axis=0) - 1e-9 <= d).all() and (d <= box.max(axis=0) + 1e-9).all()
            assert (repair_cone.walls(problem.M) @ d > 0).any()
            low, high = np.transpose([repair_cone._XLIM, repair_cone._YLIM])
            assert (low < d).all() and (d < high).all(), (allowed, b, d)
    assert verdicts == {True, False}


@pytest.mark.parametrize("family", ["uniform", "triangular", "discrete"])
def test_the_outline_holds_the_years_of_the_town_and_is_nearly_reached(family):
    A, b, _ = tl.examples.heat_and_power(demand(family).b()).sample(20_000)
    boxes = repair_cone.extreme_shortfalls(demand(family))
    for x, box in zip(repair_cone.CORNERS, boxes, strict=True):
        d = b - A @ x
        room = np.array([d.min(axis=0) - box.min(axis=0), box.max(axis=0) - d.max(axis=0)])
        assert room.min() >= 0 and room.max() < 6


def test_without_a_buyer_only_much_wood_is_safe_unless_the_town_is_always_short():
    M = TOWN.M * NO_BUYER
    x = TRIANGLE.lift(repair_cone.safe_plans(M, demand("uniform")))
    assert x[:, 2].min() > 60
    assert (1.2 * x @ TOWN.A_mean[0]).max() == pytest.approx(80 - 12 * 3**0.5)
    assert len(repair_cone.safe_plans(M, demand("normal", 170))) == 0
    A, b, _ = repair_cone.with_repairs(demand("normal", 170), NO_BUYER).sample(100)
    assert all((b - A @ x)[:, 0].min() > 0 for x in repair_cone.CORNERS)


def test_there_is_a_z_just_when_none_of_the_five_loops_earns_money():
    loops, rng, seen = np.array(list(free_gain.LOOPS.values())), random.Random(0), set()
    assert not (loops @ TOWN.M.T).any()
    for _ in range(100):
        q = np.array([rng.randint(-10, 25) for _ in range(6)])
        exists = linprog([0, 0], TOWN.M.T, q, bounds=(None, None)).success
        assert exists == ((loops @ q).min() >= 0)
        seen.add(exists)
    assert seen == {True, False}


def test_any_two_of_the_red_lines_leave_room():
    q = free_gain.prices(Settings(**free_gain.FreeGain.presets["engine for profit"]))
    for rows in [2, 4], [2, 5], [4, 5], [2, 4, 5]:
        found = linprog([0, 0], TOWN.M.T[rows], q[rows], bounds=(None, None))
        assert found.success == (len(rows) == 2)


@pytest.mark.parametrize("price", [0, 2, 6.5, 7, 9])
def test_far_out_solar_costs_its_rent_less_its_sales(price):
    problem = no_limit.solar_only(demand(spread=30), price)
    values, slopes = no_limit.curves(demand(spread=30), price)
    assert tl.ExpectedCost(problem).gradient([1e4])[0] == pytest.approx(7 - price, abs=1e-9)
    chords = np.diff(values) / np.diff(no_limit.SOLAR)
    assert (slopes[:-1] - 1e-9 <= chords).all() and (chords <= slopes[1:] + 1e-9).all()
    assert (slopes < 0).all() == (price >= 7)
    verdicts = tl.check_assumptions(problem)
    assert (verdicts.V2.holds, verdicts.V3.holds) == (True, False)


def test_at_break_even_psi_stays_above_the_cost_of_the_mean_demand():
    values, _ = no_limit.curves(demand(spread=30), 7)
    far = tl.ExpectedCost(no_limit.solar_only(demand(spread=30), 7), points=256)([1e4])
    assert far == pytest.approx(7 * 80, abs=0.5) and 0 < values.min() - far < 1


def line(b, random_A=0):
    return kink.curves(tl.ExpectedCost(tl.examples.heat_and_power(b.b(), random_A), points=512))


def test_spread_turns_the_jump_into_a_ramp_and_moves_the_lowest_point_right():
    curves = [line(demand(spread=spread)) for spread in (0, 2, 12, 30)]
    assert curves[0][1] == pytest.approx(np.where(kink.BIOGAS < 25, -14.2, 5))
    steepest = [np.diff(slopes).max() for _, slopes in curves]
    assert steepest[1] < 1.2 and (np.diff(steepest) < 0).all()
    assert (np.diff([values.argmin() for values, _ in curves]) > 0).all()
    assert all(np.diff(slopes).min() > -1e-9 for _, slopes in curves)


def test_scenarios_leave_kinks_and_a_random_A_does_not():
    values, slopes = line(demand("discrete"))
    assert 3 <= np.count_nonzero(np.diff(slopes) > 1e-9) <= 12
    assert np.diff(slopes[values.argmin() - 1 : values.argmin() + 2]).max() > 1
    assert np.diff(line(demand(spread=0), 1)[1]).max() < 0.6


@pytest.mark.parametrize(
    ("name", "holding"),
    [
        ("repair_cone", {"bounded demand", "always short"}),
        ("free_gain", {"break even"}),
        ("no_limit", set()),
        ("kink", {"the town"}),
    ],
)
def test_the_presets_at_which_the_assumption_holds(name, holding):
    lab = open_lab(name)
    for preset in lab.presets:
        lab.set(preset)
        assert lab.caption[4:9] == ("holds" if preset in holding else "fails"), preset
    lab.close()
