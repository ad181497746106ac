"""Accepts a step: the state, the work done, the readings and their envelopes."""

from numba import uint64

from solver.arrays import Floats, Integers, Record, Records
from solver.frame.kernel_state import (
    COLLAPSED,
    DISPLACEMENTS,
    GROUND,
    HINGE_VISCOUS,
    IN_BASE_SHEAR,
    INCREMENTS,
    LOADS,
    RESTORING,
    ROTATION_I,
    ROTATION_J,
    RUNNING,
    Envelopes,
    Floors,
    Recorders,
    Structure,
    four_equations,
)
from solver.frame.moving_period import track_window_period
from solver.frame.sparse import multiply
from solver.jit import greatest, inner, lean_kernel, total
from solver.numba_extensions import call_address, load, quad, store


@inner
def _commit_equations(state: Record, equations: Floats) -> None:
    """Work is by the trapezoidal rule, as Newmark's average acceleration implies."""
    added = held = viscous = quad(0, 0, 0, 0)
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        increment, each.increment = each.increment, 0.0
        added += (0.5 * (each.load + each.last_load) - each.held) * increment
        held += each.held * increment
        viscous += 0.5 * (each.viscous + each.last_viscous) * increment
        each.last_displacement, each.last_velocity = each.displacement, each.velocity
        each.last_momentum, each.last_load = each.momentum, each.load
        each.last_viscous, each.last_inertial = each.viscous, each.inertial
        each.last_hinge_viscous, each.hinge_viscous = each.hinge_viscous, 0.0
    state.input_work += total(added)
    state.held_work += total(held)
    state.viscous_work += total(viscous)


@inner
def _add_span_work(state: Record, members: Records) -> None:
    """Fixed-end moments are loads: their work is input, and is no part of the member's own."""
    load_factor = (state.load_factor + state.last_load_factor) / 2
    by_pattern = by_held = 0.0
    for at in range(len(members)):
        member = members[at]
        turn = load(member.deformation, 0) - load(member.last_deformation, 0)
        turn_i, turn_j, pattern, held = (
            turn[ROTATION_I],
            turn[ROTATION_J],
            member.pattern,
            member.held,
        )
        of_pattern = load_factor * (pattern.moment_i * turn_i + pattern.moment_j * turn_j)
        of_held = held.moment_i * turn_i + held.moment_j * turn_j
        store(member.work, 0, load(member.work, 0) - quad(0, of_pattern + of_held, 0, 0))
        by_pattern, by_held = by_pattern + of_pattern, by_held + of_held
    state.input_work -= by_pattern
    state.held_work -= by_held


@inner
def _cancel_hinge_damping(member: Record, basic: Record, rate: float, viscous: Floats) -> None:
    """The damping matrix resists the whole rotation of a member's ends. Take off the part that
    resists its hinges' turning, beta K dp/dt. It lags by a step, so the tangent does not change."""
    per_moment = member.beta * rate / 2
    for at in range(6):
        viscous[member.equations[at]] -= per_moment * (
            member.transformation[ROTATION_I, at] * basic.released_i
            + member.transformation[ROTATION_J, at] * basic.released_j
        )


@inner
def _commit_members(
    state: Record, members: Records, basics: Records, hinge_viscous: Floats
) -> None:
    for at in range(len(members)):
        if basics[at].collapsed and state.status == RUNNING:
            state.status, state.culprit = COLLAPSED, at
        member = members[at]
        if basics[at].released_i != 0 or basics[at].released_j != 0:
            _cancel_hinge_damping(member, basics[at], state.rate, hinge_viscous)
        deformation, force = load(member.deformation, 0), load(member.force, 0)
        change = deformation - load(member.last_deformation, 0)
        work = 0.5 * (force + load(member.last_force, 0)) * change
        store(member.work, 0, load(member.work, 0) + work)
        store(member.last_deformation, 0, deformation)
        store(member.last_force, 0, force)


@inner
def _read_members(members: Records, basics: Records, readings: Records) -> None:
    for at in range(len(members)):
        member, basic, reading = members[at], basics[at], readings[at]
        plastic_change = quad(
            basic.plastic_elongation - reading.plastic_elongation,
            basic.plastic_i - reading.plastic_i,
            basic.plastic_j - reading.plastic_j,
            0,
        )
        store(member.accumulated, 0, load(member.accumulated, 0) + abs(plastic_change))
        shear = (basic.moment_i + basic.moment_j) * member.inverse_length
        reading.axial_i = basic.axial + basic.span_tension_i
        reading.axial_j = basic.axial + basic.span_tension_j
        reading.shear_i = basic.span_shear_i + shear
        reading.shear_j = basic.span_shear_j - shear
        reading.moment_i, reading.moment_j = basic.moment_i, basic.moment_j
        reading.elongation, reading.plastic_elongation = basic.elongation, basic.plastic_elongation
        reading.rotation_i, reading.rotation_j = basic.rotation_i, basic.rotation_j
        reading.plastic_i, reading.plastic_j = basic.plastic_i, basic.plastic_j


@inner
def _read_frame(
    state: Record, equations: Floats, first_support: int, whole: Record, reactions: Floats
) -> None:
    base_shear = 0.0
    for at in range(len(reactions)):
        support = uint64(first_support + at)
        reactions[at] = equations[RESTORING, support] - equations[LOADS, support]
        base_shear -= equations[IN_BASE_SHEAR, support] * reactions[at]
    whole.position, whole.load_factor = state.position, state.load_factor
    whole.base_shear = base_shear
    whole.ground_x, whole.ground_y = state.ground_x, state.ground_y


@inner
def _step_floor(floor: Record, reading: Record, rate: float, ground: Record, ahead: float) -> None:
    """`ground` is as it was a step ago, and `ahead` is its acceleration now."""
    ground_gain = (ground.acceleration + ahead) / rate
    mean_velocity = floor.increment * rate / 2
    if floor.has_mass:
        gain = 2 * (mean_velocity - floor.velocity)
        floor.velocity += gain
        reading.acceleration = rate * (gain + ground_gain) - reading.acceleration
        reading.velocity = floor.velocity + ground.velocity + ground_gain
    else:
        relative = (mean_velocity - floor.velocity) / (floor.half_step + 1 / rate)
        floor.velocity, floor.half_step = mean_velocity, 1 / rate
        reading.acceleration = relative + ground.acceleration
        reading.velocity = mean_velocity + ground.velocity + ground_gain / 2


@inner
def _read_floors(state: Record, equations: Floats, floors: Floors) -> None:
    """The floors' absolute velocities and accelerations in X, from the step's increments.

    A floor's motion is that of its centre of mass, found by the integrator's own rule. That rule
    oscillates from step to step where there is no mass, so a floor with none takes differences.
    """
    states, readings, ground = floors.states, floors.readings, floors.readings[0]
    if state.control != GROUND:
        for at in range(len(states)):
            states[at].velocity = readings[at].velocity = readings[at].acceleration = 0.0
    elif state.rate == 0:  # at the start the ground is still, and the floors move as they did
        for at in range(len(states)):
            readings[at].velocity = states[at].velocity
    else:
        for at in range(len(floors.terms)):
            term = floors.terms[at]
            states[term.floor].increment += term.weight * equations[INCREMENTS, term.equation]
        for at in range(1, len(states)):
            _step_floor(states[at], readings[at], state.rate, ground, state.ground_x)
            states[at].increment = 0.0
        ground.velocity += (ground.acceleration + state.ground_x) / state.rate
    ground.acceleration = state.ground_x


@inner
def _widen_envelopes(envelopes: Envelopes, count: int, position: float) -> None:
    """Of the first `count` readings. Few steps set a new extreme, so four are tested at once."""
    now, highest, lowest, highest_at, lowest_at = envelopes
    for start in range(0, count, 4):
        values = load(now, start)
        if greatest(max(values - load(highest, start), load(lowest, start) - values)) <= 0:
            continue
        for step in range(4):
            at = uint64(start + step)
            if now[at] > highest[at]:
                highest[at], highest_at[at] = now[at], position
            if now[at] < lowest[at]:
                lowest[at], lowest_at[at] = now[at], position


@lean_kernel
def commit(structure: Structure, recorders: Recorders) -> None:
    state, equations, position = (
        structure.state[0],
        structure.equations,
        structure.state[0].position,
    )
    for at in range(len(structure.basics)):
        structure.basics[at].position = position
    for at in range(len(structure.groups)):
        group = structure.groups[at]
        call_address(group.commit_all, group.states, group.basics, group.count)
    multiply(recorders.sums, equations[DISPLACEMENTS], recorders.displacements)
    count = len(recorders.displacements)
    if not recorders.drifts_only:
        count, whole = len(recorders.envelopes.now), recorders.whole[0]
        _read_floors(state, equations, recorders.floors)
        _read_members(structure.members, structure.basics, recorders.members)
        _read_frame(state, equations, recorders.first_support, whole, recorders.reactions)
        whole.roof_sway = recorders.displacements[0]
    _widen_envelopes(recorders.envelopes, count, position)
    track_window_period(state, equations)
    _commit_equations(state, equations)
    if state.has_span_loads:
        _add_span_work(state, structure.members)
    _commit_members(state, structure.members, structure.basics, equations[HINGE_VISCOUS])
    state.peak_input_work = max(state.peak_input_work, abs(state.input_work))
    state.last_position, state.last_load_factor = position, state.load_factor
    state.force_scale = state.trial_force_scale
    state.commits += 1


@inner
def keep_row(state: Record, kept: Integers, now: Floats, history: Floats) -> None:
    """Add a row to the histories."""
    start = state.rows * len(kept)
    for at in range(len(kept)):
        history[start + at] = now[kept[at]]
    state.rows += 1
