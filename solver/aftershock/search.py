"""The lowest factor on a motion that drives an oscillator to a displacement.

Response does not rise steadily with the factor, so bisection alone may find a higher one.
"""

import math

import numpy as np

from solver.aftershock.newmark import Oscillator, OscillatorState, Shaking, shake
from solver.arrays import Floats
from solver.jit import kernel

_WIDEST_SCAN = 1e9  # the last factor over the first
_TOLERANCE = 1e-5  # of a factor
_MOST_HALVINGS = 40  # a search toward 0 never meets a relative tolerance


@kernel
def lowest_scales(
    oscillator: Oscillator,
    start: OscillatorState,
    shaking: Shaking,
    first: float,
    growth: float,
    targets: Floats,
) -> Floats:
    """For each of the rising target displacements a scale, or infinity. One scan serves all."""
    no_trace = np.empty((2, 0))
    found = np.full(targets.size, math.inf)
    below, scale, met = 0.0, first, 0
    while met < targets.size and scale < first * _WIDEST_SCAN:
        peak = shake(oscillator, start, shaking, scale, no_trace).peak
        while met < targets.size and peak >= targets[met]:
            stopping = Oscillator(oscillator.rules, oscillator.damping, targets[met])
            low, high = below, scale
            for _ in range(_MOST_HALVINGS):
                if high - low <= _TOLERANCE * high:
                    break
                middle = (low + high) / 2
                if shake(stopping, start, shaking, middle, no_trace).peak >= targets[met]:
                    high = middle
                else:
                    low = middle
            found[met] = high
            met += 1
        below, scale = scale, scale * growth
    return found
