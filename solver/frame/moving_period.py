"""The fundamental period over a moving window, on which DiPasquale and Cakmak define softening.

With the undamaged mode's shape, the modal momentum is p = shape' M v and the modal restoring force
r = shape' R. A linear frame has dr/dt = omega^2 p at every instant. Over each window, omega^2 is
the least-squares slope of that line. Rates are used, so a permanent set has no bearing.
"""

import math

from solver.arrays import Floats, Record
from solver.frame.kernel_state import WINDOW_BLOCKS, four_equations
from solver.jit import inner, total
from solver.numba_extensions import quad

WINDOW_PERIODS = 3  # a window's length, in undamaged periods: a whole cycle of a damaged frame
_LEAST_MOTION = 1e-4  # of the greatest window's sum of p^2 dt: below it, rounding would be fitted


def start_window(window: Record, period: float) -> None:
    window["block_time"] = WINDOW_PERIODS * period / WINDOW_BLOCKS
    window["lowest_eigenvalue"] = math.inf


@inner
def _close_window(window: Record) -> None:
    work = motion = 0.0
    for at in range(WINDOW_BLOCKS):
        work += window.work[at]
        motion += window.motion[at]
    window.most_motion = max(window.most_motion, motion)
    if motion > _LEAST_MOTION * window.most_motion:
        window.lowest_eigenvalue = min(window.lowest_eigenvalue, work / motion)


@inner
def track_window_period(state: Record, equations: Floats) -> None:
    """Take a step that is about to be committed."""
    window = state.window
    if window.block_time == 0:
        return
    momenta = forces = quad(0, 0, 0, 0)
    for at in range(0, equations.shape[1], 4):
        each = four_equations(equations, at)
        momenta += each.mode_shape * (each.momentum + each.last_momentum)
        forces += each.mode_shape * each.restoring
    momentum, force = total(momenta) / 2, total(forces)
    dt = state.position - state.last_position
    if dt > 0:
        at = window.block % WINDOW_BLOCKS
        window.work[at] += momentum * (force - window.last_force)
        window.motion[at] += momentum * momentum * dt
        if state.position >= (window.block + 1) * window.block_time:
            window.block += 1
            if window.block >= WINDOW_BLOCKS:
                _close_window(window)
            window.work[window.block % WINDOW_BLOCKS] = window.motion[
                window.block % WINDOW_BLOCKS
            ] = 0.0
    window.last_force = force


def longest_window_period(window: Record) -> float | None:
    """None if it was not followed, if no window was filled, or if one had no stiffness."""
    eigenvalue = float(window["lowest_eigenvalue"])
    return 2 * math.pi / math.sqrt(eigenvalue) if 0 < eigenvalue < math.inf else None
