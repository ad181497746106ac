"""The *LOSS block of a frame deck."""

from dataclasses import replace

from parser.errors import InputError
from parser.frame.context import Context, heads, only
from parser.frame.deck import FrameDeck
from parser.frame.declaration import data_card, separator
from parser.frame.extension import Extension
from parser.frame.gravity import NO_GRAVITY, deck_gravity
from parser.hazus.cards import COST_SUMMARY, FRAGILITY_SUMMARY, LOSS, TABLE_FILE, LossCards
from parser.studies.study import read_study, with_further_study
from solver.frame.stories import find_stories

_FILE = replace(TABLE_FILE, columns=(3, 80))

LOSS_CONTROL = data_card(
    "LOSS CONTROL",
    "The building, as Hazus classes it.",
    *(replace(each, columns=(10 * at + 1, 10 * at + 10)) for at, each in enumerate(LOSS.fields)),
)
FRAGILITY_TABLE = data_card("LOSS F", FRAGILITY_SUMMARY, _FILE, key="F")
COST_TABLE = data_card("LOSS C", COST_SUMMARY, _FILE, key="C")
CARDS = (
    separator("LOSS", "Asks for the expected loss by Hazus, of *ACCN, *ENSEMBLE and *SCALING."),
    LOSS_CONTROL,
    FRAGILITY_TABLE,
    COST_TABLE,
)


def _build(context: Context, deck: FrameDeck) -> FrameDeck | None:
    control = only(context, "loss", LOSS_CONTROL)
    if control is None:
        return None
    (head,) = heads(context, "loss")
    if not heads(context, "ensemble", "scaling", "time_history"):
        raise head.fault(None, "it has no shaking to price; expected *ACCN, *ENSEMBLE or *SCALING")
    if deck_gravity(context) is None:
        raise head.fault(None, NO_GRAVITY)
    tables = only(context, "loss", FRAGILITY_TABLE), only(context, "loss", COST_TABLE)
    if not (stories := read_study(context, deck.frame).stories or find_stories(deck.frame)):
        raise head.fault(None, "the frame's shape shows no story; expected S cards in *REPAIR")
    model = LossCards(control, *tables).story_model(context.stream, len(stories))
    if model is None:
        raise InputError  # its cards have been blamed
    return with_further_study(context, deck, "loss", model)


_RULES = """
%extend _study_block: loss
loss: LOSS LOSS_CONTROL (LOSS_F | LOSS_C)*

%declare LOSS LOSS_CONTROL LOSS_F LOSS_C
"""
FRAME_LOSS = Extension(CARDS, _RULES, _build)
