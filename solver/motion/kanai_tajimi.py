"""Artificial earthquakes with the Kanai-Tajimi spectrum (Chung and Jeon, section 3)."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP, GroundMotion

# The cosine series repeats after this many durations. It depends on nothing but the duration,
# so a finer time step samples the very same motion.
_SERIES_PERIOD = 4


@dataclass(frozen=True)
class KanaiTajimi:
    """A stationary Gaussian process, multiplied by a trapezoidal envelope."""

    peak_g: float = 1.0
    """The nominal peak. Samples are not rescaled, so their own peaks scatter about it."""
    ground_frequency: float = 9 * math.pi  # rad/s
    ground_damping: float = 0.6  # fraction of critical
    peak_factor: float = 3.0
    """The nominal peak over the standard deviation of the process."""
    cutoff_hz: float = 25.0
    duration: float = 10.0  # s
    rise_end: float = 0.15  # share of the duration
    decay_start: float = 0.65  # share of the duration
    dt: float = 0.01  # s

    def __post_init__(self) -> None:
        for name in ("peak_g", "ground_frequency", "ground_damping", "peak_factor", "duration"):
            if not 0 < getattr(self, name) < math.inf:
                raise ModelError(f"Kanai-Tajimi motion: {name.replace('_', ' ')} must be above 0")
        if not 0 <= self.rise_end <= self.decay_start <= 1:
            raise ModelError(
                "Kanai-Tajimi motion: the rise must end before the decay starts, and both within "
                "the duration"
            )
        if not SHORTEST_STEP <= self.dt <= LONGEST_STEP:
            raise ModelError(
                f"Kanai-Tajimi motion: the time step must be from {SHORTEST_STEP:g} to "
                f"{LONGEST_STEP:g} s"
            )
        if not 2 <= self.duration / self.dt < MAX_POINTS - 1:
            raise ModelError(
                f"Kanai-Tajimi motion: the duration must hold from 2 to {MAX_POINTS - 1:,} steps"
            )
        if not 1 / self.duration <= self.cutoff_hz <= 0.5 / self.dt:
            raise ModelError(
                f"Kanai-Tajimi motion: {self.duration:g} s at a step of {self.dt:g} s can carry a "
                f"cut-off from {1 / self.duration:g} to {0.5 / self.dt:g} Hz, "
                f"not {self.cutoff_hz:g}"
            )

    @property
    def intensity(self) -> float:
        """S0 (g2 s/rad), from PGA = alpha_g sqrt(S0), below equation 3."""
        spread = 1 / (2 * self.ground_damping) + 2 * self.ground_damping
        return (self.peak_g / self.peak_factor) ** 2 / (math.pi * self.ground_frequency * spread)

    def power(self, omega: Floats) -> Floats:
        """The one-sided power spectrum G = 2 S (g2 s/rad) at each frequency (rad/s)."""
        ratio = (omega / self.ground_frequency) ** 2
        damped = 4 * self.ground_damping**2 * ratio
        return 2 * self.intensity * (1 + damped) / ((1 - ratio) ** 2 + damped)

    def envelope(self, share: Floats) -> Floats:
        """Evaluate the trapezoid at these fractions of the duration."""
        height = np.ones_like(share)
        if self.rise_end > 0:
            height = np.minimum(height, share / self.rise_end)
        if self.decay_start < 1:
            height = np.minimum(height, (1 - share) / (1 - self.decay_start))
        return height


def sample(process: KanaiTajimi, seed: int, index: int = 0) -> GroundMotion:
    """Generate sample `index`, from 0, of a seed by equation 3. Samples are independent."""
    if seed < 0 or index < 0:
        raise ModelError("Kanai-Tajimi motion: neither seed nor sample may be negative")
    steps = round(process.duration / process.dt)
    length = _SERIES_PERIOD * steps
    spacing = 2 * math.pi / (length * process.dt)
    terms = min(int(2 * math.pi * process.cutoff_hz / spacing + 1e-9), length // 2 - 1)
    amplitudes = np.sqrt(2 * process.power(spacing * np.arange(1.0, terms + 1)) * spacing)
    series = cosine_series(amplitudes, random_phases(terms, seed, index), length)
    envelope = process.envelope(np.linspace(0.0, 1.0, steps + 1))
    return GroundMotion(f"KT-{seed}-{index + 1}", process.dt, envelope * series[: steps + 1])


def random_phases(count: int, *key: int) -> Floats:
    """Draw uniform phases from PCG64's raw stream, which NumPy keeps the same in every release."""
    bits = np.random.PCG64(np.random.SeedSequence(key[0], spawn_key=key[1:])).random_raw(count)
    return np.asarray((bits >> np.uint64(11)) * (2 * math.pi / 2**53), dtype=np.float64)


def cosine_series(amplitudes: Floats, phases: Floats, length: int) -> Floats:
    """One period of the sum over k = 1, 2, ... of A_k cos(2 pi k n / length - phase_k)."""
    coefficients = np.zeros(length // 2 + 1, dtype=np.complex128)
    coefficients[1 : amplitudes.size + 1] = amplitudes * np.exp(-1j * phases)
    return np.fft.irfft(coefficients, length) * (length / 2)
