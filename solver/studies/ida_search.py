"""Which intensities of one motion are run: up by steps to collapse, then by bisection."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.frame.results import Outcome

RESOLUTION = 0.01  # of the intensity that is reported
_MOST_UNCONVERGED = 4  # within one bracket, before it is left as wide as it is
_LEAST_SHARE = 2**-10  # of the first intensity: no search goes lower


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


COLLAPSE, FIRST_FAILURE = LimitState(), LimitState(member_failure=True)


class Bracket(NamedTuple):
    """The intensities between which a motion first brings a limit state."""

    withstood: float  # the highest below it that ran to the end; 0 if none did
    reached: float | None  # None if no run reached it

    @property
    def is_resolved(self) -> bool:
        return self.reached is not None and self.withstood >= (1 - RESOLUTION) * self.reached


def bracket(trials: Sequence[Trial], state: LimitState) -> Bracket:
    """The lowest run that reaches it counts, whatever stronger ones do."""
    reached = min((each.intensity for each in trials if state.is_reached_in(each)), default=None)
    below = (each for each in trials if reached is None or each.intensity < reached)
    return Bracket(max((each.intensity for each in below if each.completed), default=0.0), reached)


def search(
    run: Callable[[float], Trial], levels: Sequence[float], states: Iterable[LimitState]
) -> tuple[Trial, ...]:
    """Every run that was made, from the weakest."""
    trials: list[Trial] = []
    for level in levels:
        trials.append(run(level))
        if trials[-1].collapsed:
            break
    # A run made for one limit state may lower the bracket of another, so all are asked again.
    states, least = tuple(states), _LEAST_SHARE * levels[0]
    while intensity := next(filter(None, (_next(trials, each, least) for each in states)), None):
        trials.append(run(intensity))
    return tuple(sorted(trials, key=lambda trial: trial.intensity))


def _next(trials: Sequence[Trial], state: LimitState, least: float) -> float | None:
    """The middle of the bracket; or, past runs that did not converge, of its widest gap."""
    withstood, reached = found = bracket(trials, state)
    if reached is None or found.is_resolved or reached <= least:
        return None
    unconverged = sorted(each.intensity for each in trials if withstood < each.intensity < reached)
    if len(unconverged) >= _MOST_UNCONVERGED:
        return None
    low, high = max(pairwise([withstood, *unconverged, reached]), key=lambda gap: gap[1] - gap[0])
    return (low + high) / 2
