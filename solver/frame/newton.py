"""Finds the equilibrium of one step: Newton's method, with a line search."""

import math

from solver.arrays import Floats
from solver.frame.forces import (
    find_loads,
    find_motion,
    find_motion_in_place,
    find_unbalance,
    try_members,
)
from solver.frame.kernel_state import DISPLACEMENT, GROUND, Algebra, Structure
from solver.frame.skyline import solve
from solver.frame.tangent import assemble, refactor
from solver.jit import Record, Records, inner, stage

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
