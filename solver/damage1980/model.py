"""The input of a DAMAGE job."""

from dataclasses import dataclass, field
from functools import cached_property

from solver.damage1980.construction import Construction, System
from solver.damage1980.damageability import Window
from solver.damage1980.earthquake import Earthquake
from solver.damage1980.modes import Structure, build_structure
from solver.damage1980.structure import StructuralModel
from solver.damage1980.wind import PressureCoefficients, Tornado, Wind
from solver.hazus.model import LossModel
from solver.units import Units

ORIGINAL_RULES = 1980


@dataclass(frozen=True)
class DamageJob:
    """Values are in kips and inches, whatever `units` is. A hazard left as None is not run."""

    title: str
    structure: StructuralModel
    construction: Construction
    earthquake: Earthquake | None = None
    wind: Wind | None = None
    tornado: Tornado | None = None
    width: float | None = None
    """The width of the face that the wind loads."""
    length: float | None = None
    parapet: float = 0.0
    latitude: float | None = None
    longitude: float | None = None
    pressure_coefficients: PressureCoefficients = field(default_factory=PressureCoefficients)
    windows: tuple[Window, ...] = ()
    """One for each story, from the top. Only wind and tornado need them."""
    units: Units | None = None
    """The units of the deck and its reports. None means those of 1980, with no *UNITS card."""
    loss: LossModel | None = None
    """Asks for the earthquake's expected loss by Hazus, beside the 1980 figure."""
    rules: int | None = None
    """1980 asks for the original program's arithmetic, faults included."""

    @property
    def has_1980_rules(self) -> bool:
        return self.rules == ORIGINAL_RULES

    @cached_property
    def _assembled(self) -> Structure:
        is_steel_frame = self.construction.system is System.STEEL_FRAME
        return build_structure(self.structure, is_steel_frame, self.has_1980_rules)


def structure_of(job: DamageJob) -> Structure:
    """Assemble the structure once, for both the reader's stability check and the analysis."""
    return job._assembled
