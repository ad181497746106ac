"""Analyse, judge, redesign: the loop of Chung and Jeon's figure 1."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.concrete.failures import FailureKind
from solver.concrete.layout import ConcreteMember, is_foundation
from solver.concrete.results import DamageEnsemble, Distribution, distribution
from solver.errors import ModelError
from solver.frame import simulation
from solver.frame.analyses import Control, Gravity, Loads, NodalLoad, Pushover
from solver.frame.model import Direction, Frame
from solver.frame.results import Response
from solver.studies.design_rules import (
    Change,
    DesignCriteria,
    Shortfall,
    Trial,
    beam_change,
    column_change,
    hoop_ratio_for_shear,
    strongest_beams,
    within_limits,
)

Analyse = Callable[[tuple[ConcreteMember, ...], int], DamageEnsemble]
"""Shakes a design, always with the same motions. It is told the iteration's number."""
Push = Callable[[tuple[ConcreteMember, ...]], float]
"""Gives a design's pushover strength."""

_PUSHOVER_STEPS = 100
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
    def obstacles(self) -> list[str]:
        """What keeps it from acceptance. The first three are the lines of equation 4."""
        found = {
            "mean": self.shortfall.mean,
            "scatter": self.shortfall.deviation,
            "columns": self.shortfall.columns,
            "strength": self.shortfall.strength,
            "shear": self.failed_in("shear"),
            "axial": self.failed_in("axial"),
            "stopped": self.ensemble.cut_short,
        }
        return [name for name, amount in found.items() if amount]

    @property
    def accepted(self) -> bool:
        return not self.obstacles

    @property
    def is_brittle(self) -> bool:
        return bool(self.failed_in("shear") or self.failed_in("axial"))

    def failed_in(self, kind: FailureKind) -> set[str]:
        """The names of the members that failed in this way under some motion."""
        runs = (each.readouts["failures"] for each in self.ensemble.responses)
        return {event.member for run in runs for event in run.events if event.kind == kind}

    def damaged_columns(self, allowed: float) -> set[str]:
        """The names of those with more damage than is allowed, above the foundation."""
        return {
            member.name
            for member, ends in zip(self.members, self.ensemble.mean, strict=True)
            for joint, index in zip(member.joints, ends, strict=True)
            if index > allowed and not member.is_beam and not is_foundation(joint)
        }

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
                each.is_brittle,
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
    gravity_shears: Mapping[str, float],
    response: DamageEnsemble,
    analyse: Analyse,
    push: Push,
) -> Design:
    """`gravity_shears`, by member's name, and `response` are those of the preliminary design."""
    strength = push(preliminary)
    floor = criteria.strength_floor(strength)

    def judged(step: _Step, response: DamageEnsemble) -> Iteration:
        damage = distribution(step.members, response.mean)
        weakness = 1 - step.strength / floor if step.strength < floor else 0.0
        shortfall = replace(criteria.shortfall(damage), strength=weakness)
        return Iteration(step.members, step.changes, response, damage, shortfall, step.strength)

    def next_step() -> _Step:
        for share in _CUT_SHARES:
            changes = _redesign(criteria, done, gravity_shears, share)
            pairs = zip(preliminary, changes, strict=True)
            members = tuple(change.applied_to(member) for member, change in pairs)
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


def _redesign(
    criteria: DesignCriteria,
    done: Sequence[Iteration],
    gravity_shears: Mapping[str, float],
    cut_share: float,
) -> tuple[Change, ...]:
    """The beams first, then the columns to suit them, then the hoops to suit both.

    Only `cut_share` of each cut in a beam's steel is made.
    """
    preliminary, last = done[0].members, done[-1]
    earlier = done[-2].trials if len(done) > 1 else [None] * len(preliminary)
    changes: dict[str, Change] = {}
    for member, now, before in zip(preliminary, last.trials, earlier, strict=True):
        if member.is_beam:
            change = beam_change(criteria, member, now, before)
            if cut_share < 1 and change.steel < now.steel:
                steel = now.steel - cut_share * (now.steel - change.steel)
                change = within_limits(criteria, member, Change(steel, "strength floor"))
            changes[member.name] = change

    # A column that was once damaged stays under rule 3, or it would lose its steel again.
    beams = strongest_beams([changes[m.name].applied_to(m) for m in preliminary if m.is_beam])
    damaged = {name for each in done for name in each.damaged_columns(criteria.column_damage)}
    for member in preliminary:
        if member.name in damaged:
            changes[member.name] = column_change(criteria, member, beams)
        elif not member.is_beam:
            changes[member.name] = within_limits(criteria, member, Change(1.0, "kept"))

    sheared = [each.failed_in("shear") for each in done]
    for member, previous in zip(preliminary, last.changes, strict=True):
        if any(member.name in names for names in sheared):
            change = replace(changes[member.name], hoop_ratio=previous.hoop_ratio)
            shear, has_failed = gravity_shears.get(member.name, 0.0), member.name in sheared[-1]
            hoops = hoop_ratio_for_shear(criteria, change.applied_to(member), shear, has_failed)
            changes[member.name] = replace(change, hoop_ratio=hoops or previous.hoop_ratio)
    return tuple(changes[member.name] for member in preliminary)


def pushover_strength(frame: Frame, gravity: Sequence[Gravity], roof_drift: float) -> float:
    """The peak base shear up to that drift, in the weaker direction. Each mass is pushed in
    proportion to its height, as by the code's loads."""
    base = min(node.y for node in frame.nodes)
    moving = [
        (frame.node(each.node), each.mass)
        for each in frame.masses
        if each.direction == Direction.X and Direction.X not in frame.node(each.node).fixed
    ]
    total = sum(mass * (node.y - base) for node, mass in moving)
    if not total:
        raise ModelError("the frame has no mass above its base, so it has no pushover strength")
    loads = Loads(tuple(NodalLoad(n.number, mass * (n.y - base) / total) for n, mass in moving))
    roof = min((node for node, _ in moving), key=lambda node: (-node.y, node.x))
    reach = roof_drift * (roof.y - base)
    peaks = []
    for sign in (1, -1):
        push = Pushover(loads, reach / _PUSHOVER_STEPS, sign * reach, Control(roof.number))
        last = simulation.analyse(frame, [*gravity, push]).analyses[-1]
        assert isinstance(last, Response)
        peaks.append(float(last.base_shear.peak) if last.analysis is push else 0.0)
    return min(peaks)
