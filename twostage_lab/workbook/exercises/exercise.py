"""An exercise that checks an answer against a computed truth and recognises likely mistakes."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np


@dataclass(frozen=True)
class Verdict:
    status: Literal["right", "wrong", "unsolved"]
    message: str

    def __str__(self) -> str:
        opening = {"right": "✓ Right.", "wrong": "✗ Not yet.", "unsolved": "○ Not answered yet."}
        return f"{opening[self.status]} {self.message}".rstrip()


_UNSOLVED = Verdict("unsolved", "Replace each ... and run the cell again.")


@dataclass(frozen=True)
class Exercise:
    """The answer is a value or, if there are `cases`, a function.

    A value is a number, an array, a word, a bool, a set, or a tuple of these.
    """

    kind: Literal["hand", "lab", "code"]
    # Computes the right value; or is the right function.
    truth: Callable[..., Any]
    # What to say, and a function like `truth` that makes the mistake.
    mistakes: Mapping[str, Callable[..., Any]]
    # Makes the tuples of arguments on which a function is tried.
    cases: Callable[[], Sequence[tuple]] | None = None
    rtol: float = 1e-6
    atol: float = 1e-9
    # The words among which to choose, if the answer is a word.
    options: Sequence[str] = field(default=())
    # Where several answers are right: `accept(value, *case)` decides in place of the comparison.
    accept: Callable[..., bool] | None = None
    # Said after a right answer.
    remark: str = ""

    def judge(self, answer: Any) -> Verdict:
        """The verdict on whatever a student hands in."""
        if _blank(answer):
            return _UNSOLVED
        if self.cases is None:
            return self._compare([answer], [()])
        if not callable(answer):
            return Verdict("wrong", "Hand in the function itself: its name, with no brackets.")
        cases, results = self.cases(), []
        for case in cases:
            try:
                results.append(answer(*_copied(case)))
            except Exception as error:
                # A template that computes with its blanks fails on the first of them.
                if "ellipsis" in str(error).lower():
                    return _UNSOLVED
                problem = f"{type(error).__name__}: {error}"
                return Verdict("wrong", f"For {_shown(case)} your function raised {problem}")
        if all(result is None for result in results):
            return Verdict("unsolved", "Your function returns nothing so far.")
        return _UNSOLVED if all(map(_blank, results)) else self._compare(results, cases)

    def _compare(self, results: Sequence[Any], cases: Sequence[tuple]) -> Verdict:
        truths = [self.truth(*_copied(case)) for case in cases]
        failed = [i for i, case in enumerate(cases) if not self._right(results[i], truths[i], case)]
        if not failed:
            return Verdict("right", self.remark)
        for message, mistake in self.mistakes.items():
            pairs = zip(results, cases, strict=True)
            if all(self._equal(result, mistake(*_copied(case))) for result, case in pairs):
                return Verdict("wrong", message)
        result, truth, case = results[failed[0]], truths[failed[0]], cases[failed[0]]
        form = "" if self.accept or _fits(result, truth) else f" It should be {_form(truth)}."
        if self.options and _word(result) not in map(_word, self.options):
            form = f" Choose from {', '.join(map(repr, self.options))}."
        if self.cases is None:
            return Verdict(
                "wrong", f"{_shown(result)} is not the answer.{form or ' See the hint.'}"
            )
        return Verdict(
            "wrong",
            f"Your function is right on {len(cases) - len(failed)} of {len(cases)} inputs. "
            f"For {_shown(case)} it returns {_shown(result)}.{form}",
        )

    def _right(self, result: Any, truth: Any, case: tuple) -> bool:
        if self.accept is None:
            return self._equal(result, truth)
        try:
            return bool(self.accept(result, *_copied(case)))
        except (TypeError, ValueError, IndexError, AttributeError):  # not even of the right form
            return False

    def _equal(self, value: Any, truth: Any) -> bool:
        if not _fits(value, truth):
            return False
        if isinstance(truth, tuple):
            return all(map(self._equal, value, truth))
        if isinstance(truth, set | frozenset):
            return set(map(_word, value)) == set(map(_word, truth))
        if isinstance(truth, str):
            return _word(value) == _word(truth)
        numbers = (np.asarray(item, float) for item in (value, truth))
        return np.allclose(next(numbers), next(numbers), self.rtol, self.atol)


def _blank(value: Any) -> bool:
    if isinstance(value, tuple | list | set):
        return any(map(_blank, value))
    return value is ... or value is None


def _word(value: Any) -> str:
    return str(value).strip().casefold()


def _copied(case: tuple) -> list[Any]:
    """Arguments that a function may overwrite without spoiling the comparison."""
    return [item.copy() if isinstance(item, np.ndarray | list) else item for item in case]


def _fits(value: Any, truth: Any) -> bool:
    """Whether `value` has the type and shape of `truth`."""
    listed = isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim > 0)
    if isinstance(truth, tuple):
        return listed and len(value) == len(truth) and all(map(_fits, value, truth))
    if isinstance(truth, set | frozenset):
        return listed or isinstance(value, set | frozenset)
    if isinstance(truth, str):
        return isinstance(value, str)
    if isinstance(truth, bool | np.bool_):
        return isinstance(value, bool | np.bool_)
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO" or array.shape != np.shape(truth):
            return False
        array.astype(float)  # fractions pass, other objects do not
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _form(truth: Any) -> str:
    if isinstance(truth, tuple):
        return f"{len(truth)} things: {', '.join(map(_form, truth))}"
    if isinstance(truth, set | frozenset):
        return "a set or a list"
    if isinstance(truth, str):
        return "a word in quotes"
    if isinstance(truth, bool | np.bool_):
        return "True or False"
    shape = np.shape(truth)
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"a list of {shape[0]} numbers" if shape else "a number"


def _shown(value: Any) -> str:
    """A value in a few characters, with no address that changes from run to run."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))})"
    if isinstance(value, np.ndarray):
        return " ".join(np.array2string(value, precision=4, threshold=12, separator=", ").split())
    if isinstance(value, float | np.number):
        return f"{value:.6g}"
    if isinstance(value, str | int | list | set | np.bool_ | None):
        return reprlib.repr(value)
    return f"<{getattr(value, '__name__', type(value).__name__)}>"
