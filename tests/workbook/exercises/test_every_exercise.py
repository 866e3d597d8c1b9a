"""Each chapter's exercises: as the notebook prints them, and as they are declared."""

import re
from pathlib import Path

import nbformat
import pytest

from twostage_lab.workbook import exercises
from twostage_lab.workbook.exercises.exercise import Exercise

NOTEBOOKS = sorted((Path(__file__).parents[3] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
DECLARED = [
    pytest.param(exercise, id=f"ch{chapter:02}-{number}")
    for chapter in exercises.chapters()
    for number, exercise in exercises.of_chapter(chapter).items()
]


def folded(title, text):
    return re.findall(rf"<details>\s*<summary>{title}</summary>\n\n(.*?)</details>", text, re.S)


@pytest.mark.parametrize(
    "path", [p for p in NOTEBOOKS if p.name[:2] != "00"], ids=lambda path: f"ch{path.name[:2]}"
)
def test_blanks_are_unsolved_and_printed_solutions_are_right(path, monkeypatch):
    declared = exercises.of_chapter(int(path.name[:2]))
    assert {exercise.kind for exercise in declared.values()} == {"hand", "lab", "code"}
    numbers = {id(exercise): number for number, exercise in declared.items()}
    verdicts, judge = [], Exercise.judge

    def recording(exercise, answer):
        verdict = judge(exercise, answer)
        verdicts.append((numbers[id(exercise)], verdict.status))
        return verdict

    monkeypatch.setattr(Exercise, "judge", recording)
    monkeypatch.chdir(path.parent)
    cells, namespace = nbformat.read(path, 4).cells, {}
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
        for solution in folded("Solution", cell.source):
            exec("\n".join(re.findall(r"```python\n(.*?)```", solution, re.S)), dict(namespace))
    assert verdicts == [(number, status) for number in declared for status in ("unsolved", "right")]
    assert sum(len(folded("Hint", cell.source)) for cell in cells) == len(declared)


@pytest.mark.parametrize("exercise", DECLARED)
def test_each_likely_mistake_gets_its_own_message(exercise):
    assert exercise.mistakes
    for message, mistake in exercise.mistakes.items():
        verdict = exercise.judge(mistake if exercise.cases else mistake())
        assert (verdict.status, verdict.message) == ("wrong", message)


@pytest.mark.parametrize("exercise", DECLARED)
def test_nonsense_is_rejected(exercise):
    if exercise.cases:
        assert len(exercise.cases()) >= 3
    for nonsense in ["no idea", float("nan"), lambda *_: "no idea"]:
        assert exercise.judge(nonsense).status == "wrong"
