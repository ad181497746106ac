"""An inventory's own columns, and its coordinates, as they pass through to the results."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from parser.errors import Message
from parser.inventory.scenarios import Scenario
from parser.inventory.values import CELL, Number
from parser.sheet.cells import Unreadable
from parser.sheet.table import ID_COLUMNS, Sheet
from solver.arrays import Floats

Value = str | float | Decimal | None
"""A number that the template did not read is a Decimal, which keeps its typed digits."""
Groups = Sequence[Sequence[int]] | None
"""The indexes of each entry's rows. None where each row is an entry."""

AXES = (("longitude", "lon", "lng", "long"), ("latitude", "lat"))
_LIMITS = (180, 90)
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?", re.ASCII)
# The first finds a line that is no plain number. The second also finds one whose digits a float
# would not give back, such as 1.50.
_NOT_PLAIN = re.compile(rf"^(?!(?:{_PLAIN_NUMBER.pattern})?$)", re.ASCII | re.MULTILINE)
_NOT_SHORTEST = re.compile(r"\.\d*0$|^-?0\.0000|^-0$|^.{17}", re.ASCII | re.MULTILINE)
_POINT_IN_DOUBT = re.compile(r"^-?\d{1,3}\.\d{3}$", re.ASCII | re.MULTILINE)
_CODE = re.compile(r"0\d+|\d{16,}")
_MOST_NAMED = 10


class Coordinates:
    def __init__(self, sheet: Sheet, groups: Groups) -> None:
        self._sheet, self._groups = sheet, groups
        found = [next(filter(None, map(sheet.find, names)), None) for names in AXES]
        self._found = [column for column in found if column]
        self.columns = self._found if all(found) else []
        """These are the columns of longitude and latitude, or none if either is missing."""

    @cached_property
    def points(self) -> Floats:
        """Each entry's longitude and latitude, from the first of its rows that has both, or NaN."""
        is_placed = self._is_placed
        by_row = np.where(is_placed[:, None], self._degrees, np.nan)
        if self._groups is None:
            return by_row
        return by_row[[max(rows, key=lambda at: bool(is_placed[at])) for rows in self._groups]]

    def warnings(self) -> list[Message]:
        """A building with a bad coordinate is left off the map, but is still analysed."""
        sheet, found = self._sheet, []
        if self._found and not self.columns:
            text = "gives no map alone; expected both latitude and longitude"
            found.append(sheet.message(sheet.header_row, self._found[0], text, "warning"))
        typed = [sheet.texts(column) for column in self.columns]
        unplaced = np.flatnonzero(~self._is_placed).tolist() if typed else []
        faulty = [at for at in unplaced if any(texts[at] for texts in typed)]
        for at in faulty[:_MOST_NAMED]:
            column, text = self._fault(at)
            row = sheet.row_numbers[at]
            found.append(sheet.message(row, column, f"{text}, so it gives no point", "warning"))
        if more := len(faulty[_MOST_NAMED:]):
            found.append(
                Message(sheet.file, f"{more:,} more rows give no point", severity="warning")
            )
        return found

    def why_no_point(self, entry: int) -> str:
        return " ".join(self._fault(self._groups[entry][0] if self._groups else entry))

    def _fault(self, at: int) -> tuple[str, str]:
        """The column that keeps a row off the map, and what is wrong with it."""
        axis = int(self._is_sound[at].argmin())
        column, limit = self.columns[axis], _LIMITS[axis]
        if self._is_sound[at].all():
            return column, "is 0, 0, which marks a place that was not found"
        typed = self._sheet.texts(column)[at]
        text = f"is '{typed}'; expected decimal degrees from -{limit} to {limit}"
        if (abs(self._degrees[at, ::-1]) <= _LIMITS).all():
            text += " (latitude and longitude may be swapped)"
        return column, text

    @cached_property
    def _degrees(self) -> Floats:
        if not self.columns:
            return np.full((len(self._sheet.rows), 2), np.nan)
        return np.column_stack([*map(self._sheet.numbers, self.columns)])

    @cached_property
    def _is_sound(self) -> NDArray[np.bool_]:
        return abs(self._degrees) <= _LIMITS

    @cached_property
    def _is_placed(self) -> NDArray[np.bool_]:
        return np.asarray(self._is_sound.all(axis=1) & self._degrees.any(axis=1))


class OwnColumns:
    """The columns that have one value for each entry.

    A number that was read is given as it was read, however the file spelt it. Every other cell
    stays as it was typed. A value that is set for all rows takes its column's place.
    """

    def __init__(
        self, sheet: Sheet, groups: Groups, read: Set[str], settings: Mapping[str, CELL]
    ) -> None:
        self._sheet, self._read = sheet, read
        self._labels = set(map(sheet.find, (*ID_COLUMNS, "name")))
        self._texts = {
            column: texts
            for column in sheet.columns
            if (texts := _one_for_each(sheet.texts(column), groups)) is not None
        }
        self.names = list(self._texts)
        self._set = self._by_column(settings)
        self._is_plain: dict[str, bool] = {}
        self._arrays: dict[str, Floats | None] = {}

    def block(
        self, entries: Sequence[int], names: Iterable[str] | None = None
    ) -> dict[str, list[Value]]:
        """The values of these entries, in their order, by column."""
        places = np.asarray(entries).tolist()
        return {
            name: self._values(name, places) for name in (self.names if names is None else names)
        }

    def replaced_by(self, scenario: Scenario) -> dict[str, Value]:
        """Returns a scenario's values, under the inventory's own names for their columns."""
        return self._by_column(scenario.values)

    def _by_column(self, values: Mapping[str, CELL]) -> dict[str, Value]:
        return {
            (self._sheet.by_key.get(key) or [str(value.origin.column)])[0]: (
                Decimal(str(value)) if isinstance(value, Number) else str(value)
            )
            for key, value in values.items()
        }

    def _values(self, column: str, entries: list[int]) -> list[Value]:
        if column in self._set:
            return [self._set[column]] * len(entries)
        if column not in self._arrays:
            self._arrays[column] = None if column in self._labels else self._as_array(column)
        if (numbers := self._arrays[column]) is not None:
            return _plain_values(numbers[entries])
        texts = [*map(self._texts[column].__getitem__, entries)]
        if column in self._read and column not in self._labels:
            as_read = {typed: self._as_read(typed) for typed in set(texts)}
            return [*map(as_read.__getitem__, texts)]
        convert = Decimal if self._holds_plain_numbers(column) else str
        return [convert(typed) if typed else None for typed in texts]

    def _as_array(self, column: str) -> Floats | None:
        """A column whose floats say all that its cells do. An inventory of a million rows takes a
        third less time and memory with its numbers held so."""
        texts = self._texts[column]
        lines = "\n".join(texts)
        if (
            _NOT_PLAIN.search(lines)
            or lines.count("\n") >= len(texts)
            or Unreadable in set(map(type, texts))
            or (column not in self._read and _NOT_SHORTEST.search(lines))
            or any(
                self._sheet.number_or_nan(each) != float(each)
                for each in _POINT_IN_DOUBT.findall(lines)
            )
        ):
            return None
        return np.array([typed or "nan" for typed in texts], float)

    def _holds_plain_numbers(self, column: str) -> bool:
        if column not in self._is_plain:
            self._is_plain[column] = column not in self._labels and all(
                _PLAIN_NUMBER.fullmatch(typed) and self._sheet.number_or_nan(typed) == float(typed)
                for typed in set(self._texts[column]) - {""}
            )
        return self._is_plain[column]

    def _as_read(self, typed: str) -> Value:
        number = self._sheet.number_or_nan(typed)
        if np.isnan(number) or _CODE.fullmatch(typed):
            return str(typed) or None
        return int(number) if number.is_integer() else number


def _plain_values(numbers: Floats) -> list[Value]:
    values, is_whole = numbers.astype(object), numbers % 1 == 0
    values[is_whole] = numbers[is_whole].astype(np.int64)
    values[np.isnan(numbers)] = None
    return list(values.tolist())


def _one_for_each(texts: list[str], groups: Groups) -> list[str] | None:
    """Each entry's cell, which may be empty in some of its rows. None if an entry has two."""
    if groups is None:
        return texts
    filled = [{texts[at] for at in rows} - {""} for rows in groups]
    return None if any(len(each) > 1 for each in filled) else [max(x, default="") for x in filled]
