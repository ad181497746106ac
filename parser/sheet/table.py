"""A table of named columns from a CSV file or a workbook, and the numbers in its cells."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from statistics import mode

from parser.errors import InputError, Message
from parser.numbers import ascii_forms
from parser.sheet.grid import (
    MAX_COLUMNS,
    Grid,
    Header,
    NumberedRow,
    StoredNumber,
    Unreadable,
    Wanted,
    column_letters,
    read_csv,
    too_many,
)
from parser.sheet.headings import column_name, name_key
from parser.source import Source
from parser.text import OFFICE_SIGNATURE, ZIP_SIGNATURE

ID_COLUMNS = ("building_id", "id", "building")
_CURRENCIES = "$€£¥\uffe1\uffe5 "
# A number that reads alike in any country, as 1.234 does not.
_IN_NO_DOUBT = re.compile(r"-?(?:\d{1,15}(?:\.(?:\d{1,2}|\d{4,}))?|0\.\d+)", re.ASCII)
_GROUPED = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}([{other} '])\d{{3}}(\2\d{{3}})*)"
        rf"([{mark}]\d*)?([Ee][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


class AmbiguousNumberError(ValueError):
    pass


@dataclass(frozen=True)
class Sheet:
    file: str
    header_row: int
    headings: list[str]
    columns: dict[str, int]
    """Each column's place, by its name in lower case with underscores."""
    rows: list[NumberedRow]
    """Those that hold something."""
    delimiter: str
    remarks: list[Message]
    """Notes and warnings about the file, for the user."""

    def find(self, name: str) -> str | None:
        """The column of this name, in any case and spacing."""
        return self._by_key.get(name_key(name))

    def cell(self, cells: list[str], column: str) -> str:
        at = self.columns[column]
        return cells[at] if at < len(cells) else ""

    def overflows(self, cells: list[str]) -> bool:
        """Whether a delimiter inside a cell has cut it in two."""
        width = len(self.headings)
        return any(cells[width:]) or len(cells) > max(width, self._usual_length)

    def number(self, text: str) -> float | None:
        """None for a cell that is no finite number. Raises AmbiguousNumberError."""
        if _IN_NO_DOUBT.fullmatch(text):
            return float(text)
        if text[:1].isalpha():
            return None
        readings = {".": float(text)} if isinstance(text, StoredNumber) else _readings(text)
        if len(set(readings.values())) < 2:
            return next(filter(math.isfinite, readings.values()), None)
        usual = {"."} if "." in ascii_forms(text) and self.delimiter != ";" else set()
        marks = self._decimal_marks or usual
        if len(marks) != 1:
            raise AmbiguousNumberError(f"may be {readings['.']:g} or {readings[',']:g}")
        return next(filter(math.isfinite, [readings[min(marks)]]), None)

    def message(self, row: int, column: str | None, text: str) -> Message:
        if column is None:
            return Message(self.file, f"row {row}: {text}", row)
        at = self.columns[column]
        place = f"row {row}, column {column_letters(at)} ({column})"
        return Message(self.file, f"{place}: {text}", row, (at + 1, at + 1))

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self.columns}

    @cached_property
    def _usual_length(self) -> int:
        """Some programs end every row with a delimiter."""
        return mode(len(cells) for _, cells in self.rows)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those that the file shows, in numbers that can be read only one way."""
        # A name such as 1.1 says nothing of how numbers are written.
        names = {self.columns.get(self.find(name) or "") for name in (*ID_COLUMNS, "name")}
        typed = {
            cell
            for _, cells in self.rows
            for at, cell in enumerate(cells)
            if at not in names and not isinstance(cell, StoredNumber) and not cell[:1].isalpha()
        }
        marked = (cell for cell in typed if not cell.isdigit())
        return {mark for found in map(_readings, marked) if len(found) == 1 for mark in found}


def read_sheet(source: Source, wanted: Wanted) -> Sheet:
    """The header is the row that has the most of the `wanted` names."""
    header, rows, remarks, delimiter = _read_grid(source, wanted)
    columns = _columns(source.name, header)
    if not rows:
        raise InputError(Message(source.name, "has a header and no rows", header.row))
    return Sheet(source.name, header.row, header.cells, columns, rows, delimiter, remarks)


def _read_grid(source: Source, wanted: Wanted) -> Grid:
    if source.data.startswith(OFFICE_SIGNATURE):
        problem = "is a spreadsheet in the old .xls form, or has a password; expected .xlsx or CSV"
        raise InputError(Message(source.name, problem))
    if source.data.startswith(ZIP_SIGNATURE):
        from parser.sheet.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(source, wanted)
    return read_csv(source, wanted)


def _columns(file: str, header: Header) -> dict[str, int]:
    if len(header.cells) > MAX_COLUMNS:
        raise too_many(file, MAX_COLUMNS, "columns")
    columns: dict[str, int] = {}
    keys = set()
    for at, heading in enumerate(header.cells):
        name, problem = column_name(heading), ""
        if isinstance(heading, Unreadable):
            problem = heading.problem
        elif name_key(name) in keys:
            problem = f"{name} is named twice; expected it once"
        if problem:
            problem = f"row {header.row}, column {column_letters(at)}: {problem}"
            raise InputError(Message(file, problem, header.row, (at + 1, at + 1)))
        if name:
            columns[name] = at
            keys.add(name_key(name))
    return columns


def _readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark that makes it one."""
    text = ascii_forms(text).strip(_CURRENCIES)
    if not re.match(r"[-+]?[.,]?\d", text):
        return {}
    return {
        mark: float(re.sub(rf"[^-+\dEe{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _GROUPED.items()
        if pattern.fullmatch(text)
    }
