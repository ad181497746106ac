"""What a reader must know before relying on a frame's R or R_dyn."""

from collections.abc import Iterator, Sequence

from solver.capacity.rating import columns_by_story
from solver.capacity.request import AftershockRequest
from solver.capacity.results import CapacityFindings, Ending, main_shock_name
from solver.concrete.layout import ConcreteMember
from solver.frame.model import Frame
from solver.frame.results import FrameResponse, Response
from solver.frame.stories import StoryLines
from solver.remarks import Remark
from solver.residual.guideline import CLASS_NAMES
from solver.studies.remarks import NOT_RUN, energy_remarks, start_remarks

_ASSUMED = Remark(
    "assumed-classes",
    "note",
    "Damage classes come from peak curvatures, by assumed rules, and not from cracks. R by story "
    "counts columns alone, so it flatters a frame that yields in its beams.",
)
_HEAVY = CLASS_NAMES.index("IV")


def capacity_remarks(
    findings: CapacityFindings, response: FrameResponse, named: Sequence[StoryLines]
) -> Iterator[Remark]:
    if findings.ratings():
        yield _ASSUMED
        yield from _unrated(response.frame, named)
        yield from _heavy_damage(findings)
    for number in (number for number, rating in findings.histories.items() if rating is None):
        text = f"Analysis {number} has no R: it found no equilibrium, so its damage is not known."
        yield Remark("not-rated", "error", text)
    if findings.request and not findings.motions:
        yield NOT_RUN
    elif findings.request:
        yield from start_remarks([e.analysis for e in response.analyses if isinstance(e, Response)])
        yield from _search_remarks(findings, findings.request)
        if not any(group.p_delta for group in response.frame.groups):
            text = "No group has P-delta, so the lean that a main shock leaves costs no capacity."
            yield Remark("no-p-delta", "warning", text)


def _unrated(frame: Frame, named: Sequence[StoryLines]) -> Iterator[Remark]:
    bare = [str(story.number) for story, columns in columns_by_story(frame, named) if not columns]
    if bare:
        text = f"Stories with no concrete column have no R: {', '.join(bare)}."
        yield Remark("story-not-rated", "warning", text)
    if not all(isinstance(each.behaviour, ConcreteMember) for each in frame.members.values()):
        text = "Only concrete members have a damage class: R leaves out the frame's other members."
        yield Remark("members-not-rated", "warning", text)


def _heavy_damage(findings: CapacityFindings) -> Iterator[Remark]:
    heavy = [
        f"{count} after {each.by_story.title}"
        for each in findings.ratings()
        if (count := (each.member_classes >= _HEAVY).sum())
    ]
    if heavy:
        text = f"Members of class IV or V: {'; '.join(heavy)}. R is an average, and can hide them."
        yield Remark("heavily-damaged-members", "warning", text)


def _search_remarks(findings: CapacityFindings, request: AftershockRequest) -> Iterator[Remark]:
    for name, found in findings.searches():
        lead = f"No R_dyn for {name}"
        if found.ending is Ending.ALREADY_FAILED:
            text = f"{lead}: the frame failed before any aftershock, by {found.cause}."
            yield Remark("failed-before-aftershock", "warning", text)
        elif found.ending is Ending.NEVER_FAILED:
            most = f"{request.largest_peak:g} g"
            text = f"{lead}: no shock up to {most} failed a column or brought collapse."
            yield Remark("never-failed", "warning", text)
        elif found.ending is Ending.NOT_CONVERGED:
            yield Remark("not-converged", "error", f"{lead}: {found.cause}.")
        elif found.peak and found.peak <= request.first_peak:
            text = (
                f"For {name}, the first shock of the scan already failed the frame. The peak "
                "below it was found by bisection alone, and may not be the lowest."
            )
            yield Remark("scan-starts-too-high", "warning", text)
    stronger = [
        main_shock_name(motion.motion, shock.peak)
        for motion, shock in findings.main_shocks()
        if (motion.r_dyn(shock) or 0) > 100
    ]
    if stronger:
        text = (
            f"R_dyn is over 100 after {'; '.join(stronger)}. A frame that has softened or leans "
            "may suit one motion better. It has gained no strength."
        )
        yield Remark("r-dyn-over-100", "note", text)
    yield from energy_remarks(found.energy_error for _, found in findings.searches())
