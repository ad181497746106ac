"""Analyse, judge, redesign: the loop of Chung and Jeon's figure 1."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.concrete.distribution import Distribution, distribution
from solver.concrete.layout import ConcreteMember
from solver.concrete.results import DamageEnsemble
from solver.design.criteria import DesignCriteria, Shortfall
from solver.design.rules import Change, Trial, redesign
from solver.errors import ModelError

Analyse = Callable[[tuple[ConcreteMember, ...], int], DamageEnsemble]
"""Shakes a design, always with the same motions. It is told the iteration's number."""


@dataclass(frozen=True, eq=False)
class Iteration:
    members: tuple[ConcreteMember, ...]
    changes: tuple[Change, ...]  # that gave these members
    ensemble: DamageEnsemble
    damage: Distribution
    shortfall: Shortfall

    @property
    def accepted(self) -> bool:
        return self.shortfall.total == 0 and not self.ensemble.cut_short

    @property
    def trials(self) -> list[Trial]:
        damages = self.ensemble.mean.mean(axis=1).tolist()
        return [Trial(c.steel, damage) for c, damage in zip(self.changes, damages, strict=True)]


@dataclass(frozen=True, eq=False)
class Design:
    criteria: DesignCriteria
    iterations: tuple[Iteration, ...]  # the first is the preliminary design

    @property
    def brief(self) -> DesignCriteria:
        """The name that release 1 gave the criteria."""
        return self.criteria

    @property
    def chosen(self) -> int:
        """The iteration that was accepted, or else the one that came nearest."""
        ranks = [(each.ensemble.cut_short, each.shortfall.total) for each in self.iterations]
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


def automatic_design(
    criteria: DesignCriteria,
    preliminary: tuple[ConcreteMember, ...],
    response: DamageEnsemble,
    analyse: Analyse,
) -> Design:
    """`response` is the preliminary design's."""

    def judged(
        members: tuple[ConcreteMember, ...], changes: tuple[Change, ...], to: DamageEnsemble
    ) -> Iteration:
        damage = distribution(members, to.mean)
        return Iteration(members, changes, to, damage, criteria.shortfall(damage))

    done = [judged(preliminary, (Change(1.0, "kept"),) * len(preliminary), response)]
    while len(done) <= criteria.iterations and not done[-1].accepted:
        before = done[-2].trials if len(done) > 1 else None
        changes = redesign(criteria, preliminary, done[-1].trials, before)
        members = tuple(
            member.with_steel_times(change.steel)
            for member, change in zip(preliminary, changes, strict=True)
        )
        if members == done[-1].members:
            break
        try:
            done.append(judged(members, changes, analyse(members, len(done))))
        except ModelError as error:
            raise ModelError(f"with the steel of design iteration {len(done)}, {error}") from None
    return Design(criteria, tuple(done))
