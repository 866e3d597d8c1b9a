"""The plans in docs/teaching.md name only what a lecturer will find in the chapter."""

import re
from pathlib import Path

import pytest

from twostage_lab.workbook import labs

ROOT = Path(__file__).parents[3]
PLANS = (ROOT / "docs/teaching.md").read_text("utf-8").partition("## Lecture plans")[2]
ROWS = re.findall(r"(?m)^\| \d+–\d+ \| (\d+) \| (.*) \|(.*)\|$", PLANS)


@pytest.mark.parametrize("chapter, subject, presets", ROWS)
def test_each_preset_has_a_button(chapter, subject, presets):
    (notebook,) = ROOT.glob(f"notebooks/{int(chapter):02}_*.ipynb")
    opened = set(re.findall(r'open_lab\(\\"(\w+)', notebook.read_text("utf-8")))
    assert set(re.findall(r"lab `(\w+)`", subject)) <= opened
    found = map(labs.find, opened)
    buttons = {name for lab in found for name in lab.presets if name not in lab.hidden_presets}
    assert set(filter(None, presets.strip().split(", "))) <= buttons


def test_the_plans_name_the_labs_that_show_a_proof_in_stages():
    staged = {name for name in labs.names() if "stage" in labs.find(name).controls}
    assert set(re.findall(r"in stages \(lab `(\w+)`", str(ROWS))) == staged
