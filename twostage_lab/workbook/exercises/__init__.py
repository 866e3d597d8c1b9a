"""The exercises, one file a chapter: `ch07.py` holds `EXERCISES = {"7.1": Exercise(...), ...}`."""

import importlib
import pkgutil

from twostage_lab.workbook.exercises.exercise import Exercise


def chapters() -> list[int]:
    """The chapters that have exercises."""
    return sorted(int(m.name[2:]) for m in pkgutil.iter_modules(__path__) if m.name[:2] == "ch")


def of_chapter(chapter: int) -> dict[str, Exercise]:
    return importlib.import_module(f"{__name__}.ch{chapter:02}").EXERCISES


def find(number: str) -> Exercise:
    """The exercise with a number such as "7.1"."""
    chapter = str(number).partition(".")[0]
    known = of_chapter(int(chapter)) if chapter in map(str, chapters()) else {}
    if str(number) not in known:
        others = f"Chapter {chapter} has {', '.join(known)}." if known else 'Write it like "7.1".'
        raise ValueError(f"There is no exercise {number!r}. {others}")
    return known[str(number)]
