"""What a learner's copy of a released chapter may ask of a lab. released.json only ever grows."""

import json
from pathlib import Path

import pytest

from twostage_lab.workbook import labs
from twostage_lab.workbook.controls import Slider

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_each_released_preset_and_position_is_still_taken(name):
    lab = labs.find(name)
    assert set(RELEASED[name]["presets"]) <= set(lab.presets)
    for control, positions in RELEASED[name]["controls"].items():
        if isinstance(positions, dict):
            positions = Slider(control, value=positions["low"], **positions).positions()
        for value in positions:
            assert lab.controls[control].checked(control, value) == value
