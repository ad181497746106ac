"""The fundamental period over a moving window, on which DiPasquale and Cakmak define softening.

With the undamaged mode's shape, the modal momentum is p = shape' M v and the modal restoring force
r = shape' R. A linear frame has dr/dt = omega^2 p at every instant. Over each window, omega^2 is
the least-squares slope of that line. Rates are used, so a permanent set has no bearing.
"""

import math

import numpy as np

from solver.jit import Record, Records, inner, layout

WINDOW_PERIODS = 3  # a window's length, in undamaged periods: a whole cycle of a damaged frame
_BLOCKS = 12  # the window moves by one of these at a time
_LEAST_MOTION = 1e-4  # of the liveliest window's sum of p^2 dt: below it, rounding would be fitted

WINDOW = layout(
    "block_time",  # 0 where the period is not followed
    "last_force",
    "most_motion",
    "lowest_eigenvalue",
    block=np.int64,
    work=(np.float64, (_BLOCKS,)),  # the sum of p dr in each block
    motion=(np.float64, (_BLOCKS,)),  # that of p^2 dt
)


def start_window(window: Record, period: float) -> None:
    window["block_time"] = WINDOW_PERIODS * period / _BLOCKS
    window["lowest_eigenvalue"] = math.inf


@inner
def _close_window(window: Record) -> None:
    work = motion = 0.0
    for at in range(_BLOCKS):
        work += window.work[at]
        motion += window.motion[at]
    window.most_motion = max(window.most_motion, motion)
    if motion > _LEAST_MOTION * window.most_motion:
        window.lowest_eigenvalue = min(window.lowest_eigenvalue, work / motion)


@inner
def follow_period(progress: Record, equations: Records) -> None:
    """Take a step that is about to be committed."""
    window = progress.window
    if window.block_time == 0:
        return
    momentum = force = 0.0
    for at in range(len(equations)):
        each = equations[at]
        momentum += each.mode_shape * (each.momentum + each.last_momentum) / 2
        force += each.mode_shape * each.restoring
    dt = progress.position - progress.last_position
    if dt > 0:
        at = window.block % _BLOCKS
        window.work[at] += momentum * (force - window.last_force)
        window.motion[at] += momentum * momentum * dt
        if progress.position >= (window.block + 1) * window.block_time:
            window.block += 1
            if window.block >= _BLOCKS:
                _close_window(window)
            window.work[window.block % _BLOCKS] = window.motion[window.block % _BLOCKS] = 0.0
    window.last_force = force


def longest_window_period(window: Record) -> float | None:
    """None if it was not followed, if no window was filled, or if one had no stiffness."""
    eigenvalue = float(window["lowest_eigenvalue"])
    return 2 * math.pi / math.sqrt(eigenvalue) if 0 < eigenvalue < math.inf else None
