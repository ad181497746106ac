"""The value of each name that a template reads, for one building or for a run of them.

A scenario's value comes first, then one that is set for all rows, then a ShakeMap's, and last the
inventory's own cell.
"""

import math
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from parser.errors import InputError, Message
from parser.inventory.hazus_columns import CODE, CODE_SOURCES, derived_code
from parser.inventory.near_misses import has_same_quantity, is_meant_for, may_be_meant_for
from parser.inventory.own_columns import Coordinates
from parser.inventory.scenarios import Scenario, is_acceleration, is_intensity
from parser.inventory.shakemap import FIELDS, ShakeMap
from parser.inventory.values import CELL, CellError, Number, Origin, StandIn, cell_value, undefined
from parser.sheet.cells import NumberedRow, Unreadable
from parser.sheet.headings import column_name, name_key
from parser.sheet.table import Sheet
from solver.arrays import Floats

# A card carries an acceleration exactly at this many decimals, so a deck and an array agree.
_DECIMALS = 12


class MissingColumnError(InputError):
    name: str


@dataclass
class Shaking:
    """A ShakeMap's accelerations at the buildings of an inventory."""

    grid: ShakeMap
    coordinates: Coordinates
    _fields: dict[str, Floats] = field(default_factory=dict)

    def of_all(self, name: str) -> Floats:
        """By entry. NaN where the grid gives none."""
        if (grid_name := FIELDS[name]) not in self._fields:
            self._fields[grid_name] = self.grid.at(grid_name, self.coordinates.points)
        return self._fields[grid_name]

    def of(self, entry: int, name: str, origin: Origin) -> Number:
        if math.isfinite(value := self.of_all(name)[entry]):
            return Number(value, origin, f"{value:g}")
        (east, north), grid = self.coordinates.points[entry], self.grid
        if math.isnan(east):
            problem = (
                "has no place, so the ShakeMap gives it no shaking: "
                f"{self.coordinates.why_no_point(entry)}"
            )
        elif grid.covers(east, north):
            problem = f"{grid.file} has no {FIELDS[name]} at longitude {east:g}, latitude {north:g}"
        else:
            problem = (
                f"longitude {east:g}, latitude {north:g} is off the ShakeMap; "
                f"expected {grid.extent}"
            )
            if grid.covers(north, east):
                problem += ". Latitude and longitude may be swapped"
            elif grid.covers(-east, north) or grid.covers(east, -north):
                problem += ". West and south need a minus sign"
        raise CellError(origin, problem)


@dataclass
class Cells:
    """It keeps track of the columns that the template asks for."""

    sheet: Sheet
    settings: Mapping[str, CELL]
    """The values of all rows, by the key of each name."""
    shaking: Shaking | None
    of_scenarios: Set[str]
    """The keys of the names that some scenario gives."""
    used: set[str] = field(default_factory=set)
    lacking: set[str] = field(default_factory=set)
    asked: set[str] = field(default_factory=set)
    """The keys of all the names that the template has asked for."""
    stand_ins: set[str] = field(default_factory=set)
    """Missing names that get some value, so that a trial of the template finds the next one."""
    _found: dict[str, str | None] = field(default_factory=dict)
    _absent: dict[str, Any] = field(default_factory=dict)
    _numbers: dict[str, Floats] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        """Asking this neither uses the column nor misses it."""
        if name == CODE and self.derives_codes:
            return True
        return self.has_own(name) or name_key(name) in self.of_scenarios

    def has_own(self, name: str) -> bool:
        """Whether the buildings have a value that no scenario gives."""
        return self.is_given(name) or bool(self.sheet.find(name))

    def is_given(self, name: str) -> bool:
        """Whether --set or a ShakeMap takes the place of the inventory's column."""
        return name_key(name) in self.settings or bool(self.shaking and name in FIELDS)

    @cached_property
    def derives_codes(self) -> bool:
        return all(map(self.has, CODE_SOURCES))

    def find(self, name: str) -> str | None:
        """The inventory's column from which this name is read."""
        if name not in self._found:
            self.asked.add(name_key(name))
            self._found[name] = column = None if self.is_given(name) else self.sheet.find(name)
            if column:
                self.used.add(column)
            elif not self.has(name):
                self.lacking.add(column_name(name))
            for source in CODE_SOURCES if name == CODE and self.derives_codes else ():
                self.find(source)
        return self._found[name]

    def value(self, entry: int, row: NumberedRow, name: str, scenario: Scenario) -> Any:
        """An empty cell is undefined: any use of it is an error, unless a default is given."""
        if scenario.between:
            return self._interpolated(entry, row, name, scenario)
        self.find(name)
        if (given := scenario.values.get(name_key(name))) is not None:
            return _rounded(given, 1) if is_acceleration(name) else given
        value = self._own(entry, row, name)
        if name == CODE and self.derives_codes and not isinstance(value, CELL):
            return derived_code(*(self.value(entry, row, each, scenario) for each in CODE_SOURCES))
        if is_acceleration(name) and isinstance(value, CELL):
            return _rounded(value, scenario.hazard_factor or 1)
        return value

    def numbers(self, entries: slice, name: str, scenario: Scenario) -> Floats:
        """As `value`, for entries of one row each. NaN is undefined, and infinity a fault."""
        if scenario.between:
            first, second = (self.numbers(entries, name, each) for each in scenario.between)
            found = np.where(first == second, first, scenario.interpolate(name, first, second))
            is_sound = np.isfinite(found) & ((first <= second) | (not is_intensity(name)))
            is_empty = np.isnan(first) & np.isnan(second)
            found, factor = np.where(is_sound | is_empty, found, np.inf), 1.0
        elif (given := scenario.values.get(name_key(name))) is not None:
            found, factor = self._filled_with(given)[entries], 1.0
        else:
            found, factor = self._own_numbers(name)[entries], scenario.hazard_factor or 1
        return (found * factor).round(_DECIMALS) if is_acceleration(name) else found

    def absent(self, name: str) -> Any:
        if name in self.stand_ins:
            return StandIn(1, Origin(self.sheet, self.sheet.header_row), "1")
        if name not in self._absent:
            error = MissingColumnError(Message(self.sheet.file, f"has no column {name}"))
            error.name = name
            self._absent[name] = undefined(error)
        return self._absent[name]

    def _own(self, entry: int, row: NumberedRow, name: str) -> Any:
        if (setting := self.settings.get(name_key(name))) is not None:
            return setting
        if self.shaking and name in FIELDS:
            return self.shaking.of(entry, name, Origin(self.sheet, row[0]))
        if not (column := self.find(name)):
            return self.absent(name)
        value = cell_value(self.sheet, *row, column)
        if value is None:
            origin = Origin(self.sheet, row[0], column)
            return undefined(CellError(origin, "is empty; expected a value"))
        return value

    def _own_numbers(self, name: str) -> Floats:
        if (setting := self.settings.get(name_key(name))) is not None:
            return self._filled_with(setting)
        if name not in self._numbers:
            if self.shaking and name in FIELDS:
                numbers = np.nan_to_num(self.shaking.of_all(name), nan=np.inf)
            elif column := self.find(name):
                numbers, texts = self.sheet.numbers(column), self.sheet.texts(column)
                for at in np.flatnonzero(np.isnan(numbers)).tolist():
                    if texts[at] or isinstance(texts[at], Unreadable):
                        numbers[at] = np.inf
            else:
                numbers = np.broadcast_to(np.nan, len(self.sheet.rows))
            self._numbers[name] = numbers
        return self._numbers[name]

    def _filled_with(self, value: CELL) -> Floats:
        number = float(value) if isinstance(value, Number) else np.inf
        return np.broadcast_to(number, len(self.sheet.rows))

    def _interpolated(self, entry: int, row: NumberedRow, name: str, point: Scenario) -> Any:
        assert point.between
        first, second = (self.value(entry, row, name, each) for each in point.between)
        if not isinstance(first, Number) or not isinstance(second, Number):
            return second if isinstance(first, Number) else first
        if first == second:
            return first
        found = float(point.interpolate(name, np.array([first]), np.array([second]))[0])
        origin = Origin(self.sheet, row[0], self.find(name))
        if not math.isfinite(found) or (is_intensity(name) and first > second):
            lower, upper = (each.name for each in point.between)
            problem = f"{name} is {first} in {lower} and {second} in {upper}"
            raise CellError(
                origin, f"{problem}; expected it above 0 and rising, for an annual loss"
            )
        number = Number(found, origin, f"{found:.15g}", is_scaled=True)
        return _rounded(number, 1) if is_acceleration(name) else number

    @property
    def unused(self) -> list[str]:
        return [column for column in self.sheet.columns if column not in self.used]

    def refuse_misnamed_columns(self) -> None:
        """An optional column under a name that is nearly right would be dropped unseen."""
        for column, name in self._unused_like(self.lacking, is_meant_for):
            problem = (
                f"the template knows no such column; expected {name}. If it is that, give "
                f'--column "{name}={self.sheet.heading(column)}". '
                f"If it is something else, add an empty column {name}"
            )
            raise InputError(self.sheet.message(self.sheet.header_row, column, problem))

    def doubts(self) -> list[Message]:
        """About the unused columns that the user may believe to be used."""
        alike = self._unused_like(self.lacking, may_be_meant_for)
        alike += self._unused_like(self.used, has_same_quantity)
        return [
            self.sheet.message(
                self.sheet.header_row, column, f"is not used; the template reads {name}"
            )
            for column, name in alike
        ]

    def _unused_like(
        self, names: set[str], is_like: Callable[[str, str], bool]
    ) -> list[tuple[str, str]]:
        """Each such column, with the shortest name that it is like."""
        pairs, in_order = [], sorted(names, key=lambda name: (len(name), name))
        for column in self.unused:
            heading = self.sheet.heading(column)
            pairs += [(column, name) for name in in_order if is_like(heading, name)][:1]
        return pairs


def _rounded(acceleration: CELL, factor: float) -> CELL:
    """Times the factor. Text is refused only where the factor changes it."""
    if not isinstance(acceleration, Number):
        return acceleration if factor == 1 else acceleration.refuse()
    found = float(np.float64(float(acceleration) * factor).round(_DECIMALS))
    if found == acceleration:
        return acceleration
    return Number(found, acceleration.origin, f"{found:.15g}", is_scaled=True)
