"""What the two labs of chapter 10 draw, and what the chapter says about them."""

import numpy as np
import pytest

import twostage_lab as tl
from tests.workbook.lab_checks import drag, spots
from twostage_lab.workbook import open_lab, palette
from twostage_lab.workbook.drawing import TRIANGLE, spaced
from twostage_lab.workbook.drawing.demand import Demand
from twostage_lab.workbook.labs import projection, three_starts, town


@pytest.fixture(scope="module")
def lab():
    lab = open_lab("projection")
    yield lab
    lab.close()


def lines(lab, style):
    look = style["color"], style.get("marker", "None")
    return [
        a.get_xydata() for a in lab.axes["set"].lines if (a.get_color(), a.get_marker()) == look
    ]


def shown(lab):
    """The walk from the point that the lab has drawn."""
    psi = projection.town_psi(Demand("normal", (lab.values["mean"], 70), (12, 12)))
    return projection.walk(psi, TRIANGLE.lift(lines(lab, palette.CURRENT)[0][0]).round(9))


def gap(walk):
    return (walk.x - walk.best) @ walk.g


@pytest.mark.parametrize(("solar", "biogas"), [(60, 30), (10, 80), (15, 10), (50, 5)])
def test_the_walk_crosses_the_levels_at_a_right_angle_and_ends_on_an_edge(lab, solar, biogas):
    lab.reset()
    lab.set(solar=solar, biogas=biogas)
    walk = shown(lab)
    s = walk.g.mean() - walk.g
    y = TRIANGLE.lift(lines(lab, projection.Y)[0][0])
    assert y == pytest.approx(walk.x + s / (-s / walk.x).max(), abs=1e-7)
    ray = np.diff(lines(lab, projection.RAY)[0], axis=0)[0]
    levels = lines(lab, projection.LEVEL)
    assert len(levels) == 9
    assert [(a - b) @ ray for a, b in levels] == pytest.approx([0] * 9, abs=1e-7)
    assert np.count_nonzero(walk.y) == 2 and walk.start == pytest.approx(walk.best)


def test_dragging_takes_x_from_the_optimum_and_the_spots_give_the_objective(lab):
    lab.set("optimum inside")
    drag(lab, "x", TRIANGLE.flat([12, 21, 67]))
    assert not lab.values["optimal"] and lab.caption.startswith("At x = (12, 21, 67)")
    g = tl.ExpectedCost(tl.examples.heat_and_power(), points=projection.POINTS).gradient(
        [12, 21, 67]
    )
    said = {
        key: float(text.split()[-1].replace("−", "-")) for key, text in spots(lab, "set").items()
    }
    assert [said[name] for name in ("solar", "biogas", "wood")] == pytest.approx(100 * g, abs=0.5)
    assert 100 * g.min() < said["y"] < said["x"]


@pytest.mark.parametrize(("preset", "pivot"), [("zero step", False), ("stuck in a corner", True)])
def test_a_step_of_length_zero_at_a_point_that_is_not_optimal(lab, preset, pivot):
    lab.set(preset)
    walk = shown(lab)
    assert walk.length == 0 and gap(walk) > 10
    assert "λ = 0 " in lab.caption and ("a pivot" in lab.caption) == pivot


def test_s_vanishes_at_an_optimum_inside_but_not_on_an_edge(lab):
    lab.set("optimum inside")
    walk = shown(lab)
    assert walk.x.min() > 10 and np.abs(walk.s).max() < 1e-3
    lab.set("optimum on an edge")
    walk = shown(lab)
    assert walk.x[2] == 0 and gap(walk) < 0.02
    assert walk.s[2] < -1 and walk.s[0] == pytest.approx(walk.s[1], abs=1e-3)


def test_the_bars_fill_their_axes_and_add_up_the_steps():
    lab = open_lab("three_starts")
    steps = [line.get_ydata()[1:].sum() for line in lab.axes["each"].lines]
    tops = [bar.get_y() + bar.get_height() for bar in lab.axes["total"].patches]
    assert tops == steps and max(tops) > 0.8 * lab.axes["total"].get_ylim()[1]
    assert set(spots(lab, "total")) == set(spots(lab, "each"))


def test_crowded_curves_are_named_beyond_their_ends_and_in_their_order():
    lab = open_lab("three_starts", "nearly square")
    cell = lab.canvas.cells["each"]
    names = "projected", "previous", "+ moves", "cold"
    boxes = [next(box for text, box in cell.written if text == name) for name in names]
    assert min(box.x0 for box in boxes) > cell.ax.transData.transform((three_starts.STEPS, 0))[0]
    assert (np.diff([box.y0 for box in boxes]) > 0).all()


def test_spaced_names_move_no_more_than_they_must():
    assert spaced([9, 5, 5], 2, 0, 20) == pytest.approx([9, 4, 6])
    assert spaced([0, 0, 20], [2, 4, 2], 0, 20) == pytest.approx([1, 4, 19])


def test_the_counts_are_those_of_solve():
    problem = three_starts.region(6, 24, 2, "normal", 12)
    found = three_starts.counts(problem, inside=False)
    for pivots, start in zip(found, ["cold", "previous", "projected"], strict=False):
        steps = tl.solve(problem, "exact", max_iter=10, lp_start=start, points=town.POINTS).steps
        assert pivots.tolist() == [step.pivots for step in steps]
    assert found[3].tolist() == [step.moves for step in steps]


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_projected_start_saves_pivots_and_spends_more_on_moves(number):
    found = three_starts.counts(three_starts.region(10, 30, number, "normal", 12), inside=False)
    cold, previous, projected, moves = found[:, 1:].sum(axis=1)
    assert projected < previous < cold and previous < projected + moves
    assert found[0, 0] == found[1, 0]


def test_with_one_row_the_previous_vertex_is_one_pivot_away():
    found = three_starts.counts(three_starts.region(1, 30, 1, "normal", 12), inside=False)
    assert found[1, 1:].max() == 1


@pytest.mark.parametrize("rows", [10, 15])
def test_from_inside_each_program_takes_as_many_moves_as_the_set_has_dimensions(rows):
    found = three_starts.counts(three_starts.region(rows, 60, 1, "normal", 12), inside=True)
    assert found[3].tolist() == [60 - rows] * 11
    assert rows > 10 or found[2:].sum() > found[0].sum()
