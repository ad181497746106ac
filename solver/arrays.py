"""Array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

Record = Any
"""One row of a structured array. In a kernel its fields are attributes."""

Records = Any
"""A structured array."""


def layout(*reals: str, **others: Any) -> np.dtype[np.void]:
    """A type of record: the names of its real fields, then the others with their types."""
    return np.dtype([(name, np.float64) for name in reals] + list(others.items()), align=True)
