"""What the lab of chapter 7 draws, and what the chapter says about it."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import twostage_lab as tl
from tests.workbook.lab_checks import assert_sound
from twostage_lab.workbook import drawing, open_lab, palette
from twostage_lab.workbook.drawing import TRIANGLE
from twostage_lab.workbook.labs import town
from twostage_lab.workbook.labs.feasible_directions import run_at


@pytest.fixture(scope="module")
def lab():
    lab = open_lab("feasible_directions")
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def psi():
    return town.expected_cost(tl.examples.heat_and_power())


def drawn(lab, panel, style):
    """The points of the line or the markers with this style."""
    look = style["color"], style.get("marker", "None"), style.get("ls") == "none"
    lines = lab.axes[panel].lines
    lines = [a for a in lines if (a.get_color(), a.get_marker(), a.get_ls() == "None") == look]
    return lines[0].get_xydata()


@pytest.mark.parametrize("rule", ["exact", "halving", "first-decrease"])
def test_the_panels_show_psi_with_the_papers_lambda(lab, psi, rule):
    lab.set("halving", rule=rule, k=2)
    x, vertex, following = (
        TRIANGLE.lift(drawn(lab, "set", style)[0])
        for style in (palette.CURRENT, palette.VERTEX, palette.NEXT)
    )

    def along(lam):
        return psi(np.multiply.outer(lam, x) + np.multiply.outer(1 - lam, vertex))

    lam, values = drawn(lab, "segment", palette.PSI).T
    assert values == pytest.approx(along(lam))
    ((chosen, _),) = drawn(lab, "segment", palette.NEXT)
    assert following == pytest.approx(chosen * x + (1 - chosen) * vertex)
    best = minimize_scalar(along, bounds=(0, 1), options={"xatol": 1e-9})
    assert 1 - drawn(lab, "segment", palette.MINIMISER)[0, 0] == pytest.approx(1 - best.x, rel=0.01)
    slope = (along(1.0) - along(1 - 1e-7)) / 1e-7
    tangent = np.array([(1, psi(x)), (0, psi(x) - slope)])
    assert drawn(lab, "segment", palette.LOWER_BOUND) == pytest.approx(tangent, rel=1e-5)
    trials = drawn(lab, "segment", palette.TRIAL)
    assert 1 - trials[:, 0] == pytest.approx(0.5 ** np.arange(len(trials)))


def test_the_trials_shown_beside_an_exact_step_are_those_of_halving(psi):
    for step in town.run(psi, "halving", (100, 0, 0)).steps[:8]:
        made, shown = (drawing.profile(psi, step, rule).trials for rule in ("halving", "exact"))
        assert shown == pytest.approx(made)


def test_a_step_of_a_thousandth_stays_readable(lab):
    steps = run_at("halving").steps[:-1]
    k = int(np.argmax([step.lam for step in steps]))
    assert 1 - steps[k].lam < 1e-3
    lab.set("halving", k=k)
    assert_sound(lab)
    zoom = lab.axes["zoom"]
    points = [drawn(lab, "zoom", style)[0] for style in (palette.CURRENT, palette.MINIMISER)]
    here, lowest = zoom.transData.transform(points)
    assert zoom.bbox.contains(*lowest) and np.abs(here - lowest).min() > 15  # pixels
    numbers = {text for text, _ in lab.canvas.cells["zoom"].written}
    assert {str(len(steps[k].trials) - 1), str(len(steps[k].trials))} <= numbers


def test_the_segments_axes_hold_still_while_k_moves(lab):
    limits = set()
    for k in range(0, town.MAX_STEPS + 1, 5):
        lab.set("halving", k=k)
        limits.add(lab.axes["segment"].viewLim.bounds)
    assert len(limits) == 1


def test_the_word_jam_keeps_clear_of_the_legend(lab):
    lab.set("no spread", family="discrete", mean=-40, rule="first-decrease")
    assert "jam" in [text for text, _ in lab.canvas.cells["gap"].written]
    assert_sound(lab)


def test_the_town_gives_up_wood_where_the_chapter_says(lab):
    def wood(shift):
        lab.set("halving", mean=shift)
        return TRIANGLE.lift(drawn(lab, "set", palette.OPTIMUM)[0])[2]

    assert wood(0) > wood(20) > 0.5 and wood(26) < 0.05


def test_the_zigzag_never_reaches_the_edge(lab):
    result = run_at("zigzag")
    biogas = np.array([step.x[1] for step in result.steps])
    assert result.status == 1 and biogas[-1] > 1 and (np.diff(biogas[2:]) < 0).all()
    lab.set("zigzag", start="left corner")
    assert lab.values["k"] == 1 and "the run stops here" in lab.caption


@pytest.mark.parametrize("preset", ["jam", "no spread"])
def test_a_jam_is_a_lesson_and_the_star_is_the_true_optimum(lab, preset):
    lab.set(preset)
    assert "A jam" in lab.caption and "V 4 fails" in lab.caption
    b = tl.examples.demands("discrete", [80, 70], lab.values["spread"])
    problem = tl.examples.heat_and_power(b, random_A=0)
    psi, best = tl.ExpectedCost(problem), tl.solve(problem).fun
    star, stuck = (drawn(lab, "set", s)[0] for s in (palette.OPTIMUM, palette.CURRENT))
    assert psi(TRIANGLE.lift(star)) == pytest.approx(best, rel=1e-4)
    assert psi(TRIANGLE.lift(stuck)) > 1.002 * best


def test_a_good_plan_comes_before_its_certificate():
    steps = run_at("halving").steps
    assert [round(steps[k].gap) for k in (2, 4, 5)] == [64, 17, 2]
    assert steps[2].value - steps[-1].lower_bound < 10 < min(step.gap for step in steps[:5])
