"""One time history of a concrete frame, from unloaded: the task that workers share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from solver.arrays import Floats
from solver.concrete.element import frame_damage
from solver.concrete.layout import Member, concrete_members
from solver.concrete.results import Loop, Response
from solver.errors import ModelError
from solver.frame import results
from solver.frame.analyses import (
    NO_HISTORIES,
    Analysis,
    Excitation,
    Gravity,
    HistoryRequest,
    Modes,
    TimeHistory,
)
from solver.frame.model import Direction, Frame, Gauge, Term
from solver.frame.simulation import Simulation
from solver.frame.stories import Story
from solver.motion.model import GroundMotion
from solver.runtime import Runtime

_LOOP_POINTS = 20_000
_ENOUGH_BATCHES, _LARGEST_BATCH = 64, 8


@dataclass(frozen=True)
class Run:
    frame: Frame
    loads: tuple[Gravity, ...]
    motion: GroundMotion
    gravity: float  # g in the frame's units
    time_step: float | None = None
    quiet_time: float = 0.0
    softening: bool = True
    stories: tuple[Story, ...] = ()  # left out, those of the frame's shape


def shake(run: Run) -> Response:
    history, period = _time_history(run, NO_HISTORIES)
    damage = frame_damage(concrete_members(run.frame), history)
    return Response(
        motion=run.motion.name,
        peak_g=abs(run.motion.peak),
        outcome=history.outcome,
        stop=history.stop,
        energy_error=history.energy.error,
        damage=damage,
        period=period,
        softening=_softening(period, history),
        drifts=_drifts(run.stories, history),
    )


def _shake_batch(runs: Sequence[Run]) -> list[Response]:
    return [shake(run) for run in runs]


def shake_all(runtime: Runtime, stage: str, runs: Sequence[Run]) -> tuple[Response, ...]:
    """Where there are many they go in batches: a run is too short to be worth its own trip."""
    size = min(1 + len(runs) // _ENOUGH_BATCHES, _LARGEST_BATCH)
    batches = [runs[at : at + size] for at in range(0, len(runs), size)]

    def count_runs(stage: str, done: int, _: int) -> None:
        runtime.progress(stage, min(done * size, len(runs)), len(runs))

    outcomes = Runtime(runtime.map, count_runs).each(stage, _shake_batch, batches)
    return tuple(response for batch in outcomes for response in batch)


def trace(run: Run, ends: list[tuple[Member, int]]) -> tuple[Loop, ...]:
    """Run again, and follow the hinges at these member ends."""
    keys = tuple(dict.fromkeys((member.group, member.number) for member, _ in ends))
    interval = (run.motion.duration + run.quiet_time) / _LOOP_POINTS
    request = HistoryRequest(members=keys, interval=interval)
    histories = _time_history(replace(run, softening=False), request)[0].histories
    assert histories
    loops = []
    for member, end in ends:
        kept, mechanics = histories.members[member.group, member.number], member.mechanics()
        sign = 1 if bool(end) != member.is_reversed else -1
        moment, plastic = (sign * kept[f"{name}_{'ij'[end]}"] for name in ("moment", "plastic"))
        hinge_length = (mechanics.end_i, mechanics.end_j)[end].hinge_length
        curvature = moment / mechanics.stiffness + plastic / hinge_length
        loops.append(Loop(member, end, run.motion.name, curvature, moment))
    return tuple(loops)


def replay(
    frame: Frame, analyses: Sequence[Analysis], stories: tuple[Story, ...]
) -> Iterator[tuple[float | None, Floats]]:
    """A deck's own analyses again, for the softening and the drifts of each time history."""
    simulation = Simulation(_gauged(frame, stories))
    stepped = [each for each in analyses if not isinstance(each, Modes)]
    first = next(at for at, each in enumerate(stepped) if not isinstance(each, Gravity))
    period = _settle(simulation, [each for each in stepped[:first] if isinstance(each, Gravity)])
    for each in stepped[first:]:
        if isinstance(each, TimeHistory):
            history = simulation.shake(replace(each, track_period=True))
            yield _softening(period, history), _drifts(stories, history)
        else:
            simulation.load(each)


def _softening(period: float, history: results.Response) -> float | None:
    """DiPasquale and Cakmak's index, as Chung and Jeon give it in section 5.2."""
    longest = history.longest_period
    return None if longest is None else max(1 - period / longest, 0.0)


def _drifts(stories: tuple[Story, ...], history: results.Response) -> Floats:
    return history.gauges.peak if stories else history.story_drifts.peak[::-1]


def _settle(simulation: Simulation, loads: Sequence[Gravity]) -> float:
    """Load the frame, and give its undamaged period: under its weight, unless that yields it."""
    has_yielded = False
    for each in loads:
        settled = simulation.load(each)
        if not settled.completed:
            raise ModelError(f"the frame cannot carry its gravity loads: {settled.stop}")
        has_yielded = any(t.any() for group in settled.groups for t in group.accumulated.values())
    modes = simulation.modes(Modes(1)) if loads and not has_yielded else simulation.initial
    if not modes.periods.size:
        raise ModelError(
            "the frame has no period to be shaken at: no mass can move, or it is unstable"
        )
    return float(modes.periods[0])


def _time_history(run: Run, request: HistoryRequest) -> tuple[results.Response, float]:
    simulation = Simulation(_gauged(run.frame, run.stories), request)
    period = _settle(simulation, run.loads)
    history = TimeHistory(
        (Excitation(run.motion, run.gravity),),
        duration=run.motion.duration + run.quiet_time,
        dt=run.time_step,
        track_period=run.softening,
    )
    return simulation.shake(history), period


def _gauged(frame: Frame, stories: tuple[Story, ...]) -> Frame:
    """With a gauge for each story's drift, in place of its own gauges."""
    gauges = []
    for story in stories:
        ends = zip(story.lines[0], (-1 / story.height, 1 / story.height), strict=True)
        gauges.append(Gauge("", tuple(Term(node, Direction.X, weight) for node, weight in ends)))
    return replace(frame, gauges=tuple(gauges))
