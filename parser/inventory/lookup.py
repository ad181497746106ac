"""The value of each name that a template reads, for one building or for a run of them.

A scenario's value comes first, then one that is set for all rows, then a ShakeMap's, and last the
inventory's own cell.
"""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from parser.errors import InputError, Message
from parser.inventory.hazus_columns import CODE, CODE_SOURCES, ZONE, derived_code, seismic_zone
from parser.inventory.own_columns import Coordinates
from parser.inventory.scenarios import Scenario, is_acceleration, is_intensity
from parser.inventory.shakemap import FIELDS, ShakeMap
from parser.inventory.values import (
    CELL,
    PLAIN_NUMBER,
    CellError,
    Number,
    Origin,
    StandIn,
    Text,
    cell_value,
    undefined,
)
from parser.sheet.cells import NumberedRow, Unreadable
from parser.sheet.headings import column_name, name_key
from parser.sheet.table import Sheet
from solver.arrays import Floats

# Accelerations are rounded to what a card holds, so that decks and arrays give equal results.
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
        """Returns the acceleration at each entry, or NaN where the grid gives none."""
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
class ValueLookup:
    """Finds the values that a template reads, and records which columns it has asked for."""

    sheet: Sheet
    settings: Mapping[str, CELL]
    """These are the values of --set, which hold for every row, by the key of each name."""
    shaking: Shaking | None
    of_scenarios: Set[str]
    """The keys of the names that some scenario gives."""
    used: set[str] = field(default_factory=set)
    lacking: set[str] = field(default_factory=set)
    asked: set[str] = field(default_factory=set)
    """The keys of all the names that the template has asked for."""
    stand_ins: set[str] = field(default_factory=set)
    """These missing names get a dummy value, so that a trial run finds the next missing one."""
    _found: dict[str, str | None] = field(default_factory=dict)
    _absent: dict[str, Any] = field(default_factory=dict)
    _numbers: dict[str, Floats] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        """Whether the name has a value. This does not mark its column as used or as lacking."""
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
        """This is the array form of `value`. NaN marks an empty cell, and infinity a faulty one."""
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


def _rounded(acceleration: CELL, factor: float) -> CELL:
    """Multiplies by the factor, and rounds. Text is an error unless the factor is 1."""
    if not isinstance(acceleration, Number):
        return acceleration if factor == 1 else acceleration.refuse()
    found = float(np.float64(float(acceleration) * factor).round(_DECIMALS))
    if found == acceleration:
        return acceleration
    return Number(found, acceleration.origin, f"{found:.15g}", is_scaled=True)


def chosen_headings(words: Sequence[str], names: Set[str]) -> dict[str, str]:
    """The heading that each --column NAME=HEADING gives, by its name."""
    return {name: heading for name, heading, _ in _pairs("--column", "HEADING", words, names)}


def set_values(words: Sequence[str], names: Set[str], sheet: Sheet) -> dict[str, CELL]:
    """Reads each --set NAME=VALUE, by the name's key. Its decimal mark is always a point."""
    values: dict[str, CELL] = {}
    for name, typed, option in _pairs("--set", "VALUE", words, names):
        origin = Origin(sheet, sheet.header_row, name, given_by=option)
        is_number = PLAIN_NUMBER.fullmatch(typed)
        value = Number(float(typed), origin, typed) if is_number else Text(typed, origin)
        try:
            if name == ZONE:
                seismic_zone(value)
        except CellError as error:
            raise InputError(origin.message(str(error))) from None
        values[name_key(name)] = value
    return values


def _pairs(
    option: str, right_side: str, words: Sequence[str], names: Set[str]
) -> Iterator[tuple[str, str, str]]:
    """Yields the template's spelling of each name, the text after `=`, and the whole option."""
    known, seen = {name_key(name): name for name in sorted(names)}, set()
    for word in words:
        left, _, right = (part.strip() for part in word.partition("="))
        if not left or not right:
            problem = f"expected NAME={right_side}"
        elif (key := name_key(left)) not in known:
            problem = f"the template reads no {left}; expected one of {', '.join(known.values())}"
        elif key in seen:
            problem = f"{known[key]} is given twice; expected it once"
        else:
            seen.add(key)
            yield known[key], right, f"{option} {word}"
            continue
        raise InputError(Message(f"{option} {word}", problem))
