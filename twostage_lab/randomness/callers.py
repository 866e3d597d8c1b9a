"""Who called us: the user's line for a warning, and two libraries that offer no hook."""

import sys
import warnings
from types import FrameType
from typing import Any

_PASSED_OVER = ("twostage_lab", "numpy", "pandas")


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _frame(depth: int) -> FrameType | None:
    try:
        return sys._getframe(depth + 1)  # noqa: SLF001
    except ValueError:
        return None


def warn(message: str) -> None:
    """A UserWarning that points at the user's own line."""
    level, frame = 2, _frame(1)
    while frame and _module(frame).partition(".")[0] in _PASSED_OVER:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def caller() -> str:
    """The module and the function that called our caller."""
    frame = _frame(2)
    return f"{_module(frame)}.{frame.f_code.co_name}" if frame else ""


def pandas_dot() -> tuple[Any, Any] | None:
    """The operands, if our caller's caller was called by pandas for `series @ array`."""
    frame = _frame(3)
    if frame is None or frame.f_code.co_name != "dot" or not _module(frame).startswith("pandas"):
        return None
    return frame.f_locals.get("self"), frame.f_locals.get("other")
