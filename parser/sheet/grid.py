"""Rows of cells as a file holds them, before any is known to be the header."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Set
from itertools import islice
from typing import NamedTuple

from parser.errors import InputError, Message
from parser.sheet.headings import name_key
from parser.source import Source
from parser.text import read_text

MAX_ROWS, MAX_COLUMNS = 200_000, 500
_HEADER_WITHIN = 50  # rows that hold something

Wanted = Set[str] | Callable[[str], bool]
"""The names of the columns that are looked for, or a test of a heading."""

NumberedRow = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells."""


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal mark is in no doubt."""

    __slots__ = ()


class Unreadable(str):
    """A cell whose value cannot be known. It is not empty: no default may stand for it."""

    problem: str

    def __new__(cls, shown: str, problem: str) -> "Unreadable":
        cell = super().__new__(cls, shown)
        cell.problem = problem
        return cell


class Header(NamedTuple):
    names_found: int
    row: int
    cells: list[str]


class Grid(NamedTuple):
    header: Header
    rows: list[NumberedRow]
    """Those under the header that hold something."""
    remarks: list[Message]
    delimiter: str = ""


def find_header(rows: Iterable[NumberedRow], wanted: Wanted) -> Header:
    """The first of the longest rows that have the most of the `wanted` names."""
    keys = set() if callable(wanted) else set(map(name_key, wanted))

    def count(cells: list[str]) -> int:
        if callable(wanted):
            return sum(map(wanted, cells))
        return len(keys.intersection(map(name_key, cells)))

    headers = (Header(count(cells), row, cells) for row, cells in islice(rows, _HEADER_WITHIN))
    return max(headers, key=lambda h: (h.names_found, len(h.cells)), default=Header(0, 0, []))


def no_header(file: str) -> InputError:
    problem = "no row names the columns that are wanted; expected a header row"
    return InputError(Message(file, problem, 1, (1, 1)))


def too_many(file: str, limit: int, what: str) -> InputError:
    return InputError(Message(file, f"has more than the limit of {limit:,} {what}"))


def tidied(cell: str) -> str:
    """Single blanks between words. A wider gap or a line break is "\\n": it parts two numbers."""
    words = cell.split()
    if len(words) > 1 and all(word[-1].isdigit() for word in words):
        is_narrow = len(cell.strip()) == len(" ".join(words)) and not {"\n", "\t"} & set(cell)
        return (" " if is_narrow else "\n").join(words)
    return " ".join(words)


def column_letters(at: int) -> str:
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


_DELIMITERS = ",;\t|"
# Excel obeys this first line, and neither shows nor numbers it.
_STATED_DELIMITER = re.compile(r'"?sep=([^\w\n"])"?[,; ]*\n', re.IGNORECASE)
# Of the delimiters, only the bar can be the second byte of a character.
_BAR_IN_DOUBT = re.compile(rb"[\x81-\xfe]\|")


def read_csv(source: Source, wanted: Wanted) -> Grid:
    decoded = read_text(source)
    text, delimiters = decoded.text, _DELIMITERS
    if stated := _STATED_DELIMITER.match(text):
        text, delimiters = text[stated.end() :], stated[1] + delimiters
    headers = {delimiter: _header(text, delimiter, wanted) for delimiter in delimiters}
    delimiter = max(headers, key=lambda d: (headers[d].names_found, len(headers[d].cells)))
    header = headers[delimiter]
    if not header.names_found:
        raise no_header(source.name)
    rows = _rows_under(header, source.name, text, delimiter)
    if decoded.note and delimiter == "|" and _BAR_IN_DOUBT.search(source.data):
        for row, cells in rows:
            if len(cells) != len(header.cells):
                problem = f"row {row}: its cells depend on the encoding; expected --encoding"
                raise InputError(Message(source.name, problem, row))
    return Grid(header, rows, [decoded.note] if decoded.note else [], delimiter)


def _header(text: str, delimiter: str, wanted: Wanted) -> Header:
    try:
        return find_header(_rows(text[: 2**17 - 1], delimiter, strict=False), wanted)
    except csv.Error:
        return Header(0, 0, [])


def _rows_under(header: Header, file: str, text: str, delimiter: str) -> list[NumberedRow]:
    rows: list[NumberedRow] = []
    try:
        for row, cells in _rows(text, delimiter, strict=True):
            if row > header.row:
                rows.append((row, cells))
            if len(rows) > MAX_ROWS:
                raise too_many(file, MAX_ROWS, "rows")
    except csv.Error as error:
        after = (rows[-1][0] if rows else header.row) + 1
        problem = f"from row {after} on it is not CSV ({error}); expected quotes in pairs"
        raise InputError(Message(file, problem, after)) from None
    return rows


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[NumberedRow]:
    lines = (line.rstrip(" \n") + "\n" for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    for row, cells in enumerate(reader, start=1):
        cells = list(map(tidied, cells))
        if any(cells):
            yield row, cells
