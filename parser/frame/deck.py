"""What a frame deck describes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from parser.errors import InputError, Message
from solver.frame.analyses import Analysis, HistoryRequest
from solver.frame.model import Frame
from solver.remarks import ReadModel
from solver.units import Units


@dataclass(frozen=True)
class FrameDeck(ReadModel):
    name: str
    title: str
    frame: Frame
    analyses: tuple[Analysis, ...]
    histories: HistoryRequest
    echo: bool = True
    check_only: bool = False
    notes: tuple[str, ...] = ()
    """What the reader noted, for the printout."""
    extras: Mapping[str, Any] = field(default_factory=dict)
    """What each extension made of its blocks, by its name. Each has a `study`."""
    extras_frame: Frame | None = field(default=None, compare=False, repr=False)
    """The frame that the extras were made for: they hold parts of it."""
    units: Units | None = None
    gravity: float | None = None
    """g in the deck's units, if it states one."""
    prints_floors: bool = False
    """Floor motion is always in the JSON and CSV, and in the printout only on request."""

    def __post_init__(self) -> None:
        if self.extras and self.extras_frame is not None and self.extras_frame is not self.frame:
            problem = (
                "its concrete members and studies were made for the frame that was read; "
                "expected the change on the cards, through open_deck"
            )
            raise InputError(Message("<model>", problem))
