"""Analyse, judge, redesign: the loop of Chung and Jeon's figure 1."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.concrete.distribution import Distribution, distribution
from solver.concrete.layout import Member
from solver.concrete.results import Ensemble
from solver.design.brief import Brief, Shortfall
from solver.design.rules import Change, Trial, redesign
from solver.errors import ModelError

Analyse = Callable[[tuple[Member, ...], int], Ensemble]
"""Shakes a design, always with the same motions. It is told the iteration's number."""


@dataclass(frozen=True, eq=False)
class Iteration:
    members: tuple[Member, ...]
    changes: tuple[Change, ...]  # that gave these members
    ensemble: Ensemble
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
    brief: Brief
    iterations: tuple[Iteration, ...]  # the first is the preliminary design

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
        return not self.accepted and len(self.iterations) <= self.brief.iterations


def automatic_design(
    brief: Brief, preliminary: tuple[Member, ...], response: Ensemble, analyse: Analyse
) -> Design:
    """`response` is the preliminary design's."""

    def judged(members: tuple[Member, ...], changes: tuple[Change, ...], to: Ensemble) -> Iteration:
        damage = distribution(members, to.mean)
        return Iteration(members, changes, to, damage, brief.shortfall(damage))

    done = [judged(preliminary, (Change(1.0, "kept"),) * len(preliminary), response)]
    while len(done) <= brief.iterations and not done[-1].accepted:
        before = done[-2].trials if len(done) > 1 else None
        changes = redesign(brief, preliminary, done[-1].trials, before)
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
    return Design(brief, tuple(done))
