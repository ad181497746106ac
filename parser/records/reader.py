"""Reads a record file of any layout into ground motions. Units and step are never guessed."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from io import BytesIO

import numpy as np

from parser.errors import InputError, Message
from parser.records.agency_reader import layout_of, read_layout
from parser.records.card_images import read_card_images
from parser.records.columns import read_columns
from parser.records.options import RecordOptions
from parser.records.record_text import NUMBER, Cell, Channel, RecordText
from parser.records.titles import count_line
from parser.sheet.units import ACCELERATIONS, acceleration_named
from parser.source import Source, stream_source
from solver.errors import ModelError
from solver.motion.model import GroundMotion
from solver.units import IN_G

_HIGHEST_LIKELY_PEAK = 2.0  # Only a handful of recorded ground motions exceed 2 g.
_PEAK_TOLERANCE = 0.02
_WHERE = "on the RECORD OPTIONS card of a deck"
_VERTICAL = re.compile(r"(?<![A-Z])(U[-_]?D[12]?|VERT(ICAL\w*)?|[BEH][GHLN]Z)(?![A-Z\d])", re.I)
# These mean the vertical only where they stand alone: a title may say "scaled up".
_VERTICAL_ALONE = re.compile(r"[\W_]*(UP|DOWN|DWN|DN|VER|VRT|[UVZ]|AZ)[\W_]*", re.I)
_NO_DIRECTION = re.compile(r"[(\[].*|^CHAN\s*\d+\s*:|ACC(EL(ERATION)?)?|COMP(ONENT)?", re.I)


@dataclass(frozen=True)
class Component:
    name: str = ""
    """This is the file's own label for the component, or blank."""
    warnings: tuple[Message, ...] = ()
    """These warn whoever uses the channel that it is vertical, or from a borehole."""


@dataclass(frozen=True)
class Record:
    layout: str
    channels: tuple[GroundMotion, ...]
    remarks: tuple[Message, ...]
    """Warnings and notes about the numbers."""
    components: tuple[Component, ...] = (Component(),)
    encoding_note: Message | None = None

    @property
    def messages(self) -> tuple[Message, ...]:
        """All that the user should see."""
        warnings = (each for component in self.components for each in component.warnings)
        return (*filter(None, [self.encoding_note]), *self.remarks, *warnings)

    def only(self, at: int) -> "Record":
        return replace(self, channels=(self.channels[at],), components=(self.components[at],))


def read_record(source: Source, options: RecordOptions | None = None) -> Record:
    """Every channel of a file, in g. Raises InputError."""
    options = options or RecordOptions()
    if problem := options.fault():
        raise InputError(Message(source.name, problem))
    record = _read(source.name, source.data, source.encoding, options)
    # A motion copies its array, so no caller can change what the cache gives to another.
    return replace(record, channels=tuple(replace(motion) for motion in record.channels))


@lru_cache(maxsize=8)  # The jobs of a deck or a batch share a few records.
def _read(file: str, data: bytes, encoding: str | None, options: RecordOptions) -> Record:
    text = RecordText.of(stream_source(BytesIO(data), file, encoding=encoding), options)
    known = None if options.format is not None else layout_of(text, options.side_by_side)
    if known:
        layout, channels = known.name, read_layout(text, known)
    else:
        counted = count_line(text, options.skip)
        if counted and counted.runs_across and options.format is None:
            if options.side_by_side:
                problem = "this count is of all the numbers; expected one series, not side by side"
                raise text.error(counted.count.cell, problem)
            options = replace(options, format="(*)")
        if options.format is None:
            layout, channels = "columns", read_columns(text, options, counted)
        else:
            layout, channels = "card images", [read_card_images(text, options, counted)]
    stem = re.split(r"[/\\]", file)[-1].rsplit(".", 1)[0]
    motions, components = [], []
    for number, channel in enumerate(channels, start=1):
        label = " ".join(channel.component.text.split()) if channel.component else ""
        if len(channels) > 1:
            name = f"{stem} {label or number}"
        elif (known and known.names_lone_channel) or _vertical_mark(channel):
            is_in_stem = label.upper() in re.split(r"[\W_]+", stem.upper())
            name = stem if is_in_stem else f"{stem} {label}".strip()
        else:
            name = stem
        motions.append(_motion(text, name, channel, options))
        components.append(Component(label, _component_warnings(text, name, channel)))
    return Record(
        layout, tuple(motions), tuple(text.remarks), tuple(components), text.encoding_note
    )


def _component_warnings(text: RecordText, name: str, channel: Channel) -> tuple[Message, ...]:
    doubts = (
        (
            _vertical_mark(channel),
            "is a vertical component; buildings are shaken by horizontal ones",
        ),
        (_borehole_mark(channel), "is from a borehole; the surface usually shakes harder"),
    )
    return tuple(text.message(cell, f"{name} {doubt}", "warning") for cell, doubt in doubts if cell)


def _vertical_mark(channel: Channel) -> Cell | None:
    name = channel.component.text if channel.component else ""
    is_vertical = _VERTICAL.search(name) or _VERTICAL_ALONE.fullmatch(_NO_DIRECTION.sub("", name))
    return channel.component if is_vertical else None


def _borehole_mark(channel: Channel) -> Cell | None:
    cell = channel.component
    return cell if cell and re.search("(bore|down) ?hole", cell.text, re.I) else channel.borehole


def _motion(text: RecordText, name: str, channel: Channel, options: RecordOptions) -> GroundMotion:
    found = channel.values.size
    if found < (options.count or 2):
        problem = f"the data end after {found} points; expected {options.count or '2 or more'}"
        raise text.error(text.whole(len(text.lines)), problem)
    units = _units(text, channel, options)
    _check_peak(text, channel, units)
    values = channel.values[: options.count] * IN_G[units]
    try:
        motion = GroundMotion(name, _step(text, channel, options), values)
    except ModelError as error:
        raise text.error(channel.dt.cell if channel.dt else text.whole(0), str(error)) from None
    if abs(motion.peak) > _HIGHEST_LIKELY_PEAK:
        place = channel.units.cell if channel.units else text.whole(0)
        problem = (
            f"read in {units}, {name} peaks at {abs(motion.peak):.4g} g, as few earthquakes do"
        )
        text.remark(place, f"{problem}: are the units right?", "warning")
    return motion


def _check_peak(text: RecordText, channel: Channel, units: str) -> None:
    """A header's peak is a checksum of the scale. Its sign is not always the data's."""
    if not channel.peak:
        return
    cells = [cell for cell in channel.peak.cells if re.fullmatch(NUMBER, cell.text)]
    if not cells:
        return
    cell = max(cells, key=lambda each: abs(text.number(each)))
    size, stated_in = abs(text.number(cell)), channel.peak.units or units
    found = float(np.abs(channel.values).max()) * IN_G[units] / IN_G[stated_in]
    decimals = re.fullmatch(r"[-+]?\d*\.?(\d*)", cell.text)
    last_place = 10.0 ** -len(decimals[1]) if decimals else 0.0
    if abs(size - found) > _PEAK_TOLERANCE * size + last_place:
        problem = f"the header states a peak of {size:g}, but the data reach {found:g}"
        text.remark(cell, problem, "warning")


def _units(text: RecordText, channel: Channel, options: RecordOptions) -> str:
    given, stated = acceleration_named(options.units or ""), channel.units
    if stated and given and IN_G[stated.value] != IN_G[given]:
        raise text.error(stated.cell, f"the file is in {stated.value}, but {given} was given")
    if stated:
        return stated.value
    if given:
        return given
    problem = f"the file does not state its units; expected --units, or units {_WHERE}"
    unknown = [said for said in text.remarks if "no known unit" in said.text]
    cause = f". Line {unknown[0].line}: {unknown[0].text.rpartition(';')[0]}" if unknown else ""
    raise text.error(text.whole(0), f"{problem} ({ACCELERATIONS}){cause}")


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
