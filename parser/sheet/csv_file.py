"""A CSV file as a spreadsheet saves it, in any country."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from parser.errors import InputError, Message
from parser.sheet.cells import NumberedRow, readings, tidied
from parser.sheet.grid import Grid, SheetOptions, no_header
from parser.sheet.headings import HEADER_WITHIN, HEADING_WORD, Header, Wanted
from parser.source import Source
from parser.text import read_text, refuse_markup

_DELIMITERS = ",;\t|"
# Excel obeys this first line, and neither shows nor numbers it.
_STATED_DELIMITER = re.compile(r'"?sep=([^\w\n"])"?[,; ]*\n', re.IGNORECASE)
# Of the delimiters, only the bar can also be the second byte of a double-byte character.
_BAR_IN_DOUBT = re.compile(rb"[\x81-\xfe]\|")
_OPENING_CHARACTERS = 2**17 - 1  # The csv module refuses a longer cell.


def read_csv(source: Source, wanted: Wanted, options: SheetOptions) -> Grid:
    """The delimiter is the one under which a row has the most of the wanted names."""
    if options.worksheet is not None:
        problem = f"is CSV, which has no worksheets; expected no {options.worksheet_option}"
        raise InputError(Message(source.name, problem))
    decoded = read_text(source)
    refuse_markup(decoded, "a table, as CSV or .xlsx")
    text = decoded.text.removesuffix("```\n")  # A table copied from Markdown ends so.
    delimiters = _DELIMITERS
    if stated := _STATED_DELIMITER.match(text):
        text, delimiters = text[stated.end() :], stated[1] + delimiters
    headers = {each: wanted.header_in(_opening_rows(text, each)) for each in delimiters}
    delimiter = max(headers, key=lambda each: _likelihood(each, headers[each]))
    header = headers[delimiter]
    if len(header.cells) == 1 and (words := _headings_between_blanks(header, text)):
        delimiter, header = " ", header._replace(cells=words)
    if not header.names_found and wanted.places:
        delimiter = stated[1] if stated else _delimiter_by_places(source, text, wanted, options)
        by_places = wanted.header_by_places(_opening_rows(text, delimiter))
        header = by_places if by_places.names_found else header
    if not header.names_found:
        raise no_header(source.name, header, wanted, decoded.note)
    must_match = bool(decoded.note and delimiter == "|" and _BAR_IN_DOUBT.search(source.data))
    rows = _rows_under(header, source.name, text, delimiter, must_match)
    return Grid(header, rows, [decoded.note] if decoded.note else [], delimiter)


def _likelihood(delimiter: str, header: Header) -> tuple[int, bool, int]:
    """Where no wanted name is found, commas come last, since they may be decimal marks."""
    is_not_comma = not header.names_found and delimiter != "," and len(header.cells) > 1
    return header.names_found, is_not_comma, len(header.cells)


def _headings_between_blanks(header: Header, text: str) -> list[str]:
    """The words of a header such as `Disp (mm) Force (kN)`, if each row has a number for each."""
    words = re.findall(HEADING_WORD, header.cells[0])
    below = [cells for row, cells in _opening_rows(text, " ") if row > header.row]
    fits = all(len(cells) == len(words) and all(map(readings, cells)) for cells in below)
    return words if fits and below and len(words) > 1 else []


def _delimiter_by_places(source: Source, text: str, wanted: Wanted, options: SheetOptions) -> str:
    """With no header, the delimiter is the one that puts most numbers in the chosen places."""
    last_line = text.rstrip().rpartition("\n")[2]
    delimiters = [each for each in ";\t|" if each in last_line]
    if not delimiters:
        delimiters = [" "] if options.decimal_mark == "comma" else [",", " "]
    numbers = {
        delimiter: [
            cells[at]
            for _, cells in _opening_rows(text, delimiter)
            for at in wanted.places
            if at < len(cells) and readings(cells[at])
        ]
        for delimiter in delimiters
    }
    best, *others = sorted(numbers, key=lambda delimiter: -len(numbers[delimiter]))
    rivals = [numbers[each] for each in others if len(numbers[each]) == len(numbers[best])]
    if not options.decimal_mark and any(rival != numbers[best] for rival in rivals):
        problem = "its commas may part columns or mark decimals; expected --decimal-mark"
        raise InputError(Message(source.name, f"{problem} point, or comma", 1))
    return best


def _opening_rows(text: str, delimiter: str) -> list[NumberedRow]:
    try:
        rows = _rows(text[:_OPENING_CHARACTERS], delimiter, strict=False)
        return list(islice(rows, HEADER_WITHIN))
    except csv.Error:
        return []


def _rows_under(
    header: Header, file: str, text: str, delimiter: str, must_match: bool
) -> Iterator[NumberedRow]:
    row = 0
    try:
        for row, cells in _rows(text, delimiter, strict=True):
            if row <= header.row:
                continue
            if must_match and len(cells) != len(header.cells):
                problem = f"row {row}: its cells depend on the encoding; expected --encoding"
                raise InputError(Message(file, problem, row))
            yield row, cells
    except csv.Error as error:
        problem = f"from row {row + 1} on it is not CSV ({error}); expected quotes in pairs"
        raise InputError(Message(file, problem, row + 1)) from None


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[NumberedRow]:
    lines = (line[1].rstrip(" ") + "\n" for line in re.finditer(r"(.*)\n?", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    tidy = lru_cache(2**16)(tidied)  # Equal cells share a string, which halves the memory.
    for row, typed in enumerate(reader, start=1):
        cells = list(map(tidy, typed))
        if any(cells):
            yield row, cells
