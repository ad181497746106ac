"""Symmetric matrices kept row by row from the first term to the diagonal, and their L D L' factors.

Indices are unsigned, which spares numba its test for a negative one in the innermost loops.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from solver.arrays import Floats, Integers
from solver.jit import Records, inner, layout, lean_kernel

ROW = layout(
    "inverse_pivot",
    first=np.uint64,  # the column of its first term
    origin=np.uint64,  # where its column 0 would be in the values
)


BLOCK = 4
"""This many rows in turn start at the same column."""


def outline(widths: Integers) -> Records:
    """The rows of a matrix whose terms reach this far left of the diagonal."""
    diagonal = np.arange(len(widths))
    first = np.minimum.reduceat(diagonal - widths, diagonal[::BLOCK])[diagonal // BLOCK]
    rows = np.zeros(len(widths), ROW)
    rows["first"] = first
    rows["origin"] = np.cumsum(diagonal - first + 1) - 1 - diagonal
    return rows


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


@inner
def _eliminate_block(rows: Records, lower: Floats, top: int) -> None:
    """The columns left of a block, for its four rows at once: a quarter as many short loops."""
    first = rows[top].first
    a, b = rows[top].origin, rows[top + uint64(1)].origin
    c, d = rows[top + uint64(2)].origin, rows[top + uint64(3)].origin
    for column in range(first, top):
        above = rows[column]
        sum_a = sum_b = sum_c = sum_d = 0.0
        for shared in range(max(first, above.first), column):
            term = lower[above.origin + shared]
            sum_a += term * lower[a + shared]
            sum_b += term * lower[b + shared]
            sum_c += term * lower[c + shared]
            sum_d += term * lower[d + shared]
        lower[a + column] -= sum_a
        lower[b + column] -= sum_b
        lower[c + column] -= sum_c
        lower[d + column] -= sum_d


@inner
def _finish_row(rows: Records, lower: Floats, row: int, from_column: int) -> None:
    first, origin = rows[row].first, rows[row].origin
    for column in range(from_column, row):
        above = rows[column]
        shared = max(first, above.first)
        lower[origin + column] -= _dot(lower, origin, lower, above.origin, shared, column)
    pivot = lower[origin + row]
    for column in range(first, row):
        term = lower[origin + column]
        scaled = lower[origin + column] = term * rows[column].inverse_pivot
        pivot -= term * scaled
    rows[row].inverse_pivot = 1 / pivot


@lean_kernel
def factorize(
    matrices: Matrices, damping_factor: float, mass_factor: float, factor: Factor, start: int
) -> None:
    """Factor K + a C + b M. Rows before `start` are taken to be done, and unchanged."""
    rows, lower = factor
    start -= start % BLOCK
    for at in range(rows[start].origin + rows[start].first, uint64(len(lower))):
        lower[at] = (
            matrices.stiffness[at]
            + damping_factor * matrices.damping[at]
            + mass_factor * matrices.mass[at]
        )
    for top in range(start, len(rows), BLOCK):
        is_whole = top + BLOCK <= len(rows)
        if is_whole:
            _eliminate_block(rows, lower, uint64(top))
        for row in range(top, min(top + BLOCK, len(rows))):
            _finish_row(rows, lower, uint64(row), uint64(top) if is_whole else rows[row].first)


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
