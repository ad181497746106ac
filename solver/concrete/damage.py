"""The damage index of Chung and Jeon, equations 1 and 2, updated at each step of a history.

Each sign counts the rises of its own curvature, from zero or from a trough, by the rainflow
method. A cycle's size is the range of its rise. The moment plays no part, so nothing turns on
where it changes sign. A rise is weighed again whenever it grows, so the index is always current.
"""

import numpy as np

from solver.arrays import Record, layout
from solver.jit import inner

RULES = layout(
    "strength_drop_exponent",
    "unloading_exponent",
    "level_tolerance",
    "park_ang_beta",
    "strength_loss_factor",
)

BACKBONE = layout(
    "yield_curvature",
    "yield_moment",
    "hardening_stiffness",
    "peak_curvature",
    "peak_moment",
    "falling_stiffness",
    "failure_curvature",
    "failure_moment",
    "residual_moment",
    "greatest_loss",
)

# The columns of the rainflow stack. Each row is a rise that may still grow: its range, what it has
# added to the index and to the strength lost, and the tally's level data from when it began.
TROUGH, PEAK, SHARE, DROP, LEVEL, BEFORE, CYCLES, NEXT_SHARE, LARGEST = range(9)
OPEN_RISES = 6

# One sign's share of the damage. Curvatures and moments are magnitudes.
TALLY = layout(
    "extreme",  # the peak of the present rise, or the trough of the present fall
    "largest_curvature",
    "total",  # equation 1's sum
    "index",
    "strength_lost",  # the sum of dM
    "level",  # the size of the latest level's cycles
    "level_before",
    "cycles",  # n at the latest level
    "next_share",  # what one more cycle there would add
    "largest_size",
    is_rising=np.int64,
    open_rises=np.int64,
    excursions=np.int64,  # the rises that counted
    backbone=BACKBONE,
    rises=(np.float64, (OPEN_RISES, LARGEST + 1)),  # each lies within the one before
)

DAMAGE = layout("failed_at", positive=TALLY, negative=TALLY, rules=RULES)


@inner
def rising_moment(backbone: Record, curvature: float) -> float:
    """The backbone's moment past yield, without its fall."""
    hardening = backbone.hardening_stiffness * (curvature - backbone.yield_curvature)
    return float(min(backbone.yield_moment + hardening, backbone.peak_moment))


@inner
def _cycle_at(backbone: Record, rules: Record, size: float) -> tuple[float, float, float]:
    """M, dM and N at a level. Past failure N falls below 1, so that the index goes on growing."""
    failure, moment = backbone.failure_curvature, rising_moment(backbone, size)
    reach = (size - backbone.yield_curvature) / (failure - backbone.yield_curvature)
    drop = backbone.peak_moment - backbone.failure_moment
    if reach >= 1:
        return moment, drop, 1 / reach
    drop *= reach**rules.strength_drop_exponent
    failure_moment = backbone.failure_moment * (2 * size / (size + failure))
    return moment, drop, max((moment - failure_moment) / drop, 1.0)


@inner
def _level_term(moment: float, drop: float, life: float, cycles: float) -> float:
    """Equation 1's term alpha n / N. The caller applies the last factor of equation 2's alpha."""
    mean_so_far = moment - (min(cycles, life) - 1) * drop / 2
    return mean_so_far / (moment - (life - 1) * drop / 2) * cycles / life


@inner
def _weigh(tally: Record, rules: Record, at: int, peak: float) -> None:
    """Extend a rise on the stack to a new peak, and count it as the latest cycle."""
    rises = tally.rises
    size, level = peak - rises[at, TROUGH], rises[at, LEVEL]
    if abs(size - level) <= rules.level_tolerance * level:
        tally.level, tally.level_before = level, rises[at, BEFORE]
        tally.cycles = rises[at, CYCLES] + 1
    else:
        tally.level, tally.cycles = size, 1.0
        tally.level_before = min(rises[at, LARGEST], size) if level else size
    moment, drop, life = _cycle_at(tally.backbone, rules, tally.level)
    step = (tally.level + tally.level_before) / (2 * tally.level)
    term = _level_term(moment, drop, life, tally.cycles)
    share = step * (term - _level_term(moment, drop, life, tally.cycles - 1))
    tally.next_share = step * (_level_term(moment, drop, life, tally.cycles + 1) - term)
    if size < level:
        # Without this cap, a cycle just below the level would do more damage than one at it.
        share = min(share, rises[at, NEXT_SHARE])
    tally.total += share - rises[at, SHARE]
    tally.strength_lost += drop - rises[at, DROP]
    rises[at, PEAK], rises[at, SHARE], rises[at, DROP] = peak, share, drop
    tally.index = max(tally.index, tally.total, 1 / life)
    tally.largest_size = max(tally.largest_size, size)


@inner
def _open_rise(tally: Record) -> None:
    """Push a rise from the last trough. On a full stack it replaces the smallest."""
    at = min(tally.open_rises, OPEN_RISES - 1)
    rises = tally.rises
    rises[at, TROUGH], rises[at, SHARE], rises[at, DROP] = tally.extreme, 0.0, 0.0
    rises[at, LEVEL], rises[at, BEFORE] = tally.level, tally.level_before
    rises[at, CYCLES], rises[at, NEXT_SHARE] = tally.cycles, tally.next_share
    rises[at, LARGEST] = tally.largest_size
    tally.open_rises, tally.is_rising = at + 1, 1
    tally.excursions += 1


@inner
def follow_curvature(tally: Record, rules: Record, curvature: float) -> None:
    """Take the next point of the history, measured toward this tally's side.

    A range within the yield curvature does no damage, so a turn that small is passed over.
    """
    curvature, least = max(curvature, 0.0), tally.backbone.yield_curvature
    tally.largest_curvature = max(tally.largest_curvature, curvature)
    if tally.is_rising:
        if tally.extreme - least <= curvature <= tally.extreme:
            return
        tally.is_rising = curvature > tally.extreme
    elif curvature > tally.extreme + least:
        _open_rise(tally)
    elif curvature >= tally.extreme:
        return
    tally.extreme, top = curvature, tally.open_rises - 1
    while tally.is_rising:
        # Rainflow: a rise closes when it passes the peak of the one that it interrupted.
        resumes = top > 0 and curvature > tally.rises[top - 1, PEAK]
        _weigh(tally, rules, top, tally.rises[top - 1, PEAK] if resumes else curvature)
        if not resumes:
            break
        top -= 1
    while top >= 0 and curvature <= tally.rises[top, TROUGH]:
        top -= 1
    tally.open_rises = top + 1
