"""The loops of a history, and how near computed forces come to measured ones."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats

_LEAST_RETURN = 0.002  # of the length: a smaller step back is a gauge's noise
_LEAST_OF_REACH = 0.1  # the same, of the largest displacement, for a test that stays small
_JITTERY = 0.4  # of the steps turn back; in pure noise two thirds do
_NOISE_BAND = 10  # median steps, which noise alone does not span
_FAILED_BELOW = 0.8  # of the strength on that side
_NEAR_FURTHEST = 0.95


def reversal_rows(displacement: Floats, length: float) -> list[int]:
    """Where the displacement turns back, and the furthest row of its last leg."""
    return _turns(displacement, _least_return(displacement, length))


def _least_return(displacement: Floats, length: float) -> float:
    return min(_LEAST_RETURN * length, _LEAST_OF_REACH * float(abs(displacement).max()))


def _turns(displacement: Floats, least: float) -> list[int]:
    values, rows, way, furthest = displacement.tolist(), [], 0, 0
    for at, value in enumerate(values):
        if not way:
            way, furthest = (value > least) - (value < -least), at
        elif way * (value - values[furthest]) > 0:
            furthest = at
        elif way * (values[furthest] - value) > least:
            rows.append(furthest)
            way, furthest = -way, at
    return [*rows, furthest]


def without_jitter(displacement: Floats, length: float) -> tuple[Floats, float]:
    """With each leg held at its furthest so far, if a gauge's noise outruns the steps; and the
    size of step back that was taken for noise, or 0. A hinge would take each for a reversal."""
    steps = np.diff(displacement)
    steps = steps[steps != 0]
    if np.sum(steps[1:] * steps[:-1] < 0) <= _JITTERY * len(steps):
        return displacement, 0.0
    band = _NOISE_BAND * float(np.median(abs(steps)))
    if band > _least_return(displacement, length):  # the rows are true reversals
        return displacement, 0.0
    held, start = displacement.copy(), 0
    for end in _turns(displacement, band):
        furthest = np.maximum if displacement[end] > displacement[start] else np.minimum
        held[start : end + 1] = furthest.accumulate(displacement[start : end + 1])
        start = end
    return held, band


def work_done(displacement: Floats, force: Floats) -> Floats:
    """From the first row to each."""
    steps = np.diff(displacement) * (force[1:] + force[:-1]) / 2
    return np.concatenate([[0.0], np.cumsum(steps)])


def force_residuals(displacement: Floats, computed: Floats, measured: Floats) -> Floats:
    """Their norm is the force error. Each row counts for its step, so a pause counts for none."""
    path = abs(np.diff(displacement, prepend=0))
    return np.asarray((computed - measured) * np.sqrt(path / path.sum()) / abs(measured).max())


def failure_row(displacement: Floats, force: Floats, reversals: list[int]) -> int | None:
    """The first reversal, after its side's peak and near its furthest, with a fifth of the
    strength lost."""
    failed = np.zeros(len(force), bool)
    for sign in (1, -1):
        along, held = sign * displacement, sign * force
        is_out = (along > 0) & (along >= _NEAR_FURTHEST * np.maximum.accumulate(along))
        is_past_peak = np.arange(len(held)) > held.argmax()
        failed |= is_out & is_past_peak & (held < _FAILED_BELOW * held.max())
    return next((row for row in reversals if failed[row]), None)


@dataclass(frozen=True)
class Agreement:
    force_error: float  # the root mean square along the path, over the measured peak
    strength_ratio: float  # computed over measured, as is the next
    energy_ratio: float | None  # None unless work was done on the specimen


def agreement(displacement: Floats, computed: Floats, measured: Floats) -> Agreement:
    ours, theirs = (float(work_done(displacement, each)[-1]) for each in (computed, measured))
    return Agreement(
        float(np.linalg.norm(force_residuals(displacement, computed, measured))),
        float(abs(computed).max() / abs(measured).max()),
        ours / theirs if theirs > 0 else None,
    )
