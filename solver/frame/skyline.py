"""Symmetric matrices kept row by row from the first term to the diagonal, and their L D L' factors.

On a narrow matrix the time goes in starting short loops and in waiting for one sum. So the outline
is made of whole blocks of four rows by four columns, and a block is worked in registers. Indices
are unsigned, which spares numba its test for a negative one.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from solver.arrays import Floats, Integers
from solver.jit import Records, inline, inner, layout, lean_kernel

BLOCK = 4
ROW = layout(
    "inverse_pivot",
    first=np.uint64,  # the column of its first term
    origin=np.uint64,  # where its column 0 would be in the values
)

Quad = tuple[float, float, float, float]
"""One column of a block."""
Origins = tuple[int, int, int, int]
_ZEROS = (0.0, 0.0, 0.0, 0.0)


class Matrices(NamedTuple):
    """The values of three matrices of one outline."""

    stiffness: Floats
    damping: Floats
    mass: Floats


class Factor(NamedTuple):
    rows: Records
    lower: Floats


def outline(widths: Integers) -> Records:
    """The rows of a matrix whose terms reach this far left of the diagonal."""
    diagonal = np.arange(len(widths))
    first = np.minimum.reduceat(diagonal - widths, diagonal[::BLOCK])[diagonal // BLOCK]
    first -= first % BLOCK
    rows = np.zeros(len(widths), ROW)
    rows["first"] = first
    rows["origin"] = np.cumsum(diagonal - first + 1) - 1 - diagonal
    return rows


@inline
def _four(top: int) -> Origins:
    return top, top + uint64(1), top + uint64(2), top + uint64(3)


@inline
def _origins(rows: Records, top: int) -> Origins:
    a, b, c, d = _four(top)
    return rows[a].origin, rows[b].origin, rows[c].origin, rows[d].origin


@inline
def _load(values: Floats, origins: Origins, column: int) -> Quad:
    a, b, c, d = origins
    return values[a + column], values[b + column], values[c + column], values[d + column]


@inline
def _store(values: Floats, origins: Origins, column: int, quad: Quad) -> None:
    a, b, c, d = origins
    values[a + column], values[b + column], values[c + column], values[d + column] = quad


@inline
def _less(quad: Quad, times: float, other: Quad) -> Quad:
    a, b, c, d = other
    return quad[0] - times * a, quad[1] - times * b, quad[2] - times * c, quad[3] - times * d


@inline
def _eliminate_block(rows: Records, lower: Floats, top: int, left: int) -> None:
    """The terms of L D in one block left of the diagonal, once those before it are known."""
    here, above = _origins(rows, top), _origins(rows, left)
    a, b, c, d = _four(left)
    in_a, in_b = _load(lower, here, a), _load(lower, here, b)
    in_c, in_d = _load(lower, here, c), _load(lower, here, d)
    for column in range(max(rows[top].first, rows[left].first), left):
        known, by = _load(lower, here, column), _load(lower, above, column)
        in_a, in_b = _less(in_a, by[0], known), _less(in_b, by[1], known)
        in_c, in_d = _less(in_c, by[2], known), _less(in_d, by[3], known)
    in_b = _less(in_b, lower[above[1] + a], in_a)
    in_c = _less(_less(in_c, lower[above[2] + a], in_a), lower[above[2] + b], in_b)
    in_d = _less(_less(in_d, lower[above[3] + a], in_a), lower[above[3] + b], in_b)
    _store(lower, here, a, in_a)
    _store(lower, here, b, in_b)
    _store(lower, here, c, in_c)
    _store(lower, here, d, _less(in_d, lower[above[3] + c], in_c))


@inline
def _finish_diagonal_block(rows: Records, lower: Floats, top: int) -> None:
    """Turn the terms of L D on its left into L's, and factor what they leave of it."""
    here = _origins(rows, top)
    a, b, c, d = _four(top)
    # Above the diagonal these pick up other terms, which are never used.
    in_a, in_b = _load(lower, here, a), _load(lower, here, b)
    in_c, in_d = _load(lower, here, c), _load(lower, here, d)
    for column in range(rows[top].first, top):
        known = _load(lower, here, column)
        by = _less(_ZEROS, -rows[column].inverse_pivot, known)
        _store(lower, here, column, by)
        in_a, in_b = _less(in_a, by[0], known), _less(in_b, by[1], known)
        in_c, in_d = _less(in_c, by[2], known), _less(in_d, by[3], known)
    per_a = rows[a].inverse_pivot = 1 / in_a[0]
    ba, ca, da = in_a[1] * per_a, in_a[2] * per_a, in_a[3] * per_a
    in_b = _less(in_b, ba, in_a)
    per_b = rows[b].inverse_pivot = 1 / in_b[1]
    cb, db = in_b[2] * per_b, in_b[3] * per_b
    in_c = _less(_less(in_c, ca, in_a), cb, in_b)
    per_c = rows[c].inverse_pivot = 1 / in_c[2]
    dc = in_c[3] * per_c
    rows[d].inverse_pivot = 1 / (in_d[3] - da * in_a[3] - db * in_b[3] - dc * in_c[3])
    lower[here[1] + a], lower[here[2] + a], lower[here[3] + a] = ba, ca, da
    lower[here[2] + b], lower[here[3] + b], lower[here[3] + c] = cb, db, dc


@inline
def _factor_row(rows: Records, lower: Floats, row: int) -> None:
    """The same for one row alone: there may be three after the last block."""
    first, origin = rows[row].first, rows[row].origin
    for column in range(first, row):
        above = rows[column]
        for shared in range(max(first, above.first), column):
            lower[origin + column] -= lower[origin + shared] * lower[above.origin + shared]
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
    in_blocks = len(rows) - len(rows) % BLOCK
    for top in range(start, in_blocks, BLOCK):
        for left in range(rows[top].first, uint64(top), uint64(BLOCK)):
            _eliminate_block(rows, lower, uint64(top), left)
        _finish_diagonal_block(rows, lower, uint64(top))
    for row in range(in_blocks, len(rows)):
        _factor_row(rows, lower, uint64(row))


@inline
def _forward_block(rows: Records, lower: Floats, top: int, vector: Floats) -> None:
    here, (a, b, c, d) = _origins(rows, top), _four(top)
    sums = vector[a], vector[b], vector[c], vector[d]
    for column in range(rows[top].first, top):
        sums = _less(sums, vector[column], _load(lower, here, column))
    at_a = sums[0]
    at_b = sums[1] - lower[here[1] + a] * at_a
    at_c = sums[2] - lower[here[2] + a] * at_a - lower[here[2] + b] * at_b
    at_d = sums[3] - lower[here[3] + a] * at_a - lower[here[3] + b] * at_b
    vector[a], vector[b], vector[c] = at_a, at_b, at_c
    vector[d] = at_d - lower[here[3] + c] * at_c


@inline
def _back_block(rows: Records, lower: Floats, top: int, vector: Floats) -> None:
    here, (a, b, c, d) = _origins(rows, top), _four(top)
    at_d = vector[d]
    at_c = vector[c] - lower[here[3] + c] * at_d
    at_b = vector[b] - lower[here[3] + b] * at_d - lower[here[2] + b] * at_c
    at_a = vector[a] - lower[here[3] + a] * at_d - lower[here[2] + a] * at_c
    at_a -= lower[here[1] + a] * at_b
    vector[a], vector[b], vector[c] = at_a, at_b, at_c
    for column in range(rows[top].first, top):
        by = _load(lower, here, column)
        vector[column] -= (by[0] * at_a + by[1] * at_b) + (by[2] * at_c + by[3] * at_d)


@lean_kernel
def solve(factor: Factor, vector: Floats, downhill: bool) -> None:
    """In place. `downhill` takes every pivot as positive, so that the answer lowers the energy."""
    rows, lower = factor
    in_blocks = len(rows) - len(rows) % BLOCK
    for top in range(0, in_blocks, BLOCK):
        _forward_block(rows, lower, uint64(top), vector)
    for row in range(in_blocks, len(rows)):
        for column in range(rows[row].first, uint64(row)):
            vector[row] -= lower[rows[row].origin + column] * vector[column]
    for row in range(len(rows)):
        inverse = rows[row].inverse_pivot
        vector[row] *= abs(inverse) if downhill else inverse
    for row in range(len(rows) - 1, in_blocks - 1, -1):
        for column in range(rows[row].first, uint64(row)):
            vector[column] -= lower[rows[row].origin + column] * vector[row]
    for top in range(in_blocks - BLOCK, -1, -BLOCK):
        _back_block(rows, lower, uint64(top), vector)


@inner
def soft_pivots(factor: Factor) -> tuple[int, int]:
    """How many pivots are not positive, and the row of the first."""
    count, first = 0, -1
    for row in range(len(factor.rows)):
        if not 0 < factor.rows[row].inverse_pivot < np.inf:
            count += 1
            first = row if first < 0 else first
    return count, first
