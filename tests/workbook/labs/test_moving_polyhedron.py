"""The lab on a random q and M, against the repair's own LP."""

from itertools import product

import numpy as np
import pytest

import twostage_lab as tl
from tests.peers import lp_value
from tests.workbook.lab_checks import drag, handles
from twostage_lab.workbook import open_lab
from twostage_lab.workbook.labs.moving_polyhedron import costs_by_price, vertices


def repairs(price, heat):
    return np.array([[1, 0, 1, -1, -1, 0], [0, 1, 1, heat, 0, -1]]), [price, 10, 26, 8, -2, 0]


def repair_cost(price, heat, d):
    M, q = repairs(price, heat)
    return lp_value(q, M, d)


def test_the_corners_drawn_are_the_vertices_of_8():
    for price, heat in product([8, 12, 16, 20, 26], [1.25, 2, 3, 4]):
        drawn, listed = vertices(price, heat), tl.dual_vertices(*repairs(price, heat)).z
        assert sorted(drawn.round(6).tolist()) == sorted(listed.round(6).tolist())


def test_the_curve_is_the_cheapest_repair_at_each_price():
    rng = np.random.default_rng(0)
    for heat in np.arange(1.25, 4.1, 0.25):
        d = rng.integers(-5, 16, 2)
        curve = costs_by_price(heat, d)
        for price in rng.uniform(8, 26, 4):
            assert np.interp(price, *curve.T) == pytest.approx(repair_cost(price, heat, d))


@pytest.mark.parametrize(
    ("preset", "verdict"),
    [("usual year", "right"), ("dear power", "too low"), ("better pump", "too high")],
)
def test_the_caption_compares_the_true_cost_with_the_usual_one(preset, verdict):
    lab = open_lab("moving_polyhedron", preset)
    s = lab.values
    d = s["power"], s["heat"]
    assert f"the repair costs {repair_cost(s['buy'], s['pump_heat'], d):.4g}." in lab.caption
    assert f"(9) gives {repair_cost(20, 2, d):.4g}," in lab.caption and verdict in lab.caption


def test_each_edge_follows_its_handle():
    lab = open_lab("moving_polyhedron")
    drag(lab, "edge", (23, 0))
    drag(lab, "pump", (4, 8))
    assert (lab.values["buy"], lab.values["pump_heat"]) == (23, 1.5)
    assert handles(lab)["pump"][1] == pytest.approx([4, 8], abs=0.05)
