"""The runs of one motion in an incremental dynamic analysis, and the limit states they seek."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Records, first_greatest
from solver.concrete.element import CONCRETE
from solver.concrete.failures import read_failures
from solver.concrete.layout import concrete_members
from solver.frame.analyses import Excitation, TimeHistory
from solver.frame.model import Frame
from solver.frame.results import Outcome
from solver.search import search
from solver.story_order import ground_up
from solver.studies.runs import Run, under_gravity

TOLERANCE = 1e-4
"""The unbalance allowed, as a share of the largest force. A search to 1 % needs no more, and most
steps of a frame with P-delta then take one iteration in place of two."""


class MemberFailure(NamedTuple):
    member: str
    kind: str


class Trial(NamedTuple):
    """One time history, as far as it went."""

    intensity: float
    drift: float  # the peak of the worst story, as a ratio
    story: int  # that story, from 1 at the base
    outcome: Outcome
    energy_error: float = 0.0
    failure: MemberFailure | None = None

    @property
    def collapsed(self) -> bool:
        return self.outcome in (Outcome.COLLAPSED, Outcome.UNSTABLE)

    @property
    def completed(self) -> bool:
        return self.outcome is Outcome.COMPLETED


@dataclass(frozen=True)
class LimitState:
    """Collapse, or what comes before it. A collapse has reached every limit state."""

    drift: float | None = None
    member_failure: bool = False

    def is_reached_in(self, trial: Trial) -> bool:
        return (
            trial.collapsed
            or (self.drift is not None and trial.drift >= self.drift)
            or (self.member_failure and trial.failure is not None)
        )

    def verdict(self, trial: Trial) -> bool | None:
        """A run that did not converge has withstood nothing, though it may have reached this."""
        if self.is_reached_in(trial):
            return True
        return False if trial.completed else None


COLLAPSE, FIRST_FAILURE = LimitState(), LimitState(member_failure=True)


def search_states(
    run: Callable[[float], Trial], levels: Sequence[float], states: Iterable[LimitState]
) -> tuple[Trial, ...]:
    """Every run that was made, from the weakest. The first of the states is collapse."""
    trials: list[Trial] = []

    def run_and_keep(intensity: float) -> Trial:
        trials.append(run(intensity))
        return trials[-1]

    search(run_and_keep, levels, [state.verdict for state in states])
    return tuple(sorted(trials, key=lambda trial: trial.intensity))


@dataclass(frozen=True)
class MotionSearch:
    """A worker's task. `run` has the motion as it was recorded, with this intensity."""

    run: Run
    unscaled_intensity: float
    levels: tuple[float, ...]
    states: tuple[LimitState, ...]


def search_motion(task: MotionSearch) -> tuple[Trial, ...]:
    """The frame is built and loaded once, and every run starts from that state."""
    run = task.run
    simulation = under_gravity(run, tolerance=TOLERANCE)
    loaded, first_failure = simulation.save(), _FailureFinder(run.frame, simulation.states)

    def shake_at(intensity: float) -> Trial:
        simulation.restore(loaded)
        excitation = Excitation(run.motion, run.gravity * intensity / task.unscaled_intensity)
        found = simulation.shake_for_drifts(TimeHistory((excitation,), run.duration, run.time_step))
        drifts = ground_up(found.named_stories) if run.stories else found.stories
        drift, story = float(drifts.max()), first_greatest(drifts) + 1
        return Trial(intensity, drift, story, found.outcome, found.energy_error, first_failure())

    return search_states(shake_at, task.levels, task.states)


class _FailureFinder:
    """A concrete member fails by its own checks. Any other fails when it passes its cap."""

    def __init__(self, frame: Frame, states: Sequence[Records]) -> None:
        """`states` are the live states of the elements, by group."""
        self._frame, self._states, self._concrete = frame, states, concrete_members(frame)
        self._types = [group.members[0].behaviour.element_type() for group in frame.groups]

    def __call__(self) -> MemberFailure | None:
        """The first concrete member to fail, or else the member furthest past its cap."""
        groups = list(zip(self._frame.groups, self._types, self._states, strict=True))
        if self._concrete:
            limits = np.concatenate(
                [each["limits"] for _, kind, each in groups if kind is CONCRETE]
            )
            if failure := read_failures(self._concrete, limits).first:
                return MemberFailure(failure.member, failure.kind)
        furthest, found = 1.0, None
        for number, (group, kind, states) in enumerate(groups, start=1):
            if kind.cap_ratios and (ratios := kind.cap_ratios(states)).max() > furthest:
                furthest, member = ratios.max(), group.members[first_greatest(ratios)]
                found = MemberFailure(f"group {number}, element {member.number}", "cap")
        return found
