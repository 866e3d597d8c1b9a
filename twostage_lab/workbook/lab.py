"""The base of every lab: declare controls, presets and panels, and write `draw`."""

import base64
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import matplotlib
from matplotlib.axes import Axes

from twostage_lab import support
from twostage_lab.workbook import palette
from twostage_lab.workbook.canvas import Canvas, Panel, same
from twostage_lab.workbook.controls import Control, Settings, Slider
from twostage_lab.workbook.picture import View, png

T = TypeVar("T")

_KEPT_RESULTS = 4  # for each function given to `Lab.keep`
# JupyterLab delivers widget messages on a thread of their own, and matplotlib is not thread-safe.
_DRAWING = threading.RLock()


class Lab:
    """Controls, a picture and a sentence. Notebooks use `set`, `reset`, `values` and `caption`."""

    title: str
    controls: Mapping[str, Control]
    presets: Mapping[str, Mapping[str, Any]] = {}  # each names what differs from the defaults
    panels: Mapping[str, Panel]
    mosaic: Sequence[Sequence[str]] | None = None  # rows of panel names; by default one row
    widths: Sequence[float] | None = None
    heights: Sequence[float] | None = None
    size = (960, 400)  # pixels; with nine controls and the caption this fills a 720-line screen

    def draw(self, s: Settings) -> str:
        """Plot the settings `s` on `self.axes`, which start empty, and return the caption."""
        raise NotImplementedError

    def __init__(self, preset: str | None = None, /, **values: Any) -> None:
        self._defaults = {name: control.default for name, control in self.controls.items()}
        self._values = self._defaults | self._checked(preset, values)
        self._opened = dict(self._values)
        self._kept: dict[Callable, list[tuple[tuple, Any]]] = {}
        self._limits: dict[str, int] = {}
        self._syncing = False
        self.caption = ""
        self.error: Exception | None = None
        with _DRAWING, matplotlib.rc_context(palette.RC):
            mosaic = self.mosaic or [list(self.panels)]
            self.canvas = Canvas(self.size, self.panels, mosaic, self.widths, self.heights)
        self.axes = {name: cell.ax for name, cell in self.canvas.cells.items()}
        self.view = View(self.controls, self.presets)
        # A play button is not linked to its slider in the browser: that would double each message.
        for name, widget in (*self.view.inputs.items(), *self.view.players.items()):
            widget.observe(partial(self._moved, name), "value")
        for name, button in self.view.presets.items():
            button.on_click(lambda _, name=name: self.set(name))
        self.view.reset.on_click(lambda _: self.reset())
        self.set()

    @property
    def values(self) -> dict[str, Any]:
        """What each control shows."""
        return self._values | {n: min(self._values[n], last) for n, last in self._limits.items()}

    def set(self, preset: str | None = None, /, **values: Any) -> None:
        """Go to a preset, move some controls, and draw once."""
        with _DRAWING:
            self._values |= self._checked(preset, values)
            self._redraw()

    def reset(self) -> None:
        """Put each control back to where it stood when the lab was opened."""
        self.set(**self._opened)

    def close(self) -> None:
        """Release the widgets."""
        self.view.close()

    def keep(self, compute: Callable[..., T], *args: Any) -> T:
        """`compute(*args)`, remembered for the last few arguments. Pass no fresh lambda."""
        if compute not in self._kept and len(self._kept) >= 16:
            raise ValueError("keep() needs the same function in each frame, not a fresh lambda.")
        kept = self._kept.setdefault(compute, [])
        found = next((i for i, entry in enumerate(kept) if same(entry[0], args)), None)
        kept.append((args, compute(*args)) if found is None else kept.pop(found))
        del kept[:-_KEPT_RESULTS]
        return kept[-1][1]

    def backdrop(self, ax: Axes, paint: Callable[..., Any], *args: Any) -> None:
        """Show `paint(ax, *args)` behind the frame, painted anew only when `args` change."""
        self.canvas.cell(ax).backdrop(paint, args)

    def legend(self, ax: Axes, entries: Mapping[str, palette.Style], **options: Any) -> None:
        """A cached legend of labels and their styles. `options` are those of `Axes.legend`."""
        self.canvas.cell(ax).legend(entries, {"loc": "upper right"} | options)

    def limit(self, name: str, last: int) -> int:
        """End a whole-number slider at `last` for this frame, and return where it then stands."""
        self._limits[name] = last
        return min(self._values[name], last)

    def _checked(self, preset: str | None, values: Mapping[str, Any]) -> dict[str, Any]:
        if preset is not None:
            if preset not in self.presets:
                raise ValueError(f"No preset {preset!r}. This lab has {list(self.presets)}.")
            values = {**self._defaults, **self.presets[preset], **values}
        for name in values:
            if name not in self.controls:
                raise ValueError(f"No control {name!r}. This lab has {list(self.controls)}.")
        return {name: self.controls[name].checked(name, value) for name, value in values.items()}

    def _moved(self, name: str, change: Any) -> None:
        with _DRAWING:
            if not self._syncing:
                self.set(**{name: change.new})

    def _redraw(self) -> None:
        self._limits, self.error = {}, None
        try:
            with matplotlib.rc_context(palette.RC), support.silenced():
                self.canvas.wipe()
                self.caption = self.draw(Settings(**self._values))
                self.pixels = self.canvas.render()
            self.view.picture.value = png(self.pixels)
        except Exception as error:
            # The audience gets a sentence. Raising again fails a test or a cell, while after a
            # move in the browser the traceback goes only to JupyterLab's log.
            self.error = error
            self.caption = f"The lab could not draw this setting ({error}). Press Reset."
            raise
        finally:
            self.view.say(self.caption, failed=self.error is not None)
            self._sync()

    def _sync(self) -> None:
        """Make the widgets show the lab's values, without drawing again."""
        shown = Settings(**self.values)
        self._syncing = True
        try:
            for name, control in self.controls.items():
                widget, value = self.view.inputs[name], getattr(shown, name)
                for twin in filter(None, (widget, self.view.players.get(name))):
                    # The end goes first, in a message of its own: the browser would cut a value
                    # off at the old end and send that back. Its slider needs two positions.
                    if isinstance(control, Slider):
                        last = self._limits.get(name, control.high)
                        twin.max = min(max(last, control.low + control.step), control.high)
                    if control.checked(name, twin.value) != value:
                        twin.value = value
                widget.disabled = control.only_if is not None and not control.only_if(shown)
        finally:
            self._syncing = False

    def __repr__(self) -> str:
        return f"<Lab: {self.title}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The live view, and a picture for readers without a kernel."""
        picture = base64.b64encode(png(self.pixels, level=9)).decode()
        return self.view.root._repr_mimebundle_() | {"image/png": picture, "text/plain": repr(self)}
