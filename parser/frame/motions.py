"""The record cards and the *MOTION block to ground motions."""

import math
from dataclasses import replace

from parser.cards.card import Card
from parser.cards.declaration import CardType, Field
from parser.fortran_format import Format, FormatError
from parser.frame.context import Context
from parser.frame.declaration import data_card, name, separator
from parser.frame.gravity import NO_GRAVITY, deck_gravity
from parser.motion import cards as motion_cards
from parser.motion.cards import (
    faults_led_from,
    kanai_tajimi_motions,
    recorded_motion,
    scaled_motion,
    wave_motion,
)
from parser.records.card_images import read_card_images
from parser.records.options import RecordOptions
from parser.records.record_text import RecordText
from parser.records.titles import count_line
from solver.frame.analyses import Excitation
from solver.motion.model import GroundMotion


def read_records(context: Context) -> None:
    for rule, block_name, read in (
        ("card_record", "ACCNREC", _card_record),
        ("any_record", "RECORD", _any_record),
    ):
        for block in context.tree.groups(rule):
            head, control = block.card(f"{block_name}_NAME"), block.card(f"{block_name}_CONTROL")
            with context.defining(context.records, head, control) as define:
                define(read(context, head, control))


def _card_record(context: Context, head: Card, control: Card) -> Excitation:
    _require_values_per_line(head, control)
    options = RecordOptions(format=head["format"], count=control["count"])
    with faults_led_from(head):
        text = RecordText.of(context.stream.named_file(head["file"]), options)
        counted = count_line(text, 0)
        channel = read_card_images(text, options, counted)
    values = channel.values
    if channel.dt and not math.isclose(channel.dt.value, control["dt"], rel_tol=1e-3):
        problem = f"{head['file']} states a step of {channel.dt.value:g} s; expected the same"
        raise control.fault("dt", problem)
    context.stream.diagnostics.extend(text.remarks)
    if values.size < control["count"]:
        problem = f"{head['file']} ends after {values.size} values; expected {control['count']}"
        raise control.fault("count", problem)
    lines_used = -(-control["count"] // control["per_line"])
    if text.whole(len(text.lines)).row >= lines_used + (counted.row + 1 if counted else 0):
        context.note(control, "count", f"{head['file']} goes on past the values that are read")
    motion = GroundMotion(head["name"], control["dt"] * control["time_scale"], values)
    return Excitation(motion, control["scale"], start=control["start"] * control["time_scale"])


def _require_values_per_line(head: Card, control: Card) -> None:
    if head["format"].strip("() ") == "*":
        return
    try:
        layout = Format(head["format"])
    except FormatError as error:
        raise head.fault("format", f"the FORMAT '{head['format']}': {error}") from None
    letter = "F" if layout.reads_reals else "I"
    count = sum(field.letter == letter for field in next(iter(layout.cards())).fields)
    if count != control["per_line"]:
        problem = f"{control['per_line']} values a line; expected {count}, as the FORMAT reads"
        raise control.fault("per_line", problem)


def _any_record(context: Context, head: Card, control: Card) -> Excitation:
    motion = recorded_motion(context.stream, head, control)
    is_switched_off = control["factor"] == 0 and control["peak"] is None
    motion = motion.scaled(0) if is_switched_off else scaled_motion(motion, control)
    return Excitation(motion, control["gravity"])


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
    points = 0
    for group in (e for block in context.tree.groups("generated") for e in block.groups("process")):
        card = group.optional(WAVE.terminal) or group.card(KANAI_TAJIMI.terminal)
        with context.defining(context.records, card) as define:
            gravity = deck_gravity(context)
            if gravity is None:
                context.records.is_whole = False
                context.error(card, None, NO_GRAVITY)
                return
            if card.type is WAVE:
                motion = wave_motion(card, context.stream)
            else:
                (motion,) = kanai_tajimi_motions(card, group.optional(ENVELOPE.terminal))
            define(Excitation(motion, gravity))
            points += motion.npts
        if points > MAX_GENERATED_POINTS:
            context.error(card, None, f"a deck generates at most {MAX_GENERATED_POINTS:,} points")
            return
