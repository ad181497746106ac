"""Symmetric matrices kept from each row's first term to the diagonal, and their L D L' factors.

On a narrow matrix the time goes in starting short loops and in waiting for one sum. So the outline
is made of whole blocks of four rows by four columns, and a block is worked in registers. Four rows
are kept together, column after column, so that one instruction works on them all. Indices are
unsigned, which spares numba its test for a negative one.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from solver.arrays import Floats, Integers
from solver.jit import Records, inline, inner, layout, lean_kernel
from solver.quads import Quad, less, load, store, term, zeros

BLOCK = 4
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


def outline(widths: Integers) -> Records:
    """The rows of a matrix whose terms reach this far left of the diagonal."""
    diagonal = np.arange(len(widths))
    tops, (block, within) = diagonal[::BLOCK], np.divmod(diagonal, BLOCK)
    first = np.minimum.reduceat(diagonal - widths, tops)
    first -= first % BLOCK
    origins = BLOCK * (np.cumsum(tops + BLOCK - first) - (tops + BLOCK))
    rows = np.zeros(len(widths), ROW)
    rows["first"], rows["origin"] = first[block], origins[block] + within
    return rows


def room(rows: Records) -> int:
    """The length of a matrix's values. The blocks on the diagonal are kept whole."""
    top = len(rows) - 1 - (len(rows) - 1) % BLOCK
    return int(rows["origin"][top]) + BLOCK * (top + BLOCK)


def places(rows: Records, row: Integers | int, column: Integers | int) -> Integers:
    """Where terms on or below the diagonal are in the values."""
    found: Integers = rows["origin"][row].astype(np.int64) + BLOCK * column
    return found


def rows_and_columns(rows: Records, where: Integers) -> tuple[Integers, Integers]:
    """The inverse of `places`."""
    tops = np.arange(0, len(rows), BLOCK)
    starts = places(rows, tops, rows["first"][tops].astype(np.int64))
    row = tops[np.searchsorted(starts, where, side="right") - 1] + where % BLOCK
    return row, (where - rows["origin"][row].astype(np.int64)) // BLOCK


@inline
def place(origin: int, column: int) -> int:
    """`places` of one term, in a kernel."""
    found: int = origin + uint64(BLOCK) * uint64(column)
    return found


@inline
def _four(start: int, step: int) -> tuple[int, int, int, int]:
    step = uint64(step)
    return start, start + step, start + step + step, start + step + step + step


@inline
def _block(lower: Floats, origin: int, left: int) -> tuple[Quad, Quad, Quad, Quad]:
    """Its four columns."""
    a, b, c, d = _four(place(origin, left), BLOCK)
    return load(lower, a), load(lower, b), load(lower, c), load(lower, d)


@inline
def _eliminate_block(rows: Records, lower: Floats, top: int, left: int) -> None:
    """The terms of L D in one block left of the diagonal, once those before it are known."""
    here, above = rows[top].origin, rows[left].origin
    a, b, c, d = _four(place(here, left), BLOCK)
    in_a, in_b, in_c, in_d = _block(lower, here, left)
    for column in range(max(rows[top].first, rows[left].first), left):
        known, by = load(lower, place(here, column)), _four(place(above, column), 1)
        in_a, in_b = less(in_a, lower[by[0]], known), less(in_b, lower[by[1]], known)
        in_c, in_d = less(in_c, lower[by[2]], known), less(in_d, lower[by[3]], known)
    by_a, by_b, by_c, _ = _block(lower, above, left)
    in_b = less(in_b, term(by_a, 1), in_a)
    in_c = less(less(in_c, term(by_a, 2), in_a), term(by_b, 2), in_b)
    in_d = less(less(in_d, term(by_a, 3), in_a), term(by_b, 3), in_b)
    store(lower, a, in_a)
    store(lower, b, in_b)
    store(lower, c, in_c)
    store(lower, d, less(in_d, term(by_c, 3), in_c))


@inline
def _finish_diagonal_block(rows: Records, lower: Floats, top: int) -> None:
    """Turn the terms of L D on its left into L's, and factor what they leave of it.

    What this leaves on and above the diagonal is never used.
    """
    here, row = rows[top].origin, _four(top, 1)
    a, b, c, _ = _four(place(here, top), BLOCK)
    in_a, in_b, in_c, in_d = _block(lower, here, top)
    for column in range(rows[top].first, top):
        known = load(lower, place(here, column))
        by = less(zeros(), -rows[column].inverse_pivot, known)
        store(lower, place(here, column), by)
        in_a, in_b = less(in_a, term(by, 0), known), less(in_b, term(by, 1), known)
        in_c, in_d = less(in_c, term(by, 2), known), less(in_d, term(by, 3), known)
    per_a = rows[row[0]].inverse_pivot = 1 / term(in_a, 0)
    by_a = less(zeros(), -per_a, in_a)
    in_b = less(in_b, term(by_a, 1), in_a)
    per_b = rows[row[1]].inverse_pivot = 1 / term(in_b, 1)
    by_b = less(zeros(), -per_b, in_b)
    in_c = less(less(in_c, term(by_a, 2), in_a), term(by_b, 2), in_b)
    per_c = rows[row[2]].inverse_pivot = 1 / term(in_c, 2)
    by_c = less(zeros(), -per_c, in_c)
    in_d = less(less(less(in_d, term(by_a, 3), in_a), term(by_b, 3), in_b), term(by_c, 3), in_c)
    rows[row[3]].inverse_pivot = 1 / term(in_d, 3)
    store(lower, a, by_a)
    store(lower, b, by_b)
    store(lower, c, by_c)


@inline
def _factor_row(rows: Records, lower: Floats, row: int) -> None:
    """The same for one row alone: there may be three after the last block."""
    first, here = rows[row].first, rows[row].origin
    for column in range(first, row):
        above, total = rows[column].origin, lower[place(here, column)]
        for shared in range(max(first, rows[column].first), column):
            total -= lower[place(here, shared)] * lower[place(above, shared)]
        lower[place(here, column)] = total
    pivot = lower[place(here, row)]
    for column in range(first, row):
        known = lower[place(here, column)]
        scaled = lower[place(here, column)] = known * rows[column].inverse_pivot
        pivot -= known * scaled
    rows[row].inverse_pivot = 1 / pivot


@lean_kernel
def factorize(
    matrices: Matrices, damping_factor: float, mass_factor: float, factor: Factor, start: int
) -> None:
    """Factor K + a C + b M. Rows before `start` are taken to be done, and unchanged."""
    rows, lower = factor
    start -= start % BLOCK
    for at in range(place(rows[start].origin, rows[start].first), uint64(len(lower))):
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
    here, sums = rows[top].origin, load(vector, top)
    for column in range(rows[top].first, top):
        sums = less(sums, vector[column], load(lower, place(here, column)))
    (a, b, c, d), (by_a, by_b, by_c, _) = _four(top, 1), _block(lower, here, top)
    at_a = term(sums, 0)
    at_b = term(sums, 1) - term(by_a, 1) * at_a
    at_c = term(sums, 2) - term(by_a, 2) * at_a - term(by_b, 2) * at_b
    at_d = term(sums, 3) - term(by_a, 3) * at_a - term(by_b, 3) * at_b
    vector[a], vector[b], vector[c] = at_a, at_b, at_c
    vector[d] = at_d - term(by_c, 3) * at_c


@inline
def _back_block(rows: Records, lower: Floats, top: int, vector: Floats) -> None:
    here, (a, b, c, d) = rows[top].origin, _four(top, 1)
    by_a, by_b, by_c, _ = _block(lower, here, top)
    at_d = vector[d]
    at_c = vector[c] - term(by_c, 3) * at_d
    at_b = vector[b] - term(by_b, 3) * at_d - term(by_b, 2) * at_c
    at_a = vector[a] - term(by_a, 3) * at_d - term(by_a, 2) * at_c - term(by_a, 1) * at_b
    vector[a], vector[b], vector[c] = at_a, at_b, at_c
    for column in range(rows[top].first, top):
        by = load(lower, place(here, column))
        upper = term(by, 0) * at_a + term(by, 1) * at_b
        vector[column] -= upper + (term(by, 2) * at_c + term(by, 3) * at_d)


@lean_kernel
def solve(factor: Factor, vector: Floats, downhill: bool) -> None:
    """In place. `downhill` takes every pivot as positive, so that the answer lowers the energy."""
    rows, lower = factor
    in_blocks = len(rows) - len(rows) % BLOCK
    for top in range(0, in_blocks, BLOCK):
        _forward_block(rows, lower, uint64(top), vector)
    for row in range(in_blocks, len(rows)):
        for column in range(rows[row].first, uint64(row)):
            vector[row] -= lower[place(rows[row].origin, column)] * vector[column]
    for row in range(len(rows)):
        inverse = rows[row].inverse_pivot
        vector[row] *= abs(inverse) if downhill else inverse
    for row in range(len(rows) - 1, in_blocks - 1, -1):
        for column in range(rows[row].first, uint64(row)):
            vector[column] -= lower[place(rows[row].origin, column)] * vector[row]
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
