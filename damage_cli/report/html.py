"""One self-contained page: headline results and notes, then plots, then the printout."""

import base64
import io
import math
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from damage_cli.kinds import PrintOptions
from damage_cli.report.pages import TEMPLATES
from damage_cli.report.plot import Plot
from damage_cli.version import __version__

if TYPE_CHECKING:
    from damage_cli.results import Solved

MAX_PLOTTED_JOBS = 50

_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.alpha": 0.3,
    "svg.fonttype": "path",
    "svg.hashsalt": "damage",  # so that the same results give the same page
}


def html_page(solved: Sequence["Solved"], options: PrintOptions) -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=_shown, image=_image)
    page = environment.get_template("page.html.j2")
    return page.render(jobs=solved, options=options, version=__version__, plotted=MAX_PLOTTED_JOBS)


def _shown(value: Any) -> str:
    """A number to three figures, and never in exponent form."""
    if not isinstance(value, float):
        return "none" if value is None else str(value)
    decimals = 2 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{min(max(decimals, 0), 6)}f}"


def _image(plot: Plot) -> str:
    drawing = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=plot.inches, layout="constrained")
        plot.draw(figure)
        figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()
