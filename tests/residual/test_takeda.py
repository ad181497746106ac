"""The hysteresis rules: by hand, by their properties, and against OpenSeesPy."""

import random
from itertools import pairwise

import numpy as np
import pytest

from solver.errors import ModelError
from solver.jit import kernel
from solver.residual.takeda import Takeda, initial_state, move_to, rules_of
from solver.residual.takeda_model import TakedaModel, TakedaShape
from tests.residual.oscillator_peer import COMMON_SHAPE, add_material
from tests.residual.oscillators import SHAPES
from tests.support import opensees


def unit_spring(shape):
    """Yields at a displacement of 1 and a force of 1."""
    return TakedaModel(1 / shape.secant_ratio, 1, shape)


def driven(shape, path):
    material = Takeda(unit_spring(shape))
    for displacement in path:
        material.try_displacement(displacement)
        material.commit()
    return material


def trace_forces(rules, state, path):
    forces = np.empty(path.size)
    for at in range(path.size):
        state = move_to(rules, state, path[at])
        forces[at] = state.force
    return forces


compiled_trace = kernel(trace_forces)


def forces_along(shape, path):
    rules = rules_of(unit_spring(shape))
    return compiled_trace(rules, initial_state(rules), path)


def random_path(rng, shape, turns=25, step=0.002):
    """Large swings mixed with small ones, in steps of at most `step`."""
    reach = shape.ultimate_ductility
    stops = [0.0]
    for turn in range(1, turns + 1):
        wide = rng.uniform(-reach, reach) * (turn / turns) ** rng.choice([0.5, 2])
        stop = wide if rng.random() < 0.5 else stops[-1] + rng.uniform(-0.7, 0.7)
        stops.append(min(max(stop, -reach), reach))
    legs = pairwise(stops)
    return np.concatenate([np.linspace(a, b, int(abs(b - a) / step) + 2) for a, b in legs])


def random_shapes(rng, count):
    shapes = SHAPES * 10
    while len(shapes) < count:
        peak = rng.uniform(1, 6)
        ratios = [rng.uniform(0.05, 0.95), rng.uniform(0.1, 1), rng.uniform(0, 0.1)]
        rest = [rng.uniform(0.3, 1), rng.uniform(0, 1), rng.uniform(0, 1)]
        try:
            shapes.append(TakedaShape(peak, peak + rng.uniform(0.3, 4), *ratios, *rest))
        except ModelError:
            continue
    return shapes


def test_a_rejected_trial_leaves_no_trace():
    material = driven(TakedaShape(5, 9, 0.5, 1, 0, 1), [0.5])
    material.try_displacement(2)
    assert (material.force, material.tangent) == (1, 0)
    material.try_displacement(0.5)
    assert (material.force, material.tangent) == (0.5, 1)


def test_the_backbone_in_both_signs():
    peak = 1 + 0.01 / 0.3
    for sign in (1, -1):
        forces = [driven(SHAPES[1], [sign * reach]).force for reach in (0.1, 1, 2, 3)]
        assert forces == pytest.approx([sign * f for f in (1 / 3, 1, peak, 0.8 * peak)])


def test_unloading_before_yield_aims_at_the_opposite_cracking_point():
    material = driven(SHAPES[1], [0.55, -0.1 + 1e-9])
    assert (material.force, material.tangent) == pytest.approx((-1 / 3, 1 / 0.65))


def test_unloading_slip_and_reloading_after_yield():
    peak = 1 + 0.01 / 0.3
    unloading = (4 / 3) / 1.1 * 2**-0.4
    crossing = -2 + peak / unloading
    slip = peak / (2 - crossing) * 2**-0.5
    assert driven(SHAPES[1], [2, 1.9]).tangent == pytest.approx(unloading)
    assert driven(SHAPES[1], [2, -2, 0]).force == pytest.approx(-crossing * slip)
    assert driven(SHAPES[1], [2, -2, 1.5]).force == pytest.approx(0.75 * peak)


def test_lost_strength_is_not_regained():
    lost = driven(SHAPES[1], [2.5]).force
    path = np.concatenate([[2.5, -1], np.linspace(-1, 3, 4001)])
    assert forces_along(SHAPES[1], path)[1:].max() == pytest.approx(lost)


def test_the_force_is_continuous_and_never_above_the_peak():
    rng = random.Random(1)
    for shape in random_shapes(rng, 300):
        path = random_path(rng, shape)
        forces, strength = forces_along(shape, path), shape.peak_strength_ratio
        fall = strength / (shape.ultimate_ductility - shape.peak_ductility)
        steepest = max(1 / shape.secant_ratio, fall)
        assert (np.abs(np.diff(forces)) <= steepest * np.abs(np.diff(path)) + 1e-9).all(), shape
        assert np.abs(forces).max() <= strength * (1 + 1e-12), shape


def test_one_long_move_equals_many_short_ones():
    rng = random.Random(2)
    for shape in random_shapes(rng, 100):
        path = random_path(rng, shape)
        turns = np.flatnonzero(np.diff(path) == 0)
        assert forces_along(shape, path[turns]) == pytest.approx(forces_along(shape, path)[turns])


def closed_cycle_work(path, forces):
    """The work between each two visits to one point, wherever two legs of the path cross."""
    work = np.concatenate([[0], np.cumsum(np.diff(path) * (forces[1:] + forces[:-1]) / 2)])
    legs = np.split(np.array([path, forces, work]), np.flatnonzero(np.diff(path) == 0) + 1, axis=1)
    legs = [leg[:, np.argsort(leg[0])] for leg in legs]
    for at, (x, force, done) in enumerate(legs):
        for later in legs[at + 1 :]:
            shared = (x >= later[0, 0]) & (x <= later[0, -1])
            gap = np.interp(x[shared], later[0], later[1]) - force[shared]
            spent = np.interp(x[shared], later[0], later[2]) - done[shared]
            yield from spent[np.abs(gap) < 1e-9][::50]
            for cross in np.flatnonzero(gap[:-1] * gap[1:] < -1e-18):
                share = gap[cross] / (gap[cross] - gap[cross + 1])
                yield spent[cross] + share * (spent[cross + 1] - spent[cross])


def test_closed_cycles_never_create_energy():
    rng, cycles = random.Random(3), 0
    for shape in random_shapes(rng, 250):
        path = random_path(rng, shape)
        work = list(closed_cycle_work(path, forces_along(shape, path)))
        cycles += len(work)
        # The allowance is the trapezoid rule's error at the corners.
        assert min(work) > -2e-5, shape
    assert cycles > 10_000


def test_agrees_with_opensees_where_the_rules_coincide():
    ops = opensees()
    add_material(ops, 1, unit_spring(COMMON_SHAPE))
    ops.testUniaxialMaterial(1)
    stops = [0, 0.6, -0.5, 1.8, -1.4, 0.9, 0.5, 2.7, -2.9, 1.0, -0.5, 4.0, -4.5, 5.5, -5.8, 0]
    path = np.concatenate([np.linspace(a, b, 200) for a, b in pairwise(stops)])
    theirs = []
    for displacement in path:
        ops.setStrain(displacement)
        theirs.append(ops.getStress())
    assert forces_along(COMMON_SHAPE, path) == pytest.approx(theirs, abs=1e-6)
