"""A table of named columns, and the numbers in its cells."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parser.errors import InputError, Message, Severity
from parser.sheet.cells import (
    NumberedRow,
    Unreadable,
    column_letters,
    mark_of,
    readings,
    shown_marks,
    why_no_number,
)
from parser.sheet.headings import name_key
from solver.arrays import Floats

ID_COLUMNS = ("building_id", "id", "building")
# These numbers read alike under either decimal mark. 1.234 does not.
_IN_NO_DOUBT = re.compile(r"-?(?:\d{1,15}(?:\.(?:\d{1,2}|\d{4,}))?|0\.\d+)", re.ASCII)
_POINTED = re.compile(r"-?\d{1,3}\.\d{3}", re.ASCII)


class AmbiguousNumberError(ValueError):
    """Its text says what the number may be, and how to settle it."""


@dataclass
class Rows:
    """Cells are stored by column, which takes half the memory. A row is made when asked for."""

    numbers: Sequence[int]
    columns: list[list[str]]
    overflowing: set[int]
    """The numbers of the rows that had more cells than the header, as from a stray comma."""

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[NumberedRow]:
        return zip(self.numbers, map(list, zip(*self.columns, strict=True)), strict=True)

    def drop_last(self) -> None:
        self.numbers = self.numbers[:-1]
        for column in self.columns:
            column.pop()

    def __getitem__(self, at: int) -> NumberedRow:
        return self.numbers[at], [column[at] for column in self.columns]


@dataclass(eq=False)
class Sheet:
    file: str
    header_row: int
    headings: list[str]
    columns: dict[str, int]
    """Each column's place, by its name in lower case with underscores."""
    rows: Rows
    """Empty rows are left out."""
    delimiter: str
    decimal_mark: str | None
    """This is the user's --decimal-mark, if it was given."""
    remarks: list[Message]
    """Notes and warnings about the file, for the user."""
    feature_lines: Sequence[int | None] = ()
    """The line of the file on which each feature is, where the rows are those of GeoJSON."""
    by_key: dict[str, list[str]] = field(default_factory=dict)
    """This maps each `name_key` to the columns whose headings or synonyms have that key."""

    @property
    def row_word(self) -> str:
        return "feature" if self.feature_lines else "row"

    def find(self, name: str) -> str | None:
        """The column of this name. Raises InputError where two of that name differ."""
        first, *others = self.by_key.get(name_key(name)) or [""]
        for other in others:
            if self.texts(other) != self.texts(first):
                at, also = self.columns[other], self.columns[first]
                problem = (
                    f"row {self.header_row}, column {column_letters(at)}: {first} is named twice; "
                    f"expected it once, or --column {name}={also + 1} or {name}={at + 1}"
                )
                raise InputError(Message(self.file, problem, self.header_row, (at + 1, at + 1)))
        return first or None

    def heading(self, column: str) -> str:
        return self.headings[self.columns[column]]

    def cell(self, cells: list[str], column: str) -> str:
        return cells[self.columns[column]]

    @property
    def row_numbers(self) -> Sequence[int]:
        return self.rows.numbers

    def texts(self, column: str) -> list[str]:
        return self.rows.columns[self.columns[column]]

    def numbers(self, column: str) -> Floats:
        """NaN stands for each cell that is empty, or is not a sure number."""
        return np.fromiter(map(self.number_or_nan, self.texts(column)), float, len(self.rows))

    def number(self, text: str) -> float | None:
        """None for a cell that is not a finite number. Raises AmbiguousNumberError."""
        if isinstance(text, Unreadable):
            return None
        if _IN_NO_DOUBT.fullmatch(text) or (_POINTED.fullmatch(text) and self._point_mark == "."):
            return float(text)
        found = readings(text)
        if len(set(found.values())) > 1:
            mark = self._mark_of(text)
            if mark is None:
                raise AmbiguousNumberError(
                    f"'{text}' may be {found['.']:g} or {found[',']:g}; "
                    "expected --decimal-mark point or comma, or no thousands separator"
                )
            found = {mark: found[mark]}
        return next(filter(math.isfinite, found.values()), None)

    def number_or_nan(self, text: str) -> float:
        try:
            number = self.number(text)
        except AmbiguousNumberError:
            return math.nan
        return math.nan if number is None else number

    def why_no_number(self, text: str) -> str:
        """The message for a cell that `number_or_nan` gives as NaN."""
        if isinstance(text, Unreadable):
            return text.problem
        try:
            self.number(text)
        except AmbiguousNumberError as doubt:
            return str(doubt)
        return why_no_number(text)

    def message(
        self, row: int, column: str | None, text: str, severity: Severity = "error"
    ) -> Message:
        place = f"{self.row_word} {row}"
        if self.feature_lines:
            place += f", property {column}" if column else ""
            line = self.feature_lines[row - 1]
            return Message(self.file, f"{place}: {text}", line, severity=severity)
        if column is None:
            return Message(self.file, f"{place}: {text}", row, severity=severity)
        at = self.columns[column]
        place += f", column {column_letters(at)} ({column})"
        return Message(self.file, f"{place}: {text}", row, (at + 1, at + 1), severity=severity)

    def header_error(self, column: str | None, text: str) -> InputError:
        return InputError(self.message(self.header_row, column, text))

    def remark(self, row: int, text: str, severity: Severity = "note") -> None:
        self.remarks.append(self.message(row, None, text, severity))

    def replace_column(self, column: str, cells: list[str]) -> None:
        _ = self._shown_marks  # Cache the decimal marks before the typed cells are replaced.
        self.rows.columns[self.columns[column]] = cells

    def _mark_of(self, text: str) -> str | None:
        return self.decimal_mark or mark_of(text, self._shown_marks, self.delimiter == ",")

    @cached_property
    def _point_mark(self) -> str | None:
        return self._mark_of("1.234")

    @cached_property
    def _shown_marks(self) -> set[str]:
        # A name such as 1.1 says nothing of how numbers are written.
        keys = map(name_key, (*ID_COLUMNS, "name"))
        labels = {column for key in keys for column in self.by_key.get(key, ())}
        return shown_marks(self.texts(each) for each in self.columns if each not in labels)
