"""The time stepping, against closed forms and OpenSeesPy."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from solver.motion.model import GroundMotion
from solver.motion.spectrum import pseudo_acceleration
from solver.residual.oscillator_response import Oscillator, OscillatorState, Shaker, Shaking, shake
from solver.residual.takeda import initial_state, rules_of
from solver.residual.takeda_model import TakedaModel, TakedaShape
from tests.residual.oscillator_peer import COMMON_SHAPE, build_oscillators
from tests.residual.oscillators import SHAPES, case_of
from tests.support import opensees

OMEGA = 2 * math.pi


def elastic(ground, dt, substeps, damping=0.0, velocity=0.0):
    """The displacements of an oscillator with a period of 1 s that is too strong to crack."""
    rules = rules_of(TakedaModel(OMEGA**2, 1e6, SHAPES[0]))
    trace = np.empty((2, (len(ground) - 1) * substeps))
    oscillator = Oscillator(rules, 2 * damping * OMEGA, math.inf)
    shaking = Shaking(np.array(ground, dtype=float), dt, substeps)
    shake(oscillator, OscillatorState(initial_state(rules), velocity), shaking, 1.0, trace)
    return trace[0]


def test_the_first_step_starts_with_the_ground_acceleration():
    assert elastic([1, 1], 0.1, 1)[0] == pytest.approx(-0.004551, abs=5e-7)


def test_free_vibration_decays_as_damped():
    peaks = elastic(np.zeros(5), 1.0, 1000, 0.05, 1.0).reshape(4, 1000).max(axis=1)
    assert peaks[1:] / peaks[:-1] == pytest.approx(0.7301, abs=5e-5)


def test_resonance_reaches_one_over_twice_the_damping():
    ground = np.sin(OMEGA * np.arange(6001) / 200)
    assert elastic(ground, 1 / 200, 1, 0.05).max() * OMEGA**2 == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("load", [0.6, 0.75, 0.9])
def test_a_sudden_load_on_an_elastic_plastic_spring(load):
    """Work equals strain energy at the peak: ductility = 1 / (2 (1 - load / yield force))."""
    plastic = TakedaShape(50, 60, 0.5, 1, 0, 1)
    step = GroundMotion("step", 0.01, np.full(200, 0.3 * load))
    shaker = Shaker(case_of(0.5, plastic, step, damping=0, rest=0))
    assert shaker.ductility(shaker.run(1)) == pytest.approx(0.5 / (1 - load), rel=1e-3)


@pytest.mark.parametrize("period", [0.05, 0.1, 0.6])
def test_below_cracking_the_peak_is_the_exact_spectrum(period):
    case = case_of(period, steps_per_period=400)
    peak = Shaker(case).run(0.01).peak * (OMEGA / period) ** 2 / 9.80665
    assert peak == pytest.approx(0.01 * pseudo_acceleration(case.motion, [period])[0], rel=1e-3)


@pytest.mark.parametrize(("period", "seed", "ductility"), [(0.2, 1, 2.5), (0.5, 2, 5), (0.3, 3, 4)])
def test_a_history_agrees_with_opensees(period, seed, ductility):
    case = case_of(period, COMMON_SHAPE, seed=seed, rest=0)
    shaker, ours = Shaker(case), np.empty((2, case.steps))
    (factor,) = shaker.lowest_factors([ductility])
    outcome = shaker.run(factor, None, ours)
    ops, theirs = opensees(), []
    build_oscillators(ops, [case], factor)
    for _ in range(outcome.steps):
        assert ops.analyze(1, case.motion.dt / case.substeps) == 0
        theirs.append(ops.nodeDisp(1, 1))
    assert shaker.ductility(outcome) == pytest.approx(ductility, rel=1e-3)
    assert np.abs(ours[0] - theirs).max() < 1e-3 * outcome.peak


def test_halving_the_step_moves_peaks_below_ultimate_by_under_one_percent():
    rng, compared = random.Random(4), 0
    for seed in range(60):
        case = case_of(rng.randint(1, 6) / 10, rng.choice(SHAPES), seed=seed)
        steps = round(2 * case.substeps * case.period / case.motion.dt)
        halved = replace(case, procedure=replace(case.procedure, steps_per_period=steps))
        assert halved.substeps == 2 * case.substeps
        coarse, fine = Shaker(case), Shaker(halved)
        (top,) = coarse.lowest_factors([case.system.shape.ultimate_ductility])
        for factor in (top * rng.uniform(0.05, 1) for _ in range(10)):
            first, second = coarse.run(factor), fine.run(factor)
            if not (coarse.has_failed(first) or fine.has_failed(second)):
                compared += 1
                assert first.peak == pytest.approx(second.peak, rel=0.01), case.name
    assert compared > 550
