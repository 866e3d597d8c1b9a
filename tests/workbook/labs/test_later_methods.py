"""The labs of chapter 11, and what the chapter says about them."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

from twostage_lab.workbook.drawing import TRIANGLE
from twostage_lab.workbook.drawing.demand import Demand
from twostage_lab.workbook.labs import _race, town
from twostage_lab.workbook.labs.later_methods import LaterMethods, model
from twostage_lab.workbook.labs.samples import SAMPLES, solve_samples


def race(preset):
    s = town.settings(LaterMethods, preset)
    psi = town.town_cost(Demand.of(s))
    return psi, [_race.Runner.of(psi, m, s.start) for m in ("exact", "pairwise", "l-shaped")]


def cost(spread=12):
    return town.town_cost(Demand("normal", (80, 70), (spread, spread)))


@pytest.mark.parametrize("preset", LaterMethods.presets)
def test_the_model_lies_below_psi_and_the_next_plan_minimises_it(preset):
    psi, (*_, cuts) = race(preset)
    steps, plans = cuts.result.steps, TRIANGLE.lift(TRIANGLE.mesh(15).reshape(-1, 2))
    assert (model(steps, plans) <= psi(plans) + 1e-8).all()
    for k in range(1, len(steps)):
        assert model(steps[:k], steps[k].x) == pytest.approx(steps[k - 1].lower_bound)
        assert model(steps[:k], plans).min() >= steps[k - 1].lower_bound - 1e-6


def test_inside_the_triangle_cuts_save_evaluations_and_not_steps():
    _, (exact, pairwise, cuts) = race("to the end")
    start, corner = cuts.result.steps[:2]
    assert corner.x.max() == pytest.approx(100) and corner.value > start.value
    assert exact.result.success and cuts.result.success
    assert exact.result.nit <= min(pairwise.result.nit, cuts.result.nit) + 2
    assert 3 * cuts.evaluations[-1] < min(exact.evaluations[-1], pairwise.evaluations[-1])


def test_the_later_methods_reach_the_edge():
    _, (exact, *later) = race("zigzag")
    assert not exact.result.success and exact.result.x[1] > 1
    assert all(runner.result.success and runner.result.x[1] < 1e-9 for runner in later)


def test_only_cuts_pass_a_kink():
    _, (*others, cuts) = race("jam")
    assert cuts.result.success
    assert all(r.stuck and r.result.fun > cuts.result.fun + 1 for r in others)


def test_each_claim_is_the_optimum_of_an_extensive_form():
    problem, size = cost().problem, 12
    demands = problem.sample(SAMPLES * size, seed=3)[1].reshape(size, SAMPLES, 2)
    first = np.vstack([problem.A1, *[problem.A_mean] * size])
    second = np.vstack([np.zeros(6 * size), block_diag(*[problem.M] * size)])
    costs = np.r_[problem.c_mean, np.tile(problem.q, size) / size]
    for i, claim in enumerate(solve_samples(problem, size, 3)[1]):
        whole = linprog(costs, A_eq=np.hstack([first, second]), b_eq=np.r_[100, *demands[:, i]])
        assert claim == pytest.approx(whole.fun, rel=1e-5)


def test_claims_are_optimistic_and_plans_get_accurate_sooner():
    psi = cost()
    least = town.optimum(psi).value

    def errors(size, batches):
        plans, claims = zip(*(solve_samples(psi.problem, size, i) for i in batches), strict=True)
        return np.concatenate(claims) - least, psi(np.vstack(plans)) - least

    claims, losses = errors(4, range(1, 11))
    assert claims.mean() < 0 < claims.max() and losses.min() > -1e-3
    later_claims, later_losses = errors(400, range(1, 4))
    assert 5 < claims.std() / later_claims.std() < 20
    assert 40 < losses.mean() / later_losses.mean() < 250


def test_a_larger_spread_scatters_the_plans():
    narrow, wide = (solve_samples(cost(sd).problem, 24, 1)[0].std(axis=0).sum() for sd in (6, 24))
    assert wide > 2 * narrow
