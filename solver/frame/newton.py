"""Finds the equilibrium of one step: Newton's method, with a line search."""

import math

from solver.arrays import Floats, Record
from solver.frame.forces import (
    find_dynamic_forces,
    find_loads,
    find_unbalance,
    predict_dynamic_forces,
    try_members,
)
from solver.frame.kernel_state import DISPLACEMENT, GROUND, LinearSystem, Structure, four_equations
from solver.frame.skyline import Factor, solve
from solver.frame.tangent import assemble, refactor
from solver.jit import inner, stage, total
from solver.numba_extensions import load, quad, store

MAX_ITERATIONS = 40
_MAX_SEARCHES = 60
_SEARCH_TOLERANCE = 0.3  # of the slope at the start of the line
_STALE_SWAY_ITERATIONS = 4  # after these, the P-delta stiffness is renewed in every iteration
_MAX_RELAXATIONS = 600
_FIRST_VISCOSITY = 0.1


@inner
def _find_direction(
    state: Record, equations: Floats, factor: Factor, direction: Floats, per_load: Floats
) -> None:
    by_displacement = state.control == DISPLACEMENT
    for at in range(0, len(direction), 4):
        store(direction, at, four_equations(equations, at).unbalance)
    solve(factor, direction, not by_displacement)
    if not by_displacement:
        return
    # Batoz and Dhatt (1979): add as much load as brings the controlled displacement to its target.
    for at in range(0, len(direction), 4):
        each = four_equations(equations, at)
        store(per_load, at, each.is_free * each.pattern)
    solve(factor, per_load, not by_displacement)
    reached = flexibility = quad(0, 0, 0, 0)
    for at in range(0, len(direction), 4):
        each = four_equations(equations, at)
        reached += each.control * (each.displacement + load(direction, at))
        flexibility += each.control * load(per_load, at)
    change = (state.origin + state.position - total(reached)) / total(flexibility)
    for at in range(0, len(direction), 4):
        store(direction, at, load(direction, at) + change * load(per_load, at))
    state.load_factor_change = change


@inner
def _slope(equations: Floats, direction: Floats) -> float:
    """How fast the energy falls along the direction."""
    sums = quad(0, 0, 0, 0)
    for at in range(0, len(direction), 4):
        sums += load(direction, at) * four_equations(equations, at).unbalance
    return total(sums)


@stage
def _move(structure: Structure, direction: Floats, distance: float) -> bool:
    """Go along the direction, and say whether the frame is then in equilibrium."""
    state, equations = structure.state[0], structure.equations
    for at in range(0, len(direction), 4):
        each = four_equations(equations, at)
        each.increment += distance * load(direction, at)
        each.displacement = each.last_displacement + each.increment
    if state.control == DISPLACEMENT:
        state.load_factor += distance * state.load_factor_change
        find_loads(equations, state)
    try_members(structure)
    if state.control == GROUND:
        find_dynamic_forces(equations, structure.mass, structure.damping, state.rate)
    return find_unbalance(equations, state)


@inner
def _line_search(structure: Structure, direction: Floats, start_slope: float, whole: bool) -> bool:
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
def _squared_unbalance(equations: Floats) -> float:
    sums = quad(0, 0, 0, 0)
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        weighted = each.unbalance * each.force_weight
        sums += weighted * weighted
    return total(sums)


@stage
def find_equilibrium(structure: Structure, system: LinearSystem, relaxed: bool) -> bool:
    """Go from the last commit to `state.position`. False leaves a trial that must be undone.

    Past a peak of load, Newton's method can cycle among the hinges that might unload. `relaxed`
    uses viscous relaxation instead: a share of the initial stiffness is added to the tangent, and
    falls as the unbalance does. It changes the path to equilibrium, but not the convergence test.
    """
    state, equations = structure.state[0], structure.equations
    if state.control == GROUND:
        predict_dynamic_forces(equations, state.rate)
    else:
        state.rate = _FIRST_VISCOSITY if relaxed else 0.0
    find_loads(equations, state)
    last_size = math.inf
    for iteration in range(_MAX_RELAXATIONS if relaxed else MAX_ITERATIONS):
        state.iterations += 1
        assemble(structure, system, iteration >= _STALE_SWAY_ITERATIONS)
        refactor(state, system.matrices, system.factor)
        state.met_negative_pivot |= state.negative_pivots > 0
        _find_direction(state, equations, system.factor, system.direction, system.per_load)
        slope = _slope(equations, system.direction)
        if not math.isfinite(slope):
            return False
        # A controlled displacement reaches its target only if the first move is taken whole.
        whole = relaxed or (state.control == DISPLACEMENT and iteration == 0)
        if _line_search(structure, system.direction, slope, whole):
            return True
        size = _squared_unbalance(equations)
        if not math.isfinite(size):
            return False
        if relaxed:
            state.rate = min(state.rate * (0.7 if size < 1.5 * last_size else 4.0), 1.0)
            last_size = size
    return False
