"""What the analyses of a frame give. Displacements are from the unloaded frame, and from the
ground. End forces act on the member, with the signs of `EndForces`, but tension is positive."""

from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from solver.arrays import TIE, Floats
from solver.frame.analyses import Analysis
from solver.frame.model import Direction, Frame
from solver.frame.stories import StoryLines
from solver.remarks import HasRemarks, Remark

ENERGY_TOLERANCE = 0.01
"""An energy error above this is an error of the analysis."""


class Outcome(Enum):
    """How an analysis ended."""

    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    UNSTABLE = "unstable"
    NOT_CONVERGED = "not converged"


@dataclass(frozen=True, eq=False)
class Envelope:
    """Arrays of one shape. `at` is the time, load factor or controlled displacement."""

    highest: Floats
    lowest: Floats
    highest_at: Floats
    lowest_at: Floats
    final: Floats

    def __getitem__(self, index: Any) -> "Envelope":
        return Envelope(*(values[index] for values in vars(self).values()))

    @property
    def peak(self) -> Floats:
        """The greatest size."""
        return np.maximum(self.highest, -self.lowest)

    @property
    def peak_at(self) -> Floats:
        return np.where(self.highest >= -self.lowest * (1 - TIE), self.highest_at, self.lowest_at)


@dataclass(frozen=True, eq=False)
class GroupResponse:
    """By member, in the group's order."""

    element_type: str
    envelopes: dict[str, Envelope]
    """axial_, shear_, moment_, rotation_ and plastic_ with i or j; elongation and
    plastic_elongation."""
    accumulated: dict[str, Floats]
    """For the three plastic quantities: the sum of the sizes of all changes since the frame was
    unloaded."""
    readouts: tuple[Any, ...]
    """What the element type reports of each member's state at the end."""
    work: float
    """Done on the members in this analysis."""
    dissipated: float | None
    """The part of that which unloading would not give back, if the type can tell."""


@dataclass(frozen=True)
class Energy:
    """Of one analysis, in motion relative to the ground."""

    input: float
    """By the ground, or by the loads that the analysis adds."""
    held_loads: float
    """By the loads that earlier analyses left."""
    p_delta: float
    """By axial forces, as their members lean."""
    kinetic: float
    damping: float
    members: float
    reference: float
    """The greatest input so far, of this analysis or an earlier one, plus the kinetic energy at
    the start."""

    @property
    def error(self) -> float:
        """What is not accounted for, as a share of the reference."""
        taken = self.kinetic + self.damping + self.members
        gap = self.input + self.held_loads + self.p_delta - taken
        return abs(gap) / self.reference if self.reference else 0.0


@dataclass(frozen=True, eq=False)
class FloorPeaks:
    """The greatest absolute motion in X of the floor over each story, and of the ground."""

    velocity: Floats
    acceleration: Floats
    ground_velocity: float
    ground_acceleration: float


@dataclass(frozen=True, eq=False)
class Histories:
    """Columns of equal length. The first row is the start and the last is the end."""

    frame: dict[str, Floats]
    """position (time, load factor or controlled displacement), load_factor, base_shear,
    roof_sway (of the highest node, the leftmost of several), ground_x and ground_y."""
    nodes: dict[int, Floats]
    """By row and direction."""
    members: dict[tuple[int, int], dict[str, Floats]]
    gauges: dict[int, Floats]


@dataclass(frozen=True, eq=False)
class Response(HasRemarks):
    """Of a gravity analysis, a pushover or a time history, as far as it went."""

    analysis: Analysis
    outcome: Outcome
    stop: str
    """When and where it stopped short; empty if it did not."""
    reached: float
    """The time, load factor or controlled displacement."""
    step: float
    steps: int
    """Accepted, the parts of a cut step counted singly."""
    iterations: int
    cuts: int
    nodes: Envelope
    """By node, in the frame's order, and direction."""
    gauges: Envelope
    story_drifts: Envelope
    """By story from the base, of the line of nodes with the greatest peak, over its height."""
    named_story_drifts: Envelope
    """Likewise, of the stories that `Tracking` names, in its order."""
    supports: tuple[tuple[int, Direction], ...]
    reactions: Envelope
    """By support. They leave out the dampers' forces."""
    base_shear: Envelope
    load_factor: Envelope
    groups: tuple[GroupResponse, ...]
    energy: Energy
    histories: Histories | None
    """A pushover always has those of the whole frame."""
    longest_period: float | None
    """If tracked; infinite if the tangent lost all its stiffness."""
    undamaged_period: float | None
    """If `Tracking` asks for it: the fundamental under gravity, unless gravity yields the frame."""
    remarks: tuple[Remark, ...]
    floors: FloorPeaks | None = None
    """Of a time history, in the order of `story_drifts`."""
    named_floors: FloorPeaks | None = None
    """Likewise, in the order of `named_story_drifts`."""
    window_period: float | None = None
    """Where `longest_period` is tracked: the longest fundamental period over a moving window."""

    @property
    def completed(self) -> bool:
        return self.outcome is Outcome.COMPLETED


@dataclass(frozen=True, eq=False)
class PeakDrifts:
    """All that a search for collapse keeps of a time history."""

    outcome: Outcome
    energy_error: float
    stories: Floats
    """The peaks of `Response.story_drifts`."""
    named_stories: Floats


@dataclass(frozen=True, eq=False)
class ModalResponse(HasRemarks):
    analysis: Analysis
    periods: Floats
    shapes: Floats
    """By mode, node and direction. The largest translation is 1."""
    participation: Floats
    """By mode, for X and Y."""
    mass_ratios: Floats
    """Effective mass over the mass that can move, by mode, for X and Y."""
    damping_ratios: Floats
    outcome: Outcome = Outcome.COMPLETED
    stop: str = ""
    remarks: tuple[Remark, ...] = ()

    @property
    def completed(self) -> bool:
        return self.outcome is Outcome.COMPLETED


@dataclass(frozen=True, eq=False)
class FrameResponse:
    frame: Frame
    stories: tuple[StoryLines, ...]
    initial: ModalResponse
    """The elastic modes before any load. There are none without mass."""
    analyses: tuple[Response | ModalResponse, ...]
    """Up to the first that did not complete."""
    not_run: tuple[Analysis, ...]

    @property
    def completed(self) -> bool:
        return all(each.completed for each in self.analyses)
