"""Everything that a DAMAGE deck says."""

from dataclasses import dataclass, field

from solver.damageability.construction import Construction
from solver.damageability.nonstructural import Window
from solver.hazards.earthquake import Earthquake
from solver.hazards.wind import PressureCoefficients, Tornado, Wind
from solver.linear.model import StructuralModel


@dataclass(frozen=True)
class DamageJob:
    """Kips and inches. A hazard left as None is not run."""

    title: str
    structure: StructuralModel
    construction: Construction
    earthquake: Earthquake | None = None
    wind: Wind | None = None
    tornado: Tornado | None = None
    width: float | None = None
    """Of the face that the wind loads."""
    length: float | None = None
    parapet: float = 0.0
    latitude: float | None = None
    longitude: float | None = None
    pressure_coefficients: PressureCoefficients = field(default_factory=PressureCoefficients)
    windows: tuple[Window, ...] = ()
    """One a story, from the top. An earthquake alone needs none."""
