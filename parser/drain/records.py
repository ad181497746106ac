"""The record cards to ground motions, read from the files that they name."""

from parser.cards.card import Card
from parser.drain.context import Context, fault
from parser.errors import InputError
from parser.fortran_format import Format, FormatError
from parser.records.card_images import read_card_images
from parser.records.options import RecordOptions
from parser.records.reader import read_record
from parser.records.record_text import RecordText
from parser.source import Source
from parser.text import card_images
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


def _open(context: Context, head: Card) -> Source:
    try:
        return context.stream.source.beside(head["file"])
    except InputError as error:
        raise _led_from(head, error) from None


def _led_from(head: Card, error: InputError) -> InputError:
    """A fault inside the file has its own place. The deck's says which card led there."""
    return InputError(*(head.message("file", f"{m.place}: {m.text}") for m in error.messages))


def _card_record(context: Context, head: Card, control: Card) -> Excitation:
    _require_values_per_line(head, control)
    source = _open(context, head)
    try:
        text = RecordText(source.name, card_images(source.data, source.name))
        options = RecordOptions(format=head["format"], count=control["count"])
        values = read_card_images(text, options).values
    except InputError as error:
        raise _led_from(head, error) from None
    context.stream.diagnostics.extend(text.remarks)
    if values.size < control["count"]:
        problem = f"{head['file']} ends after {values.size} values; expected {control['count']}"
        raise fault(control, "count", problem)
    lines_used = -(-control["count"] // control["per_line"])
    if any(line.strip() for line in text.lines[lines_used:]):
        context.note(control, "count", f"{head['file']} goes on past the values that are read")
    motion = GroundMotion(head["name"], control["dt"] * control["time_scale"], values)
    return Excitation(motion, control["scale"], start=control["start"] * control["time_scale"])


def _require_values_per_line(head: Card, control: Card) -> None:
    if head["format"].strip("() ") == "*":
        return
    try:
        layout = Format(head["format"])
    except FormatError as error:
        raise fault(head, "format", f"the FORMAT '{head['format']}': {error}") from None
    letter = "F" if layout.reads_reals else "I"
    count = sum(field.letter == letter for field in next(iter(layout.cards())).fields)
    if count != control["per_line"]:
        problem = f"{control['per_line']} values a line; expected {count}, as the FORMAT reads"
        raise fault(control, "per_line", problem)


def _any_record(context: Context, head: Card, control: Card) -> Excitation:
    if control["factor"] is not None and control["peak"] is not None:
        raise fault(control, "peak", "a factor and a peak are both given; expected one")
    options = RecordOptions(control["units"], control["dt"], control["format"], control["skip"])
    source = _open(context, head)
    try:
        record = read_record(source, options)
    except InputError as error:
        raise _led_from(head, error) from None
    context.stream.diagnostics.extend(record.remarks)
    count = len(record.channels)
    if (control["channel"] or 1) > count or (count > 1 and not control["channel"]):
        names = "; ".join(f"{n} {each.name}" for n, each in enumerate(record.channels, start=1))
        raise fault(control, "channel", f"expected one of the file's channels: {names}")
    motion = record.channels[(control["channel"] or 1) - 1]
    if control["peak"] is not None:
        motion = motion.scaled_to_peak(control["peak"])
    elif control["factor"] is not None:
        motion = motion.scaled(control["factor"])
    return Excitation(motion, control["gravity"])
