"""The CALIBRATE deck: its cards, and the survey that they describe."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, Field, integer, real, text
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.cards.syntax import eight_column_syntax
from parser.damage1980.field_checks import required, unused
from parser.errors import Message, unless_reported
from solver.damage1980.calibration import (
    FEWEST_BUILDINGS,
    REPORT_CONCRETE_PARTICIPATION,
    REPORT_STEEL_PARTICIPATION,
    CalibrationSurvey,
    Prior,
    SurveyedBuilding,
)

EARTHQUAKE, WIND = 1, 2
STEEL, CONCRETE = 1, 2
HIGHEST_THRESHOLD_DUCTILITY = 0.9


def _optional(name: str, meaning: str, unit: str, blank: str, **rules: Any) -> Field:
    return real(name, meaning, unit, default=None, blank=blank, positive=True, **rules)


CARDS = (
    CardType("CALIBRATE", "Starts a job that revises a damage curve from a survey."),
    CardType("TITLE", "The job's title.", (text("title", "any text", default=""),), form="line"),
    CardType(
        "SURVEY",
        "The event, and the class of the buildings.",
        (
            integer("hazard", "hazard", choices={EARTHQUAKE: "earthquake", WIND: "wind"}),
            integer("material", "class", choices={STEEL: "steel", CONCRETE: "concrete"}),
            _optional("magnitude", "Richter magnitude", "", "only under wind", high=10),
            _optional("period", "typical period", "s", "that of ten stories", high=100),
            _optional(
                "drift_to_yield",
                "drift to yield",
                "in/in",
                "steel .0077, concrete .0044, wind .006",
                high=0.1,
            ),
            _optional(
                "threshold_ductility",
                "ductility at the threshold",
                "",
                "steel .39, concrete .19, wind .25. Where a drift is estimated in an earthquake, "
                "times participation / 2.34 (steel) or / 1.05 (concrete)",
                low=0.01,
                high=HIGHEST_THRESHOLD_DUCTILITY,
            ),
            _optional(
                "participation", "participation factor", "", "steel 1.5, concrete 1.05", high=10
            ),
            integer("fewest_stories", "leave out buildings with fewer stories", default=5, low=1),
            real("least_damage", "leave out less damage", "percent", default=0.1, positive=True),
        ),
    ),
    CardType(
        "PRIOR",
        "Judgment before the survey. A variation of 100 % is a factor of 2 at one sigma.",
        (
            _optional(
                "ductility_to_failure", "median", "", "steel 9.6, concrete 5.4", low=1, high=1000
            ),
            _optional(
                "ductility_variation",
                "its variation",
                "percent",
                "steel 16.5, concrete 43",
                low=0.01,
                high=1e6,
            ),
            real("threshold_damage", "median", "percent", default=0.5, low=0.001, high=25),
            real(
                "threshold_variation", "its variation", "percent", default=100.0, low=0.01, high=1e6
            ),
        ),
        when="optional",
        optional=True,
    ),
    CardType(
        "BUILDINGS",
        "One surveyed building.",
        (
            text("name", "its name"),
            real("damage", "repair cost over replacement cost", "percent", low=0, high=100),
            _optional("drift", "measured drift", "in/in", "estimated", high=0.2),
            _optional(
                "load", "Mercalli intensity, or wind speed in mph", "", "if unused", high=500
            ),
            integer("stories", "stories", default=None, blank="if unused", low=1, high=300),
            real("story_height", "story height", "in", default=150.0, low=60, high=1200),
            _optional("period", "period", "s", "from the stories", high=100),
            _optional("site_velocity", "peak ground velocity", "in/s", "from intensity", high=500),
        ),
        optional=True,
        repeats=True,
    ),
)


MAX_BUILDINGS = 100_000
_HIGHEST_INTENSITY = 12

# DAMAGE (1980), sections 2.2 to 2.4 and Table 2-11. The report's participation factor for steel is
# suspect, so the theoretical value is used instead.
_STEEL = {
    "period": 1.6,
    "drift_to_yield": 0.0077,
    "threshold_ductility": 0.39,
    "participation": 1.5,
}
_CONCRETE = {
    "period": 1.0,
    "drift_to_yield": 0.0044,
    "threshold_ductility": 0.19,
    "participation": REPORT_CONCRETE_PARTICIPATION,
}
_WIND = {"drift_to_yield": 0.006, "threshold_ductility": 0.25}
_STEEL_PRIOR, _CONCRETE_PRIOR = Prior(9.6, 16.5), Prior(5.4, 43.0)


def _build(job: Group, stream: LineStream) -> CalibrationSurvey:
    card, buildings = job.card("SURVEY"), job.cards("BUILDINGS")
    is_earthquake = card["hazard"] == EARTHQUAKE
    if is_earthquake:
        stream.diagnostics.extend(required(card, "magnitude", "for an earthquake"))
    else:
        stream.diagnostics.extend(unused(card, "magnitude period participation", "under wind"))
    checks = (_check_building(building, is_earthquake) for building in buildings)
    stream.diagnostics.extend(unless_reported(*checks))
    is_steel = card["material"] == STEEL
    usual: dict[str, Any] = (_STEEL if is_steel else _CONCRETE) | ({} if is_earthquake else _WIND)
    prior = vars(_STEEL_PRIOR if is_steel else _CONCRETE_PRIOR)
    if given := job.optional("PRIOR"):
        prior = {name: given[name] or value for name, value in prior.items()}
    survey = CalibrationSurvey(
        title=job.card("TITLE")["title"],
        is_steel=is_steel,
        magnitude=card["magnitude"] if is_earthquake else None,
        fewest_stories=card["fewest_stories"],
        least_damage=card["least_damage"],
        prior=Prior(**prior),
        buildings=tuple(SurveyedBuilding(**building.values) for building in buildings),
        **{name: card[name] or value for name, value in usual.items()},
    )
    if is_earthquake and card["threshold_ductility"] is None:
        survey = _with_consistent_threshold(survey)
    admitted = sum(map(survey.admits, survey.buildings))
    if (admitted < FEWEST_BUILDINGS and job.is_whole) or len(buildings) > MAX_BUILDINGS:
        text = f"{admitted} buildings pass the screening; expected 3 to {MAX_BUILDINGS:,}"
        stream.diagnostics.add(card.message("least_damage", text))
    return survey


def _with_consistent_threshold(survey: CalibrationSurvey) -> CalibrationSurvey:
    """The report's threshold drift is equation 2-1 at intensity VII, with its own participation
    factor (section 2.3). Drifts estimated with another factor need a threshold in proportion."""
    if all(building.drift for building in survey.buildings if survey.admits(building)):
        return survey
    reported = REPORT_STEEL_PARTICIPATION if survey.is_steel else REPORT_CONCRETE_PARTICIPATION
    ductility = survey.threshold_ductility * (survey.participation / reported)
    return replace(survey, threshold_ductility=min(ductility, HIGHEST_THRESHOLD_DUCTILITY))


def _check_building(card: Card, is_earthquake: bool) -> Iterator[Message]:
    if not is_earthquake and card["site_velocity"]:
        yield card.message(
            "site_velocity", "a wind survey has no ground velocity; expected a blank"
        )
    if is_earthquake and (card["load"] or 0) > _HIGHEST_INTENSITY:
        yield card.message("load", "this is no Mercalli intensity; expected at most 12")
    if not card["drift"]:
        if not card["site_velocity"]:
            yield from required(card, "load", "where no drift was measured")
        if is_earthquake:
            yield from required(card, "stories", "where no drift was measured")


SYNTAX = eight_column_syntax(
    "CALIBRATE",
    Grammar(Path(__file__).with_name("calibrate.lark"), CARDS),
    CalibrationSurvey,
    _build,
)
