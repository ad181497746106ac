"""One time history of a concrete frame, from unloaded: the task that workers share."""

from dataclasses import dataclass, replace

from solver.concrete.element import frame_damage
from solver.concrete.layout import Member, concrete_members
from solver.concrete.results import Loop, Response
from solver.errors import ModelError
from solver.frame import results
from solver.frame.analyses import (
    NO_HISTORIES,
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

_LOOP_POINTS = 20_000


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
    softening = None
    if history.longest_period is not None:
        # DiPasquale and Cakmak's index, as Chung and Jeon give it in section 5.2.
        softening = max(1 - period / history.longest_period, 0.0)
    return Response(
        motion=run.motion.name,
        peak_g=abs(run.motion.peak),
        outcome=history.outcome,
        stop=history.stop,
        energy_error=history.energy.error,
        damage=damage,
        period=period,
        softening=softening,
        drifts=history.gauges.peak if run.stories else history.story_drifts.peak[::-1],
    )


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


def _time_history(run: Run, request: HistoryRequest) -> tuple[results.Response, float]:
    """Also the period of the undamaged frame, under its weight."""
    frame = replace(run.frame, gauges=tuple(map(_drift_gauge, run.stories)))
    simulation = Simulation(frame, request)
    has_yielded = False
    for loads in run.loads:
        settled = simulation.load(loads)
        if not settled.completed:
            raise ModelError(f"the frame cannot carry its gravity loads: {settled.stop}")
        has_yielded = any(t.any() for g in settled.groups for t in g.accumulated.values())
    modes = simulation.modes(Modes(1)) if run.loads and not has_yielded else simulation.initial
    history = TimeHistory(
        (Excitation(run.motion, run.gravity),),
        duration=run.motion.duration + run.quiet_time,
        dt=run.time_step,
        track_period=run.softening,
    )
    response = simulation.shake(history)
    return response, float((modes.periods if modes.periods.size else simulation.initial.periods)[0])


def _drift_gauge(story: Story) -> Gauge:
    ends = zip(story.lines[0], (-1, 1), strict=True)
    return Gauge("", tuple(Term(node, Direction.X, sign / story.height) for node, sign in ends))
