"""Generated motions have the variance and the spectrum of their targets."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, signal, stats

from solver.motion.fitting import fitted_motion
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.spectrum import pseudo_acceleration
from solver.motion.waves import WAVE_L, WAVE_S

SAMPLES = 400
STATIONARY = KanaiTajimi(peak_g=0.6, rise_end=0, decay_start=1, duration=20)


def kanai_tajimi(hertz):
    """The one-sided density (g2/Hz) of a process whose deviation is 0.2 g, scaled by quadrature."""

    def shape(f):
        ratio = (f / 4.5) ** 2
        return (1 + 1.44 * ratio) / ((1 - ratio) ** 2 + 1.44 * ratio)

    return 0.2**2 * shape(hertz) / integrate.quad(shape, 0, math.inf)[0]


VARIANCE = integrate.quad(kanai_tajimi, 0, 25)[0]


def ensemble(process):
    return np.array([sample(process, 7, index).acceleration for index in range(SAMPLES)])


def test_the_ensemble_has_the_variance_of_the_spectrum():
    variances = (ensemble(STATIONARY) ** 2).mean(axis=1)
    assert stats.ttest_1samp(variances, VARIANCE).pvalue > 0.01
    assert stats.ttest_1samp(variances, 1.02 * VARIANCE).pvalue < 0.01


def test_the_ensemble_has_the_spectrum_band_by_band():
    hertz, density = signal.periodogram(ensemble(STATIONARY), 100, "hann", detrend=False)
    edges = [0.2, 1, 2, 3, 4, 6, 8, 12, 18, 24.5]
    for low, high in pairwise(edges):
        band = (hertz >= low) & (hertz < high)
        ratios = (density[:, band] / kanai_tajimi(hertz[band])).mean(axis=1)
        assert stats.ttest_1samp(ratios, 1).pvalue > 0.01 / len(edges), low
    assert density[:, hertz > 26].max() < 1e-6 * density.max()


@pytest.mark.parametrize(("time", "height"), [(0.75, 0.5), (4, 1), (9.3, 0.2)])
def test_the_ensemble_is_gaussian_under_the_trapezoid(time, height):
    across = ensemble(KanaiTajimi(peak_g=0.6))[:, round(time / 0.01)]
    assert stats.kstest(across / (height * math.sqrt(VARIANCE)), "norm").pvalue > 0.01


def test_a_seed_fixes_a_sample_at_any_time_step():
    coarse, fine = (sample(KanaiTajimi(dt=dt), 3, 4).acceleration for dt in (0.01, 0.005))
    assert fine[::2] == pytest.approx(coarse, abs=1e-12)
    for other in (sample(KanaiTajimi(), 3, 5), sample(KanaiTajimi(), 4, 4)):
        assert abs(np.corrcoef(coarse, other.acceleration)[0, 1]) < 0.3


@pytest.mark.parametrize(
    ("wave", "gap"),
    [(WAVE_S, 0.068), (WAVE_L, 0.051), (WAVE_S.with_seed(28), 0.1)],
    ids=["S", "L", "S 28"],
)
def test_fitted_waves_meet_the_design_spectrum(wave, gap):
    motion = fitted_motion(wave)
    periods = np.geomspace(0.1, 5, 1000)
    target = np.select([periods < 0.16, periods < 0.64], [3.2 + 30 * periods, 8], 5.12 / periods)
    assert pseudo_acceleration(motion, periods) * 9.80665 == pytest.approx(target, rel=gap)

    velocity = integrate.cumulative_trapezoid(motion.acceleration, dx=motion.dt)
    assert abs(velocity[-1]) < 1e-9 * abs(velocity).max()
    plateau = (motion.times > wave.rise_end) & (motion.times < wave.decay_start)
    tail = motion.times > 0.9 * wave.duration
    assert motion.duration == wave.duration
    assert 0.07 < motion.acceleration[tail].std() / motion.acceleration[plateau].std() < 0.2
