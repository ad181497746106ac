"""Spectral matching: makes a wave whose response spectrum is the design spectrum.

Scaling the Fourier amplitudes gives a first approximation, which is then corrected in the time
domain. An oscillator's peak is linear in the ground motion, so one least-squares change of the
motion moves every peak toward its target.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.motion.kanai_tajimi import cosine_series, random_phases
from solver.motion.model import GroundMotion
from solver.motion.spectrum import peak_responses, pseudo_acceleration
from solver.motion.waves import (
    FIT_TOLERANCE,
    FITTED_PERIODS,
    WAVE_STEP,
    FittedWave,
    design_spectrum,
)

_DAMPING = 0.05
_CONTROL_PERIODS = np.geomspace(0.05, 6.0, 200)
_CHECK_PERIODS = np.geomspace(*FITTED_PERIODS, 400)
_BAND = (0.04, 12.0)  # s: the periods of the cosines
_FOURIER_PASSES = 5
_TIME_PASSES = 20
_GOOD_FIT = 0.8 * FIT_TOLERANCE  # leaves room for the periods between those checked
# Some random phases of a short wave cannot be fitted, and new ones are then drawn from the seed.
_MOST_DRAWS = 6
_RELAXATION = 0.8  # a full correction would let other peaks overtake the corrected ones
_RIDGE = 0.02  # regularizes neighbouring periods that peak at the same time


def fitted_motion(wave: FittedWave) -> GroundMotion:
    """Generate the wave in g, with no final velocity or displacement. `misfit` gives its error."""
    times = np.arange(wave.npts, dtype=np.float64) * WAVE_STEP
    envelope = wave.envelope(times)
    tried = []
    for draw in range(_MOST_DRAWS):
        motion = _corrected_in_time(_scaled_in_frequency(wave, envelope, draw), envelope)
        if misfit(motion) <= _GOOD_FIT:
            return motion
        tried.append(motion)
    return min(tried, key=misfit)


def misfit(motion: GroundMotion) -> float:
    """The largest relative departure from the design spectrum, at 400 periods not fitted."""
    ratio = pseudo_acceleration(motion, _CHECK_PERIODS, _DAMPING) / design_spectrum(_CHECK_PERIODS)
    return float(np.abs(ratio - 1).max())


def poor_fit(motion: GroundMotion) -> str | None:
    """A warning for a wave that misses the tolerance."""
    worst = misfit(motion)
    if worst <= FIT_TOLERANCE:
        return None
    return f"the wave is up to {worst:.1%} off the design spectrum; try another seed"


def _scaled_in_frequency(wave: FittedWave, envelope: Floats, draw: int) -> GroundMotion:
    length = 2 ** math.ceil(math.log2(2 * wave.npts))
    periods = length * WAVE_STEP / np.arange(1.0, length // 2)
    in_band = (periods >= _BAND[0]) & (periods <= _BAND[1])
    amplitudes = in_band * design_spectrum(periods) * np.sqrt(periods)
    phases = random_phases(periods.size, wave.seed, wave.npts + draw)
    target = design_spectrum(_CONTROL_PERIODS)

    def motion() -> GroundMotion:
        series = envelope * cosine_series(amplitudes, phases, length)[: wave.npts]
        return GroundMotion(wave.name, WAVE_STEP, _brought_to_rest(series, envelope))

    for _ in range(_FOURIER_PASSES):
        shortfall = target / pseudo_acceleration(motion(), _CONTROL_PERIODS, _DAMPING)
        amplitudes *= np.interp(np.log(periods), np.log(_CONTROL_PERIODS), shortfall)
    return motion()


def _corrected_in_time(motion: GroundMotion, envelope: Floats) -> GroundMotion:
    target = design_spectrum(_CONTROL_PERIODS)
    omega = 2 * math.pi / _CONTROL_PERIODS[:, np.newaxis]
    damped = math.sqrt(1 - _DAMPING**2)
    # This is each oscillator's pseudo-acceleration after a unit impulse of one sample.
    impulse = np.exp(-_DAMPING * omega * motion.times) * np.sin(damped * omega * motion.times)
    impulse *= -omega * WAVE_STEP / damped
    weight = np.sqrt(envelope)
    best, least_error = motion, math.inf
    for _ in range(_TIME_PASSES):
        peaks = peak_responses(motion, _CONTROL_PERIODS, _DAMPING)
        error = float(np.abs(np.abs(peaks.value) / target - 1).max())
        if error < least_error:
            best, least_error = motion, error
        influence = np.zeros_like(impulse)
        for row, last in enumerate(np.rint(peaks.time / WAVE_STEP).astype(int)):
            lags = impulse[row, max(last - motion.npts + 1, 0) : last + 1]
            influence[row, : lags.size] = lags[::-1]
        influence *= weight
        coupling = influence @ influence.T
        coupling[np.diag_indices_from(coupling)] *= 1 + _RIDGE
        wanted = np.copysign(target, peaks.value) - peaks.value
        change = weight * (np.linalg.solve(coupling, wanted) @ influence)
        corrected = _brought_to_rest(motion.acceleration + _RELAXATION * change, envelope)
        motion = GroundMotion(motion.name, WAVE_STEP, corrected)
    return best


def _brought_to_rest(acceleration: Floats, envelope: Floats) -> Floats:
    """Correct the baseline by an enveloped line, so that velocity and displacement end at 0."""
    remaining = np.linspace(1.0, 0.0, acceleration.size)
    trapezoid = np.ones_like(remaining)
    trapezoid[[0, -1]] = 0.5
    integrals = np.array([trapezoid, trapezoid * remaining])
    shapes = np.array([envelope, envelope * remaining])
    drift: Floats = np.linalg.solve(integrals @ shapes.T, integrals @ acceleration) @ shapes
    return acceleration - drift
