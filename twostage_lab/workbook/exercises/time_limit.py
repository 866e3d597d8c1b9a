"""Call a student's function, and stop it if it does not return.

It runs in a thread, so the caller can give up on any system and whatever the function waits for.
An exception is then raised inside that thread. Python delivers it between two instructions, so a
single endless call into C that keeps the interpreter, such as `sum(itertools.count())`, escapes.
"""

import contextvars
import ctypes
import inspect
import io
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from typing import Any

SECONDS = 4.0
_MOST_PRINTED = 5000


class TooSlow(Exception):
    pass


class _Stop(BaseException):
    """If a bare `except:` swallows it, it is raised again at the next line after that handler."""

    def __init__(self) -> None:  # Python calls this in the thread that is being stopped
        self.thread = threading.current_thread()

    def __del__(self) -> None:
        if self.thread.ident == threading.get_ident() and self.thread.is_alive():
            frame = inspect.currentframe()
            while (frame := frame and frame.f_back) and frame.f_globals is not globals():
                frame.f_trace = _stop_at_a_line
            sys.settrace(lambda *_: None)


def _stop_at_a_line(frame: object, event: str, argument: object) -> Any:
    if event == "line":
        raise _Stop
    return _stop_at_a_line


class _Printed(io.StringIO):
    """An endless loop that prints would bury the page."""

    def write(self, text: str) -> int:
        if (room := _MOST_PRINTED - self.tell()) > 0:
            super().write(text if len(text) < room else f"{text[:room]}\n… and more\n")
        return len(text)


def limited(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """`function(*arguments)`, or `TooSlow`."""
    outcome: dict[str, Any] = {}
    done = threading.Event()

    def work() -> None:
        try:
            outcome["result"] = function(*arguments)
        except BaseException as error:
            outcome["error"] = error
        done.set()

    thread = threading.Thread(target=contextvars.copy_context().run, args=[work], daemon=True)
    with redirect_stdout(_Printed()) as printed:
        thread.start()
        try:
            in_time = done.wait(SECONDS)
        finally:  # also when the student interrupts the kernel
            for _ in range(5):
                if not outcome:
                    ident = ctypes.c_ulong(thread.ident or 0)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(ident, ctypes.py_object(_Stop))
                thread.join(0.2)
    print(printed.getvalue(), end="")
    if not in_time:
        raise TooSlow
    if "error" in outcome:
        raise outcome["error"]
    return outcome["result"]
