"""The result of a frame job."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from damage_cli.reports.frame.supplements import Supplement, supplement_of
from parser.frame.deck import FrameDeck
from solver.frame.analyses import Analysis, Gravity, Modes, Pushover, TimeHistory
from solver.frame.results import FrameResponse, Response
from solver.remarks import HasRemarks, Remark

_KINDS = {Gravity: "gravity", Modes: "modes", Pushover: "pushover", TimeHistory: "time_history"}


@dataclass(frozen=True, eq=False)
class FrameResult(HasRemarks):
    title: str
    remarks: tuple[Remark, ...]
    deck: FrameDeck
    response: FrameResponse
    studies: Mapping[str, Any]
    """What each supplement found, by its name."""

    def supplements(self) -> Iterator[tuple[Supplement[Any], Any]]:
        return ((supplement_of(name), study) for name, study in self.studies.items())

    def stepped(self) -> list[tuple[int, Response]]:
        """The analyses that are not of modes, with their numbers in the deck."""
        numbered = enumerate(self.response.analyses, start=1)
        return [(number, each) for number, each in numbered if isinstance(each, Response)]


def kind_of_analysis(analysis: Analysis) -> str:
    return _KINDS[type(analysis)]


def analysis_name(number: int, analysis: Analysis) -> str:
    return f"analysis {number} ({kind_of_analysis(analysis).replace('_', ' ')})"


def position_name(analysis: Analysis) -> str:
    """What an analysis steps through."""
    if isinstance(analysis, TimeHistory):
        return "time"
    return "displacement" if isinstance(analysis, Pushover) and analysis.control else "factor"
