"""Keeps the stiffness matrix and its factor up to date, redoing only what has changed."""

from numba import int64

from solver.arrays import Floats
from solver.frame.kernel_state import ELONGATION, ROTATION_I, ROTATION_J, SWAY, Algebra, Structure
from solver.frame.skyline import Factor, Matrices, factorize, place, soft_pivots
from solver.jit import Record, Records, inner

_EIGENVALUE_TOLERANCE = 1e-7
_VANISHING_EIGENVALUE = 1e-10  # a period of 7 days


@inner
def _has_changed(member: Record, basic: Record) -> bool:
    held = member.assembled
    return bool(
        (held.ii != basic.tangent_ii)
        | (held.jj != basic.tangent_jj)
        | (held.ij != basic.tangent_ij)
        | (held.axial != basic.tangent_axial)
    )


@inner
def _add_change(member: Record, basic: Record, rows: Records, stiffness: Floats) -> None:
    """Add the difference between a member's tangent and what the matrix holds of it."""
    held, shape = member.assembled, member.shape
    axial, sway = basic.tangent_axial - held.axial, member.sway_stiffness - held.sway
    ii, ij, jj = basic.tangent_ii - held.ii, basic.tangent_ij - held.ij, basic.tangent_jj - held.jj
    for moved in range(6):
        row = member.equations[moved]
        if row >= len(rows):
            continue
        force, shear = axial * shape[ELONGATION, moved], sway * shape[SWAY, moved]
        moment_i = ii * shape[ROTATION_I, moved] + ij * shape[ROTATION_J, moved]
        moment_j = ij * shape[ROTATION_I, moved] + jj * shape[ROTATION_J, moved]
        for loaded in range(6):
            column = member.equations[loaded]
            if column <= row:
                stiffness[place(rows[row].origin, column)] += (
                    force * shape[ELONGATION, loaded]
                    + moment_i * shape[ROTATION_I, loaded]
                    + moment_j * shape[ROTATION_J, loaded]
                    + shear * shape[SWAY, loaded]
                )


@inner
def assemble(structure: Structure, algebra: Algebra, with_sway: bool) -> None:
    """Axial forces change at every step, but seldom enough to matter: hence `with_sway`."""
    progress = structure.progress[0]
    for at in range(len(structure.members)):
        member, basic = structure.members[at], structure.basics[at]
        changed = _has_changed(member, basic)
        if changed or (with_sway and member.sway_stiffness != member.assembled.sway):
            _add_change(member, basic, algebra.factor.rows, algebra.matrices.stiffness)
            held = member.assembled
            held.axial, held.sway = basic.tangent_axial, member.sway_stiffness
            held.ii, held.ij, held.jj = basic.tangent_ii, basic.tangent_ij, basic.tangent_jj
            progress.stale_from = min(progress.stale_from, member.first_equation)
            progress.tangent_changed |= changed


@inner
def copy_with_sway(structure: Structure, algebra: Algebra, copy: Floats) -> None:
    """The stiffness at the present axial forces. The matrix that the steps use stays as it is."""
    for at in range(len(copy)):
        copy[at] = algebra.matrices.stiffness[at]
    for at in range(len(structure.members)):
        member = structure.members[at]
        if member.sway_stiffness != member.assembled.sway:
            _add_change(member, structure.basics[at], algebra.factor.rows, copy)


@inner
def forget_stiffness(members: Records, stiffness: Floats) -> None:
    """Start afresh, with none of the rounding that adding differences leaves."""
    for at in range(len(stiffness)):
        stiffness[at] = 0.0
    for at in range(len(members)):
        held = members[at].assembled
        held.axial = held.ii = held.ij = held.jj = held.sway = 0.0


@inner
def refactor(progress: Record, matrices: Matrices, factor: Factor) -> None:
    """Bring the factor of the effective stiffness, K + 2 C / dt + 4 M / dt^2, up to date."""
    start = progress.stale_from if progress.rate == progress.factored_rate else 0
    if start < len(factor.rows):
        factorize(matrices, progress.rate, progress.rate * progress.rate, factor, start)
        progress.stale_from, progress.factored_rate = len(factor.rows), progress.rate
        progress.soft_pivots = soft_pivots(factor)[0]


@inner
def lower_eigenvalue(progress: Record, matrices: Matrices, spare: Factor) -> None:
    """Bring the lowest eigenvalue so far down to the tangent's, if that is lower.

    K - s M has only positive pivots exactly when s is below every eigenvalue (Sturm), so most
    calls take one factoring. The others bisect.
    """
    low, high = 0.0, progress.lowest_eigenvalue
    shift = high * (1 - _EIGENVALUE_TOLERANCE)
    while high > _VANISHING_EIGENVALUE and high - low > 2 * _EIGENVALUE_TOLERANCE * high:
        factorize(matrices, 0.0, -shift, spare, int64(0))
        if soft_pivots(spare)[0]:
            high = shift
        else:
            low = shift
        shift = (low + high) / 2
    progress.lowest_eigenvalue = high if high > _VANISHING_EIGENVALUE else 0.0
