"""Rows of cells as a file holds them, before any is known to be the header."""

from collections.abc import Callable, Iterable, Set
from itertools import islice
from typing import NamedTuple

from parser.errors import InputError, Message
from parser.inventory.headings import name_key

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
