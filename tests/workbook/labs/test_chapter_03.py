"""What the labs of chapter 3 draw, and what the chapter says about them."""

import numpy as np
import pytest

from tests.workbook.lab_checks import assert_sound, drag, handles, spots
from twostage_lab.workbook import open_lab
from twostage_lab.workbook.exercises.ch03 import EXERCISES

M = np.array([[1.0, 2.0], [1.0, 2.0]])


@pytest.fixture(scope="module")
def penrose():
    lab = open_lab("penrose")
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def rank_drop():
    lab = open_lab("rank_drop")
    yield lab
    lab.close()


def marker(lab, panel, shape):
    (line,) = [line for line in lab.axes[panel].lines if line.get_marker() == shape]
    return line.get_xydata()[0]


@pytest.mark.parametrize("broken", [None, *"αβγδ"])
def test_each_condition_fails_alone(penrose, broken):
    penrose.set(f"only {broken} fails" if broken else "pseudoinverse")
    X = np.reshape([penrose.values[name] for name in ("x11", "x12", "x21", "x22")], (2, 2))
    sides = [(M @ X @ M, M), (X @ M @ X, X), ((M @ X).T, M @ X), ((X @ M).T, X @ M)]
    expected = [letter != broken for letter in "αβγδ"]
    assert [np.allclose(*pair) for pair in sides] == expected
    assert [
        "holds" in text.get_text() for text in penrose.axes["conditions"].texts[1::2]
    ] == expected


@pytest.mark.parametrize("d", [(4, 1), (-3, 2), (2, 2)])
def test_the_pseudoinverse_puts_both_squares_on_the_least_squares_stars(penrose, d):
    penrose.set("pseudoinverse", power=d[0], heat=d[1])
    y = np.linalg.lstsq(M, np.array(d, float))[0]
    for shape in "s*":
        assert marker(penrose, "y", shape) == pytest.approx(y)
        assert marker(penrose, "d", shape) == pytest.approx(M @ y)


def test_each_failure_looks_as_the_table_says(penrose):
    penrose.set("only α fails", heat=4)
    assert marker(penrose, "d", "s") == pytest.approx([0, 0])
    penrose.set("only β fails")
    assert marker(penrose, "y", "D") == pytest.approx(marker(penrose, "y", "*"))
    assert np.linalg.norm(marker(penrose, "y", "s") - marker(penrose, "y", "*")) > 1
    penrose.set("only γ fails")
    assert abs((marker(penrose, "d", "s") - marker(penrose, "d", "o")) @ M[:, 0]) > 1
    penrose.set("only δ fails")
    square, star = marker(penrose, "y", "s"), marker(penrose, "y", "*")
    assert M @ square == pytest.approx(M @ star)
    assert np.linalg.norm(square) > np.linalg.norm(star) + 1


def test_an_X_can_suit_one_d_without_being_the_pseudoinverse(penrose):
    penrose.set("pseudoinverse", x11=0.15, x12=-0.1, x21=0.25, x22=0)
    for panel in "dy":
        assert marker(penrose, panel, "s") == pytest.approx(marker(penrose, panel, "*"))
    assert "not M⁺" in penrose.caption


def test_a_condition_may_be_named_by_its_letter():
    def right(answer):
        return EXERCISES["3.1"].judge(answer).status == "right"

    assert all(map(right, ["delta", "Delta", "δ", "(δ)", "(5δ)"]))
    assert not any(map(right, ["γ", "gamma", "", 4]))


def test_the_solution_runs_away_and_jumps_back(rank_drop):
    rank_drop.set("nearly parallel")
    assert "(−78, 40)" in rank_drop.caption
    assert np.array([[1, 2], [1, 2.05]]) @ [-78, 40] == pytest.approx(marker(rank_drop, "d", "o"))
    rank_drop.set("no solution")
    assert "no solution" in rank_drop.caption
    assert marker(rank_drop, "y", "*") == pytest.approx([0.6, 1.2])
    assert marker(rank_drop, "d", "*") == pytest.approx([3, 3])


@pytest.mark.parametrize("v", [(4, 3), (-4, 4), (2, -4), (0, 0)])
def test_the_square_is_the_foot_of_the_perpendicular_from_v(rank_drop, v):
    rank_drop.set("many solutions", v1=v[0], v2=v[1])
    assert_sound(rank_drop)
    y = marker(rank_drop, "y", "s")
    assert M @ y == pytest.approx([4, 4])
    assert (y - v) @ [2, -1] == pytest.approx(0, abs=1e-12)


def test_dragged_rows_and_shortfall_give_the_clerk_s_answer(penrose):
    penrose.reset()
    drag(penrose, "row1", (0.01, -0.02))
    drag(penrose, "row2", (0.26, 0.24))
    drag(penrose, "d", (-3.1, 1.1))
    assert "(δ) alone" in penrose.caption
    assert spots(penrose, "y")["answer"] == "Xd = (0, −0.5)"
    assert spots(penrose, "d")["answer"] == "MXd = (−1, −1)"


@pytest.mark.parametrize(
    ("small", "large", "rank"),
    [
        ((2, 1), (3, 1.58), 1),
        ((2, 1), (3, 1.7), 2),
        ((1.5, 0.5), (3, 0.92), 1),
        ((1, 3), (4, 0), 2),
    ],
)
def test_dragged_columns_snap_to_parallel_and_give_the_least_squares_y(
    rank_drop, small, large, rank
):
    rank_drop.reset()
    drag(rank_drop, "small", small)
    drag(rank_drop, "large", large)
    drag(rank_drop, "d", (1, 0.5))
    columns = np.transpose([handles(rank_drop)[name][1] for name in ("small", "large")]).round(2)
    y, _, found, _ = np.linalg.lstsq(columns, [1, 0.5])
    assert found == rank and f"rank {rank}" in rank_drop.caption
    assert marker(rank_drop, "y", "*") == pytest.approx(y)


def test_a_point_beyond_the_edge_keeps_its_numbers_and_the_axes_hold_still(rank_drop):
    rank_drop.set("many solutions")
    limits = rank_drop.axes["y"].get_xlim()
    drag(rank_drop, "v", (4, -4))
    assert spots(rank_drop, "y")["y"] == "y = (5.6, −0.8)"
    assert rank_drop.axes["y"].get_xlim() == limits


def test_the_plane_of_d_holds_still_under_a_drag_and_widens_for_the_sliders(rank_drop):
    rank_drop.reset()
    ax = rank_drop.axes["d"]
    low, high = ax.get_xlim()
    drag(rank_drop, "d", (low, low))
    assert ax.get_xlim() == (low, high)
    rank_drop.set(power=-4, heat=-3)
    assert handles(rank_drop)["d"][1] == pytest.approx([-4, -3], abs=0.01)
