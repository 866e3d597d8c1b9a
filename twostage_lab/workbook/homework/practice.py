"""A problem with fresh numbers, for self-study."""

import random
from typing import Any

from IPython import get_ipython
from IPython.display import display

from .problems import CHAPTERS, of_chapter, pose


class Practice:
    def __init__(self, chapter: int | str, seed: int | None = None) -> None:
        self.name = _chosen(chapter, seed)
        self._posed = pose(self.name, seed)
        self._shown_in: object = None

    def check(self, *answer: Any) -> None:
        """Say whether the answer is right. Give its numbers in a list, or one after the other."""
        print(self._posed.expected.judge(answer[0] if len(answer) == 1 else answer or None))

    def solution(self) -> None:
        """Show the worked solution."""
        _show(self._posed.worked + _fenced(self._posed.code))

    def show(self) -> None:
        """Pose the problem."""
        self._shown_in = _cell()
        _show(repr(self))

    def _ipython_display_(self) -> None:
        if self._shown_in != _cell():  # as the last line of a cell, `practice` poses it only once
            self.show()

    def __repr__(self) -> str:
        posed = self._posed
        return (
            f"**{self.name}. {posed.title}.** {posed.question}{_fenced(posed.start, _IMPORTS)}\n\n"
            f"If you wrote `problem = practice(...)`, answer in a new cell with "
            f"`problem.check({', '.join('...' for _ in posed.answer)})`, in this order: "
            f"{', '.join(posed.answer)}. `problem.solution()` shows the worked solution."
        )


_IMPORTS = "import twostage_lab as tl\nfrom twostage_lab.workbook import open_lab\n\n"


def _chosen(chapter: int | str, seed: int | None) -> str:
    if not isinstance(chapter, str):
        return random.Random(None if seed is None else str(seed)).choice(of_chapter(chapter))
    if chapter.isdecimal():
        return _chosen(int(chapter), seed)
    known = [name for number in CHAPTERS for name in of_chapter(number)]
    if chapter not in known:
        raise ValueError(f"there is no problem {chapter!r}. Give a chapter, or one of {known}")
    return chapter


def _fenced(code: str, before: str = "") -> str:
    return f"\n\n```python\n{before}{code}\n```" if code else ""


def _cell() -> int | None:
    return getattr(get_ipython(), "execution_count", None)


def _show(text: str) -> None:
    if get_ipython() is None:
        print(text)
    else:
        display({"text/markdown": text, "text/plain": text}, raw=True)
