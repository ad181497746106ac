"""Accepts a step: the state, the work done, the readings and their envelopes."""

from numba import uint64

from solver.arrays import Floats, Integers
from solver.frame.floors import read_floors
from solver.frame.kernel_state import (
    COLLAPSED,
    ELONGATION,
    ROTATION_I,
    ROTATION_J,
    RUNNING,
    SWAY,
    Envelopes,
    Instruments,
    Structure,
)
from solver.frame.moving_period import follow_period
from solver.jit import Record, Records, call_address, inline, inner, lean_kernel

_BLOCK = 64


@inner
def _commit_equations(progress: Record, equations: Records) -> None:
    """Work is by the trapezoidal rule, as Newmark's average acceleration implies."""
    added = held = viscous = 0.0
    for at in range(len(equations)):
        each = equations[at]
        move, each.move = each.move, 0.0
        added += ((each.load + each.last_load) / 2 - each.held) * move
        held += each.held * move
        viscous += (each.viscous + each.last_viscous) / 2 * move
        each.last_displacement, each.last_velocity = each.displacement, each.velocity
        each.last_momentum, each.last_load = each.momentum, each.load
        each.last_viscous, each.last_inertial = each.viscous, each.inertial
    progress.input_work += added
    progress.held_work += held
    progress.viscous_work += viscous


@inner
def _work(member: Record, which: int, force: float, deformation: float) -> float:
    move = deformation - member.last_deformation[which]
    work: float = (force + member.last_force[which]) / 2 * move
    member.last_force[which], member.last_deformation[which] = force, deformation
    return work


@inner
def _commit_member(progress: Record, member: Record, basic: Record, reading: Record) -> None:
    # Fixed-end moments are loads: their work is put in, and is no part of the member's own.
    turn_i = basic.rotation_i - member.last_deformation[ROTATION_I]
    turn_j = basic.rotation_j - member.last_deformation[ROTATION_J]
    if progress.has_span_pattern:
        factor = (progress.factor + progress.last_factor) / 2
        pattern = member.pattern
        progress.input_work -= factor * (pattern.moment_i * turn_i + pattern.moment_j * turn_j)
    progress.held_work -= member.held.moment_i * turn_i + member.held.moment_j * turn_j
    member.work += (
        _work(member, ELONGATION, basic.axial, basic.elongation)
        + _work(member, ROTATION_I, basic.moment_i - basic.fixed_i, basic.rotation_i)
        + _work(member, ROTATION_J, basic.moment_j - basic.fixed_j, basic.rotation_j)
    )
    member.sway_work += _work(member, SWAY, member.sway_stiffness * member.sway, member.sway)
    member.travel += abs(basic.plastic_elongation - reading.plastic_elongation)
    member.travel_i += abs(basic.plastic_i - reading.plastic_i)
    member.travel_j += abs(basic.plastic_j - reading.plastic_j)


@inner
def _read_member(member: Record, basic: Record, reading: Record) -> None:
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
def _commit_turning_spring(member: Record, basic: Record, reading: Record) -> None:
    """All its other readings stay 0."""
    member.work += _work(member, ROTATION_I, basic.moment_i, basic.rotation_i)
    member.travel_i += abs(basic.plastic_i - reading.plastic_i)
    reading.moment_i, reading.rotation_i = basic.moment_i, basic.rotation_i
    reading.plastic_i = basic.plastic_i


@inner
def _read_frame(progress: Record, equations: Records, whole: Record, reactions: Floats) -> None:
    free, base_shear = len(equations) - len(reactions), 0.0
    for at in range(len(reactions)):
        support = equations[free + at]
        reactions[at] = support.restoring - support.load
        base_shear -= support.in_base_shear * reactions[at]
    whole.position, whole.load_factor = progress.position, progress.factor
    whole.base_shear = base_shear
    whole.ground_x, whole.ground_y = progress.ground_x, progress.ground_y


@inner
def _read_displacements(equations: Records, terms: Records, displacements: Floats) -> None:
    for at in range(len(displacements)):
        displacements[at] = 0.0
    for at in range(len(terms)):
        term = terms[at]
        displacements[term.reading] += term.weight * equations[term.equation].displacement


@inline
def _is_outside(envelopes: Envelopes, start: int) -> bool:
    """Whether any of a block of readings is. A loop that only looks takes several at once."""
    is_outside = False
    for step in range(_BLOCK):
        at = uint64(start + step)
        value = envelopes.now[at]
        is_outside |= (value > envelopes.highest[at]) | (value < envelopes.lowest[at])
    return is_outside


@inline
def _widen_one(envelopes: Envelopes, at: int, position: float) -> None:
    value = envelopes.now[at]
    if value > envelopes.highest[at]:
        envelopes.highest[at], envelopes.highest_at[at] = value, position
    if value < envelopes.lowest[at]:
        envelopes.lowest[at], envelopes.lowest_at[at] = value, position


@inner
def _widen(envelopes: Envelopes, watched: Integers, position: float) -> None:
    if len(watched):
        for at in range(len(watched)):
            _widen_one(envelopes, uint64(watched[at]), position)
        return
    count = len(envelopes.now)
    for start in range(0, count, _BLOCK):
        if start + _BLOCK <= count and not _is_outside(envelopes, start):
            continue
        for at in range(uint64(start), uint64(min(start + _BLOCK, count))):
            _widen_one(envelopes, at, position)


@lean_kernel
def commit(structure: Structure, instruments: Instruments) -> None:
    progress, equations = structure.progress[0], structure.equations
    for at in range(len(structure.basics)):
        structure.basics[at].position = progress.position
    for at in range(len(structure.batches)):
        batch = structure.batches[at]
        call_address(batch.commit_all, batch.states, batch.basics, batch.count)
    read_floors(progress, equations, instruments.floors)
    follow_period(progress, equations)
    _commit_equations(progress, equations)
    for at in range(len(structure.members)):
        member, basic = structure.members[at], structure.basics[at]
        if basic.collapsed and progress.status == RUNNING:
            progress.status, progress.culprit = COLLAPSED, at
        if member.only_turns:
            _commit_turning_spring(member, basic, instruments.members[at])
        else:
            _commit_member(progress, member, basic, instruments.members[at])
            _read_member(member, basic, instruments.members[at])
    _read_frame(progress, equations, instruments.whole[0], instruments.reactions)
    _read_displacements(equations, instruments.terms, instruments.displacements)
    instruments.whole[0].roof_sway = instruments.displacements[-1]
    _widen(instruments.envelopes, instruments.watched, progress.position)
    progress.peak_input_work = max(progress.peak_input_work, abs(progress.input_work))
    progress.last_position, progress.last_factor = progress.position, progress.factor
    progress.force_scale = progress.trial_force_scale
    progress.commits += 1


@inner
def keep_row(progress: Record, instruments: Instruments) -> None:
    kept, start = instruments.kept, progress.rows * len(instruments.kept)
    for at in range(len(kept)):
        instruments.history[start + at] = instruments.envelopes.now[kept[at]]
    progress.rows += 1
