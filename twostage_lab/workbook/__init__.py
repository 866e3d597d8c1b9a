"""What a notebook imports: `open_lab`, `explore` and `check`. All else here is internal.

Each function loads its machinery when it is called, so that the launcher starts without
matplotlib and ipywidgets.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from twostage_lab.problem import Problem
    from twostage_lab.workbook.lab import Lab

__all__ = ["check", "explore", "open_lab"]


def open_lab(name: str, preset: str | None = None, /, **values: Any) -> Lab:
    """A new copy of one of the workbook's labs, at a preset and with some controls moved."""
    from twostage_lab.workbook import labs

    return labs.find(name)(preset, **values)


def explore(problem: Problem, /, x0: Any = None, **values: Any) -> Lab:
    """The lab of § IV on any problem, from `x0`. Its controls are `spread`, `rule` and `k`."""
    from twostage_lab.workbook.labs._explorer import Explorer

    return Explorer(problem, x0, **values)


def check(number: str, answer: Any) -> None:
    """Say whether `answer` solves the exercise with this number, such as "7.1"."""
    from twostage_lab.workbook import exercises

    print(exercises.find(number).judge(answer))
