"""A rectangular frame on fixed bases, as an engineer describes it."""

from dataclasses import dataclass

from solver.units import Units


@dataclass(frozen=True, kw_only=True)
class SteelShape:
    """The section of a steel beam or column, in the frame's units."""

    area: float
    inertia: float
    yield_moment: float
    squash_load: float | None = None
    """With it, axial force above 15 % of this load lowers the yield moment."""
    modulus: float | None = None
    """200 GPa if left out."""
    hardening: float = 0.02


@dataclass(frozen=True, kw_only=True)
class ConcreteRectangle:
    """The section of a concrete beam or column, in the frame's units."""

    width: float
    depth: float
    cover: float
    """From each face to the centre of its steel."""
    top_steel: float
    bottom_steel: float
    hoop_ratio: float
    concrete_strength: float
    steel_strength: float


CrossSection = SteelShape | ConcreteRectangle


@dataclass(frozen=True)
class RegularFrame:
    """Each list by story runs from the ground, as the frame's nodes are numbered."""

    title: str
    units: Units
    bays: list[float]
    heights: list[float]
    weights: list[float]
    columns: list[list[CrossSection]]
    beams: list[list[CrossSection]]
    p_delta: bool
    mass_damping: float = 0.0
    stiffness_damping: float = 0.0

    def tributary_share(self, line: int) -> float:
        """The share of a floor's weight that a column line carries."""
        return sum(self.bays[max(line - 1, 0) : line + 1]) / 2 / sum(self.bays)
