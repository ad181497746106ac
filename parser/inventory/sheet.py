"""A CSV file as a spreadsheet saves it, in any country."""

import csv
import io
import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from itertools import islice
from statistics import mode
from unicodedata import normalize

from parser.errors import InputError, Message
from parser.source import Source
from parser.text import decode

MAX_ROWS, MAX_COLUMNS = 200_000, 500
ID_COLUMNS = ("building_id", "id", "building")
_HEADER_WITHIN = 50  # rows that hold something
_DELIMITERS = ",;\t|"
_GROUPED = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([, ']\d{3})+)(\.\d*)?([Ee][-+]?\d{1,3})?", re.ASCII),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?([Ee][-+]?\d{1,3})?", re.ASCII),
}


class AmbiguousNumberError(ValueError):
    pass


@dataclass(frozen=True)
class Sheet:
    file: str
    header_row: int
    columns: dict[str, int]
    """Each column's place, by its name in lower case with underscores."""
    width: int
    usual_length: int
    """Of a row, in cells. Some programs end every row with a separator."""
    rows: list[tuple[int, list[str]]]
    """Those that hold something, with their numbers as a spreadsheet shows them."""
    decimal_marks: set[str]
    """Those that the file shows, in numbers that can be read only one way."""
    delimiter: str
    asked: set[str] = field(default_factory=set)
    """The columns that the template has asked for, whether they are there or not."""

    def overflows(self, cells: list[str]) -> bool:
        return any(cells[self.width :]) or len(cells) > max(self.width, self.usual_length)

    def number(self, text: str) -> float | None:
        """None for text that is no number. Raises AmbiguousNumberError."""
        readings = _readings(text)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        usual = {"."} if "." in text and self.delimiter != ";" else set()
        marks = self.decimal_marks or usual
        if len(marks) != 1:
            raise AmbiguousNumberError(f"may be {readings['.']:g} or {readings[',']:g}")
        return readings[min(marks)]

    def message(self, row: int, column: str | None, text: str) -> Message:
        if column is None:
            return Message(self.file, f"row {row}: {text}", row)
        at = self.columns[column]
        place = f"row {row}, column {_letters(at)} ({column})"
        return Message(self.file, f"{place}: {text}", row, (at + 1, at + 1))


def read_sheet(source: Source, wanted: Set[str]) -> Sheet:
    """The header is the row that has the most of the `wanted` names."""
    text = decode(source.data, source.name)
    candidates = [
        (len(wanted & set(map(column_name, cells))), len(cells), -row, delimiter, cells)
        for delimiter in _DELIMITERS
        for row, cells in _opening_rows(text, delimiter)
    ]
    found, _, before, delimiter, header = max(candidates, default=(0, 0, 0, ",", []))
    if not found:
        problem = "no row names the template's columns; expected a header row"
        raise InputError(Message(source.name, problem, 1, (1, 1)))
    columns = _columns(source.name, -before, header)
    rows = []
    try:
        for row, cells in _rows(text, delimiter, strict=True):
            if row > -before:
                rows.append((row, cells))
            if len(rows) > MAX_ROWS:
                raise InputError(
                    Message(source.name, f"has more than the limit of {MAX_ROWS:,} rows")
                )
    except csv.Error as error:
        after = (rows[-1][0] if rows else -before) + 1
        problem = f"from row {after} on it is not CSV ({error}); expected quotes in pairs"
        raise InputError(Message(source.name, problem, after)) from None
    if not rows:
        raise InputError(Message(source.name, "has a header and no rows", -before))
    # A name such as 1.1 says nothing of how numbers are written.
    names = {columns.get(name) for name in (*ID_COLUMNS, "name")}
    marks = {
        mark
        for _, cells in rows
        for at, cell in enumerate(cells)
        if at not in names and len(readings := _readings(cell)) == 1
        for mark in readings
    }
    return Sheet(
        source.name,
        -before,
        columns,
        len(header),
        mode(len(cells) for _, cells in rows),
        rows,
        marks,
        delimiter,
    )


def column_name(heading: str) -> str:
    return re.sub(r"\W+", "_", normalize("NFKC", heading).casefold()).strip("_")


def _columns(file: str, row: int, header: list[str]) -> dict[str, int]:
    if len(header) > MAX_COLUMNS:
        raise InputError(Message(file, f"has more than the limit of {MAX_COLUMNS} columns", row))
    columns: dict[str, int] = {}
    for at, name in enumerate(map(column_name, header)):
        if name in columns:
            problem = f"row {row}, column {_letters(at)}: {name} is named twice; expected it once"
            raise InputError(Message(file, problem, row, (at + 1, at + 1)))
        if name:
            columns[name] = at
    return columns


def _opening_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    try:
        return list(islice(_rows(text[: 2**17 - 1], delimiter, strict=False), _HEADER_WITHIN))
    except csv.Error:
        return []


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines = (line.rstrip(" \n") + "\n" for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    for row, cells in enumerate(reader, start=1):
        cells = [" ".join(cell.split()) for cell in cells]
        if any(cells):
            yield row, cells


def _readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark that makes it one."""
    text = normalize("NFKC", text).strip("$€£¥ ")
    if not re.match(r"[-+]?[.,]?\d", text):
        return {}
    return {
        mark: float(re.sub(rf"[^-+\dEe{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _GROUPED.items()
        if pattern.fullmatch(text)
    }


def _letters(at: int) -> str:
    return (_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
