"""What a reader must know before relying on the figures of any study."""

from collections.abc import Iterable, Iterator, Sequence

from solver.damage1980.damageability import SCATTER_HOLDS_TO
from solver.frame.analyses import Analysis, Gravity
from solver.frame.results import ENERGY_TOLERANCE, Outcome
from solver.remarks import Remark
from solver.studies.request import Study
from solver.studies.results import MotionResponse

ENOUGH_MOTIONS = 10  # Chung and Jeon, section 3
NOT_RUN = Remark(
    "study-not-run",
    "error",
    "No motion of the study was run, because an analysis before it stopped short.",
)


def softening_remarks(indices: Iterable[float | None]) -> Iterator[Remark]:
    if 1 in indices:
        text = "A softening index of 1 means that for a moment P-delta cancelled all the stiffness."
        yield Remark("stiffness-cancelled", "note", text)


def run_remarks(
    study: Study, stepped: Sequence[Analysis], responses: Sequence[MotionResponse]
) -> Iterator[Remark]:
    """`stepped` are the deck's own analyses, but for its modes."""
    if not responses:
        if study.motions or study.scalings:
            yield NOT_RUN
        return
    yield from start_remarks(stepped)
    if 0 < len(study.motions) < ENOUGH_MOTIONS:
        text = f"Chung and Jeon found that a useful mean takes at least {ENOUGH_MOTIONS} motions."
        yield Remark("few-motions", "warning", text)
    if short := [each for each in responses if each.outcome is not Outcome.COMPLETED]:
        text = (
            f"{len(short)} of {len(responses)} time histories stopped short. Their drifts and "
            "indices are those reached by then, and so understate the damage. The first, "
            f"{short[0].motion} at {short[0].peak_g:.3g} g: {short[0].stop}."
        )
        if study.repair and any(each.outcome is not Outcome.NOT_CONVERGED for each in short):
            text += " The repair cost of a collapse is 100 %."
        yield Remark("runs-stopped-short", "error", text)
    yield from energy_remarks(each.energy_error for each in responses)


def start_remarks(stepped: Sequence[Analysis]) -> Iterator[Remark]:
    are_gravity = [isinstance(each, Gravity) for each in stepped]
    if not any(are_gravity):
        text = "The deck has no *GRAV, so the frame was shaken without its weight."
        yield Remark("no-gravity", "warning", text)
    if not all(are_gravity):
        text = "Each motion of the study starts from gravity alone, not from the other analyses."
        yield Remark("starts-from-gravity", "note", text)


def energy_remarks(errors: Iterable[float]) -> Iterator[Remark]:
    error = max(errors, default=0.0)
    if error > ENERGY_TOLERANCE:
        text = f"The energy balance of a time history is out by {100 * error:.1f} %."
        yield Remark("energy-balance", "error", text)


def repair_remarks(study: Study) -> Iterator[Remark]:
    if study.repair:
        yield Remark(
            "repair-cost-scatter",
            "note",
            "Repair costs are medians for damaged buildings of five stories or more, and are a "
            f"relative measure. They scatter by a factor of 3 up to {SCATTER_HOLDS_TO:g} %, and by "
            "an unknown one above.",
        )
