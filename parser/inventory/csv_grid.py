"""A CSV file as a spreadsheet saves it, in any country."""

import csv
import io
import re
from collections.abc import Iterator

from parser.errors import InputError, Message
from parser.inventory.grid import (
    MAX_ROWS,
    Grid,
    Header,
    NumberedRow,
    Wanted,
    find_header,
    no_header,
    tidied,
    too_many,
)
from parser.source import Source
from parser.text import read_text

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
