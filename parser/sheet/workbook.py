"""An Excel workbook (.xlsx). A cell gives its stored value, and never a guess at one."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from parser.errors import InputError, Message
from parser.sheet.grid import (
    MAX_COLUMNS,
    MAX_ROWS,
    Grid,
    NumberedRow,
    StoredNumber,
    Unreadable,
    Wanted,
    find_header,
    no_header,
    tidied,
    too_many,
)
from parser.source import Source
from parser.text import plain_typography

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 10_000_000
_INDEX = "xl/workbook.xml"
_LAST_ROW = 2**20  # of any worksheet
# Programs that cannot calculate store 0 for each formula, and ask Excel to calculate on opening.
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_UNCALCULATED = Unreadable(
    "=", "is a formula with no stored value; expected a workbook that Excel has opened and saved"
)


def read_workbook(source: Source, wanted: Wanted) -> Grid:
    """The visible worksheet that has the most of the `wanted` names; of several, the open one."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _read(source, archive, wanted)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        problem = f"is a damaged workbook ({error}); expected .xlsx or CSV"
        raise InputError(Message(source.name, problem)) from None


def _read(source: Source, archive: zipfile.ZipFile, wanted: Wanted) -> Grid:
    if _INDEX not in archive.namelist():
        problem = "is a zip archive, or a spreadsheet of another kind; expected .xlsx or CSV"
        raise InputError(Message(source.name, problem))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise too_many(source.name, MAX_UNPACKED_BYTES >> 20, "MB unpacked")
    book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
    visible: list[Any] = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    found = {sheet: find_header(_opening_rows(sheet), wanted).names_found for sheet in visible}
    if not any(found.values()):
        raise no_header(source.name)
    sheet = max(visible, key=lambda each: (found[each], each is book.active))

    layout = _Layout(source.name, bool(_AWAITS_CALCULATION.search(archive.read(_INDEX))))
    # openpyxl gives merges and hidden rows only by holding every cell in memory.
    layout.scan(archive.open(sheet._worksheet_path))
    rows = dict(_rows(sheet, layout))
    header = find_header(rows.items(), wanted)
    rows = {row: cells for row, cells in rows.items() if row > header.row}
    _spread_merges(rows, layout, source.name)

    remarks = []
    if others := [f"'{each.title}'" for each in visible if each is not sheet and found[each]]:
        text = f"only the worksheet '{sheet.title}' is read, and not {', '.join(others)}"
        remarks.append(Message(source.name, text, severity="warning"))
    if hidden := sorted(layout.hidden_rows & rows.keys()):
        listed = ", ".join(map(str, hidden[:10])) + " ..." * (len(hidden) > 10)
        text = f"hidden rows are read like the others: {listed}"
        remarks.append(Message(source.name, text, hidden[0], severity="warning"))
    return Grid(header, list(rows.items()), remarks)


@dataclass
class _Layout:
    """What a worksheet's XML says besides its values. Rows and columns count from 1."""

    file: str
    awaits_calculation: bool
    formulas: set[tuple[int, int]] = field(default_factory=set)
    merges: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    filled_rows: set[int] = field(default_factory=set)
    last_column: int = 1
    _row: int = 0
    _column: int = 0

    def scan(self, xml: Any) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._take
        parser.ParseFile(xml)

    def _take(self, tag: str, attributes: dict[str, str]) -> None:
        tag, place = tag.rpartition(":")[2], attributes.get("r")
        if tag == "c":
            self._column = coordinate_to_tuple(place)[1] if place else self._column + 1
        elif tag == "row":
            self._row, self._column = int(place or self._row + 1), 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.add(self._row)
        elif tag == "mergeCell":
            self.merges.append(attributes["ref"])
        elif tag in ("v", "is", "f") and self._column:
            self._count_cell()
            if tag == "f":
                self.formulas.add((self._row, self._column))
        elif tag == "extLst":  # its rules of validation have formulas too
            self._column = 0

    def _count_cell(self) -> None:
        self.filled_rows.add(self._row)
        self.last_column = max(self.last_column, self._column)
        if self._column > MAX_COLUMNS:
            raise too_many(self.file, MAX_COLUMNS, "columns")
        if len(self.filled_rows) > MAX_ROWS + 1 or self._row > _LAST_ROW:
            raise too_many(self.file, MAX_ROWS, "rows")
        if len(self.filled_rows) * self.last_column > MAX_CELLS:
            raise too_many(self.file, MAX_CELLS, "cells")


def _opening_rows(sheet: Any) -> Iterator[NumberedRow]:
    values = sheet.iter_rows(1, 1000, 1, MAX_COLUMNS, values_only=True)
    for row, cells in enumerate(values, start=1):
        if names := [plain_typography(cell) for cell in cells if isinstance(cell, str)]:
            yield row, names


def _rows(sheet: Any, layout: _Layout) -> Iterator[NumberedRow]:
    stored = sheet.iter_rows(1, max(layout.filled_rows), 1, layout.last_column)
    for row, cells in enumerate(stored, start=1):
        if row in layout.filled_rows:
            texts = [
                _UNCALCULATED
                if (row, column) in layout.formulas and _lacks_value(cell, layout)
                else _text(cell)
                for column, cell in enumerate(cells, start=1)
            ]
            if any(texts):
                yield row, texts


def _lacks_value(formula: Any, layout: _Layout) -> bool:
    if formula.value is None:
        return layout.awaits_calculation or formula.data_type != "str"  # "str": it gave ""
    return layout.awaits_calculation and formula.value == 0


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
        shape = _FORMAT_LITERAL.sub("", cell.number_format or "")
        if "%" in shape:
            return f"{100 * value:.15g}%"
        digits = f"{value:.15g}"  # all that Excel shows
        is_code = digits.isdigit() and not shape.strip("0")
        return StoredNumber(digits.zfill(len(shape)) if is_code else digits)
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return tidied(plain_typography(str(value)))


def _spread_merges(rows: dict[int, list[str]], layout: _Layout, file: str) -> None:
    """A cell merged down a column is the value of each row. One merged across fits no column."""
    covered = 0
    for merge in layout.merges:
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(merge))
        right, bottom = min(right, layout.last_column), min(bottom, _LAST_ROW)
        if top not in rows or left > right or not (value := rows[top][left - 1]):
            continue
        covered += (bottom - top + 1) * (right - left + 1)
        if covered > MAX_CELLS:
            raise too_many(file, MAX_CELLS, "merged cells")
        across = Unreadable("", f"is merged with another column ({merge}); expected its own cell")
        for row in filter(rows.__contains__, range(top, bottom + 1)):
            rows[row][left - 1 : right] = [value] + [across] * (right - left)
