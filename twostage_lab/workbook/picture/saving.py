"""A lab's figure as a file, by matplotlib's own backends."""

import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from twostage_lab.workbook import palette

_STRIP = 0.3  # inches below the figure, for a line of text


def save_picture(figure: Figure, path: Path) -> None:
    # Drawn first and written after, so that a failure leaves an earlier file whole.
    figure.savefig(file := io.BytesIO(), format=path.suffix[1:].lower(), dpi=200)
    path.write_bytes(file.getvalue())


def save_animation(frames: Iterable[tuple[Figure, str]], path: Path) -> None:
    """A GIF of figures, each with a line of text below it. It rests on the last."""
    first, *rest = (_with_line(figure, line, 100, palette.INK) for figure, line in frames)
    pauses = [900] * len(rest) + [2500]
    file = io.BytesIO()
    first.save(file, "gif", save_all=True, append_images=rest, duration=pauses, loop=0)
    path.write_bytes(file.getvalue())


def stored_picture(figure: Figure) -> bytes:
    """The PNG for readers without a kernel, which says that it is no more than that."""
    line = "This is a stored picture. Run its cell to make the lab live."
    _with_line(figure, line, 140, palette.GREY).save(file := io.BytesIO(), "png")
    return file.getvalue()


def _with_line(figure: Figure, line: str, dpi: int, color: str) -> Image.Image:
    width, height = figure.get_size_inches()
    text = figure.text(0.5, -_STRIP / 2 / height, line, ha="center", va="center", color=color)
    text.set_parse_math(False)
    try:
        box, file = Bbox.from_extents(0, -_STRIP, width, height), io.BytesIO()
        figure.savefig(
            file, format="png", dpi=dpi, bbox_inches=box, pil_kwargs={"compress_level": 0}
        )
    finally:
        text.remove()
    return _in_256_colours(Image.open(file).convert("RGBA"))


def _in_256_colours(image: Image.Image) -> Image.Image:
    """Each further colour is the one most missed. Pillow's own choices tint the flat areas."""
    pixels = np.asarray(image).view(np.uint32).ravel()
    packed, counts = np.unique(pixels, return_counts=True)
    colours = packed.view(np.uint8).reshape(-1, 4)[:, :3].astype(int)
    nearest, missed = np.zeros(len(colours), np.uint8), np.full(len(colours), 1e6)
    chosen = np.zeros((256, 3), np.uint8)
    for i in range(256):
        chosen[i] = colours[np.argmax(counts * missed)]
        distance = ((colours - chosen[i]) ** 2).sum(axis=1)
        nearest[distance < missed] = i
        missed = np.minimum(missed, distance)
    result = Image.frombytes("P", image.size, nearest[np.searchsorted(packed, pixels)].tobytes())
    result.putpalette(chosen.tobytes())
    return result
