"""A job's units, as its printout and CSV files name them."""

import math
from dataclasses import dataclass
from functools import cache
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
        """An Fw.d that suits the unit of 1980, with the decimals that show as much in this one."""
        return _with_decimals_for(descriptor, self.unit.size)

    def column(self, name: str, values: Any, in_full: bool = False) -> Column:
        """From values in the solver's unit."""
        if self.unit.size != 1:
            convert = self.unit.from_solver
            values = convert(values) if isinstance(values, np.ndarray) else [*map(convert, values)]
        return Column(name, values, self.in_full if in_full else self.label)


class PrintedUnits(SimpleNamespace):
    """One for each quantity of BuildingUnits, under the same name. Tables use these."""

    force: PrintedUnit
    length: PrintedUnit
    area: PrintedUnit
    inertia: PrintedUnit
    stiffness: PrintedUnit
    pressure: PrintedUnit
    velocity: PrintedUnit
    drift: PrintedUnit


@cache
def printed_units(units: Units | None) -> PrintedUnits:
    printed = {}
    for quantity, unit in vars(building_units(units)).items():
        label = unit.symbol.upper()
        if label.endswith("/S"):
            label += "EC"
        printed[quantity] = PrintedUnit(unit, label, _SPELLED_OUT.get(label, label))
    return PrintedUnits(**printed)


def _with_decimals_for(descriptor: str, size: float) -> str:
    if size == 1 or not descriptor.startswith("F"):
        return descriptor
    width, _, decimals = descriptor[1:].partition(".")
    needed = max(int(decimals or 0) + math.ceil(math.log10(size) - 1e-9), 0)
    return f"F{max(int(width), needed + 3)}.{needed}"
