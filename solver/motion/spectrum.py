"""Elastic response spectra, exact for a motion whose samples are joined by straight lines.

The oscillator is written without dimensions: time is the angle omega t, `x` is omega^2 times the
displacement and `y` is omega times the velocity, so x'' + 2 zeta x' + x = -ground, and the peak
of x is the pseudo-acceleration. A whole step of the record is taken at once. Only a step that
could hold a new peak is walked again in small parts, so short periods cost little more than long.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.jit import kernel
from solver.motion.model import LONGEST_PERIOD, SHORTEST_PERIOD, GroundMotion

_PART_ANGLE = 0.2  # radians: a crest found inside so short a part is good to about 1e-5
_SERIES_TERMS = 14  # of the Taylor series across a part: exact to rounding


class Peaks(NamedTuple):
    """By period: the signed peak of omega^2 times the displacement (g), and its time (s)."""

    value: Floats
    time: Floats


class _Weights(NamedTuple):
    """What a step makes of the state at its start and the ground at its two ends."""

    x: float
    y: float
    start: float
    end: float


class _Step(NamedTuple):
    to_x: _Weights
    to_y: _Weights


def pseudo_acceleration(
    motion: GroundMotion, periods: Sequence[float] | Floats, damping: float = 0.05
) -> Floats:
    """Pseudo-acceleration (g) at each period (s). Period 0 gives the ground's own peak.

    `damping` is a fraction of critical. Peaks between samples count, and so does the free
    vibration after the last one.
    """
    return np.abs(peak_responses(motion, periods, damping).value)


def peak_responses(
    motion: GroundMotion, periods: Sequence[float] | Floats, damping: float = 0.05
) -> Peaks:
    wanted = np.array(periods, dtype=np.float64).reshape(-1)
    usable = (wanted == 0) | ((wanted >= SHORTEST_PERIOD) & (wanted <= LONGEST_PERIOD))
    if not usable.all():
        raise ModelError(
            f"a period of a response spectrum must be 0, or from {SHORTEST_PERIOD:g} to "
            f"{LONGEST_PERIOD:g} s, not {wanted[~usable][0]:g}"
        )
    if not 0 <= damping < 1:
        raise ModelError(f"damping must be from 0 to below critical, not {damping:g} of critical")
    peaks = Peaks(np.full(wanted.size, -motion.peak), np.full(wanted.size, motion.time_of_peak))
    _fill_peaks(motion.acceleration, motion.dt, wanted, float(damping), peaks.value, peaks.time)
    return peaks


@kernel
def _fill_peaks(
    ground: Floats, dt: float, periods: Floats, damping: float, values: Floats, times: Floats
) -> None:
    for index in range(periods.size):
        if periods[index] > 0:
            values[index], steps = _peak(ground, 2 * math.pi * dt / periods[index], damping)
            times[index] = steps * dt


@kernel
def _peak(ground: Floats, angle: float, damping: float) -> tuple[float, float]:
    """The signed peak of x and its time in steps, a step being `angle` radians long."""
    parts = math.ceil(angle / _PART_ANGLE)
    whole = _exact_step(angle, damping, parts)
    part = _exact_step(angle / parts, damping, 1)
    # Inside a step x is a straight line plus a dying free vibration. It can pass the larger of
    # its two end values by no more than this share of that vibration's amplitude.
    overshoot = min((1 + 2 * damping) * angle * angle / 8, 2.0)
    per_angle = 1 / angle
    x = y = peak = when = 0.0
    for index in range(ground.size - 1):
        start, end = ground[index], ground[index + 1]
        next_x, next_y = _advance(whole, x, y, start, end)
        slope = (end - start) * per_angle
        vibration = abs(x + start - 2 * damping * slope) + abs(y + slope)
        if max(abs(x), abs(next_x)) + overshoot * vibration > abs(peak):
            crest, share = _crest_in_step(part, parts, angle / parts, x, y, start, end)
            if abs(crest) > abs(peak):
                peak, when = crest, index + share
        x, y = next_x, next_y
    crest, turned = _first_free_crest(x, y, damping)
    if abs(crest) > abs(peak):
        peak, when = crest, ground.size - 1 + turned * per_angle
    return peak, when


@kernel
def _advance(step: _Step, x: float, y: float, start: float, end: float) -> tuple[float, float]:
    to_x, to_y = step
    return (
        (to_x.start * start + to_x.end * end + to_x.x * x) + to_x.y * y,
        (to_y.start * start + to_y.end * end + to_y.x * x) + to_y.y * y,
    )


@kernel
def _exact_step(angle: float, damping: float, parts: int) -> _Step:
    x_x, y_x = _integrate(1.0, 0.0, 0.0, 0.0, angle, damping, parts)
    x_y, y_y = _integrate(0.0, 1.0, 0.0, 0.0, angle, damping, parts)
    x_start, y_start = _integrate(0.0, 0.0, 1.0, 0.0, angle, damping, parts)
    x_end, y_end = _integrate(0.0, 0.0, 0.0, 1.0, angle, damping, parts)
    return _Step(_Weights(x_x, x_y, x_start, x_end), _Weights(y_x, y_y, y_start, y_end))


@kernel
def _integrate(
    x: float, y: float, start: float, end: float, angle: float, damping: float, parts: int
) -> tuple[float, float]:
    """Taylor's series, part by part. The closed form loses its digits at long periods."""
    width = angle / parts
    rise = (end - start) / parts
    for part in range(parts):
        term_x, term_y = x, y
        term_ground, next_ground = start + part * rise, rise
        for order in range(1, _SERIES_TERMS):
            scale = width / order
            term_x, term_y = scale * term_y, -scale * (term_x + 2 * damping * term_y + term_ground)
            term_ground, next_ground = next_ground, 0.0
            x += term_x
            y += term_y
    return x, y


@kernel
def _crest_in_step(
    part: _Step, parts: int, width: float, x: float, y: float, start: float, end: float
) -> tuple[float, float]:
    """The value of x of largest size in one step, and the share of the step before it."""
    rise = (end - start) / parts
    crest = where = 0.0
    for index in range(parts):
        ground = start + index * rise
        next_x, next_y = _advance(part, x, y, ground, ground + rise)
        if abs(next_x) > abs(crest):
            crest, where = next_x, index + 1.0
        if y * next_y < 0:
            value, share = _cubic_crest(x, y * width, next_x, next_y * width)
            if abs(value) > abs(crest):
                crest, where = value, index + share
        x, y = next_x, next_y
    return crest, where / parts


@kernel
def _cubic_crest(
    first: float, first_slope: float, last: float, last_slope: float
) -> tuple[float, float]:
    """The turning value and place of the cubic on 0..1 whose end slopes differ in sign."""
    square = 3 * (last - first) - 2 * first_slope - last_slope
    cube = 2 * (first - last) + first_slope + last_slope
    root = math.sqrt(max(square * square - 3 * cube * first_slope, 0.0))
    place = first_slope / (math.copysign(root, first_slope) - square)
    if not 0 <= place <= 1:  # rounding, where both slopes are next to nothing
        place = 0.5
    return first + place * (first_slope + place * (square + place * cube)), place


@kernel
def _first_free_crest(x: float, y: float, damping: float) -> tuple[float, float]:
    """The first turning value of a free vibration, and the angle turned on the way to it."""
    damped = math.sqrt(1 - damping * damping)
    phase = math.atan2(y * damped, x + damping * y) % math.pi
    swing = x * math.cos(phase) + (y + damping * x) / damped * math.sin(phase)
    return math.exp(-damping * phase / damped) * swing, phase / damped
