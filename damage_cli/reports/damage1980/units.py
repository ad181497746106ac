"""A job's units, as its printout and CSV files name them."""

import math
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from damage_cli.render.tables import Column
from solver.damage1980.units import Unit, building_units
from solver.units import Units

_SPELLED_OUT = {"IN": "INCHES", "KSI": "KIPS/SQ IN", "LB/FT3": "LBS/CU.FT"}


@dataclass(frozen=True)
class PrintedUnit:
    unit: Unit
    label: str
    in_full: str
    """The longer spelling that the 1980 printout has in places."""

    def format(self, descriptor: str) -> str:
        """Adjust an Fw.d format, written for the 1980 unit, to keep its precision in this unit."""
        if self.unit.size == 1 or not descriptor.startswith("F"):
            return descriptor
        width, _, decimals = descriptor[1:].partition(".")
        needed = max(int(decimals or 0) + math.ceil(math.log10(self.unit.size) - 1e-9), 0)
        return f"F{max(int(width), needed + 3)}.{needed}"

    def column(self, name: str, values: Any, in_full: bool = False) -> Column:
        """Make a column in this unit from values in the solver's unit."""
        convert = self.unit.from_solver
        values = convert(values) if isinstance(values, np.ndarray) else [*map(convert, values)]
        return Column(name, values, self.in_full if in_full else self.label)


class PrintedUnits(SimpleNamespace):
    """Has an attribute for each quantity of BuildingUnits. Those that tables use are declared."""

    force: PrintedUnit
    length: PrintedUnit
    area: PrintedUnit
    inertia: PrintedUnit
    stiffness: PrintedUnit
    pressure: PrintedUnit
    velocity: PrintedUnit
    drift: PrintedUnit


def printed_units(units: Units | None) -> PrintedUnits:
    printed = {}
    for quantity, unit in vars(building_units(units)).items():
        label = unit.symbol.upper()
        if label.endswith("/S"):
            label += "EC"
        printed[quantity] = PrintedUnit(unit, label, _SPELLED_OUT.get(label, label))
    return PrintedUnits(**printed)
