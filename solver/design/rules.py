"""The four rules that change a frame's steel. Steel is a factor on the preliminary design's."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.concrete.layout import ConcreteMember
from solver.design.criteria import DesignCriteria

Rule = Literal[
    "kept", "trial", "secant", "strong column", "least steel", "most steel", "strength floor"
]

_MARGIN = 1e-5  # aimed for above a column's needed moment, to outlast the rounding of its steel
_COLUMN_STEPS = 50


class Trial(NamedTuple):
    """A beam's steel, and the mean damage that its two ends then took."""

    steel: float
    damage: float


@dataclass(frozen=True)
class Change:
    steel: float
    rule: Rule


def beam_change(
    criteria: DesignCriteria, beam: ConcreteMember, now: Trial, before: Trial | None
) -> Change:
    excess = now.damage - criteria.target
    if abs(excess) <= criteria.dead_band * criteria.deviation:
        return _within_limits(criteria, beam, Change(now.steel, "kept"))
    rule: Rule = "trial"
    step = math.copysign(criteria.trial_step, excess)  # equation 5
    if before is not None:
        added, relief = now.steel - before.steel, before.damage - now.damage
        if added * relief > 0:
            rule, step = "secant", added * excess / relief  # equation 6
    largest = criteria.largest_step * now.steel
    return _within_limits(
        criteria, beam, Change(now.steel + min(max(step, -largest), largest), rule)
    )


def _within_limits(criteria: DesignCriteria, member: ConcreteMember, change: Change) -> Change:
    least, most = criteria.steel_limits(member)
    if change.steel <= least:
        return Change(least, "least steel")
    return Change(most, "most steel") if change.steel >= most else change


def strongest_beams(members: Sequence[ConcreteMember]) -> dict[int, float]:
    """The largest yield moment, of either sign, among the beam ends at each node."""
    moments: dict[int, float] = defaultdict(float)
    for beam in (member for member in members if member.is_beam):
        for end, joint in enumerate(beam.joints):
            moments[joint.number] = max(moments[joint.number], *_yield_moments(beam, end))
    return dict(moments)


def strength_ratio(column: ConcreteMember, beams: dict[int, float]) -> float:
    """Its My over the strongest beam's, at the worse end. Infinite where no beam meets it."""
    ratios = [
        min(_yield_moments(column, end)) / beams[joint.number]
        for end, joint in enumerate(column.joints)
        if joint.number in beams
    ]
    return min(ratios, default=math.inf)


def _yield_moments(member: ConcreteMember, end: int) -> tuple[float, float]:
    beam = member.mechanics()
    curve = (beam.end_i, beam.end_j)[end].curve
    return curve.sagging.yield_moment, curve.hogging.yield_moment


def column_change(
    criteria: DesignCriteria, column: ConcreteMember, beams: dict[int, float]
) -> Change:
    """The least steel, from the preliminary design's up, that makes the column strong enough."""

    def ratio_with(steel: float) -> float:
        return strength_ratio(column.with_steel_times(steel), beams)

    start = _within_limits(criteria, column, Change(1.0, "kept"))
    steel, ratio = start.steel, ratio_with(start.steel)
    if ratio >= criteria.column_strength:
        return start
    most = criteria.steel_limits(column)[1]
    greatest = ratio_with(most)
    wanted = criteria.column_strength * (1 + _MARGIN)
    if greatest > wanted:
        # Equation 7 is linear and My is not quite, so it is repeated.
        for _ in range(_COLUMN_STEPS):
            steel += (most - steel) * (wanted - ratio) / (greatest - ratio)
            ratio = ratio_with(steel)
            if abs(ratio - wanted) <= _MARGIN * criteria.column_strength:
                return Change(steel, "strong column")
    return Change(most, "most steel")


def redesign(
    criteria: DesignCriteria,
    preliminary: Sequence[ConcreteMember],
    now: Sequence[Trial],
    before: Sequence[Trial] | None,
    cut_share: float = 1.0,
) -> tuple[Change, ...]:
    """A change for every member: the beams first, then the columns to suit them.

    Only `cut_share` of each cut in a beam's steel is made.
    """
    changes = {
        at: beam_change(criteria, member, now[at], before[at] if before else None)
        for at, member in enumerate(preliminary)
        if member.is_beam
    }
    for at, change in changes.items():
        if cut_share < 1 and change.steel < now[at].steel:
            steel = now[at].steel - cut_share * (now[at].steel - change.steel)
            changes[at] = _within_limits(criteria, preliminary[at], Change(steel, "strength floor"))
    beams = strongest_beams(
        [preliminary[at].with_steel_times(change.steel) for at, change in changes.items()]
    )
    return tuple(
        changes[at] if member.is_beam else column_change(criteria, member, beams)
        for at, member in enumerate(preliminary)
    )
