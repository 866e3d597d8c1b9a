"""The verdict on an answer that is a function: it is tried on a few inputs."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import time_limit
from .verdict import UNSOLVED, Verdict, is_blank, wrong_entries


@dataclass(frozen=True)
class Function:
    right: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]]
    cases: Sequence[tuple]
    rtol: float
    atol: float
    remark: str

    def judge(self, answer: Any) -> Verdict:
        if is_blank(answer):
            return UNSOLVED
        if not callable(answer):
            return Verdict("wrong", "Hand in the function itself: its name, with no brackets.")
        results = []
        for case in self.cases:
            try:
                results.append(time_limit.limited(answer, _copied(case)))
            except time_limit.TooSlow:
                return Verdict(
                    "wrong",
                    f"For {_shown(case)} your function did not return within "
                    f"{time_limit.SECONDS:g} seconds, and was stopped. Does each loop end?",
                )
            except (Exception, SystemExit) as error:
                # A template that computes with its blanks fails on the first of them.
                if "ellipsis" in str(error).lower():
                    return UNSOLVED
                problem = f"{type(error).__name__}: {error}"
                return Verdict("wrong", f"For {_shown(case)} your function raised {problem}")
        if all(result is None for result in results):
            return Verdict("unsolved", "Your function returns nothing so far.")
        return UNSOLVED if all(map(is_blank, results)) else self._compare(results)

    def _compare(self, results: Sequence[Any]) -> Verdict:
        truths = [self.right(*_copied(case)) for case in self.cases]
        failed = [i for i, truth in enumerate(truths) if not self._equal(results[i], truth)]
        if not failed:
            return Verdict("right", self.remark)
        for message, mistake in self.mistakes.items():
            pairs = zip(results, self.cases, strict=True)
            if all(self._equal(result, mistake(*_copied(case))) for result, case in pairs):
                return Verdict("wrong", message)
        result, truth, case = results[failed[0]], truths[failed[0]], self.cases[failed[0]]
        each = self._each(result, truth)
        fault = f"It should be {_form(truth)}." if each is None else wrong_entries(each)
        return Verdict(
            "wrong",
            f"Your function is right on {len(results) - len(failed)} of {len(results)} inputs. "
            f"For {_shown(case)} it returns {_shown(result)}. {fault}".rstrip(),
        )

    def _equal(self, value: Any, truth: Any) -> bool:
        return all(self._each(value, truth) or [False])

    def _each(self, value: Any, truth: Any) -> list[bool] | None:
        """Which entries are right, or None if `value` has not even the form of `truth`."""
        try:
            if isinstance(truth, tuple):
                if isinstance(value, str | set | Mapping):
                    return None
                parts = [self._each(*pair) for pair in zip(value, truth, strict=True)]
                return None if None in parts else [all(part or ()) for part in parts]
            array, right = np.squeeze(np.asarray(value)), np.squeeze(np.asarray(truth))
            if array.dtype.kind not in "biufO" or array.shape != right.shape:
                return None
            close = np.isclose(array.astype(float), right.astype(float), self.rtol, self.atol)
        except (TypeError, ValueError, OverflowError):
            return None
        return np.ravel(close).tolist()


def _copied(case: tuple) -> list[Any]:
    """Arguments that a function may overwrite without spoiling the comparison."""
    return [item.copy() if isinstance(item, np.ndarray | list) else item for item in case]


def _form(truth: Any) -> str:
    if isinstance(truth, tuple):
        return f"{len(truth)} things: {', '.join(map(_form, truth))}"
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
