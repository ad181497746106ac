"""An inventory's own columns, and its coordinates, as they pass through to the results."""

import re
from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import zip_longest

from parser.errors import Message
from parser.inventory.values import Number, Scenario
from parser.sheet.cells import NumberedRow
from parser.sheet.headings import name_key
from parser.sheet.table import ID_COLUMNS, AmbiguousNumberError, Sheet

Value = str | float | Decimal | None
"""A Decimal is a number that nothing read: it keeps the digits that were typed."""

_AXES = {("longitude", "lon", "lng", "long"): 180, ("latitude", "lat"): 90}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?", re.ASCII)
_CODE = re.compile(r"0\d+|\d{16,}")
_MOST_NAMED = 10
_REMEMBERED_CELLS = 2**16


class Coordinates:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        found = [next(filter(None, map(sheet.find, names)), None) for names in _AXES]
        self._found = [column for column in found if column]
        self.columns = self._found if all(found) else []
        """Longitude and latitude, or neither."""

    def of(self, rows: Sequence[NumberedRow]) -> tuple[float, float] | None:
        """A building's longitude and latitude, from the first of its rows that has both."""
        for _, cells in rows if self.columns else ():
            east, north = self._degrees(cells)
            if east is not None and north is not None and (east or north):
                return east, north
        return None

    def warnings(self) -> list[Message]:
        """A bad coordinate costs the point, and not the building's results."""
        sheet, found = self._sheet, []
        if self._found and not self.columns:
            text = "gives no map alone; expected both latitude and longitude"
            found.append(sheet.message(sheet.header_row, self._found[0], text))
        for row, cells in sheet.rows if self.columns else ():
            typed = [sheet.cell(cells, column) for column in self.columns]
            degrees = self._degrees(cells)
            if any(typed) and None in degrees:
                at = degrees.index(None)
                limit = list(_AXES.values())[at]
                text = f"is '{typed[at]}'; expected decimal degrees from -{limit} to {limit}"
                found.append(sheet.message(row, self.columns[at], f"{text}, so it gives no point"))
            elif degrees == [0, 0]:
                text = "is 0, 0, which marks a place that was not found, so it gives no point"
                found.append(sheet.message(row, self.columns[0], text))
        if more := len(found[_MOST_NAMED:]):
            found[_MOST_NAMED:] = [Message(sheet.file, f"{more:,} more rows give no point")]
        return [replace(message, severity="warning") for message in found]

    def _degrees(self, cells: list[str]) -> list[float | None]:
        sheet, degrees = self._sheet, []
        for column, limit in zip(self.columns, _AXES.values(), strict=True):
            number = _number(sheet, sheet.cell(cells, column))
            degrees.append(number if number is not None and abs(number) <= limit else None)
        return degrees


class OwnColumns:
    """Those that have one value for each job. A number that was read is given as it was read,
    however the file spelt it; every other cell stays as it was typed."""

    def __init__(self, sheet: Sheet, groups: Sequence[Sequence[NumberedRow]], read: Set[str]):
        self._sheet = sheet
        several = [rows for rows in groups if len(rows) > 1]
        self.names = [
            column
            for column in sheet.columns
            if all(len(self._filled(rows, column)) < 2 for rows in several)
        ]
        labels = set(map(sheet.find, (*ID_COLUMNS, "name")))
        as_read = lru_cache(_REMEMBERED_CELLS)(self._as_read)
        self._columns: list[tuple[str, int, Callable[[str], Value]]] = []
        for name in self.names:
            convert: Callable[[str], Value] = str
            if name not in labels and name in read:
                convert = as_read
            elif name not in labels and self._holds_plain_numbers(name):
                convert = Decimal
            self._columns.append((name, sheet.columns[name], convert))

    def of(self, rows: Sequence[NumberedRow]) -> dict[str, Value]:
        cells = rows[0][1]
        if len(rows) > 1 or len(cells) < len(self._sheet.headings):
            filled = zip_longest(self._sheet.headings, *(row[1] for row in rows), fillvalue="")
            cells = [max(of_rows) for _, *of_rows in filled]
        return {
            name: convert(cells[at]) if cells[at] else None for name, at, convert in self._columns
        }

    def replaced_by(self, scenario: Scenario) -> dict[str, Value]:
        """Under the inventory's names for those columns, where it has them."""
        names = {name_key(column): column for column in self.names}
        return {
            names.get(key, str(value.origin.column)): (
                Decimal(str(value)) if isinstance(value, Number) else str(value)
            )
            for key, value in scenario.values.items()
        }

    def _filled(self, rows: Sequence[NumberedRow], column: str) -> set[str]:
        return {self._sheet.cell(cells, column) for _, cells in rows} - {""}

    def _holds_plain_numbers(self, column: str) -> bool:
        return all(
            _PLAIN_NUMBER.fullmatch(typed) and _number(self._sheet, typed) == float(typed)
            for typed in self._filled(self._sheet.rows, column)
        )

    def _as_read(self, typed: str) -> Value:
        number = _number(self._sheet, typed)
        if number is None or _CODE.fullmatch(typed):
            return typed
        return int(number) if number.is_integer() else number


def _number(sheet: Sheet, typed: str) -> float | None:
    try:
        return sheet.number(typed)
    except AmbiguousNumberError:
        return None
