"""Rates a deck's time histories, and runs its aftershocks. Each search is a worker's task."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from solver.concrete.failures import KINDS
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.concrete.run_readouts import frame_failures
from solver.frame.analyses import Excitation, TimeHistory
from solver.frame.model import Frame
from solver.frame.results import FrameResponse, Outcome, Response
from solver.frame.stories import StoryLines
from solver.remarks import Remark
from solver.residual.frame_rating import COLLAPSES, FrameRating, Surveyor, columns_by_story
from solver.residual.survey import CLASS_NAMES
from solver.search import Scan, search
from solver.studies.aftershock_request import AftershockRequest, CapacityRequest
from solver.studies.ensemble import time_histories
from solver.studies.measures import peak_drifts
from solver.studies.remarks import NOT_RUN, energy_remarks, start_remarks
from solver.studies.runs import Run, StudyRuns, under_gravity
from solver.units import Units


class Ending(Enum):
    """Of a search for the lowest aftershock that fails the frame."""

    FOUND = "found"
    ALREADY_FAILED = "already failed"
    NEVER_FAILED = "never failed"
    NOT_CONVERGED = "not converged"


@dataclass(frozen=True)
class Capacity:
    ending: Ending
    peak: float | None = None  # g; only if it was found
    cause: str = ""  # what failed, or where no equilibrium was found
    runs: int = 0
    energy_error: float = 0.0  # the largest of the runs that the frame withstood


@dataclass(frozen=True, eq=False)
class MainShock:
    peak: float  # g
    drift: float  # the peak of the worst story, as a ratio
    rating: FrameRating | None  # None if it did not converge
    capacity: Capacity


@dataclass(frozen=True, eq=False)
class MotionCapacity:
    motion: str
    undamaged: Capacity
    main_shocks: tuple[MainShock, ...]

    def r_dyn(self, shock: MainShock) -> float | None:
        """Percent, as R is. It is not capped at 100."""
        if shock.capacity.peak is None or self.undamaged.peak is None:
            return None
        return 100 * (shock.capacity.peak / self.undamaged.peak)

    def searches(self) -> list[tuple[str, Capacity]]:
        """Each with its name in running text."""
        after = [(main_shock_name(self.motion, e.peak), e.capacity) for e in self.main_shocks]
        return [(f"motion {self.motion}, undamaged", self.undamaged), *after]


def main_shock_name(motion: str, peak: float) -> str:
    return f"main shock {motion} at {peak:g} g"


@dataclass(frozen=True, eq=False)
class CapacityFindings:
    members: tuple[ConcreteMember, ...]
    stories: tuple[StoryLines, ...]  # of *REPAIR; with none, those of the frame's shape
    histories: dict[int, FrameRating | None]  # by their numbers among the deck's analyses
    request: AftershockRequest | None = None
    time_step: float | None = None
    motions: tuple[MotionCapacity, ...] = ()  # none if an analysis of the deck stopped short

    def main_shocks(self) -> list[tuple[MotionCapacity, MainShock]]:
        return [(each, shock) for each in self.motions for shock in each.main_shocks]

    def ratings(self) -> list[FrameRating]:
        found = [*self.histories.values(), *(shock.rating for _, shock in self.main_shocks())]
        return [each for each in found if each]

    def searches(self) -> list[tuple[str, Capacity]]:
        return [search for each in self.motions for search in each.searches()]


class _NoEquilibriumError(Exception):
    """A run below every known failure did not converge, so the lowest cannot be known."""


class ShockedFrame:
    """It starts under gravity. The run's quiet time follows every shock."""

    def __init__(self, run: Run) -> None:
        self._run, self._members = run, concrete_members(run.frame)
        self._simulation = under_gravity(run)
        self._start = self._simulation.save()
        self._column_flags = []
        for group, states in zip(run.frame.groups, self._simulation.states, strict=True):
            kinds = [member.behaviour for member in group.members]
            rows = np.flatnonzero([isinstance(e, ConcreteMember) and not e.is_beam for e in kinds])
            ends = [states["limits"][end] for end in ("end_i", "end_j")] if rows.size else []
            self._column_flags += [(e[kind]["has_happened"], rows) for e in ends for kind in KINDS]

    def main_shock(self, peak: float) -> Response:
        """Run to its end, whatever fails. Aftershocks start from there."""
        self._simulation.restore(self._start)
        history = self._simulation.shake(self._shock(peak))
        self._start = self._simulation.save()
        return history

    def aftershock(self, peak: float) -> Response:
        """It stops once a column has failed, and leaves no trace."""
        self._simulation.restore(self._start)
        return self._simulation.shake(self._shock(peak), stop_when=self._has_column_failed)

    def failure(self, history: Response) -> str:
        """The first failure of a column, or else a collapse. Empty if there was neither."""
        if column := frame_failures(self._members, history).first_column:
            when = "under gravity" if column.time is None else f"at {column.time:.3f} s"
            return f"{column.kind} failure of {column.member}, end {column.end}, {when}"
        return history.stop if history.outcome in COLLAPSES else ""

    def capacity(self, scan: Scan, sign: int) -> Capacity:
        """The lowest aftershock that fails a column or brings collapse."""
        self._simulation.restore(self._start)
        if self._has_column_failed():
            return Capacity(Ending.ALREADY_FAILED, cause=self.failure(self.aftershock(0.0)))
        failures: dict[float, str] = {}
        errors = [0.0]

        def fails(peak: float) -> bool:
            history = self.aftershock(sign * peak)
            is_failed = self._has_column_failed() or history.outcome in COLLAPSES
            failures[peak] = self.failure(history) if is_failed else ""
            if not is_failed:
                if history.outcome is Outcome.NOT_CONVERGED:
                    raise _NoEquilibriumError(f"in an aftershock of {peak:.4g} g, {history.stop}")
                errors.append(history.energy.error)
            return is_failed

        try:
            (found_at,) = search(fails, scan.factors(), [bool], scan.resolution)
        except _NoEquilibriumError as error:
            found = Capacity(Ending.NOT_CONVERGED, cause=str(error))
        else:
            peak, never = found_at.reached, Capacity(Ending.NEVER_FAILED)
            found = never if peak is None else Capacity(Ending.FOUND, peak, failures[peak])
        return replace(found, runs=len(failures), energy_error=max(errors))

    def _has_column_failed(self) -> bool:
        return any(flags[rows].any() for flags, rows in self._column_flags)

    def _shock(self, peak: float) -> TimeHistory:
        run = self._run
        excitation = Excitation(run.motion, run.gravity * peak / abs(run.motion.peak))
        return TimeHistory((excitation,), run.duration, run.time_step)


@dataclass(frozen=True)
class _Task:
    run: Run
    request: AftershockRequest
    units: Units
    main_peak: float  # 0 for the undamaged frame


@dataclass(frozen=True)
class CapacityStudy:
    request: CapacityRequest

    def run(self, runs: StudyRuns, designs: Mapping[str, Frame]) -> CapacityFindings:
        response, study = runs.response, runs.study
        units, request = self.request.units, self.request.aftershocks
        surveyor = Surveyor(response.frame, study.stories, units)
        histories = {
            number: surveyor.rate(history, f"analysis {number}")
            for number, history, _ in (time_histories(runs) if self.request.rates_histories else ())
        }
        motions = _aftershocks(runs, units, request) if request and response.completed else ()
        members = concrete_members(response.frame)
        return CapacityFindings(
            members, study.stories, histories, request, study.time_step, motions
        )


def _aftershocks(
    runs: StudyRuns, units: Units, request: AftershockRequest
) -> tuple[MotionCapacity, ...]:
    tasks, procedure = [], replace(request, main_shocks=())  # a task carries one motion, not all
    frame = request.rules.applied_to(runs.response.frame)
    for each in request.main_shocks:
        run = runs.run(frame, each.motion, softening=False)
        run = replace(run, quiet_time=request.rest, readouts=())
        tasks += [_Task(run, procedure, units, peak) for peak in (0.0, *each.peaks)]
    found = iter(list(runs.runtime.each("aftershocks, by main shock", _search, tasks)))
    return tuple(
        MotionCapacity(
            each.motion.name, next(found).capacity, tuple(next(found) for _ in each.peaks)
        )
        for each in request.main_shocks
    )


def _search(task: _Task) -> MainShock:
    run, peak, frame = task.run, task.main_peak, ShockedFrame(task.run)
    scan, sign = task.request.scan, task.request.aftershock_sign
    if not peak:
        return MainShock(peak, 0.0, None, frame.capacity(scan, sign))
    history = frame.main_shock(peak)
    if failure := frame.failure(history):
        capacity = Capacity(Ending.ALREADY_FAILED, cause=failure)
    elif not history.completed:
        capacity = Capacity(Ending.NOT_CONVERGED, cause=f"in the main shock, {history.stop}")
    else:
        capacity = frame.capacity(scan, sign)
        capacity = replace(capacity, energy_error=max(capacity.energy_error, history.energy.error))
    surveyor = Surveyor(run.frame, run.stories, task.units)
    rating = surveyor.rate(history, main_shock_name(run.motion.name, peak))
    return MainShock(peak, float(peak_drifts(history, run.stories).max()), rating, capacity)


_ASSUMED = Remark(
    "assumed-classes",
    "note",
    "Damage classes come from peak curvatures and shears, and not from cracks. R by story counts "
    "columns alone, so it flatters a frame that yields in its beams.",
)
_HEAVY = CLASS_NAMES.index("IV")


def capacity_remarks(findings: CapacityFindings, response: FrameResponse) -> Iterator[Remark]:
    if findings.ratings():
        yield _ASSUMED
        yield from _unrated(response.frame, findings.stories)
        yield from _heavy_damage(findings)
    for number in (number for number, rating in findings.histories.items() if rating is None):
        text = f"Analysis {number} has no R: it found no equilibrium, so its damage is not known."
        yield Remark("not-rated", "error", text)
    if findings.request and not findings.motions:
        yield NOT_RUN
    elif findings.request:
        yield from start_remarks([e.analysis for e in response.analyses if isinstance(e, Response)])
        yield from _search_remarks(findings, findings.request)
        yield from findings.request.rules.remarks(response.frame)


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
