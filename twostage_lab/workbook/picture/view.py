"""A lab's widgets: buttons and controls above, then the picture and its sentence."""

import html
from collections.abc import Iterable, Mapping

import ipywidgets as widgets

from twostage_lab.workbook.controls import Control, Slider

# Text takes the theme's colours. The picture keeps its white paper in the dark theme.
_CSS = """<style>
.tl-lab { max-width: 1000px; }
.tl-buttons { flex-flow: row wrap; }
.tl-buttons .jupyter-button { width: auto; height: 24px; line-height: 24px; }
.tl-controls { grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)); gap: 0 10px; }
.tl-controls .jupyter-widgets { width: auto; min-width: 0; margin-top: 0; margin-bottom: 1px; }
.tl-controls .widget-inline-hbox .widget-label { width: auto; flex: none; overflow: visible; }
.tl-controls .widget-inline-hbox .widget-readout { min-width: 40px; flex: none; }
.tl-controls .widget-hslider { flex: 1 1 auto; }
.tl-controls .widget-play { flex: none; }
.tl-controls .widget-play .jupyter-button { width: 26px; padding: 0; }
.tl-controls .widget-play .jupyter-button:last-child { display: none; }
.tl-picture { max-width: 100%; height: auto; align-self: flex-start; border-radius: 3px; }
.tl-caption .widget-html-content { font-size: 14px; line-height: 19px; min-height: 57px; }
.tl-failed .tl-picture { visibility: hidden; }
</style>"""


class View:
    """Builds the widgets and closes them. The lab connects them."""

    def __init__(self, controls: Mapping[str, Control], presets: Iterable[str]) -> None:
        self.inputs = {name: control.build() for name, control in controls.items()}
        self.players: dict[str, widgets.Play] = {}
        self.reset = widgets.Button(description="Reset", icon="undo")
        self.presets = {name: widgets.Button(description=name) for name in presets}
        self.picture = widgets.Image(format="png").add_class("tl-picture")
        self.caption = widgets.HTML().add_class("tl-caption")
        rows = [self._row(name, control) for name, control in controls.items()]
        self.root = widgets.VBox(
            [
                widgets.HTML(_CSS, layout={"display": "none"}),
                widgets.HBox([self.reset, *self.presets.values()]).add_class("tl-buttons"),
                widgets.GridBox(rows).add_class("tl-controls"),
                self.picture,
                self.caption,
            ]
        ).add_class("tl-lab")

    def _row(self, name: str, control: Control) -> widgets.Widget:
        if not (isinstance(control, Slider) and control.play):
            return self.inputs[name]
        self.players[name] = player = widgets.Play(
            control.value, min=control.low, max=control.high, step=control.step, interval=700
        )
        return widgets.HBox([self.inputs[name], player])

    def say(self, sentence: str, failed: bool = False) -> None:
        self.caption.value = html.escape(sentence)
        (self.root.add_class if failed else self.root.remove_class)("tl-failed")

    def close(self) -> None:
        waiting = [self.root]
        while waiting:
            widget = waiting.pop()
            waiting += getattr(widget, "children", ())
            waiting += [
                getattr(widget, part) for part in ("layout", "style") if part in widget.keys
            ]
            widget.close()
