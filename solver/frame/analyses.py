"""What is done to a frame. Each analysis starts from the state that the last one left."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from solver.frame.model import Direction, require
from solver.frame.stories import StoryLines
from solver.motion.model import GroundMotion

MAX_STEPS = 5_000_000
MAX_MEMBER_STEPS = 10**10  # about half an hour
MAX_STATIC_STEPS = 100_000
STEPS_PER_PERIOD = 100
MAX_MODES = 100
MAX_HISTORY_VALUES = 50_000_000


class NodalLoad(NamedTuple):
    node: int
    x: float = 0.0
    y: float = 0.0
    moment: float = 0.0


class EndForces(NamedTuple):
    """On a member's ends: along it from i to j, across it to the left, and counterclockwise."""

    axial_i: float = 0.0
    shear_i: float = 0.0
    moment_i: float = 0.0
    axial_j: float = 0.0
    shear_j: float = 0.0
    moment_j: float = 0.0


class SpanLoad(NamedTuple):
    """A load along a member, given by the forces that would hold its ends fixed."""

    group: int
    member: int
    fixed_end: EndForces


def uniform_load(per_length: float, length: float) -> EndForces:
    """Toward the right of a prismatic member: downward, on a beam drawn from left to right."""
    shear, moment = per_length * length / 2, per_length * length**2 / 12
    return EndForces(0.0, shear, moment, 0.0, shear, -moment)


@dataclass(frozen=True)
class Loads:
    nodal: tuple[NodalLoad, ...] = ()
    spans: tuple[SpanLoad, ...] = ()


@dataclass(frozen=True)
class Gravity:
    """Adds loads, which stay for all later analyses."""

    loads: Loads
    title: str = ""


@dataclass(frozen=True)
class Modes:
    """Of the tangent stiffness, with P-delta where a group has it."""

    count: int = 5
    title: str = ""

    def __post_init__(self) -> None:
        require(1 <= self.count <= MAX_MODES, f"from 1 to {MAX_MODES} modes can be asked for")


class Control(NamedTuple):
    """A node's displacement, less that of a reference node if there is one."""

    node: int
    direction: Direction = Direction.X
    reference: int | None = None


@dataclass(frozen=True)
class Pushover:
    """Adds a multiple of the loads, which stays for later analyses.

    `step` and `total` are of the load factor or, with a control, of that displacement, counted
    from the start of this analysis. The total gives the sign.
    """

    loads: Loads
    step: float
    total: float
    control: Control | None = None
    title: str = ""

    def __post_init__(self) -> None:
        require(0 < abs(self.total) < math.inf, "a pushover's total must not be 0")
        require(
            abs(self.total) <= MAX_STATIC_STEPS * abs(self.step) < math.inf,
            f"a pushover takes at most {MAX_STATIC_STEPS:,} steps: lengthen the step",
        )
        require(
            not (self.control and self.loads.spans),
            "a pushover by displacement takes nodal loads only",
        )


@dataclass(frozen=True)
class Excitation:
    motion: GroundMotion
    factor: float
    """Turns the motion's values into the frame's units: g, for a motion at its own strength."""
    direction: Direction = Direction.X
    start: float = 0.0
    """The time of the motion's first point. The ground is still before it, and after the last."""

    def __post_init__(self) -> None:
        require(self.direction != Direction.ROTATION, "the ground can move in X and Y only")
        require(math.isfinite(self.factor), "a motion's factor must be a finite number")
        require(0 <= self.start < math.inf, "a motion must start at time 0 or later")


@dataclass(frozen=True)
class TimeHistory:
    excitations: tuple[Excitation, ...]
    duration: float | None = None
    """Left out, to the end of the longest motion."""
    dt: float | None = None
    """Left out, the motion's own step, divided until it is 1/100 of the first period or less.
    A step longer than the motion's is divided too, so that no peak is stepped over."""
    track_period: bool = False
    """Whether to find the longest fundamental period of the tangent stiffness during the run."""
    title: str = ""

    def __post_init__(self) -> None:
        directions = {excitation.direction for excitation in self.excitations}
        require(
            0 < len(self.excitations) == len(directions),
            "a time history takes one motion in X, one in Y, or one in each",
        )
        for name, value in (("duration", self.duration), ("time step", self.dt)):
            require(value is None or 0 < value < math.inf, f"the {name} must be above 0")

    @property
    def end(self) -> float:
        return self.duration or max(each.start + each.motion.duration for each in self.excitations)


Analysis = Gravity | Modes | Pushover | TimeHistory


@dataclass(frozen=True)
class HistoryRequest:
    """What to keep step by step. Envelopes are of every step, whatever this asks."""

    nodes: tuple[int, ...] = ()
    members: tuple[tuple[int, int], ...] = ()
    """Group and member number."""
    gauges: tuple[int, ...] = ()
    """Numbered from 1."""
    static_steps: int = 1
    """Steps from one row to the next."""
    dynamic_steps: int | None = None
    interval: float | None = None
    """Seconds from one row to the next. With `dynamic_steps` too, the shorter holds; with neither,
    there is a row a step."""

    def __post_init__(self) -> None:
        for interval in (self.static_steps, self.dynamic_steps, self.interval):
            require(interval is None or interval > 0, "a history's interval must be above 0")

    def steps_per_row(self, dt: float) -> int:
        by_time = max(1, round(self.interval / dt)) if self.interval else None
        return min(filter(None, (by_time, self.dynamic_steps)), default=1)

    def __bool__(self) -> bool:
        return bool(self.nodes or self.members or self.gauges)


NO_HISTORIES = HistoryRequest()


@dataclass(frozen=True)
class Tracking:
    """What a study needs measured during a frame's analyses. It does not change their response."""

    undamaged_period: bool = False
    longest_period: bool = False
    """In every time history, as if each had `track_period`."""
    stories: tuple[StoryLines, ...] = ()
    """Stories that the deck names, besides those that are found from the frame."""


NO_TRACKING = Tracking()
