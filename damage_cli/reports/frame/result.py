"""The result of a frame job: the response to its own analyses, and a report of each study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from damage_cli.render.report import Report
from parser.frame.deck import FrameDeck
from solver.frame.analyses import Analysis, Gravity, Modes, Pushover, TimeHistory
from solver.frame.plausibility import plausibility_remarks
from solver.frame.results import FrameResponse, Outcome, Response
from solver.remarks import HasRemarks, Remark

_CHECKED_ONLY = Remark(
    "checked-only",
    "note",
    "The execution code is 1: the deck was checked, and no analysis was run.",
)
_KINDS = {Gravity: "gravity", Modes: "modes", Pushover: "pushover", TimeHistory: "time_history"}

Findings = TypeVar("Findings", covariant=True)


@dataclass(frozen=True, eq=False)
class StudyReport(Report, Generic[Findings]):
    """The part of a frame's report that one study adds.

    Its template is included at the end of the frame's printout, and gets this object as `study`.
    """

    findings: Findings
    deck: FrameDeck
    response: FrameResponse

    def remarks(self) -> Iterable[Remark]:
        return ()

    def runs(self) -> Sequence[tuple[Outcome, float]]:
        """How each of the study's time histories ended, and its energy error."""
        return ()

    @property
    def finished(self) -> bool:
        return all(outcome is Outcome.COMPLETED for outcome, _ in self.runs())


@dataclass(frozen=True, eq=False)
class FrameResult(HasRemarks):
    title: str
    remarks: tuple[Remark, ...]
    deck: FrameDeck
    response: FrameResponse
    studies: Mapping[str, StudyReport[object]]

    def supplements(self) -> list[tuple[type[Report], Report]]:
        """Pair each study's class with its report, for frame.j2 and users' copies of it."""
        return [(type(study), study) for study in self.studies.values()]

    def stepped(self) -> list[tuple[int, Response]]:
        """List the static and dynamic analyses, but not the modal ones, with their numbers."""
        numbered = enumerate(self.response.analyses, start=1)
        return [(number, each) for number, each in numbered if isinstance(each, Response)]


def frame_result(
    deck: FrameDeck, response: FrameResponse, studies: Mapping[str, StudyReport[object]]
) -> FrameResult:
    remarks = (
        *([_CHECKED_ONLY] if deck.check_only else []),
        *plausibility_remarks(response, deck.gravity),
        *_analysis_remarks(response),
        *(Remark("deck-note", "note", _sentence(note)) for note in deck.notes),
        *(remark for study in studies.values() for remark in study.remarks()),
    )
    return FrameResult(deck.title, remarks, deck, response, studies)


def kind_of_analysis(analysis: Analysis) -> str:
    return _KINDS[type(analysis)]


def analysis_name(number: int, analysis: Analysis) -> str:
    return f"analysis {number} ({kind_of_analysis(analysis).replace('_', ' ')})"


def position_name(analysis: Analysis) -> str:
    """Name the quantity that an analysis steps through."""
    if isinstance(analysis, TimeHistory):
        return "time"
    return "displacement" if isinstance(analysis, Pushover) and analysis.control else "factor"


def _analysis_remarks(response: FrameResponse) -> Iterator[Remark]:
    for number, each in enumerate(response.analyses, start=1):
        name = analysis_name(number, each.analysis)
        if each.stop:
            code = each.outcome.value.replace(" ", "-")
            yield Remark(code, "error", _sentence(f"{name}: {each.stop}"))
        for remark in each.remarks:
            text = remark.text[0].lower() + remark.text[1:]
            yield replace(remark, text=_sentence(f"{name}: {text}"))
    for number, analysis in enumerate(response.not_run, start=len(response.analyses) + 1):
        yield Remark(
            "not-run", "error", _sentence(f"{analysis_name(number, analysis)} was not run")
        )


def _sentence(clause: str) -> str:
    """Turn a message, which is written to follow a file name and line, into a sentence."""
    return clause[0].upper() + clause[1:].removesuffix(".") + "."
