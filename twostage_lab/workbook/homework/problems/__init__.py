"""Problems whose numbers come from a seed, one file a chapter.

`ch07.py` holds `PROBLEMS = {"7a": draw, ...}`. A `draw` takes a random generator and returns the
problem, or None if these numbers are awkward or have a tie.
"""

import importlib
import random

from .posed import Posed

CHAPTERS = range(1, 11)


def of_chapter(chapter: int) -> list[str]:
    """The names of a chapter's problems, such as "7a"."""
    if isinstance(chapter, bool) or chapter not in CHAPTERS:
        raise ValueError(f"there are problems for the chapters 1 to 10, but not for {chapter!r}")
    return list(importlib.import_module(f"{__name__}.ch{int(chapter):02}").PROBLEMS)


def pose(name: str, seed: int | None = None) -> Posed:
    """The problem with the numbers of this seed, or else with fresh ones."""
    draw = importlib.import_module(f"{__name__}.ch{int(name[:-1]):02}").PROBLEMS[name]
    rng = random.Random(None if seed is None else f"{name} {seed}")
    for _ in range(10_000):
        if (posed := draw(rng)) and posed.tells_mistakes_apart():
            return posed
    raise RuntimeError(f"problem {name} refuses all its numbers")
