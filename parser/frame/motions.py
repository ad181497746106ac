"""Declares and reads the cards of recorded and generated ground motions."""

import math
from dataclasses import replace

from parser.cards.card import Card
from parser.cards.declaration import CardType, Field, integer, real, text
from parser.fortran_format import Format, FormatError
from parser.frame.context import Context
from parser.frame.declaration import (
    data_card,
    name,
    optional_label,
    separator,
    switch,
    title,
    unverified,
)
from parser.frame.gravity import NO_GRAVITY, deck_gravity
from parser.motion import cards as motion_cards
from parser.motion.cards import (
    errors_reported_at,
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
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP, GroundMotion
from solver.units import IN_G

RECORD_CONTROL = data_card(
    "RECORD CONTROL",
    "Puts the record in the deck's units, and gives what its file does not state.",
    real("gravity", "g in the deck's units", "length/s2", positive=True, columns=(1, 10)),
    optional_label("channel", "Channel, from 1", (11, 15), "the only one"),
    real("factor", "Factor", default=None, blank="1, or to the peak", columns=(16, 25)),
    real(
        "peak",
        "Peak to scale to",
        "g",
        default=None,
        blank="by the factor",
        positive=True,
        high=10,
        columns=(26, 35),
    ),
    text(
        "units",
        "Units of the file",
        default=None,
        blank="as the file states",
        choices={unit.upper(): f"({IN_G[unit]:.4g} g)" for unit in IN_G},
        columns=(36, 45),
    ),
    real(
        "dt",
        "Interval",
        "s",
        default=None,
        blank="as the file states",
        low=SHORTEST_STEP,
        high=LONGEST_STEP,
        columns=(46, 55),
    ),
    integer("skip", "Title lines before columns or cards", default=0, low=0, columns=(56, 60)),
    text(
        "format",
        "FORTRAN FORMAT of card images, or SIDE BY SIDE for a channel a column",
        default=None,
        blank="told by content",
        columns=(61, 80),
    ),
    counted=True,
)
RECORD_CARDS = (
    separator("ACCNREC", "Opens a ground motion that is read from a file under a FORTRAN FORMAT."),
    data_card(
        "ACCNREC NAME",
        "Names the record and its file.",
        name("record"),
        text("file", "The file, found beside the deck", columns=(6, 20), reads="file"),
        text("format", "Such as (8F10.5); or * for numbers parted by blanks", columns=(21, 40)),
        title(),
        counted=True,
    ),
    data_card(
        "ACCNREC CONTROL",
        "The record's size and scales. Scaled here and in *ACCN, it must be in the deck's units.",
        integer("count", "Number of values", low=2, high=MAX_POINTS, columns=(1, 5)),
        integer("per_line", "Values on a line", low=1, columns=(6, 10)),
        switch("data", "Data", 15, choices={0: "accelerations only (for pairs, use *RECORD)"}),
        switch("print", "Print switch. Not used", 20, choices={}, low=0),
        real("time_scale", "Time scale", default=1.0, positive=True, columns=(21, 30)),
        real("scale", "Acceleration scale", default=1.0, columns=(31, 40)),
        real("dt", "Interval", "s", positive=True, columns=(41, 50)),
        unverified(
            real("start", "Time of the first value", "s", default=0.0, low=0, columns=(51, 60))
        ),
        counted=True,
    ),
    separator(
        "RECORD",
        "Opens a ground motion in any layout that `damage record` reads. This block is not "
        "DRAIN-2DX's.",
    ),
    data_card(
        "RECORD NAME",
        "Names the record and its file.",
        name("record"),
        text("file", "The file, found beside the deck", columns=(6, 80), reads="file"),
        counted=True,
    ),
    RECORD_CONTROL,
)


def _placed(card: CardType, first: int, last: int, start: int) -> list[Field]:
    """Move some fields of an eight-column card to ten-column fields from column `start`."""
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
    with errors_reported_at(head):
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
