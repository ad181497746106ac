"""Reads a table from a file: finds its header, and keeps the rows under it."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, islice, zip_longest

from parser.errors import InputError, Message
from parser.sheet.amounts import (
    drop_row_of_totals,
    refuse_merged_amounts,
    require_one_currency,
    warn_of_multiplier,
)
from parser.sheet.cells import NumberedRow, readings
from parser.sheet.columns import convert_units, name_columns
from parser.sheet.csv_file import read_csv
from parser.sheet.grid import DECIMAL_MARKS, MAX_COLUMNS, MAX_ROWS, Grid, SheetOptions, too_many
from parser.sheet.headings import HEADER_WITHIN, Header, Wanted, is_money, stated_unit
from parser.sheet.table import Rows, Sheet
from parser.sheet.units import money_named, unit_named
from parser.source import Source
from parser.text import OFFICE_SIGNATURE, ZIP_SIGNATURE

_CHUNK_ROWS = 500


def read_sheet(
    source: Source,
    wanted: Set[str] | Callable[[str], bool],
    options: SheetOptions | None = None,
    synonyms: Mapping[str, Sequence[str]] | None = None,
) -> Sheet:
    """The header is the row that has the most of the `wanted` names.

    `wanted` may instead be a test of a heading. `synonyms` gives other headings for a name.
    A column that gives a wanted name in another unit is converted, and takes that name.
    """
    options = options or SheetOptions()
    names = Wanted(wanted, options.headings, synonyms or {})
    if source.data.startswith(OFFICE_SIGNATURE):
        problem = "is a spreadsheet in the old .xls form, or has a password; expected .xlsx or CSV"
        raise InputError(Message(source.name, problem))
    if source.data.startswith(ZIP_SIGNATURE):
        from parser.sheet.workbook import read_workbook  # openpyxl is slow to import.

        return sheet_of(source.name, read_workbook(source, names, options), names, options)
    return sheet_of(source.name, read_csv(source, names, options), names, options)


def sheet_of(file: str, grid: Grid, wanted: Wanted, options: SheetOptions) -> Sheet:
    """Checks and converts the cells that were read from a file of any kind."""
    if options.decimal_mark not in (None, *DECIMAL_MARKS):
        raise InputError(Message("decimal_mark", "expected point or comma"))
    if len(grid.header.cells) > MAX_COLUMNS:
        raise too_many(file, MAX_COLUMNS, "columns")
    headings, below = _with_row_of_units(grid.header.cells, iter(grid.rows))
    rows = _stored(file, len(headings), _without_headers(file, grid.header, wanted, below))
    header_row = max(grid.header.row, 1)
    if not rows:
        raise InputError(Message(file, "has a header and no rows", header_row))
    mark, remarks = DECIMAL_MARKS.get(options.decimal_mark or ""), list(grid.remarks)
    sheet = Sheet(file, header_row, headings, {}, rows, grid.delimiter, mark, remarks)
    sheet.feature_lines = grid.feature_lines
    units = name_columns(sheet, wanted)
    for name in filter(is_money, wanted.names):
        require_one_currency(sheet, name, units.get(name))
        if name not in units:
            warn_of_multiplier(sheet, name, grid.header.titles)
    drop_row_of_totals(sheet)
    refuse_merged_amounts(sheet, grid.merges)
    convert_units(sheet, units)
    return sheet


def _with_row_of_units(
    headings: list[str], rows: Iterator[NumberedRow]
) -> tuple[list[str], Iterator[NumberedRow]]:
    """Appends a row of units to the headings. Such a row has no numbers, and has a unit at the top
    of some column of numbers.
    """
    first = list(islice(rows, HEADER_WITHIN))
    if first and set(first[0][1]) <= {"", "-"}:  # A row of dashes states no units.
        return headings, chain(first[1:], rows)
    if len(first) < 2 or any(readings(cell) and not money_named(cell) for cell in first[0][1]):
        return headings, chain(first, rows)
    units = {
        at: cell
        for at, cell in enumerate(first[0][1][: len(headings)])
        if cell and any(readings(cells[at]) for _, cells in first[1:] if at < len(cells))
    }
    if not any(map(_is_unit, units.values())):
        return headings, chain(first, rows)
    headings = list(headings)
    for at, cell in units.items():
        own, below = unit_named(stated_unit(headings[at])), unit_named(cell)
        if not own or (cell != "-" and own != below):
            headings[at] += f" ({cell.strip('()[]')})"
    return headings, chain(first[1:], rows)


def _is_unit(cell: str) -> bool:
    """A dash may be a missing value and $1000 an amount, so neither marks a row of units."""
    if cell == "-" or readings(cell):
        return False
    return bool(re.fullmatch(r"\[.*\]|\(.*\)", cell) or unit_named(cell) or money_named(cell))


def _without_headers(
    file: str, header: Header, wanted: Wanted, rows: Iterable[NumberedRow]
) -> Iterator[NumberedRow]:
    """Joined files and printed pages repeat the header. One that differs is an error."""
    known = set(filter(wanted.is_among, header.cells))
    for row, cells in rows:
        if known.isdisjoint(cells) or 2 * len(known.intersection(cells)) < max(len(known), 3):
            if cells != header.cells:
                yield row, cells
        elif any(own != other for own, other in zip_longest(header.cells, cells, fillvalue="")):
            problem = (
                f"row {row} is a second header, unlike that of row {header.row}; "
                "expected one table, with one order of columns and one unit for each"
            )
            raise InputError(Message(file, problem, row))


def _stored(file: str, width: int, rows: Iterator[NumberedRow]) -> Rows:
    numbers, lengths = array("l"), array("l")
    columns: list[list[str]] = [[] for _ in range(width)]
    overflowing = set()
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        for row, cells in chunk:
            if len(cells) > width and any(cells[width:]):
                overflowing.add(row)
            numbers.append(row)
            lengths.append(len(cells))
        if len(numbers) > MAX_ROWS:
            raise too_many(file, MAX_ROWS, "rows")
        by_column = zip_longest([""] * width, *(cells for _, cells in chunk), fillvalue="")
        for column, more in zip(columns, by_column, strict=False):
            column += more[1:]
    # Some programs end every row with a delimiter, so only a row longer than most is at fault.
    longest = max([width, *(length for length, _ in Counter(lengths).most_common(1))])
    overflowing.update(
        row for row, length in zip(numbers, lengths, strict=True) if length > longest
    )
    return Rows(numbers, columns, overflowing)
