"""The plots of a RESIDUAL job."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from damage_cli.kinds.residual.tables import shown, story_name
from damage_cli.report.plot import Plot
from solver.residual.assessment import ResidualResult
from solver.residual.energy import CurveRating
from solver.residual.guideline import LEVEL_LIMITS
from solver.residual.rating import StoryRating

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 60
_MOST_CURVES = 12
_LEVEL_COLOURS = {
    "slight": "#4575b4",
    "minor": "#91bfdb",
    "moderate": "#fdae61",
    "severe": "#d73027",
    "collapse": "#000000",
}


def plots(result: ResidualResult) -> list[Plot]:
    found = []
    if result.stories:
        lowest = set(map(id, sorted(result.stories, key=lambda each: each.R)[:_MOST_BARS]))
        ratings = [each for each in result.stories if id(each) in lowest]
        caption = "Residual capacity R by story and direction"
        caption += f": the lowest {_MOST_BARS}" * (len(ratings) < len(result.stories))
        found.append(Plot(caption, partial(_draw_stories, ratings), (6, 1.4 + 0.3 * len(ratings))))
    for each in result.curves[:_MOST_CURVES]:
        found.append(Plot(f"Curve {each.curve.name}, and eta", partial(_draw_curve, each)))
    return found


def _draw_stories(ratings: Sequence[StoryRating], figure: "Figure") -> None:
    axes = figure.subplots()
    rows = range(len(ratings))
    colours = [_LEVEL_COLOURS[each.level] for each in ratings]
    axes.barh(rows, [each.R for each in ratings], color=colours)
    for limit in LEVEL_LIMITS.values():
        axes.axvline(limit, color="0.3", linewidth=0.8, linestyle=":")
    axes.set_yticks(rows, [story_name(each) for each in ratings])
    axes.set_xticks([0, 20, 40, *LEVEL_LIMITS.values()])
    axes.set(xlim=(0, 100), ylim=(len(ratings) - 0.4, -0.6), xlabel="R (%)", ylabel="Story")
    right = axes.secondary_yaxis("right")
    right.set_yticks(rows, [f"{shown(each.R):.2f} {each.level}" for each in ratings])


def _draw_curve(rating: CurveRating, figure: "Figure") -> None:
    force, eta = figure.subplots(2, 1, sharex=True)
    force.plot(rating.curve.displacements, rating.curve.forces, label="envelope")
    for each in rating.excursions:
        force.plot([each.peak, each.residual], [each.force, 0], color="0.6", linewidth=0.8)
    force.axvline(rating.ultimate, color="0.3", linestyle=":", label="ultimate")
    force.set(ylabel="Force (kN)", ylim=(0, None))
    force.legend()
    eta.plot([e.peak for e in rating.excursions], [e.eta for e in rating.excursions], "o")
    eta.set(xlabel="Displacement (mm)", ylabel="eta", ylim=(-0.05, 1.05))
