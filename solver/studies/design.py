"""Analyse, judge, redesign: the loop of Chung and Jeon's figure 1."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.concrete.layout import ConcreteMember
from solver.concrete.results import DamageEnsemble, Distribution, distribution
from solver.errors import ModelError
from solver.studies.design_rules import Change, DesignCriteria, Shortfall, Trial, redesign

Analyse = Callable[[tuple[ConcreteMember, ...], int], DamageEnsemble]
"""Shakes a design, always with the same motions. It is told the iteration's number."""
Push = Callable[[tuple[ConcreteMember, ...]], float]
"""Gives a design's pushover strength."""

_CUT_SHARES = (1.0, 0.5, 0.25, 0.0)  # tried in turn, until the frame keeps its strength


@dataclass(frozen=True, eq=False)
class Iteration:
    members: tuple[ConcreteMember, ...]
    changes: tuple[Change, ...]  # that gave these members
    ensemble: DamageEnsemble
    damage: Distribution
    shortfall: Shortfall
    strength: float  # by pushover

    @property
    def accepted(self) -> bool:
        is_sound = not (self.ensemble.cut_short or self.ensemble.has_brittle_failure)
        return self.shortfall.total == 0 and is_sound

    @property
    def trials(self) -> list[Trial]:
        damages = self.ensemble.mean.mean(axis=1).tolist()
        return [Trial(c.steel, damage) for c, damage in zip(self.changes, damages, strict=True)]


@dataclass(frozen=True, eq=False)
class Design:
    criteria: DesignCriteria
    iterations: tuple[Iteration, ...]  # the first is the preliminary design
    met_floor: bool = False  # whether the floor on the strength held back some cut in steel

    @property
    def strength_floor(self) -> float:
        return self.criteria.strength_floor(self.iterations[0].strength)

    @property
    def chosen(self) -> int:
        """The iteration that was accepted, or else the one that came nearest."""
        ranks = [
            (
                not each.accepted,
                each.ensemble.cut_short,
                each.shortfall.strength > 0,
                each.shortfall.total,
            )
            for each in self.iterations
        ]
        return ranks.index(min(ranks))

    @property
    def final(self) -> Iteration:
        return self.iterations[self.chosen]

    @property
    def accepted(self) -> bool:
        return self.final.accepted

    @property
    def stalled(self) -> bool:
        """Whether it stopped early because the rules had nothing left to change."""
        return not self.accepted and len(self.iterations) <= self.criteria.iterations


class _Step(NamedTuple):
    members: tuple[ConcreteMember, ...]
    changes: tuple[Change, ...]
    strength: float
    is_held_back: bool = False


def automatic_design(
    criteria: DesignCriteria,
    preliminary: tuple[ConcreteMember, ...],
    response: DamageEnsemble,
    analyse: Analyse,
    push: Push,
) -> Design:
    """`response` is the preliminary design's."""
    strength = push(preliminary)
    floor = criteria.strength_floor(strength)

    def judged(step: _Step, response: DamageEnsemble) -> Iteration:
        damage = distribution(step.members, response.mean)
        weakness = 1 - step.strength / floor if step.strength < floor else 0.0
        shortfall = replace(criteria.shortfall(damage), strength=weakness)
        return Iteration(step.members, step.changes, response, damage, shortfall, step.strength)

    def next_step() -> _Step:
        before = done[-2].trials if len(done) > 1 else None
        for share in _CUT_SHARES:
            changes = redesign(criteria, preliminary, done[-1].trials, before, share)
            pairs = zip(preliminary, changes, strict=True)
            members = tuple(member.with_steel_times(change.steel) for member, change in pairs)
            step = _Step(members, changes, push(members), is_held_back=share < 1)
            if step.strength >= floor:
                break
        return step

    kept = (Change(1.0, "kept"),) * len(preliminary)
    done = [judged(_Step(preliminary, kept, strength), response)]
    met_floor = False
    while len(done) <= criteria.iterations and not done[-1].accepted:
        try:
            step = next_step()
            met_floor |= step.is_held_back
            if step.members == done[-1].members:
                break
            done.append(judged(step, analyse(step.members, len(done))))
        except ModelError as error:
            raise ModelError(f"with the steel of design iteration {len(done)}, {error}") from None
    return Design(criteria, tuple(done), met_floor)
