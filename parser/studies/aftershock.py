"""The *CAPACITY and *AFTERSHOCK blocks of a concrete frame's deck."""

from dataclasses import replace

from parser.cards.card import Card
from parser.cards.declaration import Field, integer, text
from parser.frame.context import Context, heads, merged_values, only
from parser.frame.deck import FrameDeck
from parser.frame.declaration import constant, data_card, separator
from parser.frame.extension import Extension
from parser.frame.p_delta import collapse_rules
from parser.studies.cards import MOST_PEAK_G, SCALED_MOTION, SCALED_RECORD
from parser.studies.design import plain_file_name
from parser.studies.motions import scalings
from parser.studies.study import read_ensemble, read_study, with_further_study
from solver.concrete.layout import concrete_members
from solver.frame.model import Direction
from solver.frame.stories import find_stories
from solver.studies.aftershock_request import AftershockRequest, CapacityRequest
from solver.studies.request import Study


def _constant(place: int, name: str, meaning: str, unit: str, low: float, high: float) -> Field:
    return constant(AftershockRequest, place, name, meaning, unit=unit, low=low, high=high)


SURVEY_FILE = data_card(
    "CAPACITY F",
    "Writes the columns' classes as a RESIDUAL deck, a job for each time history and main shock.",
    text("file", "A file name, with no folder", columns=(3, 80)),
    key="F",
)
PROCEDURE = data_card(
    "AFTERSHOCK C",
    "The rest between the shocks, and the scan for the lowest aftershock that fails the frame.",
    _constant(1, "rest", "Still ground after each shock", "s", 0, 1000),
    _constant(2, "first_peak", "Peak of the first aftershock", "g", 1e-3, MOST_PEAK_G),
    _constant(3, "largest_peak", "Peak of the largest", "g", 1e-3, 10 * MOST_PEAK_G),
    _constant(4, "scan_step", "Each peak is greater than the last by this share", "", 1e-3, 0.5),
    integer(
        "aftershock_sign",
        "Sign of the aftershock",
        default=AftershockRequest.aftershock_sign,
        choices={1: "as the main shock", -1: "reversed"},
        columns=(41, 50),
    ),
    key="C",
)
CARDS = (
    separator(
        "CAPACITY",
        "Asks for damage classes and the residual capacity R after each *ACCN of a concrete frame.",
    ),
    SURVEY_FILE,
    separator("AFTERSHOCK", "Asks for R and R_dyn of a concrete frame after each main shock."),
    PROCEDURE,
    data_card(
        "AFTERSHOCK R",
        "Up to seven main shocks, made of a motion from *RECORD, *ACCNREC or *MOTION.",
        *SCALED_RECORD.fields,
        key="R",
    ),
    data_card(
        "AFTERSHOCK M",
        "Up to seven main shocks, made of a motion of the ensemble.",
        *SCALED_MOTION.fields,
        key="M",
    ),
)


def _build(context: Context, deck: FrameDeck) -> FrameDeck | None:
    asked = heads(context, "capacity", "aftershock")
    if not asked:
        return None
    if all(member.is_beam for member in concrete_members(deck.frame)):
        raise asked[0].fault(None, "the frame has no concrete column; expected a group of type 20")
    if not heads(context, "time_history", "aftershock"):
        raise asked[0].fault(None, "it has no damage to rate; expected *ACCN or *AFTERSHOCK")
    study = read_study(context, deck.frame)
    if not study.stories and not find_stories(deck.frame):
        raise asked[0].fault(None, "the frame's shape shows no story; expected S cards in *REPAIR")
    request = None
    for head in heads(context, "aftershock")[:1]:
        with context.blaming(only(context, "aftershock", PROCEDURE) or head):
            request = _aftershocks(context, deck, study, head)
    if name := _file(context, deck):
        deck = replace(deck, files={**deck.files, "capacity": name})
    assert deck.units, "concrete members have required them"
    capacity = CapacityRequest(deck.units, bool(heads(context, "capacity")), request)
    return with_further_study(context, deck, "capacity", capacity)


def _aftershocks(context: Context, deck: FrameDeck, study: Study, head: Card) -> AftershockRequest:
    if not any(mass.mass and mass.direction == Direction.X for mass in deck.frame.masses):
        raise head.fault(None, "the frame has no mass in X; expected a *MASSES block")
    ensemble = read_ensemble(context, study.gravity)
    shocks = scalings(context, study.gravity, ensemble, "aftershock")
    rules = collapse_rules(context, deck, head)
    request = AftershockRequest(shocks, rules, **merged_values(context, "aftershock", (PROCEDURE,)))
    request.require_within_limits(study, len(deck.frame.members))
    if study.quiet_time:
        context.note(head, None, "its own rest follows each shock, not the quiet time of *SHAKING")
    if heads(context, "design"):
        context.note(head, None, "it shakes the frame as given; run the final deck for the design")
    return request


def _file(context: Context, deck: FrameDeck) -> str | None:
    card = only(context, "capacity", SURVEY_FILE)
    if card is None:
        return None
    name = plain_file_name(card)
    if deck.files.get("design", "").lower() == name.lower():
        raise card.fault("file", "that is the final design's file; expected another name")
    return name


_RULES = """
%extend _sarcf_block: capacity | aftershock
capacity: CAPACITY CAPACITY_F?
aftershock: AFTERSHOCK AFTERSHOCK_C? (AFTERSHOCK_R | AFTERSHOCK_M)+

%declare CAPACITY CAPACITY_F AFTERSHOCK AFTERSHOCK_C AFTERSHOCK_R AFTERSHOCK_M
"""
CAPACITY = Extension(CARDS, _RULES, _build)
