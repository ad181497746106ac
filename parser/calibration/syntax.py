"""Cards to a survey."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from parser.building.usage import required, unused
from parser.calibration.cards import CARDS, EARTHQUAKE, HIGHEST_THRESHOLD_DUCTILITY, STEEL
from parser.cards.card import Card, Group
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.errors import Message
from parser.syntax import eight_column_syntax
from solver.calibration.analysis import FEWEST_BUILDINGS
from solver.calibration.model import (
    REPORT_CONCRETE_PARTICIPATION,
    REPORT_STEEL_PARTICIPATION,
    CalibrationSurvey,
    Prior,
    SurveyedBuilding,
)

MAX_BUILDINGS = 100_000
_HIGHEST_INTENSITY = 12

# DAMAGE (1980), sections 2.2 to 2.4 and Table 2-11. For steel the report's participation factor
# is suspect, so it is the theory's.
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
    is_steel, is_earthquake = card["material"] == STEEL, card["hazard"] == EARTHQUAKE
    usual = (_STEEL if is_steel else _CONCRETE) | ({} if is_earthquake else _WIND)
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
    if is_earthquake:
        stream.diagnostics.extend(required(card, "magnitude", "for an earthquake"))
    else:
        stream.diagnostics.extend(unused(card, "magnitude period participation", "under wind"))
    for building in buildings:
        stream.diagnostics.extend(_check_building(building, is_earthquake))
    admitted = sum(map(survey.admits, survey.buildings))
    if admitted < FEWEST_BUILDINGS or len(buildings) > MAX_BUILDINGS:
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
