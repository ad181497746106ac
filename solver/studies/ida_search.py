"""The runs and limit states of an incremental dynamic analysis, and the search over them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.frame.results import Outcome
from solver.search import search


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
