"""An elastic beam with a hinge at each end and a shear spring, solved for its end moments.

Rotations are from the chord and moments act on the member, both counterclockwise. The top is on
the left looking from i to j, so sagging is a negative moment at i and a positive one at j.

The beam is elastic over its whole length. A hinge adds only the rotation that the beam does not
already give: its length times (curvature - M / EI). The shear spring follows the hinge's law, with
drift for curvature and shear for moment. It likewise adds only its slip, which turns both ends.
"""

import math

import numpy as np

from solver.arrays import Record, layout
from solver.concrete.hinge import (
    ELASTIC,
    HINGE,
    SLIP,
    accept_trial,
    branch_line,
    new_hinge,
    new_spring,
    next_step,
    place_trial,
)
from solver.concrete.model import HingedBeam
from solver.jit import inline, inner

_MAX_ITERATIONS = 200
_SHED = 1.001  # a shear less far over the strength may be the hardening of the spring
_ROUNDING = 1e-15
_SHEAR_TOLERANCE = 1e-12  # of the spring's strength

# A rotation is that of a simply supported beam under the hinges' moments, sagging positive.
END = layout(
    "hinge_length",
    "counted",  # that length over EI: the hinge's elastic flexibility, which the beam already has
    "rotation",
    "trial_rotation",
    "moment",  # the hinge's, times its scale
    "plastic",  # the rotation that the hinge adds
    hinge=HINGE,
)

MEMBER = layout(
    "flexibility",  # L / 6EI
    "per_length",
    "per_shear_strength",  # of the spring, at a scale of 1
    "rotation_per_slip",  # the whole member's length over this element's
    "slip",  # the spring's, as a drift of the whole member
    "moment_i",  # the trial's results, counterclockwise on the member
    "moment_j",
    "shear",  # that of the end moments alone
    "tangent_ii",
    "tangent_ij",
    "tangent_jj",
    end_i=END,
    end_j=END,
    spring=HINGE,
)


def new_member(model: HingedBeam) -> Record:
    """An unloaded member. Assign it to a MEMBER field or row to copy it there."""
    member = np.zeros(1, MEMBER)[0]
    member["flexibility"] = model.length / (6 * model.stiffness)
    member["per_length"] = 1 / model.length
    member["tangent_ii"] = member["tangent_jj"] = 4 * model.stiffness / model.length
    member["tangent_ij"] = 2 * model.stiffness / model.length
    for name, end in (("end_i", model.end_i), ("end_j", model.end_j)):
        member[name]["hinge_length"] = end.hinge_length
        member[name]["counted"] = end.hinge_length / model.stiffness
        member[name]["hinge"] = new_hinge(model, end)
    member["spring"] = spring = new_spring(model)
    member["per_shear_strength"] = 1 / spring["positive"]["moment"][SLIP]
    member["rotation_per_slip"] = (model.whole_length or model.length) / model.length
    return member


@inline
def _end_equation(
    member: Record, end: Record, offset: float, slope: float, scale: float
) -> tuple[float, float, float]:
    """With the hinge on one line: the end's rotation for a unit change of curvature, the rotation
    that changes of curvature must supply, and the change of moment that comes without any."""
    flexibility, counted = 2 * member.flexibility, end.counted
    jump = scale * (end.hinge.moment + offset) - end.moment
    own = end.hinge_length + (flexibility * scale - counted) * slope
    return own, end.trial_rotation - end.rotation - flexibility * jump + counted * offset, jump


@inner
def _bend(member: Record, rotation_i: float, rotation_j: float) -> None:
    """Find the pair of branches on which both ends turn as they must.

    With end i held to one branch's line, j's rotation rises with its curvature, since no fall is
    steep enough to snap the beam back. So a walk along j's branches solves its equation, and one
    along i's solves the other. Neither walk turns back, and there is no tolerance.
    """
    end_i, end_j, coupling = member.end_i, member.end_j, member.flexibility
    end_i.trial_rotation, end_j.trial_rotation = rotation_i, rotation_j
    hinge_i, hinge_j = end_i.hinge, end_j.hinge
    branch_i, branch_j = hinge_i.branch, hinge_j.branch
    step_i = 0
    while True:
        offset_i, slope_i, least_i, greatest_i, scale_i = branch_line(hinge_i, branch_i)
        own_i, left_i, jump_i = _end_equation(member, end_i, offset_i, slope_i, scale_i)
        rate_i, step_j = scale_i * slope_i, 0
        while True:
            offset_j, slope_j, least_j, greatest_j, scale_j = branch_line(hinge_j, branch_j)
            own_j, left_j, jump_j = _end_equation(member, end_j, offset_j, slope_j, scale_j)
            rate_j = scale_j * slope_j
            needed_i, needed_j = left_i - coupling * jump_j, left_j - coupling * jump_i
            inverse = 1 / (own_i * own_j - coupling * coupling * rate_i * rate_j)
            change_j = (own_i * needed_j - coupling * rate_i * needed_i) * inverse
            step_j = next_step(hinge_j.curvature + change_j, least_j, greatest_j, step_j)
            if step_j == 0:
                break
            branch_j += step_j
        change_i = (own_j * needed_i - coupling * rate_j * needed_j) * inverse
        step_i = next_step(hinge_i.curvature + change_i, least_i, greatest_i, step_i)
        if step_i == 0:
            break
        branch_i += step_i

    place_trial(hinge_i, branch_i, offset_i, slope_i, change_i)
    place_trial(hinge_j, branch_j, offset_j, slope_j, change_j)
    member.moment_i = -scale_i * hinge_i.trial_moment
    member.moment_j = scale_j * hinge_j.trial_moment
    member.shear = (member.moment_i + member.moment_j) * member.per_length
    member.tangent_ii = rate_i * own_j * inverse
    member.tangent_ij = rate_i * rate_j * coupling * inverse
    member.tangent_jj = rate_j * own_i * inverse


@inner
def _slip_along(member: Record, rotation_i: float, rotation_j: float, branch: int) -> int:
    """Seek, on one branch of the spring, the drift at which it carries the beam's shear.

    Returns 0 if that is found, or else the way to the next branch. The beam's shear is piecewise
    linear in the slip, so Newton's method ends in a few steps; bisection keeps it in bounds.
    """
    spring = member.spring
    offset, slope, least, greatest, scale = branch_line(spring, branch)
    give = member.rotation_per_slip * (1 - slope / spring.stiffness) * member.per_length
    drift, low, high = min(max(spring.curvature, least), greatest), -math.inf, math.inf
    for _ in range(_MAX_ITERATIONS):
        place_trial(spring, branch, offset, slope, drift - spring.curvature)
        turn = member.rotation_per_slip * (drift - spring.trial_moment / spring.stiffness)
        _bend(member, rotation_i + turn, rotation_j - turn)
        excess = member.shear - scale * spring.trial_moment
        at_i, at_j = member.tangent_ii + member.tangent_ij, member.tangent_jj + member.tangent_ij
        # Falling hinges can turn the slope negative. The search then goes far ahead to a bracket.
        rate = max(scale * slope + give * (at_i + at_j), 1e-3 * scale * slope)
        if excess > 0:
            low, onward = drift, int(drift >= greatest)
        else:
            high, onward = drift, -int(drift <= least)
        guess = min(max(drift + excess / rate, least), greatest)
        if abs(excess) * member.per_shear_strength <= _SHEAR_TOLERANCE:
            onward = 0
            break
        if guess == drift or high - low <= _ROUNDING * abs(drift):
            break
        drift = guess if low < guess < high else (low + high) / 2
    # The slip is condensed out of the beam's tangent.
    member.tangent_ii -= give / rate * at_i * at_i
    member.tangent_ij -= give / rate * at_i * at_j
    member.tangent_jj -= give / rate * at_j * at_j
    return onward


@inner
def _solve(member: Record, sag_i: float, sag_j: float) -> None:
    """Given the end rotations of a simply supported beam, sagging positive."""
    spring = member.spring
    branch, last_step = spring.branch, 0
    if not spring.has_yielded:
        _bend(member, sag_i, sag_j)
        share, spring.trial_branch = member.shear * member.per_shear_strength, ELASTIC
        if not (share > spring.positive.scale or share < -spring.negative.scale):
            return
        branch = last_step = 1 if share > 0 else -1
    while True:
        step = _slip_along(member, sag_i, sag_j, branch)
        if step == 0 or step == -last_step:  # only rounding at a corner asks for a step back
            break
        branch, last_step = branch + step, step


@inline
def try_member(
    member: Record, rotation_i: float, rotation_j: float, fixed_i: float, fixed_j: float
) -> None:
    """Set the member's moments and tangent.

    `fixed_i` and `fixed_j` are the elastic fixed-end moments of all the load now on the span.
    The resulting moments include them.
    """
    sag_i = -rotation_i - member.flexibility * (2 * fixed_i - fixed_j)
    _solve(member, sag_i, rotation_j + member.flexibility * (2 * fixed_j - fixed_i))


@inline
def _inelastic(hinge: Record) -> float:
    return float(hinge.curvature - hinge.moment / hinge.stiffness) if hinge.has_yielded else 0.0


@inner
def commit_member(member: Record, position: float) -> None:
    """Accept the last trial. `position` is the time, should a hinge now fail."""
    member.end_i.moment, member.end_j.moment = -member.moment_i, member.moment_j
    for end in (member.end_i, member.end_j):
        end.rotation = end.trial_rotation
        accept_trial(end.hinge, position)
        end.plastic = end.hinge_length * _inelastic(end.hinge)
    if member.spring.has_yielded or member.spring.trial_branch != ELASTIC:
        accept_trial(member.spring, position)
        member.slip = _inelastic(member.spring)


@inner
def shed_shear(member: Record, position: float) -> None:
    """After the spring has weakened, let it slip until it can carry the shear, with the ends held.

    Left to the next trial, the excess could go either by slip or down a falling hinge, and the
    moments would jump from one answer to the other.
    """
    spring, share = member.spring, member.shear * member.per_shear_strength
    if share > _SHED * spring.positive.scale or share < -_SHED * spring.negative.scale:
        turn = member.rotation_per_slip * member.slip
        _solve(member, member.end_i.rotation - turn, member.end_j.rotation + turn)
        commit_member(member, position)
