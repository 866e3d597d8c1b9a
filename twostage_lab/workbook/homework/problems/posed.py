"""A problem with its numbers drawn and everything worked out. It is plain data, as in the key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from twostage_lab.workbook.exercises import Numbers, entries


@dataclass
class Posed:
    title: str
    question: str  # Markdown
    # Each number that is asked for, by its name in plain text.
    answer: Mapping[str, Any]
    # What to say, and the numbers that deserve it.
    mistakes: Mapping[str, Any]
    worked: str  # Markdown
    # The numbers in the question, from which the tests solve it in another way.
    given: Mapping[str, Any] = field(default_factory=dict)
    # Code to start from, where the problem needs a lab or the library, and code that solves it.
    start: str = ""
    code: str = ""
    atol: float = 1e-6

    def __post_init__(self) -> None:
        self.answer = dict(zip(self.answer, _tidy(list(self.answer.values())), strict=True))
        self.mistakes = {message: _tidy(numbers) for message, numbers in self.mistakes.items()}

    @property
    def expected(self) -> Numbers:
        right, mistakes = list(self.answer.values()), list(self.mistakes.items())
        return Numbers([right], mistakes, list(self.answer), atol=self.atol)

    def tells_mistakes_apart(self) -> bool:
        """Whether any two of the answer and the mistakes differ by more than rounding."""
        return all(
            any(abs(a - b) > _margin(a, b) for a, b in zip(one, other, strict=True))
            for one, other in combinations([self.answer.values(), *self.mistakes.values()], 2)
        )


def _margin(a: float, b: float) -> float:
    """Over twice the rounding that is accepted at this size."""
    size = max(abs(a), abs(b))
    return 1.1 if size >= 100 else 0.11 if size >= 1 else 0.03


def _tidy(numbers: Sequence[Any]) -> list[float]:
    return [round(number, 9) + 0.0 for number in entries(numbers)]


def n(value: Any, decimals: int = 4) -> str:
    """A number, or a vector in brackets."""
    if np.ndim(value):
        return f"({', '.join(n(entry, decimals) for entry in value)})"
    return f"{round(float(value), decimals) + 0.0:.10g}"


def factor(value: float) -> str:
    """A number that can stand after an operator."""
    return f"({n(value)})" if value < 0 else n(value)


def weighted(weights: Sequence[float] | np.ndarray, values: Sequence[float] | np.ndarray) -> str:
    return " + ".join(rf"{n(w)} \cdot {factor(v)}" for w, v in zip(weights, values, strict=True))


def table(corner: str, columns: Sequence[Any], rows: Mapping[str, Any]) -> str:
    lines = [[corner, *map(str, columns)], [":--", *["--:"] * len(columns)]]
    lines += [[name, *(n(v).replace("-", "−") for v in row)] for name, row in rows.items()]
    return "\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines) + "\n\n"
