"""An Agg renderer that sets each piece of text once, since text is most of a frame's cost."""

import math
import struct
import zlib
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Bbox

_KEPT_TEXTS = 400


class Sprite(NamedTuple):
    """Inked pixels, bottom row first, and the place of their lower left corner."""

    pixels: np.ndarray
    left: int
    bottom: int

    @property
    def box(self) -> Bbox:
        return Bbox.from_bounds(self.left, self.bottom, *self.pixels.shape[1::-1])

    @classmethod
    def cut_from(cls, renderer: RendererAgg) -> "Sprite":
        pixels = np.asarray(renderer.buffer_rgba())[::-1]
        rows, columns = (np.flatnonzero(pixels[..., 3].any(axis=axis)) for axis in (1, 0))
        if not rows.size:
            return cls(np.zeros((1, 1, 4), np.uint8), 0, 0)
        inked = pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return cls(inked.copy(), int(columns[0]), int(rows[0]))


class Renderer(RendererAgg):
    """Pastes text from a cache, and notes in `written` where each piece went."""

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self.written: list[tuple[str, Bbox]] = []
        self.room = Bbox.from_bounds(0, 0, width, height)  # where a label may stand
        self.obstacles: list[Bbox] = []  # and where it may not, besides `written`
        self._sprites: dict[tuple, Sprite] = {}

    def renewed(self) -> "Renderer":
        """Itself or, once it holds much text, a fresh one: that also frees matplotlib's cache."""
        if len(self._sprites) <= _KEPT_TEXTS:
            return self
        fresh = Renderer(self.width, self.height, self.dpi)
        fresh.mathtext_parser = self.mathtext_parser
        return fresh

    def paste(self, sprite: Sprite, x: int = 0, y: int = 0, clip: Bbox | None = None) -> Bbox:
        """Draw a sprite, moved by (x, y), and return the box that it covers."""
        gc = self.new_gc()
        gc.set_clip_rectangle(clip)
        self.draw_image(gc, sprite.left + x, sprite.bottom + y, sprite.pixels)
        return sprite.box.translated(x, y)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        key = (s, hash(prop), angle, ismath, tuple(gc.get_rgb()))
        if key not in self._sprites:
            self._sprites[key] = self._set(gc.get_rgb(), s, prop, angle, ismath)
        # Text far outside the picture would overflow Agg's integers.
        x, y = (round(min(max(at, -1e5), 1e5)) for at in (x, self.height - y))
        self.written.append((s, self.paste(self._sprites[key], x, y, gc.get_clip_rectangle())))

    def _set(self, color: Any, s: str, prop: Any, angle: float, ismath: Any) -> Sprite:
        """The text as a sprite, placed relative to the start of its baseline."""
        size = prop.get_size_in_points() * self.dpi / 72
        length, pad = 1.5 * size * len(s), math.ceil(3 * size)  # generous: the rest is cut away
        dx, dy = length * math.cos(math.radians(angle)), length * math.sin(math.radians(angle))
        sheet = RendererAgg(int(abs(dx)) + 2 * pad, int(abs(dy)) + 2 * pad, self.dpi)
        x, y = pad + int(max(-dx, 0)), pad + int(max(-dy, 0))
        sheet.mathtext_parser = self.mathtext_parser  # which has just parsed this text
        gc = sheet.new_gc()
        gc.set_foreground(color, isRGBA=True)
        sheet.draw_text(gc, x, sheet.height - y, s, prop, angle, ismath)
        pixels, left, bottom = Sprite.cut_from(sheet)
        return Sprite(pixels, left - x, bottom - y)


def png(pixels: np.ndarray, level: int = 1) -> bytes:
    """RGBA pixels as a PNG. Pillow tries row filters, which takes longer than the drawing."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # the leading 0 means "no filter"
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(rows.data, level),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
