"""The machinery under every lab, on a lab of its own."""

import gc
import io
import subprocess
import sys

import ipywidgets
import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

from tests.workbook.lab_checks import assert_sound, click, frame, move
from twostage_lab.workbook import drawing, open_lab, palette
from twostage_lab.workbook.canvas import Panel
from twostage_lab.workbook.controls import Choice, Slider, Toggle
from twostage_lab.workbook.lab import Lab


class Powers(Lab):
    title = "powers"
    size = (320, 200)
    controls = {
        "n": Slider("n", 1, 5, 2),
        "k": Slider("k", 0, 9, 0, play=True),
        "x": Slider("x", 0.0, 1.0, 0.5, 0.001, only_if=lambda s: s.dot),
        "dot": Toggle("dot", True),
        "fault": Choice("fault", ["none", "raise", "blank", "cut off"]),
    }
    presets = {"steep": {"n": 5, "k": 8, "x": 0.9}, "broken": {"fault": "raise"}}
    panels = {"curve": Panel(title="$x^n$", xlabel="x", ylabel="power", xlim=(0, 1))}
    frames = paintings = 0

    def draw(self, s):
        self.frames += 1
        ax = self.axes["curve"]
        ax.set_ylim(0, 1 + s.k / 10)
        if s.fault == "raise":
            raise ZeroDivisionError("<on purpose>")
        if s.fault != "blank":
            self.backdrop(ax, self.curve, s.n)
            ax.bar([s.x], self.keep(pow, s.x, s.n), 0.05)
            ax.text(5 if s.fault == "cut off" else 0.3, 0.8, f"x = {s.x}", rotation=20)
        return f"The power is {s.x**s.n}, and k is {self.limit('k', 2 * s.n)}."

    def curve(self, ax, n):
        self.paintings += 1
        ax.plot(np.linspace(0, 1), np.linspace(0, 1) ** n, **palette.PSI)


@pytest.fixture
def lab():
    lab = Powers()
    yield lab
    lab.close()


def test_the_cached_picture_is_the_one_that_matplotlib_draws(lab):
    for values in [{"x": 0.2}, {"n": 4}, {"k": 5}, {"x": 0.7}]:
        lab.set(**values)
    ours = imread(io.BytesIO(frame(lab)[0]))
    with matplotlib.rc_context(palette.RC):
        plain = FigureCanvasAgg(lab.canvas.figure)
        plain.draw()
    theirs = np.asarray(plain.buffer_rgba()) / 255
    # Text may sit a pixel apart, so compare the ink in blocks.
    blocks = (ours - theirs).reshape(10, 20, 16, 20, 4).mean(axis=(1, 3))
    assert np.abs(blocks).max() < 0.03


def test_a_backdrop_is_painted_only_when_its_arguments_change(lab):
    lab.set(x=0.1)
    lab.set(k=3)
    assert lab.paintings == 1
    lab.set(n=3)
    assert lab.paintings == 2


def test_a_click_draws_once_and_moves_the_widgets(lab):
    click(lab, lab.view.presets["steep"])
    assert lab.frames == 2
    assert {name: widget.value for name, widget in lab.view.inputs.items()} == lab.values
    assert lab.values["k"] == 8


def test_a_shortened_slider_returns_to_where_it_was(lab):
    lab.set("steep")
    move(lab, "n", 1)
    assert (lab.values["k"], lab.view.inputs["k"].value, lab.view.players["k"].max) == (2, 2, 2)
    move(lab, "n", 5)
    assert lab.view.inputs["k"].value == 8


def test_a_control_without_effect_is_greyed_out(lab):
    move(lab, "dot", False)
    assert lab.view.inputs["x"].disabled


def test_an_exception_in_a_callback_fails_a_test_and_spares_the_audience(lab):
    with pytest.raises(ZeroDivisionError):
        move(lab, "fault", "raise")
    assert "&lt;on purpose&gt;" in lab.view.caption.value
    assert "tl-failed" in lab.view.root._dom_classes
    click(lab, lab.view.reset)
    assert "tl-failed" not in lab.view.root._dom_classes
    with pytest.raises(AssertionError):
        click(lab, lab.view.presets["broken"])


@pytest.mark.parametrize("fault, complaint", [("blank", "is blank"), ("cut off", "sticks out")])
def test_a_bad_picture_fails_a_test(lab, fault, complaint):
    with pytest.raises(AssertionError, match=complaint):
        move(lab, "fault", fault)


def test_labels_step_aside_where_plain_text_would_overlap():
    class Crowd(Powers):
        def draw(self, s):
            for word in ("first", "second", "third"):
                if s.dot:
                    drawing.label(self.axes["curve"], word, (1, 0.5), 4, 4)
                else:
                    self.axes["curve"].text(0.5, 0.5, word)
            return "Three words for one point."

    lab = Crowd()
    assert_sound(lab)
    assert {"first", "second", "third"} <= {text for text, _ in lab.canvas.cells["curve"].written}
    with pytest.raises(AssertionError, match="overlap"):
        move(lab, "dot", False)
    lab.close()


def test_two_copies_are_independent(lab):
    before = frame(lab)
    other = Powers("steep")
    assert frame(other) != before
    other.close()
    lab.set()
    assert frame(lab) == before


def test_a_dark_style_in_the_notebook_changes_nothing(lab):
    import matplotlib.style

    with matplotlib.style.context("dark_background"):
        other = Powers()
    inked = [(item.pixels[..., :3] < 255).any(axis=-1) for item in (lab, other)]
    assert np.mean(inked[0] != inked[1]) < 0.001
    other.close()


def test_memory_is_flat(lab, monkeypatch):
    monkeypatch.setattr("twostage_lab.workbook.picture.renderer._KEPT_TEXTS", 20)

    def objects_after(positions):
        for i in positions:
            lab.set(x=i / 1000, n=1 + i // 5 % 5)
        gc.collect()
        return len(gc.get_objects())

    early = objects_after(range(60))
    assert objects_after(range(60, 360)) - early < 100
    assert_sound(lab)


def test_closing_releases_each_widget():
    before = len(ipywidgets.widgets.widget._instances)
    Powers().close()
    assert len(ipywidgets.widgets.widget._instances) == before


def test_the_bundle_has_a_view_a_picture_and_fixed_text(lab):
    bundle = lab._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert bundle["text/plain"] == "<Lab: powers>"


@pytest.mark.parametrize(
    "preset, values, complaint",
    [
        ("flat", {}, "No preset 'flat'"),
        (None, {"m": 1}, "No control 'm'"),
        (None, {"n": 6}, "n must be a whole number from 1 to 5"),
        (None, {"n": 1.5}, "whole number"),
        (None, {"x": float("nan")}, "x must be a number"),
        (None, {"x": "half"}, "x must be a number"),
        (None, {"n": 3, "fault": "other"}, "fault must be one of"),
    ],
)
def test_bad_settings_are_refused_and_change_nothing(lab, preset, values, complaint):
    before = lab.values
    with pytest.raises(ValueError, match=complaint):
        lab.set(preset, **values)
    assert lab.values == before


def test_an_unknown_lab_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match="no lab 'nothing'.*feasible_directions"):
        open_lab("nothing")


def test_importing_the_workbook_loads_no_graphics():
    code = "import sys, twostage_lab.workbook; print({'matplotlib', 'ipywidgets'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_reset_returns_to_the_state_in_which_the_lab_was_opened():
    lab = Powers("steep", k=3)
    lab.set(n=1, k=0)
    lab.reset()
    assert (lab.values["n"], lab.values["k"], lab.view.players["k"].value) == (5, 3, 3)


def test_a_slider_is_lengthened_before_it_is_moved(monkeypatch):
    lab, sent = Powers(n=1), []
    monkeypatch.setattr(lab.view.inputs["k"], "_send", lambda msg, **_: sent.append(msg["state"]))
    lab.set("steep")
    assert [list(state) for state in sent] == [["max"], ["value"]]
