"""Response spectra against closed forms and scipy's integrator."""

import math

import numpy as np
import pytest
from scipy.signal import lsim

from solver.errors import ModelError
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import GroundMotion
from solver.motion.spectrum import pseudo_acceleration


def test_a_period_near_the_time_step():
    spike = GroundMotion("spike", 0.02, [0, 1, 0, 0, 0, 0, 0])
    assert pseudo_acceleration(spike, [0.05, 0]) == pytest.approx([1.401, 1], abs=5e-4)


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_sudden_constant_acceleration(damping):
    step = GroundMotion("step", 0.02, np.ones(501))
    overshoot = 1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    found = pseudo_acceleration(step, [0.001, 0.01, 0.1, 2], damping)
    assert found == pytest.approx(overshoot, rel=2e-5)


def test_the_free_vibration_after_a_short_pulse_counts():
    pulse = GroundMotion("pulse", 0.01, [1, 1])
    assert pseudo_acceleration(pulse, [5], 0) == pytest.approx(2 * math.sin(math.pi * 0.01 / 5))


@pytest.mark.parametrize("period", [0.013, 0.07, 0.9])
def test_agrees_with_a_finely_stepped_integration(period):
    motion = sample(KanaiTajimi(duration=2, dt=0.02), seed=2)
    times = np.linspace(0, 3, round(3 / period * 100) // 150 * 150 + 1501)
    omega = 2 * math.pi / period
    ground = np.interp(times, motion.times, motion.acceleration)
    _, response, _ = lsim(([omega**2], [1, 0.1 * omega, omega**2]), ground, times)
    assert pseudo_acceleration(motion, [period]) == pytest.approx(abs(response).max(), rel=5e-4)


@pytest.mark.parametrize(("period", "damping"), [(-1, 0.05), (math.nan, 0.05), (1, 1), (1e-9, 0)])
def test_impossible_oscillators_are_refused(period, damping):
    with pytest.raises(ModelError):
        pseudo_acceleration(GroundMotion("m", 0.01, [0, 1]), [period], damping)
