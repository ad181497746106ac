"""Read a ground-motion record from Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from parser.errors import InputError, Message
from parser.records import reader
from parser.records.options import RecordOptions
from parser.source import AnyPath, open_source
from solver.arrays import Floats
from solver.errors import ModelError
from solver.motion.model import GroundMotion


@dataclass(frozen=True, eq=False)
class RecordChannel(GroundMotion):
    component: str = ""
    """As the file names it, or blank."""

    def spectrum(self, periods: Sequence[float] | Floats, damping: float = 5.0) -> Floats:
        """Pseudo-acceleration (g) at each period (s). Damping is in percent of critical."""
        from solver.motion.spectrum import pseudo_acceleration  # imports numba

        if not 0 <= damping < 100:
            raise InputError(Message(self.name, "expected a damping from 0 to below 100 percent"))
        try:
            return pseudo_acceleration(self, periods, damping / 100)
        except (ModelError, TypeError, ValueError) as error:
            raise InputError(Message(self.name, str(error))) from None


@dataclass(frozen=True)
class RecordFile(Sequence[RecordChannel]):
    """A sequence of channels."""

    layout: str
    channels: tuple[RecordChannel, ...]
    remarks: tuple[Message, ...]
    """Warnings and notes, each with its `severity`, `text` and `line`."""

    def __len__(self) -> int:
        return len(self.channels)

    def __iter__(self) -> Iterator[RecordChannel]:
        return iter(self.channels)

    @overload
    def __getitem__(self, at: int) -> RecordChannel: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[RecordChannel]: ...
    def __getitem__(self, at: int | slice) -> RecordChannel | Sequence[RecordChannel]:
        return self.channels[at]


def read_record(
    path: AnyPath,
    *,
    units: str | None = None,
    dt: float | None = None,
    format: str | None = None,
    skip: int = 0,
    count: int | None = None,
    side_by_side: bool = False,
    encoding: str | None = None,
) -> RecordFile:
    """The channels of a record, in g. The options are those of `damage record`."""
    options = RecordOptions(units, dt, format, skip, count, side_by_side)
    record = reader.read_record(open_source(path, encoding), options)
    channels = tuple(
        RecordChannel(motion.name, motion.dt, motion.acceleration, component.name)
        for motion, component in zip(record.channels, record.components, strict=True)
    )
    return RecordFile(record.layout, channels, record.messages)
