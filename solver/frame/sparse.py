"""Sparse matrices that are only multiplied: mass, damping, and the sums that are recorded.

Each record holds four columns of a band of four rows, so that a product has no inner loop.
"""

import numpy as np

from solver.arrays import Floats, Integers, Records, layout
from solver.frame.skyline import BLOCK, aligned_records
from solver.jit import inner
from solver.numba_extensions import load, store

_TILE = layout(
    values=(np.float64, (BLOCK, BLOCK)),  # by column, then by row
    columns=(np.uint32, (BLOCK,)),
    top=np.uint32,  # its first row
    filler=(np.uint32, (3,)),  # to a whole number of Quads
)


def sparse_matrix(rows: Integers, columns: Integers, values: Floats) -> Records:
    """Terms at the same place are added."""
    width = int(columns.max(initial=0)) + 1
    keys, which = np.unique(rows // BLOCK * width + columns, return_inverse=True)
    band, column = np.divmod(keys, width)
    slot = (np.arange(len(keys)) - np.searchsorted(band, band)) % BLOCK
    tile = np.cumsum(slot == 0) - 1
    matrix = aligned_records(int(np.sum(slot == 0)), _TILE)
    matrix["top"][tile], matrix["columns"][tile, slot] = BLOCK * band, column
    np.add.at(matrix["values"], (tile[which], slot[which], rows % BLOCK), values)
    return matrix


def first_rows(matrix: Records, count: int) -> Records:
    """A view of the bands that hold the first `count` rows."""
    return matrix[: np.searchsorted(matrix["top"], count)]


def quadratic_form(matrix: Records, vector: Floats) -> float:
    """v' A v."""
    left = np.append(vector, np.zeros(BLOCK))[matrix["top"][:, None] + np.arange(BLOCK)]
    return float(np.einsum("tr,tcr,tc->", left, matrix["values"], vector[matrix["columns"]]))


@inner
def multiply(matrix: Records, vector: Floats, product: Floats) -> None:
    """The product's length must be `padded`."""
    for at in range(0, len(product), BLOCK):
        store(product, at, 0.0)
    for at in range(len(matrix)):
        tile = matrix[at]
        values, columns = tile.values, tile.columns
        first = load(values, 0) * vector[columns[0]] + load(values, 4) * vector[columns[1]]
        second = load(values, 8) * vector[columns[2]] + load(values, 12) * vector[columns[3]]
        store(product, tile.top, load(product, tile.top) + (first + second))
