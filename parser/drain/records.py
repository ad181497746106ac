"""The record cards to ground motions, read from the files that they name."""

import math

from parser.cards.card import Card
from parser.drain.context import Context
from parser.fortran_format import Format, FormatError
from parser.records.card_images import read_card_images
from parser.records.clock import count_line
from parser.records.motions import faults_led_from, recorded_motion, scaled_motion
from parser.records.options import RecordOptions
from parser.records.record_text import RecordText
from solver.frame.analyses import Excitation
from solver.motion.model import GroundMotion


def read_records(context: Context) -> None:
    for rule, block_name, read in (
        ("card_record", "ACCNREC", _card_record),
        ("any_record", "RECORD", _any_record),
    ):
        for block in context.tree.groups(rule):
            head, control = block.card(f"{block_name}_NAME"), block.card(f"{block_name}_CONTROL")
            with context.blaming(control):
                context.define(context.records, head, read(context, head, control))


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
