"""What is read from a cell, without running it."""

import pytest

from twostage_lab.workbook.homework.answers import in_cell


def read(source):
    return in_cell(source)["4a"].numbers(2)


@pytest.mark.parametrize(
    "source",
    [
        "answer_4a = [-0.5, 8]  # a remark",
        "answer_4a = -1 / 2, 2**3",
        "answer_4a = [\n    1 - 3 / 2,\n    17 // 2,\n]\nprint(answer_4a)",
        "answer_4a = np.array([[-.5], [np.sqrt(64)]])",
        "answer_4a = [Fraction(-1, 2), max(3, 8)]",
        "answer_4a = (np.float64(-0.5), np.int64(8))",
        "answer_4a = [round(-0.504, 2), floor(17 / 2)]",
        "answer_4a = [...-0.5, ...8]",
        'answer_4a = ["-1/2", "8"]',
        'answer_4a = "-0,5; 8"',
        "answer_4a = [−½, 2 × 4]  # no Python",
        "a, t = 1, 4\nanswer_4a: list = [-a / 2, 2 * t]",
        "answer_4a = [0, 0]\nanswer_4a = [-0.5, 8]",
        "%matplotlib inline\nimport os\nos.remove('x')\nanswer_4a = [-0.5, 8]",
        "this is my answer:\n  answer_4a = [-0.5, 8]",
    ],
)
def test_readable(source):
    assert read(source).entries == (-0.5, 8)


@pytest.mark.parametrize("answer", ["...", "[1, ...]", "[2 * ..., 1]", "None", '""'])
def test_blank(answer):
    assert read(f"answer_4a = {answer}").blank


@pytest.mark.parametrize(
    "answer, cause",
    [
        ("[9**9**9**9, 1]", "too large"),
        ("[1e999, 1]", "not made of numbers"),
        (f"[{'9' * 400}, 1]", "too large"),
        ("[1 / 0, 1]", "no number"),
        ("[(-1) ** 0.5, 1]", "no number"),
        ("[1 << 10**10, 1]", "comes from code"),
        ("[1] * 10**10", "computes with a list"),
        ("[1] * 2", "computes with a list"),
        ("[1] + [2], 3", "computes with a list"),
        ("'9' * 10**10", "or with text"),
        ("[2^3, 1]", "written **"),
        ("[0,5, 8,5]", "4 numbers where the problem asks for 2"),
        ("3", "1 number where"),
        ("{1, 2}", "not a number"),
        ("[True, 1]", "not a number"),
        ("[x, 1]", "comes from code"),
        ("[t − 3, 1]", "not a number"),
        ("__import__('os').getcwd()", "comes from code"),
        ("[1, 2]\nanswer_4a[0] = 5", "comes from code"),
        ("[1, 2]\nanswer_4a.reverse()", "comes from code"),
        ("0\nx = 1\nfor _ in range(3): x += 1\nanswer_4a = [x, 1]", "comes from code"),
        ("[1, 1]" + "\nanswer_4a = [answer_4a, answer_4a]" * 99, "too many"),
        ("(" * 5000 + "1" + ")" * 5000, "not made of numbers"),
        ("1" + "+1" * 50_000, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_unreadable(answer, cause):
    assert cause in read(f"answer_4a = {answer}").fault
