"""The loops of a history, and how near computed forces come to measured ones."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats

_LEAST_RETURN = 0.002  # of the length: a smaller step back is a gauge's noise
_LEAST_OF_REACH = 0.1  # the same, of the largest displacement, for a test that stays small
_FAILED_BELOW = 0.8  # of the strength on that side
_NEAR_FURTHEST = 0.95


def reversal_rows(displacement: Floats, length: float) -> list[int]:
    """Where the displacement turns back, and the furthest row of its last leg."""
    least = min(_LEAST_RETURN * length, _LEAST_OF_REACH * float(abs(displacement).max()))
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
