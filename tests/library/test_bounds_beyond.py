"""`bounds` with a random q or M and with CVaR, against published values and linprog."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import block_diag
from scipy.optimize import linprog

import twostage_lab as tl
from tests.library.test_report import shop


def test_two_products_with_random_prices_have_the_published_evpi():
    model = tl.Model()
    q1, q2, d1, d2 = tl.Scenarios([[24, 28, 500, 100], [28, 32, 300, 300]], [0.4, 0.6])
    x1, x2 = model.first_stage(["x1", "x2"], lower=[40, 20])
    y1, y2 = model.second_stage(["y1", "y2"], upper=[d1, d2])
    model.add(x1 + x2 <= 120)
    model.add(6 * y1 + 10 * y2 <= 60 * x1)
    model.add(8 * y1 + 5 * y2 <= 80 * x2)
    model.minimize(100 * x1 + 150 * x2 - q1 * y1 - q2 * y2)
    found = tl.bounds(model)
    assert (found.optimum, found.evpi) == pytest.approx((-855.833333, 662.916667))
    assert "γ₀ is no bound" in repr(found)
    assert tl.evaluate(model, found.solution).fun == pytest.approx(-855.833333)


def test_foresight_is_worth_nothing_to_the_shop_that_fears_only_rain():
    found = tl.bounds(shop(cvar=0.8))
    # The mean demand is 365, and on a rainy day 165 of that order go back.
    assert (found.optimum, found.wait_and_see, found.psi_x0) == pytest.approx((5600, 5600, 3950))
    assert (found.vss, found.evpi) == pytest.approx((1650, 0))


def least(p, c, A, b, M, q, level, weight, x=(0, 10)):
    """The least mix of mean and CVaR, over x, each scenario's y, its excess, and the quantile."""
    count, n1 = c.shape
    costs = np.hstack([c, block_diag(*q)])
    rows = np.hstack([np.vstack(A), block_diag(*M), np.zeros((b.size, count + 1))])
    excess = np.hstack([costs, -np.eye(count), -np.ones((count, 1))])
    aim = np.concatenate([(1 - weight) * p @ costs, weight * p / (1 - level), [weight]])
    plan = [x] * n1 if isinstance(x, tuple) else list(zip(x, x, strict=True))
    ranges = [*plan, *[(0, None)] * (q.size + count), (None, None)]
    return linprog(aim, excess, np.zeros(count), rows, b.ravel(), ranges).fun


@pytest.mark.parametrize("seed", range(8))
def test_random_problems_agree_with_linprog(seed):
    rng, level, weight = np.random.default_rng(seed), 0.7, [0, 0.4, 1, 0.8][seed % 4]
    p, draws = rng.dirichlet(np.ones(5)), rng.uniform(0.5, 2, (5, 6))
    draws[:, 4:] = 1 if seed % 4 == 3 else draws[:, 4:]  # a CVaR alone

    def data(c, a, b1, b2, m, q):
        M = [[m, 0, 1, -1, 0], [0, 1, 1, 0, -1]]
        return [c, 1], [[a, 0.3], [0.2, 1]], [4 * b1, 3 * b2], M, [4 * q, 3, 6, 0.5, 0.2]

    model, (c, A, b, M, q) = tl.Model(), data(*tl.Scenarios(draws, p))
    x, y = model.first_stage(["a", "b"], upper=10), model.second_stage(list("vwxyz"))
    for i in range(2):
        model.add(x @ np.array(A[i]) + y @ np.array(M[i]) == b[i])
    model.minimize(x @ np.array(c) + y @ np.array(q), cvar=level, weight=weight)
    found = tl.bounds(model)

    each = [np.array(part, float) for part in zip(*(data(*row) for row in draws), strict=True)]
    optimum, psi_x0 = least(p, *each, level, weight), least(p, *each, level, weight, found.x0)
    own = np.array([least(np.ones(1), *(part[[s]] for part in each), 0, 0) for s in range(5)])
    tail = min(t + p @ np.maximum(own - t, 0) / (1 - level) for t in own)
    foreseen = (1 - weight) * p @ own + weight * tail
    assert (found.optimum, found.wait_and_see) == pytest.approx((optimum, foreseen))
    assert (found.vss, found.evpi) == pytest.approx(
        (psi_x0 - optimum, optimum - foreseen), abs=1e-7
    )
    assert tl.evaluate(model, found.x0).fun == pytest.approx(psi_x0)


def test_a_sampled_cvar_is_within_its_errors():
    model = tl.Model()
    x, short = model.first_stage("x"), model.second_stage("short")
    model.add(x + short >= stats.uniform(0, 100))
    model.minimize(x + 4 * short, cvar=0.8)
    found = tl.bounds(model, points=1024)
    # The worst fifth is a newsvendor on 80 to 100.
    for name, truth in ("optimum", 97.5), ("psi_x0", 210), ("wait_and_see", 90), ("evpi", 7.5):
        error = getattr(found, f"{name}_error")
        assert getattr(found, name) == pytest.approx(truth, abs=4 * error)
        assert error < 0.5


def test_a_continuous_c_beside_a_random_q_leaves_the_optimum_exact():
    demand, price = tl.Scenarios([[1, 3], [2, 5]])
    found = tl.bounds(
        tl.Problem([stats.uniform(0.5)], None, None, [[1]], [demand], [[1, -1]], [price, 0])
    )
    assert (found.optimum, found.psi_x0, found.optimum_error) == pytest.approx((2, 2.75, 0))
    assert found.wait_and_see == pytest.approx(1.5, abs=4 * found.wait_and_see_error)
