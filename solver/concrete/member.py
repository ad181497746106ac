"""An elastic beam with a hinge at each end, solved exactly for its end moments.

Rotations are from the chord and moments act on the member, both counterclockwise. The top is on
the left looking from i to j, so sagging is a negative moment at i and a positive one at j.

The beam is elastic over its whole length. A hinge adds only the rotation that the beam does not
already give: its length times (curvature - M / EI).
"""

from solver.concrete.hinge import accept_trial, branch_line, next_step, place_trial
from solver.jit import Record, inner


@inner
def _end_equation(member: Record, end: Record, offset: float, slope: float) -> tuple[float, float]:
    """With the hinge on one line: the end's rotation for a unit change of curvature, and the
    rotation that changes of curvature must supply."""
    beam = 2 * member.flexibility - end.hinge_length / end.hinge.stiffness
    return end.hinge_length + beam * slope, end.trial_rotation - end.rotation - beam * offset


@inner
def _balance(member: Record) -> None:
    """Find the pair of branches on which both ends turn as they must.

    With end i held to one branch's line, j's rotation rises with its curvature, since no fall is
    steep enough to snap the beam back. So a walk along j's branches solves its equation, and one
    along i's solves the other. Neither walk turns back, and there is no tolerance.
    """
    hinge_i, hinge_j = member.end_i.hinge, member.end_j.hinge
    coupling = member.flexibility
    branch_i, branch_j = hinge_i.branch, hinge_j.branch
    step_i = 0
    while True:
        offset_i, slope_i, least_i, greatest_i = branch_line(hinge_i, branch_i)
        own_i, rotation_i = _end_equation(member, member.end_i, offset_i, slope_i)
        step_j = 0
        while True:
            offset_j, slope_j, least_j, greatest_j = branch_line(hinge_j, branch_j)
            own_j, rotation_j = _end_equation(member, member.end_j, offset_j, slope_j)
            needed_i, needed_j = rotation_i - coupling * offset_j, rotation_j - coupling * offset_i
            inverse = 1 / (own_i * own_j - coupling * coupling * slope_i * slope_j)
            change_j = (own_i * needed_j - coupling * slope_i * needed_i) * inverse
            step_j = next_step(hinge_j.curvature + change_j, least_j, greatest_j, step_j)
            if step_j == 0:
                break
            branch_j += step_j
        change_i = (own_j * needed_i - coupling * slope_j * needed_j) * inverse
        step_i = next_step(hinge_i.curvature + change_i, least_i, greatest_i, step_i)
        if step_i == 0:
            break
        branch_i += step_i

    place_trial(hinge_i, branch_i, offset_i, slope_i, change_i)
    place_trial(hinge_j, branch_j, offset_j, slope_j, change_j)
    member.moment_i, member.moment_j = -hinge_i.trial_moment, hinge_j.trial_moment
    member.tangent_ii = slope_i * own_j * inverse
    member.tangent_ij = slope_i * slope_j * coupling * inverse
    member.tangent_jj = slope_j * own_i * inverse


@inner
def try_member(
    member: Record, rotation_i: float, rotation_j: float, fixed_i: float, fixed_j: float
) -> None:
    """Set the member's moments and tangent.

    `fixed_i` and `fixed_j` are the elastic fixed-end moments of all the load now on the span.
    The resulting moments include them.
    """
    member.end_i.trial_rotation = -rotation_i - member.flexibility * (2 * fixed_i - fixed_j)
    member.end_j.trial_rotation = rotation_j + member.flexibility * (2 * fixed_j - fixed_i)
    _balance(member)


@inner
def commit_member(member: Record, position: float) -> None:
    """Accept the last trial. `position` is the time, should a hinge now fail."""
    for end in (member.end_i, member.end_j):
        end.rotation = end.trial_rotation
        accept_trial(end.hinge, position)
