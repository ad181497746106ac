"""One self-contained page: headline results and notes, then plots, then the printout."""

import base64
import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from damage_cli.kinds import Headline, PrintOptions, Solved
from damage_cli.report.plot import Plot
from damage_cli.report.templates import render
from damage_cli.version import __version__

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


def html_page(solved: Sequence[Solved], options: PrintOptions) -> str:
    jobs = [
        {
            "program": job.program,
            "result": job.result,
            "finished": job.finished,
            "headlines": [*map(_headline, job.kind.headlines(job.result))],
            "plots": [*map(_figure, job.kind.plots(job.result))] if at < MAX_PLOTTED_JOBS else [],
            "printout": job.kind.printout(job.result, options),
        }
        for at, job in enumerate(solved)
    ]
    context = {"jobs": jobs, "version": __version__, "plotted": MAX_PLOTTED_JOBS}
    return render("page.html.j2", options.templates, **context)


def _headline(headline: Headline) -> dict[str, Any]:
    bounds = [*map(_shown, headline.bounds or ())]
    return headline._asdict() | {"value": _shown(headline.value), "bounds": bounds}


def _figure(plot: Plot) -> dict[str, Any]:
    return {"caption": plot.caption, "inches": plot.inches, "image": _image(plot)}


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
