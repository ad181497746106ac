"""An Excel workbook (.xlsx). A cell gives its stored value, and never a guess at one."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.cell_range import CellRange

from parser.errors import InputError, Message
from parser.sheet.cells import (
    CURRENCY_SIGNS,
    NumberedRow,
    StoredAmount,
    StoredNumber,
    Unreadable,
    readings,
    tidied,
)
from parser.sheet.grid import MAX_COLUMNS, Grid, SheetOptions, listed, no_header, too_many
from parser.sheet.headings import HEADER_WITHIN, Header, Wanted
from parser.source import Source
from parser.text import plain_typography

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 10_000_000
_INDEX = "xl/workbook.xml"
_STRICT = b"purl.oclc.org/ooxml"
# Programs that cannot calculate store 0 for each formula, and ask Excel to calculate on opening.
# openpyxl reports this flag as set wherever the file leaves it out.
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
# A number format shows a currency as [$€-407], as a bare sign, or as a code in quotes.
_FORMAT_CURRENCY = re.compile(
    rf'\[\$([^\]-]*)[^\]]*\]|_.|([A-Z]*[{CURRENCY_SIGNS}円元])|" ?([A-Z]{{3}}|kr|zł|Kč) ?"'
)
_UNCALCULATED = Unreadable(
    "=", "is a formula with no stored value; expected a workbook that Excel has opened and saved"
)


def read_workbook(source: Source, wanted: Wanted, options: SheetOptions) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles, which are not read.
            return _read(source, wanted, options)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for a damaged file.
        problem = f"is a damaged workbook ({error}); expected .xlsx or CSV"
        raise InputError(Message(source.name, problem)) from None


def _read(source: Source, wanted: Wanted, options: SheetOptions) -> Grid:
    """Loads the workbook twice, since openpyxl gives either the stored values or the formulas."""
    file, awaits_calculation = source.name, _AWAITS_CALCULATION.search(_checked_index(source))
    book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
    sheets: list[Any] = book.worksheets
    for each in sheets:
        each.reset_dimensions()  # Some programs state a wrong size.
    values, header, remarks = _chosen(file, sheets, wanted, options)
    layout: Any = load_workbook(io.BytesIO(source.data), keep_links=False)[values.title]

    def text(cell: Any) -> str:
        if awaits_calculation:
            may_lack_value = cell.value in (None, 0)
        else:  # A formula that gave "" has the type "str".
            may_lack_value = cell.value is None and cell.data_type != "str"
        is_stored = may_lack_value and hasattr(cell, "coordinate")
        return (
            _UNCALCULATED if is_stored and layout[cell.coordinate].data_type == "f" else _text(cell)
        )

    rows = dict(_rows(file, values, text))
    width = max(map(len, rows.values()))
    if len(rows) * width > MAX_CELLS:
        raise too_many(file, MAX_CELLS, "cells")
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    headings = rows.get(header.row, []) if any(header.cells) else []
    header = header._replace(cells=headings or [*header.cells, *[""] * width][:width])
    rows = {row: cells for row, cells in rows.items() if row > header.row}
    merges = list(_spread_merges(rows, layout.merged_cells.ranges))
    if hidden := [
        row for row, each in layout.row_dimensions.items() if each.hidden and row in rows
    ]:
        said = f"hidden rows are read like the others: {listed(sorted(hidden))}"
        remarks.append(Message(file, said, min(hidden), severity="warning"))
    return Grid(header, rows.items(), remarks, merges=merges)


def _checked_index(source: Source) -> bytes:
    """The workbook's main part. Raises InputError for what openpyxl cannot or should not load."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if _INDEX not in archive.namelist():
            problem = "is a zip archive, or a spreadsheet of another kind; expected .xlsx or CSV"
            raise InputError(Message(source.name, problem))
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_many(source.name, MAX_UNPACKED_BYTES >> 20, "MB unpacked")
        if _STRICT in (index := archive.read(_INDEX)):
            problem = (
                "is a Strict Open XML Spreadsheet, which is not read; "
                "expected it saved as an ordinary Excel Workbook (.xlsx), or as CSV"
            )
            raise InputError(Message(source.name, problem))
        merges = (ref for name in archive.namelist() for ref in _MERGE.findall(archive.read(name)))
        sizes = (CellRange(ref.decode()).size for ref in merges)
        if sum(size["rows"] * size["columns"] for size in sizes) > MAX_CELLS:
            raise too_many(source.name, MAX_CELLS, "merged cells")
    return index


def _chosen(
    file: str, sheets: list[Any], wanted: Wanted, options: SheetOptions
) -> tuple[Any, Header, list[Message]]:
    """The worksheet that the user named, or else the only visible one that may be the table."""
    option, name = options.worksheet_option, options.worksheet
    if name is not None:
        titles = listed(f"'{each.title}'" for each in sheets)
        sheets = [
            each for each in sheets if each.title.strip().casefold() == name.strip().casefold()
        ]
        if not sheets:
            problem = f"has no worksheet '{name}'; expected {option} with one of {titles}"
            raise InputError(Message(file, problem))
    openings = {each: list(islice(_rows(file, each, _text), HEADER_WITHIN)) for each in sheets}
    headers = {each: wanted.header_in(rows) for each, rows in openings.items()}
    if not any(header.names_found for header in headers.values()) and wanted.places:
        headers = {each: wanted.header_by_places(rows) for each, rows in openings.items()}
    visible = [each for each in sheets if name is not None or each.sheet_state == "visible"]
    best = max(visible, key=lambda each: (headers[each].names_found, len(headers[each].cells)))
    header = headers[best]
    if not header.names_found:
        raise no_header(file, header, wanted)

    def width_of_numbers(sheet: Any) -> int:
        rows = (cells for _, cells in openings[sheet] if any(map(readings, cells)))
        return max(map(len, rows), default=0)

    def may_be_the_table(sheet: Any) -> bool:
        """Whether the worksheet has half of the wanted names, or numeric rows nearly as wide."""
        found = headers[sheet]
        if 2 * found.names_found >= header.names_found:
            return openings[sheet][-1][0] > found.row
        return width_of_numbers(sheet) >= 0.75 * len(header.cells)

    rivals = [each for each in visible if may_be_the_table(each)]
    if len(rivals) > 1:
        titles = listed(f"'{each.title}'" for each in rivals)
        problem = (
            f"the worksheets {titles} may each hold the table, and only one is read; "
            f"expected {option} with the name of one, or all the rows on one worksheet"
        )
        raise InputError(Message(file, problem))
    best = rivals[0] if rivals else best
    others = [
        f"'{each.title}'"
        for each in sheets
        if each is not best and (headers[each].names_found or width_of_numbers(each))
    ]
    said = f"only the worksheet '{best.title}' is read, and not {listed(others)}; see {option}"
    return best, headers[best], [Message(file, said, severity="warning")] if others else []


def _rows(file: str, sheet: Any, text: Any) -> Iterator[NumberedRow]:
    for row, stored in enumerate(sheet.iter_rows(), start=1):
        cells = list(map(text, stored))
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise too_many(file, MAX_COLUMNS, "columns")
        if cells:
            yield row, cells


def _text(cell: Any) -> str:
    """A date or a percentage is text, as in the CSV that Excel saves: neither is a plain number."""
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(value, f"holds the error {value}; expected a value")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    # Excel writes a control character as _x000D_, and an emoji as two such halves.
    text = unescape(str(value)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return tidied(plain_typography(text))


def _number(value: float, number_format: str) -> str:
    shape = _FORMAT_LITERAL.sub("", number_format)
    if "%" in shape:
        return f"{100 * value:.15g}%"
    digits = f"{value:.15g}"  # Excel shows at most 15 digits.
    if currency := max(map("".join, _FORMAT_CURRENCY.findall(number_format)), default=""):
        amount = StoredAmount(digits)
        amount.currency = currency
        return amount
    is_code = digits.isdigit() and not shape.strip("0")
    return StoredNumber(digits.zfill(len(shape)) if is_code else digits)


def _spread_merges(rows: dict[int, list[str]], merges: Any) -> Iterator[tuple[int, range]]:
    """Gives each row of a merge its value. A cell merged across fits only its first column."""
    for merge in sorted(merges, key=lambda each: each.bounds):
        left, top, right, bottom = merge.bounds
        if not any(rows.get(top, [])[left - 1 : left]):
            continue
        value, right = rows[top][left - 1], min(right, len(rows[top]))
        across = Unreadable("", f"is merged with another column ({merge}); expected its own cell")
        for row in filter(rows.__contains__, range(top, bottom + 1)):
            rows[row][left - 1 : right] = [value] + [across] * (right - left)
        yield left - 1, range(top, bottom + 1)
