"""Takes the steps of an analysis. One that finds no equilibrium is undone and taken in halves."""

from numba import boolean

from solver.frame.commit import commit, keep_row
from solver.frame.kernel_state import (
    COLLAPSED,
    DISPLACEMENT,
    GROUND,
    LOAD,
    NOT_CONVERGED,
    RUNNING,
    UNSTABLE,
    Algebra,
    Instruments,
    Shaking,
    Structure,
)
from solver.frame.newton import find_equilibrium, place_span_loads, try_members
from solver.frame.skyline import soft_pivots
from solver.frame.tangent import (
    assemble,
    copy_with_sway,
    forget_stiffness,
    lower_eigenvalue,
    refactor,
)
from solver.jit import Record, Records, greater, inner, lean_kernel, stage

PARTS = 2**16
"""No step is cut finer than this."""
_RELAXED_PARTS = PARTS // 8
COLLAPSE_ROTATION = 1.0
"""Radians between a member's end and its chord. A joint can spin without any drift."""


@inner
def ground_acceleration(shaking: Shaking, time: float) -> float:
    place = (time - shaking.start) / shaking.dt
    last = len(shaking.acceleration) - 1
    if not -1e-6 <= place <= last + 1e-6:
        return 0.0
    before = min(int(place), last - 1)
    start, end = shaking.acceleration[before], shaking.acceleration[before + 1]
    return float(start + (end - start) * (place - before))


@inner
def _collapsed_member(members: Records, basics: Records, drift: float) -> int:
    """A member that reports its own collapse, or the one furthest past a limit, or -1."""
    worst, furthest, per_drift = -1, 1.0, 1 / drift
    for at in range(len(members)):
        member, basic = members[at], basics[at]
        if basic.collapsed:
            return at
        moved = greater(abs(member.sway), abs(basic.elongation)) * member.inverse_reach * per_drift
        turned = greater(abs(basic.rotation_i), abs(basic.rotation_j))
        share = greater(moved, turned / COLLAPSE_ROTATION)
        if share > furthest:
            worst, furthest = at, share
    return worst


@inner
def _worst_equation(equations: Records, free: int) -> int:
    worst, largest = 0, 0.0
    for at in range(free):
        size = abs(equations[at].unbalance) * equations[at].per_force
        if size > largest:
            worst, largest = at, size
    return worst


@inner
def _is_losing_strength(members: Records) -> bool:
    """Whether the tangent that was last assembled has a member on a falling branch."""
    for at in range(len(members)):
        held = members[at].assembled
        if held.axial < 0 or held.ii < 0 or held.jj < 0:
            return True
    return False


@stage
def _attempt(structure: Structure, algebra: Algebra, size: int) -> int:
    """What accepting a trial at `progress.position` would mean, and who is to blame."""
    progress = structure.progress[0]
    if progress.has_span_pattern:
        place_span_loads(structure.members, structure.basics, progress.factor)
        try_members(structure)
    relaxed = progress.drive == DISPLACEMENT and size <= _RELAXED_PARTS
    progress.met_soft_pivot = 0
    balanced = find_equilibrium(structure, algebra, relaxed)
    if balanced and progress.drive != GROUND:
        progress.rate = 0.0
        assemble(structure, algebra, boolean(True))
        refactor(progress, algebra.matrices, algebra.factor)
    # Equilibrium can hold where the least push would end it. A held displacement mends one way.
    # Members that are losing strength soften pivots too, and only a held load cannot follow them.
    is_soft = progress.soft_pivots > (progress.drive == DISPLACEMENT) and not relaxed
    if is_soft and (progress.drive == LOAD or not _is_losing_strength(structure.members)):
        progress.culprit = soft_pivots(algebra.factor)[1]
        return UNSTABLE
    if not balanced:
        progress.culprit = _worst_equation(structure.equations, len(algebra.direction))
        return UNSTABLE if progress.drive == LOAD and progress.met_soft_pivot else NOT_CONVERGED
    progress.culprit = _collapsed_member(
        structure.members, structure.basics, progress.collapse_drift
    )
    return RUNNING if progress.culprit < 0 else COLLAPSED


@stage
def _undo(structure: Structure, algebra: Algebra) -> None:
    progress = structure.progress[0]
    progress.position, progress.factor = progress.last_position, progress.last_factor
    for at in range(len(structure.equations)):
        each = structure.equations[at]
        each.displacement, each.move = each.last_displacement, 0.0
    place_span_loads(structure.members, structure.basics, progress.factor)
    try_members(structure)
    forget_stiffness(structure.members, algebra.matrices.stiffness)


@inner
def _aim(progress: Record, position: float, length: float, x: Shaking, y: Shaking) -> None:
    progress.position = position
    if progress.drive == LOAD:
        progress.factor = position
    elif progress.drive == GROUND:
        progress.rate = 2 / length
        progress.ground_x = ground_acceleration(x, position)
        progress.ground_y = ground_acceleration(y, position)


@stage
def _track_period(structure: Structure, algebra: Algebra, spare: Algebra) -> None:
    progress = structure.progress[0]
    # A bare constant would have numba compile the callee again for it.
    assemble(structure, algebra, boolean(False))
    if progress.tangent_changed:
        copy_with_sway(structure, algebra, spare.matrices.stiffness)
        lower_eigenvalue(progress, spare.matrices, spare.factor)
        progress.tangent_changed = 0


@lean_kernel
def advance(
    structure: Structure,
    algebra: Algebra,
    instruments: Instruments,
    spare: Algebra,
    x: Shaking,
    y: Shaking,
    until: int,
) -> None:
    """Go on until this many steps are done, or `progress.status` says why not."""
    progress = structure.progress[0]
    done, size = 0, PARTS
    while progress.steps_done < until and progress.status == RUNNING:
        start = progress.steps_done * progress.step
        is_last = progress.steps_done == progress.steps - 1
        length = progress.total - start if is_last else progress.step
        _aim(progress, start + length * ((done + size) / PARTS), length * (size / PARTS), x, y)
        status = _attempt(structure, algebra, size)
        # Under load control a collapse is cut down too, to find the load that causes it.
        stands = status == COLLAPSED and (progress.drive != LOAD or size == 1)
        if status != RUNNING and not stands:
            _undo(structure, algebra)
            progress.status = status if size == 1 else RUNNING
            progress.cuts += 1
            size //= 2
            continue
        progress.status = status
        commit(structure, instruments)
        progress.most_soft_pivots = max(progress.most_soft_pivots, progress.soft_pivots)
        if progress.lowest_eigenvalue > 0:
            _track_period(structure, algebra, spare)
        done += size
        if done == PARTS:
            done, size = 0, PARTS
            progress.steps_done += 1
            if progress.steps_done % progress.steps_per_row == 0:
                keep_row(progress, instruments)
        elif done % (2 * size) == 0:
            size *= 2
