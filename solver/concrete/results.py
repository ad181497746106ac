"""What a hinge has been through."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SideDamage:
    """For one sign of bending."""

    index: float
    cycles: int  # the excursions that counted
    peak_curvature: float  # a magnitude
    ductility: float  # the peak over the yield curvature
    strength_lost: float  # as a share of My


@dataclass(frozen=True)
class HingeDamage:
    sagging: SideDamage
    hogging: SideDamage
    park_ang: float
    dissipated_energy: float  # for a unit length of hinge

    @property
    def index(self) -> float:
        """Chung and Jeon's equation 1."""
        return self.sagging.index + self.hogging.index

    @property
    def failed(self) -> bool:
        return self.index >= 1
