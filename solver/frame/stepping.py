"""Takes the steps of an analysis. One that finds no equilibrium is undone and taken in halves."""

from numba import boolean

from solver.arrays import TIE, Floats, Record, Records
from solver.frame.commit import commit, keep_row
from solver.frame.forces import set_span_loads, try_members
from solver.frame.kernel_state import (
    COLLAPSED,
    DISPLACEMENT,
    GROUND,
    LOAD,
    NOT_CONVERGED,
    RUNNING,
    UNSTABLE,
    GroundAcceleration,
    LinearSystem,
    Recorders,
    Structure,
    four_equations,
)
from solver.frame.newton import find_equilibrium
from solver.frame.skyline import negative_pivots
from solver.frame.tangent import (
    assemble,
    clear_stiffness,
    copy_with_sway,
    lower_eigenvalue,
    refactor,
)
from solver.jit import greatest, inline, inner, lean_kernel, stage
from solver.numba_extensions import Quad, load, quad

PARTS = 2**16
"""A step is cut into at most this many parts."""
_RELAXED_PARTS = PARTS // 8


@inner
def _acceleration_at(ground: GroundAcceleration, time: float) -> float:
    place = (time - ground.start) / ground.dt
    last = len(ground.values) - 1
    if not -1e-6 <= place <= last + 1e-6:
        return 0.0
    before = min(int(place), last - 1)
    start, end = ground.values[before], ground.values[before + 1]
    return float(start + (end - start) * (place - before))


@inner
def _collapsed_member(members: Records, basics: Records) -> int:
    """A member that reports its own collapse, or the one furthest past a limit, or -1."""
    shares = quad(0, 0, 0, 0)
    for at in range(len(members)):
        if basics[at].collapsed:
            return at
        shares = max(shares, _shares_of_limits(members[at]))
    furthest = greatest(shares)
    if furthest > 1:
        for at in range(len(members)):
            if greatest(_shares_of_limits(members[at])) >= furthest * (1 - TIE):
                return at
    return -1


@inline
def _shares_of_limits(member: Record) -> Quad:
    return abs(load(member.deformation, 0)) * load(member.inverse_limit, 0)


@inner
def _worst_equation(equations: Floats) -> int:
    worst, largest = 0, 0.0
    for start in range(0, equations.shape[1], 4):
        each = four_equations(equations, start)
        sizes = abs(each.unbalance) * each.force_weight
        for at in range(4):
            if sizes[at] > largest:
                worst, largest = start + at, sizes[at]
    return worst


@inner
def _is_losing_strength(members: Records) -> bool:
    """Whether the tangent that was last assembled has a member on a falling branch."""
    for at in range(len(members)):
        tangent = members[at].assembled
        if tangent.axial < 0 or tangent.ii < 0 or tangent.jj < 0:
            return True
    return False


@stage
def _attempt(structure: Structure, system: LinearSystem, size: int) -> int:
    """Try to reach `state.position`. Give the status that would follow, and set `state.culprit`."""
    state = structure.state[0]
    if state.has_span_pattern:
        set_span_loads(structure.members, structure.basics, state.load_factor)
        try_members(structure)
    relaxed = state.control == DISPLACEMENT and size <= _RELAXED_PARTS
    state.met_negative_pivot = 0
    balanced = find_equilibrium(structure, system, relaxed)
    if balanced and state.control != GROUND:
        state.rate = 0.0
        assemble(structure, system, boolean(True))
        refactor(state, system.matrices, system.factor)
    # A converged state may be unstable. Displacement control permits one negative pivot. Members
    # that are losing strength give negative pivots too, and only load control cannot follow them.
    is_unstable = state.negative_pivots > (state.control == DISPLACEMENT) and not relaxed
    if is_unstable and (state.control == LOAD or not _is_losing_strength(structure.members)):
        state.culprit = negative_pivots(system.factor)[1]
        return UNSTABLE
    if not balanced:
        state.culprit = _worst_equation(structure.equations)
        return UNSTABLE if state.control == LOAD and state.met_negative_pivot else NOT_CONVERGED
    state.culprit = _collapsed_member(structure.members, structure.basics)
    return RUNNING if state.culprit < 0 else COLLAPSED


@stage
def _undo(structure: Structure, system: LinearSystem) -> None:
    state = structure.state[0]
    state.position, state.load_factor = state.last_position, state.last_load_factor
    for at in range(0, structure.equations.shape[1], 4):
        each = four_equations(structure.equations, at)
        each.displacement, each.increment = each.last_displacement, 0.0
    set_span_loads(structure.members, structure.basics, state.load_factor)
    try_members(structure)
    clear_stiffness(structure.members, system.matrices.stiffness)


@inner
def _set_target(
    state: Record, position: float, length: float, x: GroundAcceleration, y: GroundAcceleration
) -> None:
    state.position = position
    if state.control == LOAD:
        state.load_factor = position
    elif state.control == GROUND:
        state.rate = 2 / length
        state.ground_x = _acceleration_at(x, position)
        state.ground_y = _acceleration_at(y, position)


@stage
def _track_period(structure: Structure, system: LinearSystem, eigen_system: LinearSystem) -> None:
    state = structure.state[0]
    # numba would compile the callee a second time for a literal False.
    assemble(structure, system, boolean(False))
    if state.tangent_changed:
        copy_with_sway(structure, system, eigen_system.matrices.stiffness)
        lower_eigenvalue(state, eigen_system.matrices, eigen_system.factor)
        state.tangent_changed = 0


@lean_kernel
def advance(
    structure: Structure,
    system: LinearSystem,
    recorders: Recorders,
    eigen_system: LinearSystem,
    x: GroundAcceleration,
    y: GroundAcceleration,
    until: int,
) -> None:
    """Go on until this many steps are done, or `state.status` says why not."""
    state = structure.state[0]
    done, size = 0, PARTS
    while state.steps_done < until and state.status == RUNNING:
        start = state.steps_done * state.step
        is_last = state.steps_done == state.steps - 1
        length = state.total - start if is_last else state.step
        _set_target(state, start + length * ((done + size) / PARTS), length * (size / PARTS), x, y)
        status = _attempt(structure, system, size)
        # Under load control, a step that collapses is also halved, to find the collapse load.
        is_final = status == COLLAPSED and (state.control != LOAD or size == 1)
        if status != RUNNING and not is_final:
            _undo(structure, system)
            state.status = status if size == 1 else RUNNING
            state.cuts += 1
            size //= 2
            continue
        state.status = status
        commit(structure, recorders)
        state.most_negative_pivots = max(state.most_negative_pivots, state.negative_pivots)
        if state.lowest_eigenvalue > 0:
            _track_period(structure, system, eigen_system)
        done += size
        if done == PARTS:
            done, size = 0, PARTS
            state.steps_done += 1
            if state.steps_done % state.steps_per_row == 0:
                keep_row(state, recorders.kept, recorders.envelopes.now, recorders.history)
        elif done % (2 * size) == 0:
            size *= 2
