"""Each lab in `workbook/labs`, driven through its widgets."""

import random

import pytest

from tests.workbook.lab_checks import assert_sound, click, frame, move
from twostage_lab.workbook import labs, open_lab
from twostage_lab.workbook.controls import Slider


@pytest.fixture(scope="module", params=labs.names())
def opened(request):
    lab = open_lab(request.param)
    yield lab, frame(lab)
    lab.close()


@pytest.fixture
def lab(opened):
    lab, first = opened
    yield lab
    click(lab, lab.view.reset)
    if frame(lab) != first:  # not an assert, whose report would list each byte
        pytest.fail("the picture depends on what was drawn before")


def ends(control):
    positions = control.positions()
    return [positions[0], positions[-1]] if isinstance(control, Slider) else positions


def test_it_fits_a_projector(opened):
    lab, _ = opened
    rows = -(-len(lab.controls) // 3)
    assert lab.size[0] <= 1000 and lab.size[1] + 29 * rows <= 500
    assert all(len(control.label) <= 18 for control in lab.controls.values())
    assert sum(len(name) + 4 for name in lab.presets) <= 110


def test_each_preset_shows_something_else(lab):
    assert lab.presets
    seen = [frame(lab)]
    for name, button in lab.view.presets.items():
        click(lab, button)
        for key, value in lab.presets[name].items():
            # A slider that the lab has shortened stops at its end.
            assert lab.values[key] == (
                min(value, lab._limits[key]) if key in lab._limits else value
            )
        assert frame(lab) not in seen[1:], name
        seen.append(frame(lab))
    assert len(set(seen)) > 1


def test_each_control_goes_to_its_ends_and_has_an_effect(lab):
    def has_effect(name, preset):
        lab.set(preset) if preset else lab.reset()
        seen = {frame(lab)}
        if not lab.view.inputs[name].disabled:
            for value in ends(lab.controls[name]):
                move(lab, name, value)
                seen.add(frame(lab))
        return len(seen) > 1

    for name in lab.controls:
        assert any(has_effect(name, preset) for preset in [None, *lab.presets]), name


def test_seeded_combinations(lab):
    rng = random.Random(0)
    for positions in [ends] * 6 + [lambda control: control.positions()] * 4:
        lab.set(**{name: rng.choice(positions(c)) for name, c in lab.controls.items()})
        assert_sound(lab)
        assert len(lab.caption) <= 380, f"more than three lines: {lab.caption}"
