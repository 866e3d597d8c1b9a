"""Each lab in `workbook/labs`, driven as the page drives it."""

import random
from itertools import product

import numpy as np
import pytest

from tests.workbook.lab_checks import assert_sound, drag, frame, handles, move, press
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
    press(lab, "Reset")
    if frame(lab) != first:  # not an assert, whose report would list each byte
        pytest.fail("the picture depends on what was drawn before")


def ends(control):
    positions = control.positions()
    return [positions[0], positions[-1]] if isinstance(control, Slider) else positions


def test_it_fits_a_projector(opened):
    lab, _ = opened
    assert lab.size[0] <= 1000 and lab.size[1] <= 460
    assert set(lab.front) <= set(lab.controls)
    assert all(len(control.label) <= 18 for control in lab.controls.values())
    assert sum(len(name) + 4 for name in lab.presets) <= 110


def test_each_preset_shows_something_else(lab):
    assert lab.presets
    seen = [frame(lab)]
    for name in lab.presets:
        lab.set(name) if name in lab.hidden_presets else press(lab, name)
        for key, value in lab.presets[name].items():
            # A slider that the lab has shortened stops at its end.
            last = lab.frame["limits"].get(key)
            assert lab.values[key] == (value if last is None else min(value, last))
        assert frame(lab) not in seen[1:], name
        seen.append(frame(lab))
    assert len(set(seen)) > 1


def test_each_control_goes_to_its_ends_and_has_an_effect(lab):
    def has_effect(name, preset):
        lab.set(preset) if preset else lab.reset()
        seen = {frame(lab)}
        if name not in lab.frame["off"]:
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


def test_the_copied_call_opens_the_same_picture(lab):
    lab.set(list(lab.presets)[-1])
    assert frame(eval(lab.frame["call"], {"open_lab": open_lab})) == frame(lab)


def test_each_handle_goes_where_it_is_dragged_and_the_caption_follows(lab):
    for name in lab.handles:
        assert any(
            (lab.set(preset) if preset else lab.reset()) or name in handles(lab)
            for preset in [None, *lab.presets]
        ), f"{name} is never shown"
        start, caption, (panel, at) = lab.values, lab.caption, handles(lab)[name]
        ax = lab.axes[panel]
        pixel, to_data = ax.transData.transform(at), ax.transData.inverted().frozen().transform
        corners = list(product(ax.get_xlim(), ax.get_ylim()))

        # As an arrow key offers them: toward the middle of the axes, or else away from it.
        toward = np.where(ax.bbox.get_points().mean(axis=0) > pixel, 1, -1)
        lengths = np.r_[6:180:6, -6:-180:-6]
        drag(lab, name, *to_data(pixel + np.outer(lengths, toward)))
        assert lab.caption != caption, name
        lab.set(**start)
        for corner in corners:
            drag(lab, name, corner)
            assert name in handles(lab), f"{name} vanished under the pointer"
            assert len(lab.caption) <= 380, f"more than three lines: {lab.caption}"
