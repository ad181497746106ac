"""The degrading, pinching, strength-losing hinge: moment against curvature, sagging positive.

From any committed state the response is one rising line of seven straight branches, numbered
from -3 to 3: the elastic branch, 0, which holds the committed point, and on each side of it slip,
reloading and the backbone. A trial only reads that line, so it is continuous and leaves no trace.
A commit off the elastic branch redraws it.

No branch is steeper than its side's unloading stiffness, so the work put in never falls short of
the energy that unloading gives back, M^2 / 2k.
"""

import math

from solver.concrete.damage import backbone_moment, record_point
from solver.jit import Record, inner, kernel

ELASTIC, SLIP, RELOADING, BACKBONE = 0, 1, 2, 3


@inner
def _corner(side: Record, branch: int) -> Record:
    """Where a branch starts."""
    if branch == SLIP:
        return side.turn
    return side.pinch if branch == RELOADING else side.peak


@inner
def branch_line(hinge: Record, branch: int) -> tuple[float, float, float, float]:
    """A branch's offset, slope, least moment and greatest moment.

    Along it, change of curvature = offset + change of moment / slope, from the committed point.
    """
    if branch == ELASTIC:
        return 0.0, hinge.elastic_slope, -hinge.negative.turn.moment, hinge.positive.turn.moment
    side = hinge.positive if branch > 0 else hinge.negative
    sign = 1.0 if branch > 0 else -1.0
    start = _corner(side, abs(branch))
    end = math.inf if abs(branch) == BACKBONE else _corner(side, abs(branch) + 1).moment
    rise = sign * start.moment - hinge.moment
    offset = sign * start.curvature - hinge.curvature - rise / start.slope
    if branch > 0:
        return offset, start.slope, start.moment, end
    return offset, start.slope, -end, -start.moment


@inner
def next_step(moment: float, least: float, greatest: float, last_step: int) -> int:
    """Which way to look for the branch that holds a moment: 1, -1, or 0 to stay.

    Only rounding at a corner can ask for a step back. Refusing it bounds the search.
    """
    if moment > greatest and last_step >= 0:
        return 1
    if moment < least and last_step <= 0:
        return -1
    return 0


@inner
def place_trial(hinge: Record, branch: int, moment_change: float) -> None:
    offset, slope, least, greatest = branch_line(hinge, branch)
    hinge.trial_branch = branch
    hinge.trial_curvature = hinge.curvature + offset + moment_change / slope
    hinge.trial_moment = min(max(hinge.moment + moment_change, least), greatest)
    hinge.trial_tangent = slope


@kernel
def try_hinge(hinge: Record, curvature: float) -> tuple[float, float]:
    """The moment and tangent at a curvature, reached straight from the committed state."""
    branch, step = hinge.branch, 0
    while True:
        offset, slope, least, greatest = branch_line(hinge, branch)
        moment_change = slope * (curvature - hinge.curvature - offset)
        step = next_step(hinge.moment + moment_change, least, greatest, step)
        if step == 0:
            break
        branch += step
    place_trial(hinge, branch, moment_change)
    hinge.trial_curvature = curvature
    return hinge.trial_moment, hinge.trial_tangent


@inner
def _trial_work(hinge: Record) -> float:
    """The exact area under the line, from the committed point to the trial."""
    side = hinge.positive if hinge.trial_branch > 0 else hinge.negative
    sign = 1.0 if hinge.trial_branch > 0 else -1.0
    curvature, moment = sign * hinge.curvature, sign * hinge.moment
    area = 0.0
    for branch in range(SLIP, abs(hinge.trial_branch) + 1):
        corner = _corner(side, branch)
        area += (moment + corner.moment) * (corner.curvature - curvature)
        curvature, moment = corner.curvature, corner.moment
    area += (moment + sign * hinge.trial_moment) * (sign * hinge.trial_curvature - curvature)
    return float(area / 2)


@inner
def _unloading_stiffness(hinge: Record, backbone: Record, curvature: float) -> float:
    """K / ductility^0.4. Any softer than the secant or twice pK, and a loop could make energy."""
    ductility = curvature / backbone.yield_curvature
    degraded = hinge.stiffness * ductility**-hinge.damage.rules.unloading_exponent
    secant = backbone_moment(backbone, curvature) / curvature
    return float(min(max(degraded, secant, 2 * backbone.hardening_stiffness), hinge.stiffness))


@inner
def _aim_reloading(hinge: Record, side: Record, tally: Record, start: float) -> None:
    """Draw a side's branches from zero moment at the curvature `start` to its earlier peak."""
    turn, pinch, peak = side.turn, side.pinch, side.peak
    peak.moment = backbone_moment(tally.backbone, peak.curvature) - tally.strength_lost
    turn.curvature = pinch.curvature = start
    turn.moment = pinch.moment = 0.0
    turn.slope = pinch.slope = peak.moment / (peak.curvature - start)
    if start < 0 and hinge.pinching_factor < 1:
        # The straight way to the peak crosses the first elastic line. Pinching draws that
        # crossing along the elastic line toward the origin.
        shortfall = max(peak.curvature - peak.moment / hinge.stiffness, 0.0)
        pinch.moment = hinge.pinching_factor * peak.moment * start / (start - shortfall)
        pinch.curvature = pinch.moment / hinge.stiffness
        turn.slope = pinch.moment / (pinch.curvature - start)
        pinch.slope = (peak.moment - pinch.moment) / (peak.curvature - pinch.curvature)


@inner
def _redraw(hinge: Record) -> None:
    """Make the committed point the place of reversal, and draw the way back from it."""
    positive = hinge.branch > 0
    ahead = hinge.positive if positive else hinge.negative
    behind = hinge.negative if positive else hinge.positive
    tally_ahead = hinge.damage.positive if positive else hinge.damage.negative
    tally_behind = hinge.damage.negative if positive else hinge.damage.positive
    curvature = hinge.curvature if positive else -hinge.curvature
    moment = abs(hinge.moment)

    for branch in range(SLIP, abs(hinge.branch) + 1):
        passed = _corner(ahead, branch)
        passed.curvature, passed.moment = curvature, moment
    if abs(hinge.branch) == BACKBONE:
        ahead.unloading_stiffness = _unloading_stiffness(hinge, tally_ahead.backbone, curvature)
    hinge.elastic_slope = ahead.unloading_stiffness
    _aim_reloading(hinge, behind, tally_behind, moment / hinge.elastic_slope - curvature)


@kernel
def commit_hinge(hinge: Record) -> None:
    """Accept the last trial, and bring the damage up to date."""
    hinge.work += _trial_work(hinge)
    hinge.curvature, hinge.moment = hinge.trial_curvature, hinge.trial_moment
    # Zero moment is the end of the elastic branch: the hinge has not yet changed sides.
    hinge.branch = hinge.trial_branch if hinge.moment != 0 else ELASTIC
    record_point(hinge.damage, hinge.curvature, hinge.moment)
    if hinge.branch != ELASTIC:
        hinge.has_yielded = 1
        _redraw(hinge)
