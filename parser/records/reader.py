"""Reads a record file of any layout into ground motions. Nothing about it is guessed."""

import math
import re
from dataclasses import dataclass

from parser.errors import InputError, Message
from parser.records.agencies import LAYOUTS
from parser.records.card_images import read_card_images
from parser.records.columns import read_columns
from parser.records.options import RecordOptions
from parser.records.record_text import Channel, RecordText
from parser.records.units import IN_G, KNOWN_UNITS, unit_named
from parser.source import Source
from parser.text import card_images, decode
from solver.errors import ModelError
from solver.motion.model import GroundMotion

_HIGHEST_LIKELY_PEAK = 5.0  # g: the strongest ground motions on record reach about 4
_WHERE = "on the RECORD OPTIONS card of a deck"


@dataclass(frozen=True)
class Record:
    layout: str
    channels: tuple[GroundMotion, ...]
    remarks: tuple[Message, ...]
    """Warnings and notes, which the user should see."""


def read_record(source: Source, options: RecordOptions | None = None) -> Record:
    """Every channel of a file, in g. Raises InputError."""
    options = options or RecordOptions()
    # One long line of free numbers must not be cut into 80-column records.
    lines = decode(source.data, source.name).split("\n") if options.reads_across else None
    text = RecordText(source.name, lines or card_images(source.data, source.name))
    if options.units is not None and not unit_named(options.units):
        problem = f"the units given are '{options.units}'; expected one of {KNOWN_UNITS}"
        raise InputError(Message(source.name, problem))
    if options.skip < 0 or (options.count is not None and options.count < 2):
        problem = "expected 0 or more lines to skip, and a count of 2 or more points"
        raise InputError(Message(source.name, problem))
    if options.format is not None:
        layout, channels = "card images", [read_card_images(text, options)]
    elif known := next((each for each in LAYOUTS if each.recognises(text)), None):
        layout, channels = known.name, known.read(text)
    else:
        layout, channels = "columns", read_columns(text, options)
    stem = re.split(r"[/\\]", source.name)[-1].rsplit(".", 1)[0]
    motions = []
    for number, channel in enumerate(channels, start=1):
        name = stem if len(channels) == 1 else f"{stem} {channel.label or number}"
        motions.append(_motion(text, name, channel, options))
    return Record(layout, tuple(motions), tuple(text.remarks))


def _motion(text: RecordText, name: str, channel: Channel, options: RecordOptions) -> GroundMotion:
    found = channel.values.size
    if found < (options.count or 2):
        problem = f"the data end after {found} points; expected {options.count or '2 or more'}"
        raise text.error(text.whole(len(text.lines)), problem)
    units = _units(text, channel, options)
    try:
        motion = GroundMotion(name, _step(text, channel, options), channel.values[: options.count])
    except ModelError as error:
        raise text.error(channel.dt.cell if channel.dt else text.whole(0), str(error)) from None
    peak = abs(motion.peak) * IN_G[units]
    if peak > _HIGHEST_LIKELY_PEAK:
        place = channel.units.cell if channel.units else text.whole(0)
        problem = f"read in {units}, {name} peaks at {peak:.4g} g, beyond any earthquake"
        text.remark(place, f"{problem}: are the units right?", "warning")
    return motion.scaled(IN_G[units])


def _units(text: RecordText, channel: Channel, options: RecordOptions) -> str:
    given, stated = unit_named(options.units or ""), channel.units
    if stated and given and IN_G[stated.value] != IN_G[given]:
        raise text.error(stated.cell, f"the file is in {stated.value}, but {given} was given")
    if stated:
        return stated.value
    if given:
        return given
    problem = f"the file does not state its units; expected --units, or units {_WHERE}"
    raise text.error(text.whole(0), f"{problem} ({KNOWN_UNITS})")


def _step(text: RecordText, channel: Channel, options: RecordOptions) -> float:
    given, stated = options.dt, channel.dt
    if stated and given is not None and not math.isclose(stated.value, given, rel_tol=1e-3):
        problem = f"the file's time step is {stated.value:g} s, but {given:g} s was given"
        raise text.error(stated.cell, problem)
    if stated:
        return stated.value
    if given is not None:
        return given
    problem = f"the file does not state its time step; expected --dt, or dt {_WHERE}"
    raise text.error(text.whole(0), problem)
