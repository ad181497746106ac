"""The forces at trial displacements, and what they leave out of balance.

Time is stepped by Newmark's average acceleration rule, written in momenta and forces so that an
equation with no mass needs no care: v = 2 du / dt - v0, and M a = 2 (M v - M v0) / dt - M a0.
"""

from numba import uint64

from solver.frame.kernel_state import ELONGATION, ROTATION_I, ROTATION_J, SWAY, Structure
from solver.jit import Record, Records, call_address, greater, inner, lean_kernel


@inner
def place_span_loads(members: Records, basics: Records, factor: float) -> None:
    for at in range(len(members)):
        held, pattern, basic = members[at].held, members[at].pattern, basics[at]
        basic.fixed_i = held.moment_i + factor * pattern.moment_i
        basic.fixed_j = held.moment_j + factor * pattern.moment_j
        basic.span_tension_i = held.tension_i + factor * pattern.tension_i
        basic.span_tension_j = held.tension_j + factor * pattern.tension_j
        basic.span_shear_i = held.shear_i + factor * pattern.shear_i
        basic.span_shear_j = held.shear_j + factor * pattern.shear_j


@inner
def _deform(member: Record, basic: Record, equations: Records) -> None:
    shape = member.shape
    elongation = rotation_i = rotation_j = sway = 0.0
    for at in range(6):
        displacement = equations[member.equations[at]].displacement
        elongation += shape[ELONGATION, at] * displacement
        rotation_i += shape[ROTATION_I, at] * displacement
        rotation_j += shape[ROTATION_J, at] * displacement
        sway += shape[SWAY, at] * displacement
    basic.elongation, basic.rotation_i, basic.rotation_j = elongation, rotation_i, rotation_j
    member.sway = sway


@inner
def _resist(member: Record, basic: Record, equations: Records) -> None:
    tension = basic.axial + (basic.span_tension_i + basic.span_tension_j) / 2
    member.sway_stiffness = member.p_delta * tension * member.inverse_reach
    shape, sway_force = member.shape, member.sway_stiffness * member.sway
    axial, moment_i, moment_j = basic.axial, basic.moment_i, basic.moment_j
    for at in range(6):
        equations[member.equations[at]].restoring += (
            shape[ELONGATION, at] * axial
            + shape[ROTATION_I, at] * moment_i
            + shape[ROTATION_J, at] * moment_j
            + shape[SWAY, at] * sway_force
        )


@inner
def _turning_ends(member: Record, equations: Records) -> tuple[Record, Record]:
    return equations[member.equations[2]], equations[member.equations[5]]


@lean_kernel
def try_members(structure: Structure) -> None:
    """Set the restoring forces and the members' tangents at the trial displacements."""
    equations, members, basics = structure.equations, structure.members, structure.basics
    for at in range(len(members)):
        if members[at].only_turns:
            start, end = _turning_ends(members[at], equations)
            basics[at].rotation_i = end.displacement - start.displacement
        else:
            _deform(members[at], basics[at], equations)
    for at in range(len(structure.batches)):
        batch = structure.batches[at]
        call_address(batch.try_all, batch.states, batch.basics, batch.count)
    for at in range(len(equations)):
        equations[at].restoring = 0.0
    for at in range(len(members)):
        if members[at].only_turns:
            start, end = _turning_ends(members[at], equations)
            start.restoring -= basics[at].moment_i
            end.restoring += basics[at].moment_i
        else:
            _resist(members[at], basics[at], equations)


@inner
def find_motion(equations: Records, couplings: Records, rate: float) -> None:
    for at in range(len(equations)):
        each = equations[at]
        each.velocity = rate * each.move - each.last_velocity
    start = uint64(0)
    for at in range(len(equations)):
        each = equations[at]
        momentum = viscous = 0.0
        for term in range(start, each.couplings_end):
            coupling = couplings[term]
            velocity = equations[coupling.column].velocity
            momentum += coupling.mass * velocity
            viscous += coupling.damping * velocity
        start = each.couplings_end
        each.momentum, each.viscous = momentum, viscous
        each.inertial = rate * (momentum - each.last_momentum) - each.last_inertial


@inner
def find_motion_in_place(equations: Records, rate: float) -> None:
    """`find_motion` where the displacements are still those of the last commit."""
    for at in range(len(equations)):
        each = equations[at]
        each.viscous = -each.last_viscous
        each.inertial = -2 * rate * each.last_momentum - each.last_inertial


@inner
def find_loads(equations: Records, progress: Record) -> None:
    """And what they leave out of balance."""
    factor, ground_x, ground_y = progress.factor, progress.ground_x, progress.ground_y
    for at in range(len(equations)):
        each = equations[at]
        each.load = (
            each.held + factor * each.pattern + ground_x * each.ground_x + ground_y * each.ground_y
        )
        each.unbalance = each.load - each.restoring - each.viscous - each.inertial


@inner
def find_unbalance(equations: Records, free: int, progress: Record) -> bool:
    """Whether every free equation is in balance with the loads last found. NaN is not."""
    scale, furthest = progress.force_scale, 0.0
    for at in range(len(equations)):
        each = equations[at]
        each.unbalance = each.load - each.restoring - each.viscous - each.inertial
        scale = greater(scale, each.per_force * greater(abs(each.load), abs(each.restoring)))
        furthest = greater(furthest, abs(each.displacement) * each.per_displacement)
    progress.trial_force_scale = scale
    allowed = progress.tolerance * scale
    for at in range(free):
        each = equations[at]
        excess = abs(each.unbalance) - each.rounding * furthest
        if not excess * each.per_force <= allowed:
            return False
    return True
