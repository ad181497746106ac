"""Array types, and the choice among equal peaks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

Record = Any
"""One row of a structured array. In a kernel its fields are attributes."""

Records = Any
"""A structured array."""

TIE = 1e-9
"""Peaks within this share of each other are equal, so that rounding cannot choose between them."""


def first_greatest(sizes: Floats) -> int:
    """The index of the greatest of these sizes or, of several that tie, the first."""
    return int(np.argmax(sizes >= sizes.max() * (1 - TIE)))


def layout(*reals: str, **others: Any) -> np.dtype[np.void]:
    """A type of record: the names of its real fields, then the others with their types."""
    return np.dtype([(name, np.float64) for name in reals] + list(others.items()), align=True)
