"""A kept figure, outside pyplot, whose panels redraw only what has changed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, ScaledTranslation

from twostage_lab.workbook.palette import Style
from twostage_lab.workbook.picture import Renderer, Sprite

DPI = 100


class Panel:
    """One pair of axes. `settings` go to `Axes.set`: title, xlabel, xlim, aspect and so on.

    `margins` are the pixels left, below, right and above it for ticks, labels and title.
    """

    def __init__(
        self, margins: tuple[int, int, int, int] | None = None, axis: bool = True, **settings: Any
    ) -> None:
        self.margins = margins or ((64, 42, 16, 26) if axis else (8, 8, 8, 26))
        self.axis = axis
        self.settings = settings


def same(a: Any, b: Any) -> bool:
    """Whether a cached argument still stands: plain values by equality, objects by identity."""
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(same, a, b))
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return a is b or (isinstance(a, str | int | float) and type(a) is type(b) and a == b)


class Cell:
    """A panel's rectangle of the picture, with a bitmap of its ticks, labels and backdrop."""

    def __init__(self, figure: Figure, box: Bbox, panel: Panel) -> None:
        left, bottom, right, top = panel.margins
        inner = Bbox.from_extents(box.x0 + left, box.y0 + bottom, box.x1 - right, box.y1 - top)
        self.ax = ax = figure.add_axes(inner.transformed(figure.transFigure.inverted()).bounds)
        ax.set(**panel.settings)
        # Labels at fixed places hold still while the ticks change.
        for axis, at, shift in [
            (ax.xaxis, (0.5, 0), (0, 19 - bottom)),
            (ax.yaxis, (0, 0.5), (19 - left, 0)),
        ]:
            moved = ScaledTranslation(shift[0] / DPI, shift[1] / DPI, figure.dpi_scale_trans)
            axis.set_label_coords(*at, transform=ax.transAxes + moved)
        self.box = box
        self.written: list[tuple[str, Bbox]] = []
        self._panel = panel
        self._window = np.s_[int(box.y0) : int(box.y1), int(box.x0) : int(box.x1)]
        self._backdrop: list[Artist] = []
        self._painted: tuple | None = None  # the painter and its arguments
        self._painted_axis = panel.axis
        self._wanted = self._legend_wanted = False
        self._legend: tuple[tuple, Sprite] | None = None
        # Pixels and the text in them: of the axes alone, and with the backdrop.
        self._frame: tuple[np.ndarray, list] | None = None
        self._bitmap: tuple[np.ndarray, list] | None = None
        self._looked: tuple = ()

    def _foreground(self) -> list[Artist]:
        ax = self.ax
        drawn = [*ax.collections, *ax.images, *ax.patches, *ax.lines, *ax.texts, *ax.artists]
        drawn += [*ax.tables, *ax.child_axes, *filter(None, [ax.get_legend()])]
        kept = set(self._backdrop)
        return [artist for artist in drawn if artist not in kept]

    def wipe(self) -> None:
        """Remove the last frame's artists, all but the backdrop."""
        for artist in self._foreground():
            artist.remove()
        self.ax.containers.clear()
        self.ax.set_prop_cycle(None)
        self.ax.ignore_existing_data_limits = True
        self.ax.axison = self._panel.axis
        self._wanted = self._legend_wanted = False

    def _drop_backdrop(self) -> None:
        for artist in self._backdrop:
            artist.remove()
        self._backdrop, self._painted, self._bitmap = [], None, None

    def backdrop(self, paint: Callable[..., Any], args: tuple) -> None:
        if self._wanted:
            raise ValueError("A panel takes one backdrop a frame: paint both in one function.")
        self._wanted = True
        if self._painted and self._painted[0] == paint and same(self._painted[1], args):
            self.ax.axison = self._painted_axis
            return
        self._drop_backdrop()
        before = set(self._foreground())
        paint(self.ax, *args)
        self._backdrop = [artist for artist in self._foreground() if artist not in before]
        self._painted, self._painted_axis = (paint, args), self.ax.axison

    def legend(self, entries: Mapping[str, Style], options: dict[str, Any]) -> None:
        self._legend_wanted = True
        self.ax.apply_aspect()
        key = (repr(entries), repr(options), self.ax.bbox.bounds)
        if self._legend is None or self._legend[0] != key:
            handles = [Line2D([], [], **style) for style in entries.values()]
            width, height = self.ax.figure.bbox.size
            sheet = RendererAgg(round(width), round(height), DPI)
            Legend(self.ax, handles, list(entries), **options).draw(sheet)
            self._legend = key, Sprite.cut_from(sheet)

    def _look(self) -> tuple:
        """All that the picture of the bare axes depends on."""
        ax = self.ax
        look: list = [ax.axison, ax.viewLim.bounds, ax.bbox.bounds, ax.get_facecolor()]
        look += [ax.get_title(place) for place in ("left", "center", "right")]
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            ticks = list(axis.get_majorticklocs())
            labels = axis.get_major_formatter().format_ticks(ticks)
            look += [axis.get_scale(), axis.get_label_text(), ticks, labels]
        return tuple(look)

    def prepare(self, renderer: Renderer, pixels: np.ndarray) -> None:
        """Bring the bitmap up to date, with the picture as scratch paper."""
        if self._painted and not self._wanted:
            self._drop_backdrop()
        self.ax.apply_aspect()
        legend = [self._legend[1].box] if self._legend and self._legend_wanted else []
        look = (*self._look(), *(box.bounds for box in legend))
        renderer.room, renderer.obstacles = self.box, legend
        if self._frame is None or self._looked != look:
            hidden = [a for a in self._foreground() + self._backdrop if a.get_visible()]
            for artist in hidden:
                artist.set_visible(False)
            pixels[self._window], renderer.written = 255, []
            self.ax.draw(renderer)
            self._frame = pixels[self._window].copy(), renderer.written
            self._looked, self._bitmap = look, None
            for artist in hidden:
                artist.set_visible(True)
        if self._bitmap is None:
            pixels[self._window], renderer.written = self._frame[0], list(self._frame[1])
            spines = list(self.ax.spines.values()) if self._backdrop and self.ax.axison else []
            for artist in sorted(self._backdrop + spines, key=Artist.get_zorder):
                artist.draw(renderer)
            self._bitmap = pixels[self._window].copy(), renderer.written

    def restore(self, pixels: np.ndarray) -> None:
        assert self._bitmap is not None
        pixels[self._window], self.written = self._bitmap

    def finish(self, renderer: Renderer) -> None:
        """Draw this frame's artists and the legend over the bitmap."""
        renderer.written = self.written = list(self.written)
        renderer.room, renderer.obstacles = self.box, []
        legend = self._legend[1] if self._legend and self._legend_wanted else None
        if legend:
            self.written.append(("(legend)", legend.box))
        for artist in sorted(self._foreground(), key=Artist.get_zorder):
            artist.draw(renderer)
        if legend:
            renderer.paste(legend)


class Canvas(FigureCanvasAgg):
    """Panels laid out once, on a grid whose rows of names are `mosaic`."""

    def __init__(
        self,
        size: tuple[int, int],
        panels: Mapping[str, Panel],
        mosaic: Sequence[Sequence[str]],
        widths: Sequence[float] | None,
        heights: Sequence[float] | None,
    ) -> None:
        super().__init__(Figure((size[0] / DPI, size[1] / DPI), dpi=DPI))
        self.figure.set_layout_engine("none")
        self._renderer = Renderer(*size, DPI)
        grid = np.array(mosaic)
        xs = _edges(widths or [1] * grid.shape[1], size[0])
        ys = size[1] - _edges(heights or [1] * grid.shape[0], size[1])
        self.cells: dict[str, Cell] = {}
        for name, panel in panels.items():
            rows, columns = np.nonzero(grid == name)
            corners = xs[columns.min()], ys[rows.max() + 1], xs[columns.max() + 1], ys[rows.min()]
            self.cells[name] = Cell(self.figure, Bbox.from_extents(*corners), panel)

    def get_renderer(self) -> Renderer:
        return self._renderer

    def cell(self, ax: Axes) -> Cell:
        return next(cell for cell in self.cells.values() if cell.ax is ax)

    def wipe(self) -> None:
        for cell in self.cells.values():
            cell.wipe()

    def render(self) -> np.ndarray:
        """The frame as RGBA pixels, top row first. The next frame overwrites them."""
        self._renderer = self._renderer.renewed()
        pixels = np.asarray(self._renderer.buffer_rgba())
        for cell in self.cells.values():
            cell.prepare(self._renderer, pixels[::-1])
        pixels[:] = 255
        for cell in self.cells.values():
            cell.restore(pixels[::-1])
        for cell in self.cells.values():
            cell.finish(self._renderer)
        return pixels


def _edges(shares: Sequence[float], pixels: int) -> np.ndarray:
    return np.round(np.cumsum([0, *shares]) / sum(shares) * pixels)
