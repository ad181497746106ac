"""Draws a plot as SVG, with no tick label printed over another."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import matplotlib
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter
from matplotlib.transforms import Bbox

from damage_cli.render.plot import Plot

_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 7),
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.alpha": 0.3,
    "svg.fonttype": "path",
    "svg.hashsalt": "damage",  # so that the same results give the same page
}
_POINTS_PER_INCH = 72
_MARGINS = (2.5, 0.0)  # points kept clear beside a label, and over it


class _PlainLogFormatter(LogFormatter):
    """Matplotlib's own writes math text, which is off."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}" if super().__call__(x, pos) else ""


def image(plot: Plot) -> str:
    """A data address, for an `img`."""
    svg = io.BytesIO()
    with drawn(plot) as figure:
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


@contextmanager
def drawn(plot: Plot) -> Iterator[Figure]:
    """Laid out for good, and ready to save."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=plot.inches, dpi=_POINTS_PER_INCH, layout="constrained")
        FigureCanvasSVG(figure)
        plot.draw(figure)
        for axis in _axes(figure):
            if isinstance(axis.get_major_formatter(), LogFormatter):
                axis.set_major_formatter(_PlainLogFormatter())
            if isinstance(axis.get_minor_formatter(), LogFormatter):
                axis.set_minor_formatter(_PlainLogFormatter(minor_thresholds=(1.5, 0.4)))
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        _thin_labels(figure)
        yield figure


def _axes(figure: Figure) -> list[Axis]:
    panels = [each for axes in figure.axes for each in (axes, *axes.child_axes) if each.axison]
    return [axis for each in panels for axis in (each.xaxis, each.yaxis) if axis.get_visible()]


def _thin_labels(figure: Figure) -> None:
    """Keeps every second or third label of a crowded axis, and drops any that still meets one."""
    taken: list[Bbox] = []
    for is_minor in (False, True):
        for axis in _axes(figure):
            labels = _labels(axis, is_minor)
            boxes = [label.get_window_extent().padded(*_MARGINS) for label in labels]
            stride = 1
            while not is_minor and any(a.overlaps(b) for a, b in pairwise(boxes[::stride])):
                stride += 1
            for at, (label, box) in enumerate(zip(labels, boxes, strict=True)):
                if at % stride or box.count_overlaps(taken):
                    label.set_visible(False)
                else:
                    taken.append(box)


def _labels(axis: Axis, is_minor: bool) -> list[Text]:
    """Those that would be drawn, in order along the axis."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low) if axis.get_scale() == "linear" else 1e-9 * abs(low)
    ticks = axis.get_minor_ticks() if is_minor else axis.get_major_ticks()
    inside = [tick for tick in ticks if low - slack <= tick.get_loc() <= high + slack]
    inside.sort(key=lambda tick: tick.get_loc())
    labels = [*(tick.label1 for tick in inside), *(tick.label2 for tick in inside)]
    return [label for label in labels if label.get_visible() and label.get_text()]
