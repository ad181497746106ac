"""A concrete member: its hinges' backbones, and the assumed constants of their rules."""

import math
from dataclasses import dataclass

from solver.concrete.checks import require_positive, require_within
from solver.concrete.section import CurvePoints, MomentCurvature
from solver.errors import ModelError


@dataclass(frozen=True)
class HingeRules:
    """Every constant here is assumed: Chung and Jeon state none of them."""

    failure_moment_ratio: float = 0.8  # Mf over the backbone's moment at the failure curvature
    strength_drop_exponent: float = 1.5  # in dM
    strength_loss_limit: float = 0.8  # the sum of dM, over My; 0 keeps the full strength
    unloading_exponent: float = 0.4  # the unloading stiffness is K / ductility ** this
    pinching_slope: float = 0.4  # the pinching factor is slope * a/d - offset
    pinching_offset: float = 0.6
    least_pinching_factor: float = 0.01  # 0 would leave no stiffness; 1 turns pinching off
    least_hardening: float = 0.001  # p, where the section's own is less
    counting_moment_ratio: float = 0.5  # an excursion counts if it reaches this share of My
    level_tolerance: float = 0.01  # an excursion this near the last level joins it
    park_ang_beta: float = 0.1

    def __post_init__(self) -> None:
        if self.failure_moment_ratio >= 1:
            raise ModelError(
                f"a failure moment ratio of {self.failure_moment_ratio:g} puts Mf on or above the"
                " backbone, so that no cycle loses strength or does damage: it must be less than 1"
            )
        require_positive("the failure moment ratio", self.failure_moment_ratio)
        require_within("the strength drop exponent", self.strength_drop_exponent, 0.5, 5)
        require_within("the strength loss limit", self.strength_loss_limit, 0, 0.99)
        require_within("the unloading exponent", self.unloading_exponent, 0, 1)
        require_within("the pinching slope", self.pinching_slope, 0, 10)
        require_within("the pinching offset", self.pinching_offset, -1, 10)
        require_within("the least pinching factor", self.least_pinching_factor, 1e-4, 1)
        require_within("the least hardening ratio", self.least_hardening, 1e-6, 0.5)
        require_within("the counting moment ratio", self.counting_moment_ratio, 0, 1)
        require_within("the level tolerance", self.level_tolerance, 0, 0.5)
        require_within("Park and Ang's beta", self.park_ang_beta, 0, 2)

    def pinching_factor(self, shear_span_ratio: float) -> float:
        """1 is no pinching; 0 would be full pinching."""
        factor = self.pinching_slope * shear_span_ratio - self.pinching_offset
        return min(max(factor, self.least_pinching_factor), 1.0)


@dataclass(frozen=True)
class Backbone:
    """One sign of a hinge's bilinear curve, as magnitudes."""

    yield_curvature: float  # My over the member's K, so not quite the section's
    yield_moment: float
    hardening_stiffness: float  # pK
    failure_curvature: float
    failure_moment: float  # Mf
    hardening_raised: bool  # the section hardens less than the rules allow, or softens

    def moment(self, curvature: float) -> float:
        """At a curvature past yield."""
        return self.yield_moment + self.hardening_stiffness * (curvature - self.yield_curvature)


def backbone(points: CurvePoints, stiffness: float, rules: HingeRules) -> Backbone:
    """The curve with a member's stiffness, through My and the section's point of failure."""
    yield_curvature = points.yield_moment / stiffness
    plastic_range = points.failure_curvature - yield_curvature
    if plastic_range <= 0 or points.ultimate_moment >= stiffness * points.failure_curvature:
        raise ModelError(
            f"the failure point (curvature {points.failure_curvature:g}, moment"
            f" {points.ultimate_moment:g}) leaves no yielding at the member's stiffness,"
            f" {stiffness:g}"
        )
    own_hardening = (points.ultimate_moment - points.yield_moment) / plastic_range
    hardening = max(own_hardening, rules.least_hardening * stiffness)
    curve = Backbone(
        yield_curvature,
        points.yield_moment,
        hardening,
        points.failure_curvature,
        rules.failure_moment_ratio * (points.yield_moment + hardening * plastic_range),
        hardening_raised=hardening > own_hardening,
    )
    _require_failure_below_backbone(curve)
    return curve


def _require_failure_below_backbone(curve: Backbone) -> None:
    """Mf_i is concave, so it comes nearest the backbone where their slopes agree."""
    failure = curve.failure_curvature
    parallel = math.sqrt(2 * curve.failure_moment * failure / curve.hardening_stiffness) - failure
    nearest = min(max(parallel, curve.yield_curvature), failure)
    if 2 * curve.failure_moment * nearest / (nearest + failure) >= curve.moment(nearest):
        raise ModelError(
            f"the failure moment reaches the backbone at a curvature of {nearest:g}, so that a"
            " cycle there has no strength to lose: lower the failure moment ratio or the hardening"
        )


@dataclass(frozen=True)
class MemberEnd:
    curve: MomentCurvature
    hinge_length: float
    shear_span_ratio: float  # a/d, which sets the pinching

    def __post_init__(self) -> None:
        require_positive("the hinge length", self.hinge_length)
        require_positive("the shear span over the depth", self.shear_span_ratio)


@dataclass(frozen=True)
class HingedBeam:
    """An elastic beam with a hinge at each end. Its top is on the left, looking from i to j."""

    length: float
    end_i: MemberEnd
    end_j: MemberEnd
    rules: HingeRules = HingeRules()

    def __post_init__(self) -> None:
        require_positive("the member's length", self.length)
        if self.end_i.hinge_length + self.end_j.hinge_length > self.length:
            raise ModelError(
                f"hinges of {self.end_i.hinge_length:g} and {self.end_j.hinge_length:g} overlap"
                f" in a member of length {self.length:g}"
            )
        for end in (self.end_i, self.end_j):
            self.backbones(end)

    @property
    def stiffness(self) -> float:
        """EI, the mean K of both signs at both ends."""
        return (self.end_i.curve.stiffness + self.end_j.curve.stiffness) / 2

    def backbones(self, end: MemberEnd) -> tuple[Backbone, Backbone]:
        """Sagging, then hogging."""
        return (
            backbone(end.curve.sagging, self.stiffness, self.rules),
            backbone(end.curve.hogging, self.stiffness, self.rules),
        )
