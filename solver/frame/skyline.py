"""Symmetric matrices kept row by row from the first term to the diagonal, and their L D L' factors.

Indices are unsigned, which spares numba its test for a negative one in the innermost loops.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from solver.arrays import Floats
from solver.jit import Records, inner, layout, lean_kernel

ROW = layout(
    "inverse_pivot",
    first=np.uint64,  # the column of its first term
    origin=np.uint64,  # where its column 0 would be in the values
)


class Matrices(NamedTuple):
    """The values of three matrices of one outline."""

    stiffness: Floats
    damping: Floats
    mass: Floats


class Factor(NamedTuple):
    rows: Records
    lower: Floats


@inner
def _dot(left: Floats, left_at: int, right: Floats, right_at: int, first: int, end: int) -> float:
    total = 0.0
    for column in range(first, end):
        total += left[left_at + column] * right[right_at + column]
    return total


@lean_kernel
def factorize(
    matrices: Matrices, damping_factor: float, mass_factor: float, factor: Factor, start: int
) -> None:
    """Factor K + a C + b M. Rows before `start` are taken to be done, and unchanged."""
    rows, lower = factor
    for row in range(uint64(start), uint64(len(rows))):
        first, origin = rows[row].first, rows[row].origin
        for at in range(origin + first, origin + row + uint64(1)):
            lower[at] = (
                matrices.stiffness[at]
                + damping_factor * matrices.damping[at]
                + mass_factor * matrices.mass[at]
            )
        for column in range(first, row):
            above = rows[column]
            shared = max(first, above.first)
            lower[origin + column] -= _dot(lower, origin, lower, above.origin, shared, column)
        pivot = lower[origin + row]
        for column in range(first, row):
            term = lower[origin + column]
            lower[origin + column] = term * rows[column].inverse_pivot
            pivot -= term * lower[origin + column]
        rows[row].inverse_pivot = 1 / pivot


@lean_kernel
def solve(factor: Factor, vector: Floats, downhill: bool) -> None:
    """In place. `downhill` takes every pivot as positive, so that the answer lowers the energy."""
    rows, lower = factor
    count = uint64(len(rows))
    for row in range(count):
        vector[row] -= _dot(lower, rows[row].origin, vector, uint64(0), rows[row].first, row)
    for row in range(count):
        inverse = rows[row].inverse_pivot
        vector[row] *= abs(inverse) if downhill else inverse
    for done in range(count):
        row = count - done - uint64(1)
        value, origin = vector[row], rows[row].origin
        for column in range(rows[row].first, row):
            vector[column] -= lower[origin + column] * value


@inner
def soft_pivots(factor: Factor) -> tuple[int, int]:
    """How many pivots are not positive, and the row of the first."""
    count, first = 0, -1
    for row in range(len(factor.rows)):
        if not 0 < factor.rows[row].inverse_pivot < np.inf:
            count += 1
            first = row if first < 0 else first
    return count, first
