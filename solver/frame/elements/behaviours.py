"""What a truss, a beam-column or a spring is made of: its properties, joined to its mechanics.

The mechanics are imported when a frame is assembled, so that reading a deck does not load numba.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from solver.frame.elements.properties import (
    NEVER_YIELDS,
    BeamColumnProperties,
    Cap,
    Interaction,
    SpringProperties,
    TrussProperties,
    Unloading,
    YieldSurface,
)

if TYPE_CHECKING:
    from solver.frame.elements.contract import ElementType

__all__ = [
    "NEVER_YIELDS",
    "BeamColumn",
    "Cap",
    "Interaction",
    "Spring",
    "Truss",
    "Unloading",
    "YieldSurface",
]


@dataclass(frozen=True)
class Truss(TrussProperties):
    def element_type(self) -> "ElementType":
        from solver.frame.elements.truss import TRUSS

        return TRUSS


@dataclass(frozen=True)
class BeamColumn(BeamColumnProperties):
    def element_type(self) -> "ElementType":
        from solver.frame.elements.beam_column import BEAM_COLUMN

        return BEAM_COLUMN


@dataclass(frozen=True)
class Spring(SpringProperties):
    def element_type(self) -> "ElementType":
        from solver.frame.elements.spring import SPRING

        return SPRING
