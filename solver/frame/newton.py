"""Finds the equilibrium of one step: Newton's method, with a line search."""

import math

from numba import uint64

from solver.arrays import Floats
from solver.frame.kernel_state import (
    DISPLACEMENT,
    ELONGATION,
    GROUND,
    ROTATION_I,
    ROTATION_J,
    SWAY,
    Algebra,
    Structure,
)
from solver.frame.skyline import solve
from solver.frame.tangent import assemble, refactor
from solver.jit import Record, Records, call_address, greater, inner, lean_kernel, stage

# The forces at trial displacements, and what they leave out of balance.
#
# Time is stepped by Newmark's average acceleration rule, written in momenta and forces so that an
# equation with no mass needs no care: v = 2 du / dt - v0, and M a = 2 (M v - M v0) / dt - M a0.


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


MAX_ITERATIONS = 40
_MAX_SEARCHES = 60
_SEARCH_TOLERANCE = 0.3  # of the slope at the start of the line
_STALE_SWAY_ITERATIONS = 4
_MAX_RELAXATIONS = 600
_FIRST_VISCOSITY = 0.1


@inner
def _find_direction(progress: Record, equations: Records, algebra: Algebra) -> None:
    direction, per_load = algebra.direction, algebra.per_load
    by_displacement = progress.drive == DISPLACEMENT
    for at in range(len(direction)):
        direction[at] = equations[at].unbalance
    solve(algebra.factor, direction, not by_displacement)
    if not by_displacement:
        return
    # Batoz and Dhatt: add as much load as brings the control to its place.
    for at in range(len(direction)):
        per_load[at] = equations[at].pattern
    solve(algebra.factor, per_load, not by_displacement)
    gap, reach = progress.origin + progress.position, 0.0
    for at in range(len(direction)):
        gap -= equations[at].control * (equations[at].displacement + direction[at])
        reach += equations[at].control * per_load[at]
    progress.factor_change = gap / reach
    for at in range(len(direction)):
        direction[at] += progress.factor_change * per_load[at]


@inner
def _slope(equations: Records, direction: Floats) -> float:
    """How fast the energy falls along the direction."""
    total = 0.0
    for at in range(len(direction)):
        total += direction[at] * equations[at].unbalance
    return total


@inner
def _move(structure: Structure, direction: Floats, distance: float) -> bool:
    """Go along the direction, and say whether the frame is then in balance."""
    progress, equations = structure.progress[0], structure.equations
    for at in range(len(direction)):
        each = equations[at]
        each.move += distance * direction[at]
        each.displacement = each.last_displacement + each.move
    if progress.drive == DISPLACEMENT:
        progress.factor += distance * progress.factor_change
        find_loads(equations, progress)
    try_members(structure)
    if progress.drive == GROUND:
        find_motion(equations, structure.couplings, progress.rate)
    return find_unbalance(equations, len(direction), progress)


@inner
def _search(structure: Structure, direction: Floats, start_slope: float, whole: bool) -> bool:
    """Take the whole step or, if that overshoots, find the lowest energy along it (Illinois)."""
    near, near_slope, far, far_slope = 0.0, start_slope, 1.0, 0.0
    place, target, last_side = 0.0, 1.0, 0
    for _ in range(_MAX_SEARCHES):
        if _move(structure, direction, target - place):
            return True
        place, slope = target, _slope(structure.equations, direction)
        if whole or not start_slope > 0 or not abs(slope) > _SEARCH_TOLERANCE * start_slope:
            break
        if slope < 0:
            near_slope *= 0.5 if last_side < 0 else 1.0
            far, far_slope, last_side = place, slope, -1
        elif last_side == 0:
            break
        else:
            far_slope *= 0.5 if last_side > 0 else 1.0
            near, near_slope, last_side = place, slope, 1
        target = near + (far - near) * near_slope / (near_slope - far_slope)
    return False


@inner
def _size_of_unbalance(equations: Records, free: int) -> float:
    total = 0.0
    for at in range(free):
        total += (equations[at].unbalance * equations[at].per_force) ** 2
    return total


@stage
def find_equilibrium(structure: Structure, algebra: Algebra, relaxed: bool) -> bool:
    """From the last commit to `progress.position`. False leaves a trial that must be undone.

    Past a peak of load, Newton's method can circle among the hinges that might unload. `relaxed`
    lets the frame creep to rest instead: a share of the initial stiffness is added to the tangent,
    and falls as the unbalance does. It changes the way to equilibrium, never the test of it.
    """
    progress, equations, free = structure.progress[0], structure.equations, len(algebra.direction)
    if progress.drive == GROUND:
        find_motion_in_place(equations, progress.rate)
    else:
        progress.rate = _FIRST_VISCOSITY if relaxed else 0.0
    find_loads(equations, progress)
    last_size = math.inf
    for iteration in range(_MAX_RELAXATIONS if relaxed else MAX_ITERATIONS):
        progress.iterations += 1
        assemble(structure, algebra, iteration >= _STALE_SWAY_ITERATIONS)
        refactor(progress, algebra.matrices, algebra.factor)
        progress.met_soft_pivot |= progress.soft_pivots > 0
        _find_direction(progress, equations, algebra)
        slope = _slope(equations, algebra.direction)
        if not math.isfinite(slope):
            return False
        # Only the whole of the first move puts the control in its place.
        whole = relaxed or (progress.drive == DISPLACEMENT and iteration == 0)
        if _search(structure, algebra.direction, slope, whole):
            return True
        size = _size_of_unbalance(equations, free)
        if not math.isfinite(size):
            return False
        if relaxed:
            progress.rate = min(progress.rate * (0.7 if size < 1.5 * last_size else 4.0), 1.0)
            last_size = size
    return False
