"""The units of a DAMAGE deck, and their conversion to the solver's, which are those of 1980."""

import math
from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import numpy as np

from solver.units import METRES, METRES_PER_MILE, NEWTONS, Units

FORCES = ("KIP", "LB", "KN", "N")
LENGTHS = ("IN", "FT", "M", "CM", "MM")


@dataclass(frozen=True)
class Unit:
    symbol: str
    """The spelling in the card manual, in messages and in JSON."""
    size: float = 1.0
    """One of this unit, expressed in the solver's unit of the same quantity."""

    def to_solver(self, value: Any) -> Any:
        return value if value is None else value * self.size

    def from_solver(self, value: Any) -> Any:
        """Convert a number, an array or None. Round-off is removed, so input echoes as typed."""
        if value is None or self.size == 1:
            return value
        converted = value / self.size
        if isinstance(converted, np.ndarray):
            return converted
        short = float(f"{converted:.15g}")
        return short if math.isclose(short, converted, rel_tol=4e-16) else converted


@dataclass(frozen=True)
class BuildingUnits:
    """The unit of each quantity. The defaults are the solver's, and a deck's without *UNITS."""

    force: Unit = Unit("kips")
    length: Unit = Unit("in")
    area: Unit = Unit("in2")
    inertia: Unit = Unit("in4")
    stiffness: Unit = Unit("kips/in")
    """This is also the unit of a member's weight per length."""
    modulus: Unit = Unit("ksi")
    glass_stress: Unit = Unit("psi")
    pressure: Unit = Unit("psf")
    unit_weight: Unit = Unit("lb/ft3")
    velocity: Unit = Unit("in/s")
    drift: Unit = Unit("in/in")
    distance: Unit = Unit("miles")
    wind_speed: Unit = Unit("mph")

    def in_place_of(self, symbol: str) -> Unit:
        """Return the unit that replaces one of the solver's. Seconds, g and the like stay."""
        return getattr(self, _QUANTITIES[symbol]) if symbol in _QUANTITIES else Unit(symbol)


SOLVER_UNITS = BuildingUnits()
_QUANTITIES = {getattr(SOLVER_UNITS, each.name).symbol: each.name for each in fields(BuildingUnits)}


@cache  # a job asks about 20 times, which adds up over an inventory
def building_units(units: Units | None) -> BuildingUnits:
    """Derive every unit from the deck's force and length, except distance and wind speed."""
    if units is None:
        return SOLVER_UNITS
    force, length = units.symbols["force"], units.symbols["length"]
    inches, feet = units.metres / METRES["IN"], units.metres / METRES["FT"]
    kips, pounds = units.newtons / NEWTONS["KIP"], units.newtons / NEWTONS["LB"]
    stress, is_metric = f"{force}/{length}2", units.is_metric
    return BuildingUnits(
        force=Unit(force, kips),
        length=Unit(length, inches),
        area=Unit(f"{length}2", inches**2),
        inertia=Unit(f"{length}4", inches**4),
        stiffness=Unit(f"{force}/{length}", kips / inches),
        modulus=Unit(stress, kips / inches**2),
        glass_stress=Unit(stress, pounds / inches**2),
        pressure=Unit(stress, pounds / feet**2),
        unit_weight=Unit(f"{force}/{length}3", pounds / feet**3),
        velocity=Unit(f"{length}/s", inches),
        drift=Unit(f"{length}/{length}"),
        distance=Unit("km", 1000 / METRES_PER_MILE) if is_metric else SOLVER_UNITS.distance,
        wind_speed=Unit("m/s", 3600 / METRES_PER_MILE) if is_metric else SOLVER_UNITS.wind_speed,
    )
