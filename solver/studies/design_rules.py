"""The criteria of a design, and the rules that change its steel (Chung and Jeon, section 5.1).

A member's steel is a factor on that of the preliminary design.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.concrete.capacity import shear_strength, tension_share
from solver.concrete.layout import ConcreteMember
from solver.concrete.materials import require_positive, require_within
from solver.concrete.results import Distribution
from solver.concrete.section import MOST_HOOP_RATIO
from solver.errors import ModelError
from solver.units import PSI_PER_MPA

MAX_ITERATIONS = 100

_MARGIN = 1e-5  # aimed for above a column's needed moment, to outlast the rounding of its steel
_HOOP_STEP = 0.0005  # the design's hoop ratios are multiples of this

Rule = Literal[
    "kept", "trial", "secant", "strong column", "least steel", "most steel", "strength floor"
]


@dataclass(frozen=True)
class Shortfall:
    """By how much each line of equation 4 is missed; 0 where it is met."""

    mean: float
    deviation: float
    columns: float
    strength: float = 0.0  # of the floor on the pushover strength, as a share of it

    @property
    def total(self) -> float:
        return self.mean + self.deviation + self.columns + self.strength


@dataclass(frozen=True)
class DesignCriteria:
    target: float = 0.1
    tolerance: float = 0.05
    deviation: float = 0.05
    column_damage: float = 0.05  # allowed above the foundation
    iterations: int = 12
    trial_step: float = 0.05  # of the preliminary steel, in equation 5
    largest_step: float = 0.25  # of the present steel
    dead_band: float = 0.5  # a beam within this share of the deviation of the target is left alone
    column_strength: float = 1.25  # a column's My over that of the strongest beam at its joints
    # The steel limits of ACI 318-89: a beam's by face over b d, and a column's in all over b h.
    beam_least_psi: float = 200.0  # divided by fy
    beam_most: float = 0.025
    column_least: float = 0.01
    column_most: float = 0.06
    hoop_most: float = 0.03  # the greatest hoop ratio that the design may give
    # The floor on the pushover strength is the greater of these two.
    strength_kept: float = 0.9  # of the preliminary design's
    least_base_shear: float = 0.0
    pushover_drift: float = 0.02  # of the roof

    def __post_init__(self) -> None:
        for name in ("target", "tolerance", "deviation", "trial_step", "beam_least_psi"):
            require_positive(f"the design's {name.replace('_', ' ')}", getattr(self, name))
        require_within("the allowed column damage", self.column_damage, 0, 1)
        require_within("the number of design iterations", self.iterations, 1, MAX_ITERATIONS)
        require_within("the largest step", self.largest_step, self.trial_step, 0.9)
        require_within("the dead band", self.dead_band, 0, 1)
        require_within("the column to beam strength ratio", self.column_strength, 0, 10)
        require_within("the greatest beam steel ratio", self.beam_most, 1e-3, 0.07)
        require_within("the greatest column steel ratio", self.column_most, 1e-3, 0.14)
        require_within("the least column steel ratio", self.column_least, 1e-4, self.column_most)
        require_within("the greatest hoop ratio", self.hoop_most, 0, MOST_HOOP_RATIO)
        require_within("the share of the strength that is kept", self.strength_kept, 0, 10)
        require_within("the least base shear", self.least_base_shear, 0, math.inf)
        require_within("the pushover's roof drift", self.pushover_drift, 1e-3, 0.1)

    def strength_floor(self, preliminary: float) -> float:
        return max(self.strength_kept * preliminary, self.least_base_shear)

    def shortfall(self, damage: Distribution) -> Shortfall:
        """Chung and Jeon, equation 4."""
        if damage.beam_mean is None or damage.beam_deviation is None:
            raise ModelError("the frame has no concrete beam to design")
        return Shortfall(
            mean=max(abs(damage.beam_mean - self.target) - self.tolerance, 0.0),
            deviation=max(damage.beam_deviation - self.deviation, 0.0),
            columns=max((damage.column_max or 0.0) - self.column_damage, 0.0),
        )

    def steel_limits(self, member: ConcreteMember) -> tuple[float, float]:
        """The least and greatest factors on all of a member's steel that keep it in the limits."""
        least, most = [], []
        for section in member.detailed_sections():
            faces = (section.top_steel, section.bottom_steel)
            if member.is_beam:
                psi = section.steel.yield_strength / section.concrete.megapascal * PSI_PER_MPA
                area = section.width * section.effective_depth
                least.append(self.beam_least_psi / psi * area / min(faces))
                most.append(self.beam_most * area / max(faces))
            else:
                # Side bars count toward the limits, and the design leaves them as they are.
                side = section.side_steel
                least.append(max(self.column_least * section.area - side, 0.0) / sum(faces))
                most.append((self.column_most * section.area - side) / sum(faces))
        if max(least) > min(most):
            raise ModelError(
                f"{member.name}: its steel areas are so unequal that no one factor brings"
                " them all within the steel limits"
            )
        return max(least), min(most)


class Trial(NamedTuple):
    """A member's steel, and the mean damage that its two ends then took."""

    steel: float
    damage: float


@dataclass(frozen=True)
class Change:
    """What a design makes of one member of the preliminary design."""

    steel: float
    rule: Rule
    hoop_ratio: float | None = None  # None keeps the member's own hoops

    def applied_to(self, member: ConcreteMember) -> ConcreteMember:
        member = member.with_steel_times(self.steel)
        return member if self.hoop_ratio is None else member.with_hoop_ratio(self.hoop_ratio)


def beam_change(
    criteria: DesignCriteria, beam: ConcreteMember, now: Trial, before: Trial | None
) -> Change:
    """Rules 1 and 2: a trial step, and then steps along the secant toward the target."""
    excess = now.damage - criteria.target
    if abs(excess) <= criteria.dead_band * criteria.deviation:
        return within_limits(criteria, beam, Change(now.steel, "kept"))
    rule: Rule = "trial"
    step = math.copysign(criteria.trial_step, excess)  # equation 5
    if before is not None:
        added, relief = now.steel - before.steel, before.damage - now.damage
        if added * relief > 0:
            rule, step = "secant", added * excess / relief  # equation 6
    largest = criteria.largest_step * now.steel
    return within_limits(
        criteria, beam, Change(now.steel + min(max(step, -largest), largest), rule)
    )


def within_limits(criteria: DesignCriteria, member: ConcreteMember, change: Change) -> Change:
    """Rule 4."""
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
    """Rule 3: the least steel, from the preliminary design's up, that makes a column strong.

    Equation 7 is a linear step toward this root.
    """
    from scipy.optimize import brentq  # slow to load, and only a design needs it

    def excess(steel: float) -> float:
        return strength_ratio(column.with_steel_times(steel), beams) - criteria.column_strength

    start = within_limits(criteria, column, Change(1.0, "kept"))
    if excess(start.steel) >= 0:
        return start
    most, margin = criteria.steel_limits(column)[1], _MARGIN * criteria.column_strength
    if excess(most) <= margin:
        return Change(most, "most steel")
    steel = brentq(lambda each: excess(each) - margin, start.steel, most, rtol=_MARGIN / 10)
    return Change(steel, "strong column")


def hoop_ratio_for_shear(
    criteria: DesignCriteria, member: ConcreteMember, gravity_shear: float, has_failed: bool
) -> float | None:
    """The least hoop ratio, up to the limit, with which a member reaches its peak moments without
    failing in shear at any ductility. If it has just failed, it gets at least a trial step more.
    None if it needs no more hoops, or may have no more.

    The paper assumes enough hoops, so this rule is ours.
    """
    present = max(section.hoop_ratio for section in member.detailed_sections())
    if present >= criteria.hoop_most or (not has_failed and _is_ductile(member, gravity_shear)):
        return None
    least = present * (1 + criteria.trial_step) if has_failed else present
    for steps in range(int(least / _HOOP_STEP) + 1, math.ceil(criteria.hoop_most / _HOOP_STEP)):
        ratio = round(steps * _HOOP_STEP, 6)
        if _is_ductile(member.with_hoop_ratio(ratio), gravity_shear):
            return ratio
    return criteria.hoop_most


def _is_ductile(member: ConcreteMember, gravity_shear: float) -> bool:
    """Whether it carries the shear of a sway that sags one end and hogs the other to the peak."""
    beam = member.mechanics()
    ends = zip(beam.backbones(beam.end_i), reversed(beam.backbones(beam.end_j)), strict=True)
    sway_shear = max(at_i.peak_moment + at_j.peak_moment for at_i, at_j in ends) / (2 * member.span)
    strength = min(shear_strength(section, member.span) for section in member.detailed_sections())
    return tension_share(math.inf) * strength >= gravity_shear + sway_shear
