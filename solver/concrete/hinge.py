"""The degrading, pinching, softening hinge: moment against curvature, sagging positive.

From any committed state the response is one line of eleven straight branches, numbered from -5
to 5. The elastic branch, 0, holds the committed point. On each side of it are slip, reloading,
hardening, the fall and the residual strength. A trial only reads that line, so it is continuous
and leaves no trace. A commit off the elastic branch redraws it.

No branch is steeper than its side's unloading stiffness, so the work put in never falls short of
the energy that unloading gives back, M^2 / 2k.

Each side has a scale, by which the member multiplies the moment. It changes the strength at every
plastic curvature, and leaves the hinge's own history as it is.
"""

import math

import numpy as np

from solver.arrays import Record, layout
from solver.concrete.damage import BACKBONE, DAMAGE, RULES, follow_curvature, rising_moment
from solver.concrete.model import Backbone, HingedBeam, HingeRules, MemberEnd
from solver.jit import inline, inner, kernel

ELASTIC, SLIP, RELOADING, HARDENING, FALLING, RESIDUAL = range(6)
_BY_BRANCH = (np.float64, (RESIDUAL + 1,))
_RESIDUAL_SLOPE = 1e-5  # of K; with no slope, a joint between two spent hinges could spin
_SLIDING_SLOPE = 1e-6  # likewise for the shear spring, which must stay level

# The branches that loading in one direction would follow from the committed state, with that
# direction positive. Slip starts at the last reversal or at zero moment, reloading where the cracks
# close, and hardening at the earlier peak, less the strength lost.
SIDE = layout(
    "unloading_stiffness",
    "unloaded_curvature",  # where unloading from the earlier peak came to zero moment
    "strength_lost",  # the part of the cyclic strength loss that applies so far
    "scale",  # the strength now, over that of the backbone
    curvature=_BY_BRANCH,  # where each branch starts
    moment=_BY_BRANCH,
    slope=_BY_BRANCH,
)

HINGE = layout(
    "stiffness",
    "pinching_factor",
    "elastic_slope",  # the unloading stiffness of the side that the moment is on
    "curvature",
    "moment",
    "work",
    "trial_curvature",
    "trial_moment",
    "trial_tangent",
    branch=np.int64,
    trial_branch=np.int64,
    can_yield=np.int64,
    has_yielded=np.int64,
    is_positive=np.int64,  # the side on which it last left the elastic branch
    positive=SIDE,
    negative=SIDE,
    damage=DAMAGE,
)


def new_hinge(model: HingedBeam, end: MemberEnd) -> Record:
    """An unloaded hinge, for one end of a member."""
    hinge = np.zeros(1, HINGE)[0]
    hinge["stiffness"] = hinge["elastic_slope"] = hinge["trial_tangent"] = model.stiffness
    hinge["pinching_factor"], hinge["can_yield"] = end.pinching_factor, end.yields
    hinge["damage"]["rules"] = _values(model.rules, RULES)
    hinge["damage"]["failed_at"] = np.nan
    for name, curve in zip(("positive", "negative"), model.backbones(end), strict=True):
        hinge["damage"][name]["backbone"] = _values(curve, BACKBONE)
        hinge[name] = (model.stiffness, 0.0, 0.0, 1.0, *_branches(curve, model.stiffness))
        if not end.yields:
            hinge[name]["curvature"] = np.inf
    return hinge


def new_spring(model: HingedBeam) -> Record:
    """The shear spring: level at its strength, and fully pinched, as cracked webs are.

    Its stiffness is that of the beam in double curvature, so its curvature is a drift.
    """
    spring = np.zeros(1, HINGE)[0]
    stiffness, has_limit = 3 * model.stiffness / model.span**2, model.shear_strength < np.inf
    strength = model.shear_strength if has_limit else 1.0
    spring["stiffness"] = spring["elastic_slope"] = stiffness
    spring["pinching_factor"] = model.rules.least_pinching_factor
    spring["damage"]["rules"] = _values(model.rules, RULES)
    for name in ("positive", "negative"):
        side, backbone = spring[name], spring["damage"][name]["backbone"]
        side["unloading_stiffness"], side["scale"] = stiffness, 1.0 if has_limit else np.inf
        side["curvature"] = backbone["yield_curvature"] = strength / stiffness
        side["moment"] = backbone["yield_moment"] = backbone["peak_moment"] = strength
        side["curvature"][FALLING:], side["slope"] = np.inf, _SLIDING_SLOPE * stiffness
    return spring


def _branches(curve: Backbone, stiffness: float) -> tuple[tuple[float, ...], ...]:
    """The starting curvatures, starting moments and slopes of an unyielded side's branches."""
    at_yield = (curve.yield_curvature, curve.yield_moment, curve.hardening_stiffness)
    at_peak = (curve.peak_curvature, curve.peak_moment, -curve.falling_stiffness)
    spent = (curve.residual_curvature, curve.residual_moment, _RESIDUAL_SLOPE * stiffness)
    return tuple(zip(*[at_yield] * FALLING, at_peak, spent, strict=True))


def _values(source: HingeRules | Backbone, record: np.dtype[np.void]) -> tuple[float, ...]:
    return tuple(getattr(source, name) for name in record.names or ())


@inline
def branch_line(hinge: Record, branch: int) -> tuple[float, float, float, float, float]:
    """A branch's offset, slope, least curvature, greatest curvature and scale.

    Along it, change of moment = offset + slope x change of curvature, from the committed point.
    The hinge carries that moment times the scale.
    """
    if branch == ELASTIC:
        least, greatest = -hinge.negative.curvature[SLIP], hinge.positive.curvature[SLIP]
        if not hinge.has_yielded:
            # This branch spans both signs, whose scales differ, so its ends are scaled instead.
            least, greatest = least * hinge.negative.scale, greatest * hinge.positive.scale
            return 0.0, hinge.stiffness, least, greatest, 1.0
        scale = hinge.positive.scale if hinge.is_positive else hinge.negative.scale
        return 0.0, hinge.elastic_slope, least, greatest, scale
    side = hinge.positive if branch > 0 else hinge.negative
    sign, at = (1.0, branch) if branch > 0 else (-1.0, -branch)
    start, slope = side.curvature[at], side.slope[at]
    end = math.inf if at == RESIDUAL else side.curvature[at + 1]
    offset = sign * side.moment[at] - hinge.moment - slope * (sign * start - hinge.curvature)
    if branch > 0:
        return offset, slope, start, end, side.scale
    return offset, slope, -end, -start, side.scale


@inner
def next_step(curvature: float, least: float, greatest: float, last_step: int) -> int:
    """Which way to look for the branch that holds a curvature: 1, -1, or 0 to stay.

    Only rounding at a corner can ask for a step back. Refusing it bounds the search.
    """
    if curvature > greatest and last_step >= 0:
        return 1
    if curvature < least and last_step <= 0:
        return -1
    return 0


@inner
def place_trial(hinge: Record, branch: int, offset: float, slope: float, change: float) -> None:
    hinge.trial_branch, hinge.trial_tangent = branch, slope
    hinge.trial_curvature = hinge.curvature + change
    hinge.trial_moment = hinge.moment + offset + slope * change


@kernel
def try_hinge(hinge: Record, curvature: float) -> tuple[float, float]:
    """The moment and tangent at a curvature, reached straight from the committed state."""
    branch, step = hinge.branch, 0
    while True:
        offset, slope, least, greatest, _ = branch_line(hinge, branch)
        step = next_step(curvature, least, greatest, step)
        if step == 0:
            break
        branch += step
    place_trial(hinge, branch, offset, slope, curvature - hinge.curvature)
    hinge.trial_curvature = curvature
    return hinge.trial_moment, hinge.trial_tangent


@inner
def _trial_work(hinge: Record) -> float:
    """The exact area under the line, from the committed point to the trial."""
    side = hinge.positive if hinge.trial_branch > 0 else hinge.negative
    sign = 1.0 if hinge.trial_branch > 0 else -1.0
    curvature, moment = sign * hinge.curvature, sign * hinge.moment
    area = 0.0
    for at in range(SLIP, abs(hinge.trial_branch) + 1):
        area += (moment + side.moment[at]) * (side.curvature[at] - curvature)
        curvature, moment = side.curvature[at], side.moment[at]
    area += (moment + sign * hinge.trial_moment) * (sign * hinge.trial_curvature - curvature)
    return float(area / 2)


@inner
def _unloading_stiffness(hinge: Record, backbone: Record, curvature: float) -> float:
    """K / ductility^n, but at least the secant and twice pK, or a loop could create energy."""
    ductility = curvature / backbone.yield_curvature
    degraded = hinge.stiffness * ductility**-hinge.damage.rules.unloading_exponent
    secant = rising_moment(backbone, curvature) / curvature
    return float(min(max(degraded, secant, 2 * backbone.hardening_stiffness), hinge.stiffness))


@inner
def _lower_backbone(side: Record, backbone: Record) -> None:
    """Lower the backbone beyond the earlier peak by the strength lost, down to the residual."""
    reached, fall = side.curvature[HARDENING], backbone.falling_stiffness
    top = max(reached, backbone.peak_curvature)
    spare = backbone.peak_moment - side.strength_lost - backbone.residual_moment
    spare = max(spare - fall * (top - backbone.peak_curvature), 0.0)
    side.curvature[FALLING], side.moment[FALLING] = top, backbone.residual_moment + spare
    side.curvature[RESIDUAL], side.moment[RESIDUAL] = top + spare / fall, backbone.residual_moment
    side.moment[HARDENING] = side.moment[FALLING] - side.slope[HARDENING] * (top - reached)


@inner
def _aim_reloading(hinge: Record, side: Record, start: float) -> None:
    """Draw a side's branches from zero moment at the curvature `start` to its earlier peak."""
    reached, peak = side.curvature[HARDENING], side.moment[HARDENING]
    side.curvature[SLIP] = side.curvature[RELOADING] = start
    side.moment[SLIP] = side.moment[RELOADING] = 0.0
    side.slope[SLIP] = side.slope[RELOADING] = peak / (reached - start)
    shortfall = reached - peak / hinge.stiffness
    if start < 0 and shortfall > 1e-9 * reached and hinge.pinching_factor != 1:
        # The straight way to the peak crosses the first elastic line. Pinching draws that
        # crossing along the elastic line toward the origin; a factor over 1 pushes it away.
        share = start / (start - shortfall)
        share *= hinge.pinching_factor / max(1 + share * (hinge.pinching_factor - 1), 1.0)
        steepest = side.unloading_stiffness
        moment = share * peak
        if moment * (1 - steepest / hinge.stiffness) > -start * steepest:
            moment = -start * steepest / (1 - steepest / hinge.stiffness)
        curvature = moment / hinge.stiffness
        side.curvature[RELOADING], side.moment[RELOADING] = curvature, moment
        side.slope[SLIP] = moment / (curvature - start)
        side.slope[RELOADING] = (peak - moment) / (reached - curvature)


@inner
def _redraw(hinge: Record) -> None:
    """Take the committed point as the reversal, and set the unloading and reloading branches."""
    positive, damage = hinge.branch > 0, hinge.damage
    ahead = hinge.positive if positive else hinge.negative
    behind = hinge.negative if positive else hinge.positive
    backbone_ahead = damage.positive.backbone if positive else damage.negative.backbone
    tally = damage.negative if positive else damage.positive
    curvature = hinge.curvature if positive else -hinge.curvature
    moment = abs(hinge.moment)

    for at in range(SLIP, abs(hinge.branch) + 1):
        ahead.curvature[at], ahead.moment[at] = curvature, moment
    if abs(hinge.branch) >= HARDENING:
        ahead.unloading_stiffness = _unloading_stiffness(hinge, backbone_ahead, curvature)
        ahead.unloaded_curvature = curvature - moment / ahead.unloading_stiffness
    hinge.elastic_slope, hinge.is_positive = ahead.unloading_stiffness, positive
    start = moment / hinge.elastic_slope - curvature

    # The loss sets in over one yield curvature, and not all at once where the moment changes sign.
    backbone = tally.backbone
    onset = min((behind.unloaded_curvature - start) / backbone.yield_curvature, 1.0)
    lost = onset * min(
        damage.rules.strength_loss_factor * tally.strength_lost, backbone.greatest_loss
    )
    if lost > behind.strength_lost:
        behind.strength_lost = lost
        _lower_backbone(behind, backbone)
    _aim_reloading(hinge, behind, start)


@inner
def accept_trial(hinge: Record, position: float) -> None:
    """Commit the trial and update the damage. `position` is the time, should the hinge now fail."""
    hinge.work += _trial_work(hinge)
    hinge.curvature, hinge.moment = hinge.trial_curvature, hinge.trial_moment
    # Zero moment is the end of the elastic branch: the hinge has not yet changed sides.
    hinge.branch = hinge.trial_branch if hinge.moment * hinge.trial_branch > 0 else ELASTIC
    damage = hinge.damage
    if hinge.can_yield:
        curvature = hinge.curvature
        if not hinge.has_yielded and hinge.branch == ELASTIC:
            curvature /= hinge.positive.scale if curvature > 0 else hinge.negative.scale
        follow_curvature(damage.positive, damage.rules, curvature)
        follow_curvature(damage.negative, damage.rules, -curvature)
        if damage.positive.index + damage.negative.index >= 1 and math.isnan(damage.failed_at):
            damage.failed_at = position
    if hinge.branch != ELASTIC:
        hinge.has_yielded = 1
        _redraw(hinge)


@kernel
def commit_hinge(hinge: Record) -> None:
    """Accept the last trial of a hinge that is driven alone."""
    accept_trial(hinge, hinge.trial_curvature)
