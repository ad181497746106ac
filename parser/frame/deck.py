"""The model that is read from a frame deck."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from parser.errors import InputError, Message
from solver.frame.analyses import Analysis, HistoryRequest
from solver.frame.model import Frame
from solver.remarks import ReadModel
from solver.studies.plan import StudyPlan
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
    """The reader's notes, for the printout."""
    plan: StudyPlan | None = None
    planned_frame: Frame | None = field(default=None, compare=False, repr=False)
    """The frame that the plan was made for. The plan is not valid for any other."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The names of the output files, keyed by the block that requests each."""
    lines: tuple[str, ...] = ()
    """The job's original lines, kept only if *DESIGN needs them to write the final deck."""
    units: Units | None = None
    gravity: float | None = None
    """g in the deck's units, if it states one."""
    prints_floors: bool = False
    """Floor motion is always in the JSON and CSV, and in the printout only on request."""

    def __post_init__(self) -> None:
        if self.plan and self.planned_frame is not None and self.planned_frame is not self.frame:
            problem = (
                "its concrete members and studies were made for the frame that was read; "
                "expected the change on the cards, through open_deck"
            )
            raise InputError(Message("<model>", problem))
