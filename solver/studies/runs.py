"""One time history of a frame, from unloaded: the task that workers share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from solver.errors import ModelError
from solver.frame.analyses import (
    NO_HISTORIES,
    Excitation,
    Gravity,
    HistoryRequest,
    TimeHistory,
    Tracking,
)
from solver.frame.model import Frame
from solver.frame.results import Response
from solver.frame.simulation import TOLERANCE, Simulation
from solver.frame.stories import StoryLines
from solver.motion.model import GroundMotion
from solver.runtime import Runtime
from solver.studies.measures import floor_response, peak_drifts, softening_index
from solver.studies.results import MotionResponse

_ENOUGH_BATCHES, _LARGEST_BATCH = 64, 8


@dataclass(frozen=True)
class Readout:
    """A further measure of a run. It is taken on the worker, so that only its value travels."""

    name: ClassVar[str]
    is_bulky: ClassVar[bool] = False
    """Then it is taken only in an ensemble with softening, and kept for one motion of it."""

    def histories(self, run: "Run") -> HistoryRequest:
        """What it needs kept step by step. One readout of a run may ask."""
        return NO_HISTORIES

    def read(self, run: "Run", history: Response) -> Any:
        raise NotImplementedError

    def rank(self, response: MotionResponse) -> float:
        """Of a bulky readout: the highest keeps its value."""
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
    run: Run,
    request: HistoryRequest = NO_HISTORIES,
    tolerance: float = TOLERANCE,
    is_search: bool = False,
) -> Simulation:
    """The run's frame, loaded and ready to be shaken."""
    tracking = Tracking(
        undamaged_period=True,
        longest_period=run.softening,
        stories=run.stories,
        is_search=is_search,
    )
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
    """Where there are many they go in batches: a run is too short to be worth its own trip."""
    size = min(1 + len(runs) // _ENOUGH_BATCHES, _LARGEST_BATCH)
    batches = [runs[at : at + size] for at in range(0, len(runs), size)]

    def count_runs(stage: str, done: int, _: int) -> None:
        runtime.progress(stage, min(done * size, len(runs)), len(runs))

    for batch in Runtime(runtime.map, count_runs).each(stage, _shake_batch, batches):
        yield from batch


def shake_all(runtime: Runtime, stage: str, runs: Sequence[Run]) -> tuple[MotionResponse, ...]:
    return tuple(shake_each(runtime, stage, runs))
