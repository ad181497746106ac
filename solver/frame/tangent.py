"""Keeps the stiffness matrix and its factor up to date, redoing only what has changed."""

from numba import int64

from solver.arrays import Floats, Record, Records
from solver.frame.kernel_state import (
    ELONGATION,
    ROTATION_I,
    ROTATION_J,
    SWAY,
    LinearSystem,
    Structure,
)
from solver.frame.skyline import Factor, Matrices, factorize, negative_pivots, place
from solver.jit import inner

_EIGENVALUE_TOLERANCE = 1e-7
_VANISHING_EIGENVALUE = 1e-10  # a period of 7 days


@inner
def _has_changed(member: Record, basic: Record) -> bool:
    assembled = member.assembled
    return bool(
        (assembled.ii != basic.tangent_ii)
        | (assembled.jj != basic.tangent_jj)
        | (assembled.ij != basic.tangent_ij)
        | (assembled.axial != basic.tangent_axial)
    )


@inner
def _add_change(member: Record, basic: Record, rows: Records, stiffness: Floats) -> None:
    """Add the difference between a member's tangent and what the matrix holds of it."""
    assembled, matrix = member.assembled, member.transformation
    axial, sway = basic.tangent_axial - assembled.axial, member.sway_stiffness - assembled.sway
    ii, ij, jj = (
        basic.tangent_ii - assembled.ii,
        basic.tangent_ij - assembled.ij,
        basic.tangent_jj - assembled.jj,
    )
    for moved in range(6):
        row = member.equations[moved]
        if row >= len(rows):
            continue
        force, shear = axial * matrix[ELONGATION, moved], sway * matrix[SWAY, moved]
        moment_i = ii * matrix[ROTATION_I, moved] + ij * matrix[ROTATION_J, moved]
        moment_j = ij * matrix[ROTATION_I, moved] + jj * matrix[ROTATION_J, moved]
        for loaded in range(6):
            column = member.equations[loaded]
            if column <= row:
                stiffness[place(rows[row].origin, column)] += (
                    force * matrix[ELONGATION, loaded]
                    + moment_i * matrix[ROTATION_I, loaded]
                    + moment_j * matrix[ROTATION_J, loaded]
                    + shear * matrix[SWAY, loaded]
                )


@inner
def assemble(structure: Structure, system: LinearSystem, with_sway: bool) -> None:
    """Bring the stiffness matrix up to date with the members' tangents.

    The P-delta stiffness changes at every step, but seldom by enough to slow Newton's method. So a
    change in it alone is taken only `with_sway`.
    """
    state = structure.state[0]
    for at in range(len(structure.members)):
        member, basic = structure.members[at], structure.basics[at]
        changed = _has_changed(member, basic)
        if changed or (with_sway and member.sway_stiffness != member.assembled.sway):
            _add_change(member, basic, system.factor.rows, system.matrices.stiffness)
            assembled = member.assembled
            assembled.axial, assembled.sway = basic.tangent_axial, member.sway_stiffness
            assembled.ii, assembled.ij, assembled.jj = (
                basic.tangent_ii,
                basic.tangent_ij,
                basic.tangent_jj,
            )
            state.stale_from = min(state.stale_from, member.first_equation)
            state.tangent_changed |= changed


@inner
def copy_with_sway(structure: Structure, system: LinearSystem, copy: Floats) -> None:
    """The stiffness at the present axial forces. The matrix that the steps use stays as it is."""
    for at in range(len(copy)):
        copy[at] = system.matrices.stiffness[at]
    for at in range(len(structure.members)):
        member = structure.members[at]
        if member.sway_stiffness != member.assembled.sway:
            _add_change(member, structure.basics[at], system.factor.rows, copy)


@inner
def clear_stiffness(members: Records, stiffness: Floats) -> None:
    """Have the matrix assembled anew, without the rounding left by adding differences."""
    for at in range(len(stiffness)):
        stiffness[at] = 0.0
    for at in range(len(members)):
        assembled = members[at].assembled
        assembled.axial = assembled.ii = assembled.ij = assembled.jj = assembled.sway = 0.0


@inner
def refactor(state: Record, matrices: Matrices, factor: Factor) -> None:
    """Bring the factor of the effective stiffness, K + 2 C / dt + 4 M / dt^2, up to date."""
    start = state.stale_from if state.rate == state.factored_rate else 0
    if start < len(factor.rows):
        factorize(matrices, state.rate, state.rate * state.rate, factor, start)
        state.stale_from, state.factored_rate = len(factor.rows), state.rate
        state.negative_pivots = negative_pivots(factor)[0]


@inner
def lower_eigenvalue(state: Record, matrices: Matrices, factor: Factor) -> None:
    """Lower `state.lowest_eigenvalue` to the tangent's first eigenvalue, if that is less.

    K - s M has only positive pivots exactly when s is below every eigenvalue (Sturm), so most
    calls take one factoring. The others bisect.
    """
    low, high = 0.0, state.lowest_eigenvalue
    shift = high * (1 - _EIGENVALUE_TOLERANCE)
    while high > _VANISHING_EIGENVALUE and high - low > 2 * _EIGENVALUE_TOLERANCE * high:
        factorize(matrices, 0.0, -shift, factor, int64(0))
        if negative_pivots(factor)[0]:
            high = shift
        else:
            low = shift
        shift = (low + high) / 2
    state.lowest_eigenvalue = high if high > _VANISHING_EIGENVALUE else 0.0
