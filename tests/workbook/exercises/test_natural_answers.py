"""Right answers that are not written as the printed solution writes them."""

import pytest

from twostage_lab.workbook import exercises


@pytest.mark.parametrize(
    ("number", "answer", "status"),
    [
        ("8.3", "all solar", "right"),
        ("8.3", ["Solar"], "right"),
        ("8.3", "wood", "wrong"),
        ("8.3", [], "wrong"),
        ("9.3", "first-decrease", "right"),
        ("9.3", ["first decrease", "exact"], "wrong"),
        ("11.3", "cuts", "right"),
        ("11.3", ("L-shaped",), "right"),
        ("11.3", 3, "wrong"),
        ("12.2", 34 / 19, "right"),
        ("12.2", 1.85, "wrong"),
    ],
)
def test_the_form_of_an_answer_does_not_decide(number, answer, status):
    assert exercises.find(number).judge(answer).status == status
