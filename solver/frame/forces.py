"""The forces at trial displacements, and what they leave out of balance.

Time is stepped by Newmark's average acceleration rule, written in momenta and forces so that an
equation with no mass needs no care: v = 2 du / dt - v0, and M a = 2 (M v - M v0) / dt - M a0.
"""

from solver.arrays import Floats, Record, Records
from solver.frame.kernel_state import (
    DISPLACEMENTS,
    ELONGATION,
    MOMENTA,
    RESTORING,
    ROTATION_I,
    ROTATION_J,
    SWAY,
    VELOCITIES,
    VISCOUS,
    Structure,
    four_equations,
)
from solver.frame.skyline import transposed_product
from solver.frame.sparse import multiply
from solver.jit import greater, greatest, inline, inner, lean_kernel, total
from solver.numba_extensions import call_address, load, quad, store


@inner
def set_span_loads(members: Records, basics: Records, load_factor: float) -> None:
    for at in range(len(members)):
        held, pattern, basic = members[at].held, members[at].pattern, basics[at]
        basic.fixed_i = held.moment_i + load_factor * pattern.moment_i
        basic.fixed_j = held.moment_j + load_factor * pattern.moment_j
        basic.span_tension_i = held.tension_i + load_factor * pattern.tension_i
        basic.span_tension_j = held.tension_j + load_factor * pattern.tension_j
        basic.span_shear_i = held.shear_i + load_factor * pattern.shear_i
        basic.span_shear_j = held.shear_j + load_factor * pattern.shear_j


@inline
def _deform(member: Record, basic: Record, displacements: Floats) -> None:
    at, matrix = member.equations, member.compatibility
    deformation = (
        load(matrix, 0) * displacements[at[2]]
        + load(matrix, 4) * (displacements[at[3]] - displacements[at[0]])
        + load(matrix, 8) * (displacements[at[4]] - displacements[at[1]])
        + load(matrix, 12) * displacements[at[5]]
    )
    store(member.deformation, 0, deformation)
    basic.elongation = deformation[ELONGATION]
    basic.rotation_i, basic.rotation_j = deformation[ROTATION_I], deformation[ROTATION_J]


@inline
def _add_restoring_forces(member: Record, basic: Record, restoring: Floats) -> None:
    tension = basic.axial + (basic.span_tension_i + basic.span_tension_j) / 2
    sway_stiffness = member.sway_stiffness = member.p_delta * tension
    sway_force = sway_stiffness * member.deformation[SWAY]
    force, matrix = (
        quad(basic.axial, basic.moment_i, basic.moment_j, sway_force),
        member.compatibility,
    )
    store(member.force, 0, force)
    columns = load(matrix, 0), load(matrix, 4), load(matrix, 8), load(matrix, 12)
    at, at_nodes = member.equations, transposed_product(columns, force)
    restoring[at[0]] -= at_nodes[1]
    restoring[at[1]] -= at_nodes[2]
    restoring[at[2]] += at_nodes[0]
    restoring[at[3]] += at_nodes[1]
    restoring[at[4]] += at_nodes[2]
    restoring[at[5]] += at_nodes[3]


@lean_kernel
def try_members(structure: Structure) -> None:
    """Set the restoring forces and the members' tangents at the trial displacements."""
    members, basics = structure.members, structure.basics
    displacements, restoring = structure.equations[DISPLACEMENTS], structure.equations[RESTORING]
    for at in range(len(members)):
        _deform(members[at], basics[at], displacements)
    for at in range(len(structure.groups)):
        group = structure.groups[at]
        call_address(group.try_all, group.states, group.basics, group.count)
    for at in range(0, len(restoring), 4):
        store(restoring, at, 0.0)
    for at in range(len(members)):
        _add_restoring_forces(members[at], basics[at], restoring)


@inner
def find_dynamic_forces(equations: Floats, mass: Records, damping: Records, rate: float) -> None:
    """Set the velocities, and the viscous and inertial forces, at the trial displacements."""
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        each.velocity = rate * each.increment - each.last_velocity
    multiply(mass, equations[VELOCITIES], equations[MOMENTA])
    multiply(damping, equations[VELOCITIES], equations[VISCOUS])
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        each.viscous += each.hinge_viscous
        each.inertial = rate * (each.momentum - each.last_momentum) - each.last_inertial


@inner
def predict_dynamic_forces(equations: Floats, rate: float) -> None:
    """Set the viscous and inertial forces of a step in which nothing moves."""
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        each.viscous = each.hinge_viscous + each.last_hinge_viscous - each.last_viscous
        each.inertial = -2 * rate * each.last_momentum - each.last_inertial


@inner
def find_loads(equations: Floats, state: Record) -> None:
    """Set the loads, and what they leave out of balance."""
    load_factor, ground_x, ground_y = state.load_factor, state.ground_x, state.ground_y
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        ground = ground_x * each.ground_x + ground_y * each.ground_y
        each.load = each.held + load_factor * each.pattern + ground
        each.unbalance = each.is_free * (each.load - each.restoring - each.viscous - each.inertial)


@inner
def find_unbalance(equations: Floats, state: Record) -> bool:
    """Set the unbalance, and say whether it is within the tolerance everywhere. NaN is not."""
    forces = displacements = excess = quad(0, 0, 0, 0)
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        each.unbalance = each.is_free * (each.load - each.restoring - each.viscous - each.inertial)
        forces = max(forces, each.force_weight * max(abs(each.load), abs(each.restoring)))
        displacements = max(displacements, each.displacement_weight * abs(each.displacement))
    state.trial_force_scale = greater(state.force_scale, greatest(forces))
    allowed, furthest = state.tolerance * state.trial_force_scale, greatest(displacements)
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        unbalance = each.force_weight * (abs(each.unbalance) - each.rounding * furthest)
        excess += max(unbalance - allowed, 0.0)
    return total(excess) == 0
