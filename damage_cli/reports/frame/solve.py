"""Runs a frame deck: its own analyses, then its studies."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from damage_cli.reports.frame.result import FrameResult, analysis_name
from damage_cli.reports.frame.supplements import supplement_of
from parser.frame.deck import FrameDeck
from solver.frame.analyses import NO_TRACKING
from solver.frame.plausibility import plausibility_remarks
from solver.frame.results import FrameResponse
from solver.remarks import Remark
from solver.runtime import Runtime
from solver.studies.request import Study

_CHECKED_ONLY = Remark(
    "checked-only",
    "note",
    "The execution code is 1: the deck was checked, and no analysis was run.",
)


def solve_frame(deck: FrameDeck, runtime: Runtime) -> FrameResult:
    from solver.frame.simulation import analyse  # loads numba

    asked = () if deck.check_only else deck.extras.values()
    study: Study | None = next((each.study for each in asked), None)
    analyses = () if deck.check_only else deck.analyses
    tracking = study.tracking if study else NO_TRACKING
    response = analyse(deck.frame, analyses, deck.histories, runtime.progress, tracking)
    studies = _solve_studies(deck, study, response, runtime) if study else {}
    remarks = (
        *[_CHECKED_ONLY] * deck.check_only,
        *plausibility_remarks(response, deck.gravity),
        *_analysis_remarks(response),
        *(Remark("deck-note", "note", _sentence(note)) for note in deck.notes),
        *(each for name, found in studies.items() for each in supplement_of(name).remarks(found)),
    )
    return FrameResult(deck.title, remarks, deck, response, studies)


def _solve_studies(
    deck: FrameDeck, study: Study, response: FrameResponse, runtime: Runtime
) -> dict[str, Any]:
    from solver.studies.runner import ShakeTable  # loads numba

    supplements = {name: supplement_of(name) for name in deck.extras}
    readouts = [readout for each in supplements.values() for readout in each.readouts]
    replaced = {name for each in supplements.values() for name in each.replaces}
    table = ShakeTable(study, response, runtime, readouts)
    return {
        name: each.solve(deck, table) for name, each in supplements.items() if name not in replaced
    }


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
    """Messages about cards and stops are clauses, written to follow a place."""
    return clause[0].upper() + clause[1:].removesuffix(".") + "."
