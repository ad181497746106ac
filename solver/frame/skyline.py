"""Symmetric matrices in skyline (profile) storage, and their L D L' factors.

A narrow matrix spends its time in starting short loops and in waiting for the last unknown. So the
profile is made of whole blocks of four rows by four columns, and one instruction works on a column
of a block. Four rows are stored together, column after column, from their first term to the
diagonal. Rows of the identity fill the last block. Indices are unsigned, which spares numba its
test for a negative one.

The factor keeps L in the product form of its inverse. With N the inverse of a diagonal block of L,
its four rows hold -N L left of that block, and N in it. A step of substitution is then one product.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from solver.arrays import Floats, Integers, Records, layout
from solver.jit import inline, inner, lean_kernel
from solver.numba_extensions import Quad, load, quad, store, totals

BLOCK = 4
ROW = layout(
    first=np.uint64,  # the column of its first term
    origin=np.uint64,  # where its column 0 would be in the values
)


class Matrices(NamedTuple):
    """The values of three matrices of one profile."""

    stiffness: Floats
    damping: Floats
    mass: Floats


class Factor(NamedTuple):
    rows: Records
    lower: Floats
    inverse_pivots: Floats

    @classmethod
    def empty(cls, rows: Records) -> "Factor":
        top = padded(len(rows)) - BLOCK
        size = int(rows["origin"][top]) + BLOCK * (top + BLOCK)
        return cls(rows, aligned_zeros(size), aligned_zeros(padded(len(rows))))


def padded(count: int) -> int:
    """Rounded up to whole blocks."""
    return count + -count % BLOCK


def aligned_zeros(size: int) -> Floats:
    """An array that starts on a line of the processor's cache, so that no Quad lies across two."""
    room = np.zeros(size + 7)
    return room[-room.ctypes.data % 64 // 8 :][:size]


def aligned_records(count: int, dtype: np.dtype[np.void]) -> Records:
    return aligned_zeros(count * dtype.itemsize // 8).view(dtype)


def profile(widths: Integers) -> Records:
    """The rows of a matrix whose terms reach this far left of the diagonal."""
    diagonal = np.arange(len(widths))
    tops, (block, within) = diagonal[::BLOCK], np.divmod(diagonal, BLOCK)
    first = np.minimum.reduceat(diagonal - widths, tops)
    first -= first % BLOCK
    origins = BLOCK * (np.cumsum(tops + BLOCK - first) - (tops + BLOCK))
    rows = np.zeros(len(widths), ROW)
    rows["first"], rows["origin"] = first[block], origins[block] + within
    return rows


def places(rows: Records, row: Integers | int, column: Integers | int) -> Integers:
    """Where terms on or below the diagonal are in the values."""
    found: Integers = rows["origin"][row].astype(np.int64) + BLOCK * column
    return found


def nonzero_terms(rows: Records, values: Floats) -> tuple[Integers, Integers, Floats]:
    """The rows, columns and values of a matrix's terms, on both sides of the diagonal."""
    where, tops = np.flatnonzero(values), np.arange(0, len(rows), BLOCK)
    starts = places(rows, tops, rows["first"][tops].astype(np.int64))
    row = tops[np.searchsorted(starts, where, side="right") - 1] + where % BLOCK
    column = (where - rows["origin"][row].astype(np.int64)) // BLOCK
    off = row != column
    return (
        np.append(row, column[off]),
        np.append(column, row[off]),
        values[np.append(where, where[off])],
    )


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
def _block(values: Floats, at: int) -> tuple[Quad, Quad, Quad, Quad]:
    """Its four columns."""
    a, b, c, d = _four(at, BLOCK)
    return load(values, a), load(values, b), load(values, c), load(values, d)


@inline
def _store_block(values: Floats, at: int, block: tuple[Quad, Quad, Quad, Quad]) -> None:
    a, b, c, d = _four(at, BLOCK)
    store(values, a, block[0])
    store(values, b, block[1])
    store(values, c, block[2])
    store(values, d, block[3])


@inline
def _product(block: tuple[Quad, Quad, Quad, Quad], vector: Floats, at: int) -> Quad:
    """The block times four terms of the vector."""
    a, b, c, d = _four(at, 1)
    return (block[0] * vector[a] + block[1] * vector[b]) + (
        block[2] * vector[c] + block[3] * vector[d]
    )


@inline
def _eliminate_block(rows: Records, lower: Floats, top: int, left: int) -> None:
    """Find the terms of L D in one block left of the diagonal, once those before it are known."""
    here, above = rows[top].origin, rows[left].origin
    a = b = c = d = quad(0, 0, 0, 0)
    for column in range(max(rows[top].first, rows[left].first), left + uint64(BLOCK)):
        known, by = load(lower, place(here, column)), _four(place(above, column), 1)
        a, b = a + known * lower[by[0]], b + known * lower[by[1]]
        c, d = c + known * lower[by[2]], d + known * lower[by[3]]
    _store_block(lower, place(here, left), (a, b, c, d))


@inline
def _finish_rows(rows: Records, lower: Floats, inverse_pivots: Floats, top: int) -> None:
    """Factor a diagonal block, and bring its four rows from L D to the product form."""
    here = rows[top].origin
    a, b, c, d = _block(lower, place(here, top))
    for column in range(rows[top].first, top):
        known, by = load(lower, place(here, column)), _four(place(here, column), 1)
        scaled = known * inverse_pivots[column]
        a, b = a - scaled * lower[by[0]], b - scaled * lower[by[1]]
        c, d = c - scaled * lower[by[2]], d - scaled * lower[by[3]]
    per_a = 1 / a[0]
    l_a = a * per_a
    b = b - l_a * a[1]
    per_b = 1 / b[1]
    l_b = b * per_b
    c = c - l_a * a[2] - l_b * b[2]
    per_c = 1 / c[2]
    l_c = c * per_c
    d = d - l_a * a[3] - l_b * b[3] - l_c * c[3]
    store(inverse_pivots, top, quad(per_a, per_b, per_c, 1 / d[3]))
    n_d = quad(0, 0, 0, 1)
    n_c = quad(0, 0, 1, 0) - n_d * l_c[3]
    n_b = quad(0, 1, 0, 0) - n_c * l_b[2] - n_d * l_b[3]
    n_a = quad(1, 0, 0, 0) - n_b * l_a[1] - n_c * l_a[2] - n_d * l_a[3]
    inverse = n_a, n_b, n_c, n_d
    _store_block(lower, place(here, top), inverse)
    for column in range(rows[top].first, top):
        at = place(here, column)
        store(lower, at, _product(inverse, lower, at) * -inverse_pivots[column])


@lean_kernel
def factorize(
    matrices: Matrices, damping_factor: float, mass_factor: float, factor: Factor, start: int
) -> None:
    """Factor K + a C + b M. Rows before `start` are taken to be done, and unchanged."""
    rows, lower, inverse_pivots = factor
    start -= start % BLOCK
    for at in range(place(rows[start].origin, rows[start].first), len(lower), BLOCK):
        inertia = damping_factor * load(matrices.damping, at) + mass_factor * load(
            matrices.mass, at
        )
        store(lower, at, load(matrices.stiffness, at) + inertia)
    for filler in range(len(inverse_pivots) - len(rows)):
        lower[len(lower) - 1 - (BLOCK + 1) * filler] = 1.0
    for top in range(start, len(rows), BLOCK):
        for left in range(rows[top].first, uint64(top), uint64(BLOCK)):
            _eliminate_block(rows, lower, uint64(top), left)
        _finish_rows(rows, lower, inverse_pivots, uint64(top))


@lean_kernel
def solve(factor: Factor, vector: Floats, downhill: bool) -> None:
    """Solve in place. The vector's length must be `padded`.

    `downhill` takes every pivot as positive, so that the answer lowers the energy.
    """
    rows, lower, inverse_pivots = factor
    size, step = uint64(len(inverse_pivots)), uint64(BLOCK)
    top = uint64(0)
    while top < size:
        here, left = rows[top].origin, rows[top].first
        sums = _product(_block(lower, place(here, top)), vector, top)
        while left < top:
            sums += _product(_block(lower, place(here, left)), vector, left)
            left += step
        store(vector, top, sums)
        top += step
    for at in range(0, len(inverse_pivots), BLOCK):
        inverses = load(inverse_pivots, at)
        store(vector, at, load(vector, at) * (abs(inverses) if downhill else inverses))
    while top > 0:
        top -= step
        here, left, known = rows[top].origin, top, load(vector, top)
        store(vector, top, transposed_product(_block(lower, place(here, top)), known))
        while left > rows[top].first:
            left -= step
            change = transposed_product(_block(lower, place(here, left)), known)
            store(vector, left, load(vector, left) + change)


@inline
def transposed_product(block: tuple[Quad, Quad, Quad, Quad], vector: Quad) -> Quad:
    return totals(block[0] * vector, block[1] * vector, block[2] * vector, block[3] * vector)


@inner
def negative_pivots(factor: Factor) -> tuple[int, int]:
    """How many pivots are negative, zero or NaN, and the row of the first."""
    count, first = 0, -1
    for row in range(len(factor.rows)):
        if not 0 < factor.inverse_pivots[row] < np.inf:
            count += 1
            first = row if first < 0 else first
    return count, first
