"""Runs an incremental dynamic analysis. One motion's whole search is a worker's task."""

from dataclasses import dataclass

from solver.errors import ModelError
from solver.frame.analyses import Excitation, TimeHistory
from solver.ida.failures import FailureWatch
from solver.ida.fragility import fit_fragility
from solver.ida.request import IdaRequest
from solver.ida.results import IdaCurve, IdaFindings, LimitFinding
from solver.ida.search import COLLAPSE, FIRST_FAILURE, LimitState, Trial, search
from solver.motion.spectrum import pseudo_acceleration
from solver.studies.measures import peak_drifts
from solver.studies.runs import Run, under_gravity
from solver.studies.shake_table import ShakeTable

TOLERANCE = 1e-4
"""The unbalance allowed, as a share of the largest force. A search to 1 % needs no more, and most
steps of a frame with P-delta then take one iteration in place of two."""


@dataclass(frozen=True)
class _Task:
    run: Run
    unscaled_intensity: float
    levels: tuple[float, ...]
    states: tuple[LimitState, ...]


def run_ida(request: IdaRequest, table: ShakeTable) -> IdaFindings:
    frame = table.response.frame
    runs = [table.run(frame, motion, softening=False) for motion in request.motions]
    period = under_gravity(runs[0]).undamaged_period()
    if period is None:
        raise ModelError("the frame has no period to measure intensity at: it is unstable")
    drift_states = [LimitState(drift) for drift in request.drift_limits]
    states = (COLLAPSE, *[FIRST_FAILURE] * frame.can_lose_strength, *drift_states)
    levels = tuple(request.levels)
    tasks = [
        _Task(run, float(pseudo_acceleration(run.motion, [period])[0]), levels, states)
        for run in runs
    ]
    curves = tuple(table.runtime.each("IDA, by motion", _trace, tasks))

    def finding(state: LimitState) -> LimitFinding:
        brackets = tuple(curve.bracket(state) for curve in curves)
        return LimitFinding(state, brackets, fit_fragility(brackets))

    return IdaFindings(
        request,
        period,
        table.study.time_step,
        frame.collapse_drift,
        curves,
        finding(COLLAPSE),
        finding(FIRST_FAILURE) if frame.can_lose_strength else None,
        tuple(map(finding, drift_states)),
    )


def _trace(task: _Task) -> IdaCurve:
    """The frame is built and loaded once. Every run starts from that state."""
    run = task.run
    simulation = under_gravity(run, tolerance=TOLERANCE, is_search=True)
    watch = FailureWatch(run.frame)
    simulation.undamaged_period()  # or every run would find it again
    loaded = simulation.save()

    def shake_at(intensity: float) -> Trial:
        simulation.restore(loaded)
        excitation = Excitation(run.motion, run.gravity * intensity / task.unscaled_intensity)
        history = simulation.shake(TimeHistory((excitation,), run.duration, run.time_step))
        drifts = peak_drifts(history, run.stories)[::-1]
        worst = int(drifts.argmax())
        ending = (history.outcome, history.energy.error, watch.first(history))
        return Trial(intensity, float(drifts[worst]), worst + 1, *ending)

    trials = search(shake_at, task.levels, task.states)
    return IdaCurve(run.motion.name, task.unscaled_intensity, trials)
