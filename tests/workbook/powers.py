"""A small lab that uses all of the machinery."""

import numpy as np

from twostage_lab.workbook import palette
from twostage_lab.workbook.canvas import Panel, ghost, handle, spot
from twostage_lab.workbook.controls import Choice, Handle, Place, Slider, Toggle
from twostage_lab.workbook.lab import Lab


class Powers(Lab):
    title = "powers"
    size = (900, 240)
    controls = {
        "n": Slider("n", 1, 5, 2),
        "k": Slider("k", 0, 9, 0, play=True),
        "x": Slider("x", 0.0, 1.0, 0.5, 0.001, only_if=lambda s: s.dot),
        "dot": Toggle("dot", True),
        "pin": Place("pin", ["middle"], holds=lambda at: min(at) > 0, needs="above 0"),
        "fault": Choice("fault", ["none", "raise", "blank", "cut off"]),
    }
    front = ("n", "k", "x", "dot")
    handles = {
        "x": Handle("x", lambda s, u, v: {"x": u}, along="x"),
        "pin": Handle("the pin", lambda s, u, v: {"pin": (round(u, 2), round(v, 2))}),
    }
    presets = {"steep": {"n": 5, "k": 8, "x": 0.9}, "broken": {"fault": "raise"}}
    hidden_presets = ("broken",)
    panels = {
        "curve": Panel(title="$x^n$", xlabel="x", ylabel="power", xlim=(0, 1)),
        "board": Panel(xlim=(1, 9), ylim=(1, 100), yscale="log"),
    }
    frames = paintings = 0

    def draw(self, s):
        self.frames += 1
        ax, board = self.axes.values()
        ax.set_ylim(0, 1 + s.k / 10)
        if s.fault == "raise":
            raise ZeroDivisionError("<on purpose>")
        if s.fault != "blank":
            self.backdrop(ax, self.curve, s.n)
            ax.bar([s.x], self.keep(pow, s.x, s.n), 0.05, color=palette.SKY)
            ax.text(5 if s.fault == "cut off" else 0.2, 0.6, f"x = {s.x}", rotation=20)
            handle(ax, "x", (s.x, s.x**s.n))
            spot(ax, "x", (s.x, s.x**s.n), f"<b>x</b> = {s.x}")
        pin = (5, 10) if s.pin == "middle" else s.pin
        ghost(*board.plot(*pin, **palette.CURRENT))
        handle(board, "pin", pin)
        spot(board, "x", [(7, 2), (9, 2), (9, 90), (7, 90)], "a region")
        return f"The power is {s.x**s.n}, k is {self.limit('k', 2 * s.n)}, and the pin is at {pin}."

    def curve(self, ax, n):
        self.paintings += 1
        ax.plot(np.linspace(0, 1), np.linspace(0, 1) ** n, **palette.PSI)
