"""The time histories of studies: one run as a worker's task, and the runs that a job shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from solver.errors import ModelError
from solver.frame.analyses import (
    NO_HISTORIES,
    STEPS_PER_PERIOD,
    Excitation,
    Gravity,
    HistoryRequest,
    TimeHistory,
    Tracking,
)
from solver.frame.model import Frame
from solver.frame.results import FrameResponse, Response
from solver.frame.simulation import TOLERANCE, Simulation
from solver.frame.stories import StoryLines
from solver.motion.model import GroundMotion
from solver.runtime import SERIAL, Runtime
from solver.studies.measures import floor_response, peak_drifts, softening_index
from solver.studies.request import Study
from solver.studies.results import MotionResponse

_ROUND_STEPS = (0.01, 0.005, 0.002, 0.001, 0.0005)  # s
_Responses = dict[GroundMotion, MotionResponse]


_ENOUGH_BATCHES, _LARGEST_BATCH = 64, 8


@dataclass(frozen=True)
class Readout:
    """A further measure of a run. It is taken on the worker, so that only its value travels."""

    name: ClassVar[str]
    is_bulky: ClassVar[bool] = False
    """A bulky readout is taken only in the ensembles that are reported in full, and is kept only
    for the motion that ranks highest."""

    def histories(self, run: "Run") -> HistoryRequest:
        """The histories that it needs recorded. Only one readout of a run may ask for any."""
        return NO_HISTORIES

    def read(self, run: "Run", history: Response) -> Any:
        raise NotImplementedError

    def rank(self, response: MotionResponse) -> float:
        """Of a bulky readout: only the response that ranks highest keeps its value."""
        return 0.0


@dataclass(frozen=True)
class Run:
    frame: Frame
    loads: tuple[Gravity, ...]
    motion: GroundMotion
    gravity: float  # g in the frame's units
    time_step: float | None = None
    quiet_time: float = 0.0
    softening: bool = True
    stories: tuple[StoryLines, ...] = ()  # left out, those of the frame's shape
    readouts: tuple[Readout, ...] = ()

    @property
    def duration(self) -> float:
        return self.motion.duration + self.quiet_time


def under_gravity(
    run: Run, request: HistoryRequest = NO_HISTORIES, tolerance: float = TOLERANCE
) -> Simulation:
    """The run's frame, loaded and ready to be shaken."""
    tracking = Tracking(undamaged_period=True, longest_period=run.softening, stories=run.stories)
    simulation = Simulation(run.frame, request, tolerance=tolerance, tracking=tracking)
    for each in run.loads:
        settled = simulation.load(each)
        if not settled.completed:
            raise ModelError(f"the frame cannot carry its gravity loads: {settled.stop}")
    return simulation


def shake(run: Run) -> MotionResponse:
    (request,) = [asked for each in run.readouts if (asked := each.histories(run))] or [
        NO_HISTORIES
    ]
    simulation, excitation = under_gravity(run, request), Excitation(run.motion, run.gravity)
    history = simulation.shake(TimeHistory((excitation,), run.duration, run.time_step))
    if history.undamaged_period is None:
        raise ModelError("the frame has no period to be shaken at: it is unstable")
    return MotionResponse(
        motion=run.motion.name,
        peak_g=abs(run.motion.peak),
        outcome=history.outcome,
        stop=history.stop,
        energy_error=history.energy.error,
        period=history.undamaged_period,
        softening=softening_index(history),
        window_period=history.window_period,
        drifts=peak_drifts(history, run.stories),
        floors=floor_response(history, run.stories),
        readouts={each.name: each.read(run, history) for each in run.readouts},
    )


def _shake_batch(runs: Sequence[Run]) -> list[MotionResponse]:
    return [shake(run) for run in runs]


def shake_each(runtime: Runtime, stage: str, runs: Sequence[Run]) -> Iterator[MotionResponse]:
    """Many runs are sent to the workers in batches, since sending one can cost as much as it."""
    size = min(1 + len(runs) // _ENOUGH_BATCHES, _LARGEST_BATCH)
    batches = [runs[at : at + size] for at in range(0, len(runs), size)]

    def count_runs(stage: str, done: int, _: int) -> None:
        runtime.progress(stage, min(done * size, len(runs)), len(runs))

    for batch in Runtime(runtime.map, count_runs).each(stage, _shake_batch, batches):
        yield from batch


def shake_all(runtime: Runtime, stage: str, runs: Sequence[Run]) -> tuple[MotionResponse, ...]:
    return tuple(shake_each(runtime, stage, runs))


def default_step(period: float) -> float:
    """One step serves a whole study: a change of step must not pass for a change of damage."""
    return next(
        (step for step in _ROUND_STEPS if step <= period / STEPS_PER_PERIOD), _ROUND_STEPS[-1]
    )


class StudyRuns:
    """The time histories of all the studies of one job. None is run twice.

    `response` is to the deck's own analyses, of which a run repeats only gravity. Every run
    takes the `readouts`.
    """

    def __init__(
        self,
        study: Study,
        response: FrameResponse,
        runtime: Runtime = SERIAL,
        readouts: Sequence[Readout] = (),
    ) -> None:
        if study.time_step is None and response.initial.periods.size:
            study = replace(study, time_step=default_step(float(response.initial.periods[0])))
        self.study, self.response, self.runtime = study, response, runtime
        self._readouts = tuple(readouts)
        done = (each.analysis for each in response.analyses)
        self._loads = tuple(each for each in done if isinstance(each, Gravity))
        self._known: dict[Frame, _Responses] = {}

    def run(self, frame: Frame, motion: GroundMotion, softening: bool = True) -> Run:
        """The task alone, for a study that searches on its workers and keeps no responses."""
        study = self.study
        return Run(
            frame,
            self._loads,
            motion,
            study.gravity,
            study.time_step,
            study.quiet_time,
            softening,
            study.stories,
            tuple(each for each in self._readouts if not each.is_bulky),
        )

    def shake(
        self,
        stage: str,
        frames: Sequence[Frame],
        motions: Sequence[GroundMotion],
        *,
        softening: bool = True,
    ) -> list[tuple[MotionResponse, ...]]:
        """By frame and motion. What has been run already is not run again, so ask for the
        responses that need softening before those that do not."""
        known = [self._known.setdefault(frame, {}) for frame in frames]
        distinct = {id(found): (frame, found) for frame, found in zip(frames, known, strict=True)}
        bulky = tuple(each for each in self._readouts if each.is_bulky)
        if not softening or tuple(motions) != self.study.motions:
            bulky = ()
        places, runs = [], []
        for frame, found in distinct.values():
            for motion in dict.fromkeys(motions):
                if motion not in found or (softening and found[motion].softening is None):
                    run = self.run(frame, motion, softening)
                    places.append(found)
                    runs.append(replace(run, readouts=run.readouts + bulky))
        holders: dict[tuple[int, str], GroundMotion] = {}
        responses = shake_each(self.runtime, stage, runs) if runs else ()
        for found, run, response in zip(places, runs, responses, strict=True):
            found[run.motion] = response
            for each in bulky:
                held = holders.setdefault((id(found), each.name), run.motion)
                if held is not run.motion:
                    holders[id(found), each.name] = _keep_higher(each, found, held, run.motion)
        return [tuple(found[motion] for motion in motions) for found in known]


def _keep_higher(
    readout: Readout, found: _Responses, first: GroundMotion, second: GroundMotion
) -> GroundMotion:
    """Drop a bulky value from the response that ranks lower, and give the other's motion."""
    if readout.rank(found[second]) > readout.rank(found[first]):
        first, second = second, first
    kept = {name: value for name, value in found[second].readouts.items() if name != readout.name}
    found[second] = replace(found[second], readouts=kept)
    return first
