"""An elastic beam with a hinge at each end, solved exactly for its end moments.

Rotations are from the chord and moments act on the member, both counterclockwise. The top is on
the left looking from i to j, so sagging is a negative moment at i and a positive one at j.

The beam is elastic over its whole length. A hinge adds only the rotation that the beam does not
already give: its length times (curvature - M / EI).
"""

from solver.concrete.hinge import branch_line, commit_hinge, next_step, place_trial
from solver.jit import Record, inner, kernel


@inner
def _end_equation(member: Record, end: Record, branch: int) -> tuple[float, float, float, float]:
    """With the hinge on one branch: the end's own flexibility, the rotation that changes of moment
    must supply, and the branch's least and greatest moments."""
    offset, slope, least, greatest = branch_line(end.hinge, branch)
    added = end.hinge_length * (1 / slope - 1 / end.hinge.stiffness)
    rotation = end.trial_rotation - end.rotation - end.hinge_length * offset
    return 2 * member.flexibility + added, rotation, least, greatest


@inner
def _balance(member: Record) -> None:
    """Find the pair of branches on which both ends turn as they must.

    With end i held to one branch's line, j's equation rises with its moment, so a walk along j's
    branches solves it. So does i's once j is solved. Neither walk turns back: there are at most
    7 x 7 linear solves, usually one, and no tolerance.
    """
    hinge_i, hinge_j = member.end_i.hinge, member.end_j.hinge
    coupling = member.flexibility
    branch_i, branch_j = hinge_i.branch, hinge_j.branch
    step_i = 0
    while True:
        own_i, rotation_i, least_i, greatest_i = _end_equation(member, member.end_i, branch_i)
        step_j = 0
        while True:
            own_j, rotation_j, least_j, greatest_j = _end_equation(member, member.end_j, branch_j)
            inverse = 1 / (own_i * own_j - coupling * coupling)
            change_j = (own_i * rotation_j - coupling * rotation_i) * inverse
            step_j = next_step(hinge_j.moment + change_j, least_j, greatest_j, step_j)
            if step_j == 0:
                break
            branch_j += step_j
        change_i = (own_j * rotation_i - coupling * rotation_j) * inverse
        step_i = next_step(hinge_i.moment + change_i, least_i, greatest_i, step_i)
        if step_i == 0:
            break
        branch_i += step_i

    place_trial(hinge_i, branch_i, change_i)
    place_trial(hinge_j, branch_j, change_j)
    member.moment_i, member.moment_j = -hinge_i.trial_moment, hinge_j.trial_moment
    member.tangent_ii = own_j * inverse
    member.tangent_ij = coupling * inverse
    member.tangent_jj = own_i * inverse


@kernel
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


@kernel
def commit_member(member: Record) -> None:
    """Accept the last trial."""
    for end in (member.end_i, member.end_j):
        end.rotation = end.trial_rotation
        commit_hinge(end.hinge)
