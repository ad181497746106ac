"""A concrete member: its hinges' backbones, and the constants of their rules."""

import math
from dataclasses import dataclass, replace
from enum import IntEnum

from solver.concrete.materials import require_positive, require_within
from solver.concrete.section import CurvePoints, MomentCurvature
from solver.errors import ModelError

_STEEPEST_HARDENING = 0.25  # of K
_STEEPEST_FALL = 0.8  # of the slope at which the member would snap back


RULE_LIMITS = {
    "failure_moment_ratio": (0.01, 1.0),
    "strength_drop_exponent": (0.5, 5.0),
    "strength_loss_limit": (0.0, 0.99),
    "unloading_exponent": (0.0, 1.0),
    "pinching_slope": (0.0, 10.0),
    "pinching_offset": (-2.0, 10.0),
    "least_pinching_factor": (1e-4, 1.0),
    "least_hardening": (1e-6, 0.5),
    "counting_moment_ratio": (0.0, 1.0),
    "level_tolerance": (0.0, 0.5),
    "park_ang_beta": (0.0, 2.0),
    "stiffness_factor": (0.1, 10.0),
    "strength_factor": (0.1, 10.0),
    "peak_strength": (1.0, 2.0),
    "rotation_factor": (0.05, 20.0),
    "hinge_length_factor": (0.1, 10.0),
    "peak_share": (0.05, 0.95),
    "residual_strength": (0.01, 0.75),
    "strength_loss_factor": (0.0, 5.0),
    "greatest_pinching_factor": (1.0, 3.0),
}


@dataclass(frozen=True)
class HingeRules:
    """Chung and Jeon state none of these. `benchmarks.column_fit` gives those marked as fitted."""

    failure_moment_ratio: float = 0.8  # Mf over the backbone's peak
    strength_drop_exponent: float = 1.5  # in dM
    strength_loss_limit: float = 0.8  # the most that cycles take, over My; 0 keeps the strength
    unloading_exponent: float = 0.445  # the unloading stiffness is K / ductility ** this; fitted
    pinching_slope: float = 0.106  # the pinching factor is slope * a/d - offset; fitted
    pinching_offset: float = -0.581  # fitted
    least_pinching_factor: float = 0.01  # 0 would leave no stiffness; 1 makes reloading straight
    least_hardening: float = 0.001  # p, where the section's own is less
    counting_moment_ratio: float = 0.5  # unused, but stored decks have a field for it
    level_tolerance: float = 0.01  # a cycle this near the last level joins it
    park_ang_beta: float = 0.1
    stiffness_factor: float = 1.22  # on the effective EI; fitted
    strength_factor: float = 1.016  # My over the section's nominal moment; fitted
    peak_strength: float = 1.213  # over My; fitted
    rotation_factor: float = 1.56  # plastic rotation at failure, over the capping one; fitted
    hinge_length_factor: float = 1.0
    peak_share: float = 0.5  # how far the peak is along the way from yield to failure
    residual_strength: float = 0.2  # over My
    strength_loss_factor: float = 0.526  # the strength that a cycle takes, over its dM; fitted
    greatest_pinching_factor: float = 1.5  # over 1, loops are fuller than straight reloading gives

    def __post_init__(self) -> None:
        if self.failure_moment_ratio >= 1:
            raise ModelError(
                f"a failure moment ratio of {self.failure_moment_ratio:g} puts Mf on or above the"
                " backbone, so that no cycle loses strength or does damage: it must be less than 1"
            )
        for name, limits in RULE_LIMITS.items():
            require_within(f"the {name.replace('_', ' ')}", getattr(self, name), *limits)

    def pinching_factor(self, shear_span_ratio: float) -> float:
        """1 is no pinching; 0 would be full pinching."""
        if self.least_pinching_factor == 1:
            return 1.0
        factor = self.pinching_slope * shear_span_ratio - self.pinching_offset
        return min(max(factor, self.least_pinching_factor), self.greatest_pinching_factor)


@dataclass(frozen=True)
class Backbone:
    """One sign of a hinge's curve, as magnitudes: elastic, hardening, falling, then level."""

    yield_curvature: float  # My over the member's K
    yield_moment: float
    hardening_stiffness: float  # pK
    failure_curvature: float
    failure_moment: float  # Mf
    hardening_raised: bool  # the given points harden less than the rules allow, or soften
    peak_curvature: float
    peak_moment: float
    falling_stiffness: float
    residual_moment: float
    greatest_loss: float  # the limit of the sum of dM

    @property
    def residual_curvature(self) -> float:
        fall = self.peak_moment - self.residual_moment
        return self.peak_curvature + fall / self.falling_stiffness

    def moment(self, curvature: float) -> float:
        """At a curvature past yield, in one push."""
        rising = self.yield_moment + self.hardening_stiffness * (curvature - self.yield_curvature)
        falling = self.peak_moment - self.falling_stiffness * (curvature - self.peak_curvature)
        return max(min(rising, falling), self.residual_moment)


@dataclass(frozen=True)
class MemberEnd:
    """Unless `is_derived`, the curve is the user's, and the backbone rises to its failure point.

    A derived curve gives the plastic range and the peak moment, which comes before failure.
    """

    curve: MomentCurvature
    hinge_length: float
    shear_span_ratio: float  # a/d
    pinching_factor: float = 1.0  # 1 is no pinching; 0 would be full pinching
    is_derived: bool = False
    yields: bool = True  # not where a node merely divides a member

    def __post_init__(self) -> None:
        require_positive("the hinge length", self.hinge_length)
        require_positive("the shear span over the depth", self.shear_span_ratio)
        require_positive("the pinching factor", self.pinching_factor)

    def turned_over(self) -> "MemberEnd":
        return replace(self, curve=MomentCurvature(self.curve.hogging, self.curve.sagging))


class ShearStage(IntEnum):
    """How far a member's failure in shear has gone."""

    NONE = 0
    HELD = 1  # the shear has met the strength
    FALLING = 2  # the strength is falling, or has fallen to its residual
    COLLAPSED = 3  # a column has then lost its axial capacity


@dataclass(frozen=True)
class Role:
    """What a member's place in its frame decides of its strengths."""

    is_column: bool = True  # only a column follows its axial force, and can collapse
    is_reversed: bool = False  # its sections' top is on the right, looking from i to j
    adds_section_load: bool = False  # to the axial force that the analysis finds
    leads: bool = True  # of the equally strong parts of a divided member, it is the one to slip


@dataclass(frozen=True)
class HingedBeam:
    """An elastic beam with a hinge at each end. Its top is on the left, looking from i to j."""

    length: float
    end_i: MemberEnd
    end_j: MemberEnd
    rules: HingeRules = HingeRules()
    whole_length: float = 0.0  # of the member that it is a part of; its own, if 0
    shear_span: float = 0.0  # half its length, if 0
    shear_strength: float = math.inf

    def __post_init__(self) -> None:
        require_positive("the member's length", self.length)
        for end in (self.end_i, self.end_j):
            self.backbones(end)

    @property
    def stiffness(self) -> float:
        """EI, the mean K of both signs at both ends."""
        return (self.end_i.curve.stiffness + self.end_j.curve.stiffness) / 2

    @property
    def span(self) -> float:
        return self.shear_span or self.length / 2

    def snapping_stiffness(self, end: MemberEnd) -> float:
        """Two hinges that fell faster than 2 EI / L would snap the beam between them back."""
        length = max(self.length, self.whole_length, 2 * self.span)
        return 2 * self.stiffness * end.hinge_length / length

    def backbones(self, end: MemberEnd) -> tuple[Backbone, Backbone]:
        """Sagging, then hogging."""
        return self._backbone(end, end.curve.sagging), self._backbone(end, end.curve.hogging)

    def _backbone(self, end: MemberEnd, points: CurvePoints) -> Backbone:
        stiffness, rules, strength = self.stiffness, self.rules, points.yield_moment
        yielding, gain = strength / stiffness, points.ultimate_moment - strength
        if end.is_derived:
            plastic = points.failure_curvature - points.yield_curvature
            rise = rules.peak_share * plastic
            hardening = min(gain / rise, _STEEPEST_HARDENING * stiffness)
        else:
            rise = plastic = points.failure_curvature - yielding
            if plastic <= 0 or gain >= stiffness * plastic:
                raise ModelError(
                    f"the failure point (curvature {points.failure_curvature:g}, moment"
                    f" {points.ultimate_moment:g}) leaves no yielding at the member's stiffness,"
                    f" {stiffness:g}"
                )
            hardening = gain / rise
        least = rules.least_hardening * stiffness
        peak = strength + max(hardening, least) * rise
        failure_moment = rules.failure_moment_ratio * peak
        residual = rules.residual_strength * strength
        fall = (peak - failure_moment) / ((1 - rules.peak_share) * plastic)
        curve = Backbone(
            yield_curvature=yielding,
            yield_moment=strength,
            hardening_stiffness=max(hardening, least),
            failure_curvature=yielding + plastic,
            failure_moment=failure_moment,
            hardening_raised=hardening < least and not end.is_derived,
            peak_curvature=yielding + rise,
            peak_moment=peak,
            falling_stiffness=min(fall, _STEEPEST_FALL * self.snapping_stiffness(end)),
            residual_moment=residual,
            greatest_loss=min(rules.strength_loss_limit * strength, strength - residual),
        )
        _require_failure_below_backbone(curve)
        return curve


def _require_failure_below_backbone(curve: Backbone) -> None:
    """Mf_i is concave, so it comes nearest the backbone where their slopes agree."""
    failure = curve.failure_curvature
    parallel = math.sqrt(2 * curve.failure_moment * failure / curve.hardening_stiffness) - failure
    nearest = min(max(parallel, curve.yield_curvature), curve.peak_curvature)
    if 2 * curve.failure_moment * nearest / (nearest + failure) >= curve.moment(nearest):
        raise ModelError(
            f"the failure moment reaches the backbone at a curvature of {nearest:g}, so that a"
            " cycle there has no strength to lose: lower the failure moment ratio or the hardening"
        )
