"""What a frame deck describes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.frame.analyses import Analysis, HistoryRequest
from solver.frame.model import Frame


@dataclass(frozen=True)
class FrameDeck:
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
    """What each extension made of its blocks, by its name."""
