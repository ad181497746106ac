"""A RESIDUAL job as the commands see it."""

from dataclasses import asdict
from typing import Any

from damage_cli.kinds import Headline, Kind, PrintOptions
from damage_cli.kinds.residual.plots import plots
from damage_cli.kinds.residual.tables import residual_tables, shown
from damage_cli.report.tables import tables_in
from damage_cli.report.templates import render
from solver.residual.assessment import ResidualResult, assess
from solver.residual.guideline import NOT_RATED
from solver.residual.rating import StoryRating


def story_json(rating: StoryRating) -> dict[str, Any]:
    return {
        "story": rating.story.number,
        "direction": rating.story.direction,
        "R": rating.R,
        "level": rating.level,
        "basis": rating.basis,
        "approximate_R": rating.approximate,
        "precise_R": rating.precise,
        "seismic_index": asdict(rating.index) if rating.index else None,
        "counts": dict(rating.counts),
        "members": [asdict(member) for member in rating.story.members],
    }


def _to_json(result: ResidualResult) -> dict[str, Any]:
    return {
        "R": result.R,
        "level": result.level,
        "stories": [story_json(each) for each in result.stories],
        "crack_model": [asdict(each) for each in result.cracks],
        "crack_sums": [asdict(each) for each in result.drifts],
        "curves": [
            {
                "name": each.curve.name,
                "ultimate_displacement": each.ultimate,
                "total_energy": each.total,
                "states": [asdict(state) for state in each.excursions],
            }
            for each in result.curves
        ],
    }


def _printout(result: ResidualResult, options: PrintOptions) -> str:
    context = {"result": result, "tables": residual_tables(result), "R": shown(result.R)}
    meaning = [f"{result.meaning_of_level} {NOT_RATED}"] if result.level else []
    context["meaning_of_level"] = meaning
    return render("residual.j2", options.templates, program="RESIDUAL", **context)


def _headlines(result: ResidualResult) -> list[Headline]:
    story = result.governing.story if result.governing else None
    return [
        Headline("R", "Residual capacity R", result.R, "%"),
        Headline("level", "Damage level", result.level),
        Headline("governing_story", "Governing story", story.number if story else None),
        Headline("governing_direction", "Direction", story.direction if story else None),
    ]


KIND = Kind[ResidualResult](
    solve=lambda survey, _: assess(survey),
    to_json=_to_json,
    printout=_printout,
    headlines=_headlines,
    tables=lambda result: list(tables_in(residual_tables(result))),
    plots=plots,
    units=lambda _: {"force": "kN", "length": "mm"},
)
