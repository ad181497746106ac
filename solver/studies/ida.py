"""Incremental dynamic analysis: its findings, its runs, and the remarks on them.

Intensities are in g, and drifts are ratios. One motion's whole search is a worker's task.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.frame.model import Direction, Frame
from solver.frame.results import FrameResponse, Outcome, Response
from solver.motion.spectrum import pseudo_acceleration
from solver.remarks import Remark
from solver.search import Bracket, bracket
from solver.studies.fragility import Fragility, fit_fragility, obstacle_to_fit
from solver.studies.ida_request import IdaRequest
from solver.studies.ida_search import (
    COLLAPSE,
    FIRST_FAILURE,
    LimitState,
    MotionSearch,
    Trial,
    search_motion,
)
from solver.studies.remarks import ENOUGH_MOTIONS, NOT_RUN, energy_remarks, start_remarks
from solver.studies.runs import StudyRuns, under_gravity

PERCENTILES = (16, 50, 84)


@dataclass(frozen=True)
class IdaCurve:
    """The runs of one motion."""

    name: str
    unscaled_intensity: float
    trials: tuple[Trial, ...]  # from the weakest

    def bracket(self, state: LimitState) -> Bracket:
        return bracket({each.intensity: each for each in self.trials}, state.verdict)

    @property
    def collapse(self) -> Trial | None:
        """The run with the lowest intensity that collapsed."""
        return next((each for each in self.trials if each.collapsed), None)

    @property
    def first_failure(self) -> Trial | None:
        """The lowest run in which a member fails, unless a weaker one collapses."""
        first = next((each for each in self.trials if FIRST_FAILURE.is_reached_in(each)), None)
        return first if first and first.failure else None

    @property
    def points(self) -> list[Trial]:
        """The runs that went to their end, below the lowest collapse."""
        top = self.bracket(COLLAPSE).withstood
        return [each for each in self.trials if each.completed and each.intensity <= top]

    @property
    def unconverged(self) -> list[Trial]:
        return [each for each in self.trials if each.outcome is Outcome.NOT_CONVERGED]

    def intensities_at(self, drifts: Floats) -> Floats:
        """The lowest that brings each drift, on straight lines between the runs, or else that of
        collapse. Infinite where the motion came to neither."""
        collapse = self.collapse
        found = np.full(drifts.shape, collapse.intensity if collapse else np.inf)
        heights, sways = np.array([(0.0, 0.0), *((t.intensity, t.drift) for t in self.points)]).T
        after = np.searchsorted(np.maximum.accumulate(sways), drifts)
        inside = after < sways.size
        after = after[inside]
        share = (drifts[inside] - sways[after - 1]) / (sways[after] - sways[after - 1])
        found[inside] = heights[after - 1] + share * (heights[after] - heights[after - 1])
        return found


@dataclass(frozen=True)
class LimitFinding:
    state: LimitState
    brackets: tuple[Bracket, ...]  # by motion
    fragility: Fragility | None

    @property
    def name(self) -> str:
        if self.state.drift:
            return f"drift of {100 * self.state.drift:g} %"
        return "first failure" if self.state.member_failure else "collapse"

    @property
    def reached(self) -> list[float]:
        """The intensities of the motions that reached it."""
        return [each.reached for each in self.brackets if each.reached is not None]


@dataclass(frozen=True)
class IdaFindings:
    request: IdaRequest
    period: float
    time_step: float | None
    collapse_drift: float
    curves: tuple[IdaCurve, ...]
    collapse: LimitFinding
    first_failure: LimitFinding | None  # None where no member can fail
    drift_limits: tuple[LimitFinding, ...]

    @property
    def limits(self) -> list[LimitFinding]:
        return [self.collapse, *filter(None, [self.first_failure]), *self.drift_limits]

    @property
    def runs(self) -> int:
        return sum(len(each.trials) for each in self.curves)

    @property
    def unconverged(self) -> int:
        return sum(len(each.unconverged) for each in self.curves)

    def percentile_curves(self, points: int) -> tuple[Floats, Floats]:
        """Even drifts up to that of collapse, and the intensities by percentile and drift."""
        drifts = self.collapse_drift * np.arange(1.0, points + 1) / points
        return drifts, percentile_intensities(self.curves, drifts)


def percentile_intensities(curves: Sequence[IdaCurve], drifts: Floats) -> Floats:
    """NaN where the answer depends on how much more a motion would have needed."""
    found = np.array([each.intensities_at(drifts) for each in curves])
    withstood = np.array([[each.bracket(COLLAPSE).withstood] for each in curves])
    least, most = (
        np.percentile(np.where(np.isinf(found), stand_in, found), PERCENTILES, axis=0)
        for stand_in in (withstood, 1e6)
    )
    return np.where(np.isclose(least, most, rtol=1e-6), least, np.nan)


@dataclass(frozen=True)
class IdaStudy:
    request: IdaRequest

    def run(self, runs: StudyRuns, designs: Mapping[str, Frame]) -> IdaFindings | None:
        """None if an analysis of the deck stopped short."""
        return run_ida(self.request, runs) if runs.response.completed else None


def run_ida(request: IdaRequest, runs: StudyRuns) -> IdaFindings:
    frame = request.rules.applied_to(runs.response.frame)
    unscaled = [runs.run(frame, motion, softening=False) for motion in request.motions]
    period = under_gravity(unscaled[0]).undamaged_period()
    if period is None:
        raise ModelError("the frame has no period to measure intensity at: it is unstable")
    drift_states = [LimitState(drift) for drift in request.drift_limits]
    states = (COLLAPSE, *([FIRST_FAILURE] if frame.can_lose_strength else []), *drift_states)
    levels = tuple(request.levels)
    tasks = [
        MotionSearch(run, float(pseudo_acceleration(run.motion, [period])[0]), levels, states)
        for run in unscaled
    ]
    found = runs.runtime.each("IDA, by motion", search_motion, tasks)
    curves = tuple(
        IdaCurve(task.run.motion.name, task.unscaled_intensity, trials)
        for task, trials in zip(tasks, found, strict=True)
    )

    def finding(state: LimitState) -> LimitFinding:
        brackets = tuple(curve.bracket(state) for curve in curves)
        return LimitFinding(state, brackets, fit_fragility(brackets))

    return IdaFindings(
        request,
        period,
        runs.study.time_step,
        frame.collapse_drift,
        curves,
        finding(COLLAPSE),
        finding(FIRST_FAILURE) if frame.can_lose_strength else None,
        tuple(map(finding, drift_states)),
    )


_LEAST_SWAYING = 0.1  # of the mass, in a first mode that is the frame's sway


def ida_remarks(findings: IdaFindings | None, response: FrameResponse) -> Iterator[Remark]:
    if findings is None:
        yield NOT_RUN
        return
    yield from start_remarks([e.analysis for e in response.analyses if isinstance(e, Response)])
    yield from findings.request.rules.remarks(response.frame)
    if response.initial.mass_ratios[0, Direction.X] < _LEAST_SWAYING:
        text = "The first mode moves little mass in X, so its period is a poor one for intensity."
        yield Remark("first-mode-not-sway", "warning", text)
    yield from _run_remarks(findings)
    for limit in findings.limits:
        yield from _fit_remarks(limit, findings.request.largest)
    if any(limit.fragility for limit in findings.limits):
        if len(findings.curves) < ENOUGH_MOTIONS:
            text = f"With fewer than {ENOUGH_MOTIONS} motions, a fragility's beta is poorly known."
            yield Remark("few-motions", "warning", text)
        yield Remark(
            "ida-scatter",
            "note",
            "Beta and the confidence limits are of the scatter among these motions alone. They "
            "leave out doubt about the model, and the spectral shape of the site's rare motions.",
        )


def _run_remarks(findings: IdaFindings) -> Iterator[Remark]:
    curves, first = findings.curves, findings.request.first
    if troubled := [each for each in curves if each.unconverged]:
        yield Remark(
            "ida-not-converged",
            "error",
            f"{findings.unconverged} of {findings.runs} runs did not converge, and count neither "
            "as collapse nor as survival: a lower collapse may lie among them. The first is "
            f"{troubled[0].name} at {troubled[0].unconverged[0].intensity:.3g} g.",
        )
    if early := sum(intensity <= first for intensity in findings.collapse.reached):
        yield Remark(
            "collapse-at-first-intensity",
            "warning",
            f"{early} of {len(curves)} motions brought collapse at the first intensity, {first:g} "
            "g, or below. Bisection from 0 can miss a lower collapse: start lower.",
        )
    yield from energy_remarks(t.energy_error for each in curves for t in each.trials if t.completed)


def _fit_remarks(limit: LimitFinding, largest: float) -> Iterator[Remark]:
    name, count, reached = limit.name.capitalize(), len(limit.brackets), len(limit.reached)
    if limit.fragility is None:
        advice = f" The largest intensity was {largest:g} g." if reached < count else ""
        text = f"{name} has no fragility: {obstacle_to_fit(limit.brackets)}.{advice}"
        yield Remark("no-fragility", "warning", text)
    elif reached < count:
        text = f"{name}: {count - reached} of {count} motions did not reach it, and are fitted as "
        if limit.fragility.median > largest:
            text += f"lower bounds. The median lies beyond every run: go higher than {largest:g} g."
            yield Remark("median-extrapolated", "warning", text)
        else:
            yield Remark("lower-bounds", "note", text + "lower bounds.")
    if wide := sum(bool(b.reached and b.withstood) and not b.is_resolved for b in limit.brackets):
        yield Remark(
            "not-bisected",
            "warning",
            f"{name}: for {wide} of {count} motions, runs that did not converge kept the search "
            "from coming within 1 %. The intensity given is the upper end of its range.",
        )
