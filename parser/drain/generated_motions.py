"""The *MOTION block: a generated motion under a name, for use wherever a record is."""

from dataclasses import replace

from parser.cards.declaration import CardType, Field
from parser.drain.context import Context
from parser.drain.declaration import data_card, name, separator
from parser.drain.gravity import NO_GRAVITY, deck_gravity
from parser.records import motion_cards
from parser.records.motions import kanai_tajimi_motions, wave_motion
from solver.frame.analyses import Excitation


def _placed(card: CardType, first: int, last: int, start: int) -> list[Field]:
    """Fields of the SDF deck's card, in ten columns each from this one, after the line's key."""
    places = range(start, 81, 10)
    return [
        replace(field, columns=(max(at, 2), at + 9))
        for field, at in zip(card.fields[first:last], places, strict=False)
    ]


KANAI_TAJIMI = data_card(
    "MOTION K",
    motion_cards.KANAI_TAJIMI.summary,
    name("motion", (7, 10)),
    *_placed(motion_cards.KANAI_TAJIMI, 0, 6, 11),
    key="K",
)
ENVELOPE = data_card(
    "MOTION T",
    "The sampling and the trapezoid of the motion above.",
    *_placed(motion_cards.KANAI_TAJIMI, 6, 10, 1),
    key="T",
)
WAVE = data_card(
    "MOTION W",
    motion_cards.WAVE.summary,
    name("motion", (7, 10)),
    *_placed(motion_cards.WAVE, 0, 5, 11),
    key="W",
)
GENERATED_MOTION_CARDS = (
    separator(
        "MOTION",
        "Opens generated motions, which *ACCN, *ENSEMBLE and *SCALING name as they do records. "
        "This block is not DRAIN-2DX's.",
    ),
    KANAI_TAJIMI,
    ENVELOPE,
    WAVE,
)
MAX_GENERATED_POINTS = 20_000_000


def generate_motions(context: Context) -> None:
    gravity, points = deck_gravity(context), 0
    for group in (e for block in context.tree.groups("generated") for e in block.groups("process")):
        card = group.optional(WAVE.terminal) or group.card(KANAI_TAJIMI.terminal)
        if gravity is None:
            context.error(card, None, NO_GRAVITY)
            return
        with context.blaming(card):
            if card.type is WAVE:
                motion = wave_motion(card, context.stream)
            else:
                (motion,) = kanai_tajimi_motions(card, group.optional(ENVELOPE.terminal))
            context.define(context.records, card, Excitation(motion, gravity))
            points += motion.npts
        if points > MAX_GENERATED_POINTS:
            context.error(card, None, f"a deck generates at most {MAX_GENERATED_POINTS:,} points")
            return
