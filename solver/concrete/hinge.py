"""The degrading, pinching, softening hinge: moment against curvature, sagging positive.

From any committed state the response is one line of eleven straight branches, numbered from -5
to 5. The elastic branch, 0, holds the committed point. On each side of it are slip, reloading,
hardening, the fall and the residual strength. A trial only reads that line, so it is continuous
and leaves no trace. A commit off the elastic branch redraws it.

No branch is steeper than its side's unloading stiffness, so the work put in never falls short of
the energy that unloading gives back, M^2 / 2k.
"""

import math

from solver.concrete.damage import follow_curvature, rising_moment
from solver.concrete.kernel_state import (
    ELASTIC,
    FALLING,
    HARDENING,
    RELOADING,
    RESIDUAL,
    SLIP,
)
from solver.jit import Record, inner, kernel


@inner
def branch_line(hinge: Record, branch: int) -> tuple[float, float, float, float]:
    """A branch's offset, slope, least curvature and greatest curvature.

    Along it, change of moment = offset + slope x change of curvature, from the committed point.
    """
    if branch == ELASTIC:
        least, greatest = -hinge.negative.curvature[SLIP], hinge.positive.curvature[SLIP]
        return 0.0, hinge.elastic_slope, least, greatest
    side = hinge.positive if branch > 0 else hinge.negative
    sign, at = (1.0, branch) if branch > 0 else (-1.0, -branch)
    start, slope = side.curvature[at], side.slope[at]
    end = math.inf if at == RESIDUAL else side.curvature[at + 1]
    offset = sign * side.moment[at] - hinge.moment - slope * (sign * start - hinge.curvature)
    if branch > 0:
        return offset, slope, start, end
    return offset, slope, -end, -start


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
        offset, slope, least, greatest = branch_line(hinge, branch)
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
    """K / ductility^n. Any softer than the secant or twice pK, and a loop could make energy."""
    ductility = curvature / backbone.yield_curvature
    degraded = hinge.stiffness * ductility**-hinge.damage.rules.unloading_exponent
    secant = rising_moment(backbone, curvature) / curvature
    return float(min(max(degraded, secant, 2 * backbone.hardening_stiffness), hinge.stiffness))


@inner
def _lower_backbone(side: Record, backbone: Record) -> None:
    """Draw it on from the earlier peak, less the strength lost, down to the residual."""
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
    """Make the committed point the place of reversal, and draw the way back from it."""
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
    hinge.elastic_slope = ahead.unloading_stiffness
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
    """And bring the damage up to date. `position` is the time, should the hinge now fail."""
    hinge.work += _trial_work(hinge)
    hinge.curvature, hinge.moment = hinge.trial_curvature, hinge.trial_moment
    # Zero moment is the end of the elastic branch: the hinge has not yet changed sides.
    hinge.branch = hinge.trial_branch if hinge.moment * hinge.trial_branch > 0 else ELASTIC
    damage = hinge.damage
    if hinge.can_yield:
        follow_curvature(damage.positive, damage.rules, hinge.curvature)
        follow_curvature(damage.negative, damage.rules, -hinge.curvature)
        if damage.positive.index + damage.negative.index >= 1 and math.isnan(damage.failed_at):
            damage.failed_at = position
    if hinge.branch != ELASTIC:
        hinge.has_yielded = 1
        _redraw(hinge)


@kernel
def commit_hinge(hinge: Record) -> None:
    """Accept the last trial of a hinge that is driven alone."""
    accept_trial(hinge, hinge.trial_curvature)
