"""Reads a record's rows of numbers into an array, keeping each number's line and column."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from parser.numbers import ascii_forms
from parser.records.record_text import LARGEST_VALUE, Cell, Lines, Locator, RecordText
from parser.sheet.cells import mark_of, readings, shown_marks
from solver.arrays import Floats

MAX_COLUMNS = 100
MAX_CELLS = 8_000_000
LEAST_IN_ONE_ROW = 8  # A record written on one line needs this many values.

_CHUNK_LINES = 1000
_LEAST_BELOW = 5  # This many rows are compared with the first, to tell if it is a heading.
_NO_VALUE = re.compile(r"[-+]?(nan|inf\w*|n/?a|null|none|#.*|\W+|[-+.,\dOoIlEe_ ]*\d.?)", re.I)
_ENDS_AS_DATA = re.compile(r"(\d[.,]\d+|\b0)\W*$")
_SAMPLED_LINES = 400
_COMMENT_MARKS = ("#", "!", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|##)")
_NUMERIC = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]*(?:[EeDd][-+]?\d+|(?<=\d)[-+]\d{1,3})?", re.ASCII)
_DATA_LINE = re.compile(r"(?=\D*\d)[-+.,;|\d\sEeDd\"']+", re.ASCII)
_REMARKED_LINE = re.compile(r"([-+.,;\d\sEe\"]*\d\"?) *([,;\t]) *\"?[^\W\d]{2}")
_COMMA_DECIMAL = re.compile(r"[-+]?\d+(,\d+)?([Ee][-+]?\d+)?", re.ASCII)


def _is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(_COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line)


def is_numeric(cell: Cell) -> bool:
    return _NUMERIC.fullmatch(cell.text) is not None


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    """A blank stands for any run of blanks and tabs."""
    width: int | None = None
    """How many columns hold numbers, where the rest are remarks in words."""
    may_touch: bool = False
    """The columns are fixed fields, which a large negative number fills."""

    def cells(self, line: str, row: int) -> list[Cell]:
        """Splits a line into cells, without quotes, padding, or empty cells at the end."""
        if self.delimiter == " ":
            pattern = r'"[^"]*"|\S+'
        else:
            mark = re.escape(self.delimiter)
            pattern = rf'(?:^|(?<={mark}))(?: *"[^"]*" *(?={mark}|$)|[^{mark}]*)'
        cells = []
        for match in re.finditer(pattern, line):
            content = match[0].strip().strip("\"'").strip()
            column = match.start() + match[0].find(content) + 1
            if not content.isascii() and _NUMERIC.fullmatch(ascii_forms(content)):
                content = ascii_forms(content)
            cell = Cell(content, row, column)
            cells += cell.parted() if self.may_touch else [cell]
        cells = cells[: self.width]
        while cells and not cells[-1].text:
            cells.pop()
        return cells


def _splitter_of(lines: Lines, skip: int) -> Splitter:
    """Only the lines of numbers are looked at, since titles may hold any punctuation."""
    rows = range(skip, len(lines))
    spread = [
        ascii_forms(lines[row][:5000]) for row in rows[:: max(len(rows) // _SAMPLED_LINES, 1)]
    ]
    sample = [line.strip() for line in spread if _DATA_LINE.fullmatch(line)]
    remarked = [match for line in spread if (match := _REMARKED_LINE.match(line))]
    if len(remarked) > max(len(sample), 2):
        splitter = Splitter(remarked[-1][2])
        return Splitter(splitter.delimiter, len(splitter.cells(remarked[-1][1], 0)))
    return Splitter(_delimiter(sample))


def _delimiter(sample: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in sample]

    def in_most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    for mark in ";|":
        if in_most(re.escape(mark)):
            return mark
    if any(re.search(r",\s|\s,|,$|^,|,[-+]", line) for line in bare):
        return ","
    if in_most(r"\s"):
        return "\t" if all(re.fullmatch(r"[^ \t]+( *\t[\t ]*[^ \t]+)+", s) for s in bare) else " "
    # The commas are decimal marks, unless the numbers before them all differ, as row numbers do.
    one_column = bare == sample and all(_COMMA_DECIMAL.fullmatch(line) for line in bare)
    repeats = len({line.split(",")[0] for line in bare}) < len(bare)
    return ";" if one_column and repeats else ","


@dataclass(frozen=True)
class Table:
    text: RecordText
    splitter: Splitter
    rows: NDArray[np.int64]
    """The line of the file that each row of values is on."""
    values: Floats
    places: list[int]
    """Which cell of a line each column is. Empty columns are left out."""

    @property
    def first_row(self) -> int:
        return int(self.rows[0])

    @property
    def length(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.places)

    def column(self, column: int) -> Floats:
        return self.values[:, column]

    def cell(self, at: int, column: int) -> Cell:
        row = int(self.rows[at])
        return self.splitter.cells(self.text.lines[row], row)[self.places[column]]

    def cells(self) -> Iterator[Cell]:
        """Yields every cell, line by line, with its text rewritten to have a decimal point."""
        for row, values in zip(self.rows.tolist(), self.values.tolist(), strict=True):
            cells = self.splitter.cells(self.text.lines[row], row)
            for at, value in zip(self.places, values, strict=True):
                yield cells[at]._replace(text=repr(value))

    def locator(self, column: int) -> Locator:
        return lambda at: self.cell(at, column)


def read_table(text: RecordText, skip: int, has_titles: bool = True) -> Table:
    """Text may stand above and below the numbers, and not among them."""
    return _TableReader(text, skip, has_titles).table()


class _TableReader:
    def __init__(self, text: RecordText, skip: int, has_titles: bool) -> None:
        self._text, self._skip, self._has_titles = text, skip, has_titles
        # Only an agency's table has no titles, and its header says how many columns to expect.
        self._splitter = replace(_splitter_of(text.lines, skip), may_touch=not has_titles)
        self._mark: str | None = None
        self._above: list[Cell] = []
        self._first: list[Cell] = []
        self._below: list[Cell] = []
        self._places: list[int] = []

    def table(self) -> Table:
        text = self._text
        rows, values, length = [], [], 0
        for start in range(self._skip, len(text.lines), _CHUNK_LINES):
            chunk = range(start, min(start + _CHUNK_LINES, len(text.lines)))
            if (plain := self._plain_chunk(chunk)) is not None:
                rows.append(np.arange(chunk.start, chunk.stop))
                values.append(plain)
            elif cells := self._numeric_rows(chunk):
                rows.append(np.array([each[0].row for each in cells]))
                values.append(self._values(cells))
            else:
                continue
            length += len(rows[-1])
            if length * len(self._first) > MAX_CELLS:
                limit = f"more than the limit of {MAX_CELLS:,} numbers"
                raise text.error(text.whole(chunk[-1]), limit)
        self._check_surroundings(length)
        arrays = np.concatenate(rows), np.concatenate(values)
        return Table(text, self._splitter, *arrays, self._places)

    def _plain_chunk(self, chunk: range) -> Floats | None:
        """Reads lines with numpy, or returns None if they must be read cell by cell."""
        if not self._places or self._below or len(self._places) > MAX_COLUMNS:
            return None
        joined = self._text.lines.joined(chunk)
        delimiter, width = self._splitter.delimiter, self._splitter.width
        if len(self._places) != len(self._first) or (self._mark != "." and "." in joined):
            return None
        lines = (joined.replace(",", ".") if self._mark == "," else joined).split("\n")
        if lines[0].endswith(delimiter):
            lines = [line.rstrip(delimiter) for line in lines]
        if not lines[0].strip():
            return None
        try:
            values = np.loadtxt(
                lines,
                delimiter=delimiter.strip(" ") or None,
                comments=None,
                quotechar='"',
                usecols=range(width) if width else None,
                ndmin=2,
            )
        except ValueError:
            return None
        is_whole = values.shape == (len(chunk), len(self._places))
        return values if is_whole and (np.abs(values) <= LARGEST_VALUE).all() else None

    def _numeric_rows(self, chunk: range) -> list[list[Cell]]:
        text, rows = self._text, []
        for row in chunk:
            line = text.lines[row]
            cells = self._splitter.cells(line, row) if line and not _is_comment(line) else []
            if not cells:
                continue
            if not all(is_numeric(cell) for cell in cells if cell.text):
                if self._first:
                    self._below = self._below or cells
                elif self._has_titles:
                    self._above = cells
                else:
                    raise _not_numbers(text, cells)
                continue
            if self._below:
                raise _not_numbers(text, self._below)
            if self._first:
                self._require_like_first(cells)
            elif self._has_titles and not self._above and self._numbers_the_columns(cells):
                text.remark(text.whole(row), "this line is taken for a heading", "warning")
                continue
            else:
                self._first = cells
                self._places = [at for at, cell in enumerate(cells) if cell.text]
            rows.append(cells)
        return rows

    def _numbers_the_columns(self, cells: list[Cell]) -> bool:
        """pandas heads columns that have no names 0, 1, ..., and writes every real with a point."""
        filled = [at for at, cell in enumerate(cells) if cell.text]
        if len(filled) < 2 and len(cells) < 2:
            return False
        if [cells[at].text for at in filled] != [str(n) for n in range(len(filled))]:
            return False
        lines, start = self._text.lines, cells[0].row + 1
        below = [self._splitter.cells(lines[r], r) for r in range(start, len(lines))[:_LEAST_BELOW]]
        return len(below) == _LEAST_BELOW and all(
            len(row) == len(cells) and all(re.search("[.,e]", row[at].text) for at in filled)
            for row in below
        )

    def _require_like_first(self, cells: list[Cell]) -> None:
        text, first, row = self._text, self._first, cells[0].row
        if len(cells) != len(first):
            problem = f"found {len(cells)} columns; expected {len(first)}, as on line "
            advice = "skip title lines; give a FORMAT for values that run across the lines"
            raise text.error(text.whole(row), f"{problem}{first[0].row + 1} ({advice})")
        if len(cells) > MAX_COLUMNS:
            raise text.error(text.whole(row), f"more than the limit of {MAX_COLUMNS} columns")
        for cell, above in zip(cells, first, strict=True):
            if cell.text and not above.text:
                raise text.error(above, "a blank; expected a number")

    def _values(self, rows: list[list[Cell]]) -> Floats:
        cells = [row[at] for row in rows for at in self._places]
        self._settle_decimal_mark(cells)
        cells = list(map(self._with_point, cells))
        for cell in cells:
            if "." not in cell.text and re.search(r"\d[-+]", cell.text):
                raise self._text.error(cell, f"found '{cell.text}'; expected one number")
        return self._text.numbers(cells, "a number").reshape(len(rows), -1)

    def _settle_decimal_mark(self, cells: list[Cell]) -> None:
        """The first number that proves a mark settles it for the whole file."""
        marked = [cell for cell in cells if "," in cell.text or "." in cell.text]
        if self._mark or not marked:
            return
        shown = next(filter(None, (shown_marks([[cell.text]]) for cell in marked)), set[str]())
        self._mark = mark_of(marked[0].text, shown, self._splitter.delimiter != ";")
        if not self._mark:
            problem = "this mark may stand before decimals or between thousands"
            raise self._text.error(marked[0], f"{problem}; expected a plain decimal point")
        if self._mark == ",":
            self._text.remark(marked[0], "commas are read as decimal marks")

    def _with_point(self, cell: Cell) -> Cell:
        if "," in cell.text and (value := readings(cell.text).get(self._mark or "")) is not None:
            return cell._replace(text=repr(value))
        if "," in cell.text or ("." in cell.text and self._mark == ","):
            problem = "the file has both decimal commas and points; expected one kind"
            raise self._text.error(cell, problem)
        return cell

    def _check_surroundings(self, length: int) -> None:
        text, above, below = self._text, self._above, self._below
        for cells in (above, below):
            if cells and _is_spoiled_data(cells, len(self._first or cells)):
                raise _not_numbers(text, cells)
        if above and self._has_remarks_beside(above):
            problem = "this row has numbers like the rest, and other cells beside them"
            advice = "expected those cells removed, or --skip for a title"
            raise text.error(text.whole(above[0].row), f"{problem}; {advice}")
        if length < 2 and len(self._places) < LEAST_IN_ONE_ROW:
            problem = "expected a record in a known layout, or two or more rows of numbers"
            raise text.error(text.whole(len(text.lines)), f"{problem} (card images need a FORMAT)")
        if above and _ENDS_AS_DATA.search(text.lines[above[0].row]):
            text.remark(text.whole(above[0].row), "this line is taken for a title", "warning")
        if below:
            text.remark(
                text.whole(below[0].row), "the text after the numbers is ignored", "warning"
            )
        if self._splitter.width:
            said = f"the words after column {self._splitter.width} are ignored"
            text.remark(text.whole(self._first[0].row), said)

    def _has_remarks_beside(self, cells: list[Cell]) -> bool:
        """Whether a spreadsheet's row of data has a step or a count typed in further columns."""
        if not self._first or self._splitter.delimiter == " " or len(cells) <= len(self._first):
            return False
        lines = (self._text.lines[each[0].row] for each in (cells, self._first))
        widths = {line.count(self._splitter.delimiter) for line in lines}
        return len(widths) == 1 and all(is_numeric(cells[at]) for at in self._places)


def _is_spoiled_data(cells: list[Cell], width: int) -> bool:
    """Whether a line next to the numbers is a row of data with a fault, rather than a title."""
    if len(cells) == width > 1:
        has_digits = all(re.search(r"\d", cell.text) for cell in cells)
        if is_numeric(cells[0]) or (has_digits and any(map(is_numeric, cells))):
            return True
    filled = [unicodedata.normalize("NFKC", cell.text) for cell in cells if cell.text]
    if width == 1 and re.fullmatch(r"[^\s=:]+ +[-+]?\d*[.,]\d+", " ".join(filled)):
        return True
    if all(re.fullmatch(r"[-=_*+]{2,}", each) for each in filled):
        return False
    return all(
        re.match(r"[-+(]?\.?\d+[.,]\d|[-+]?\.\d", e) or _NO_VALUE.fullmatch(e) for e in filled
    )


def _not_numbers(text: RecordText, cells: list[Cell]) -> ValueError:
    cell = next(cell for cell in cells if cell.text and not is_numeric(cell))
    touch = cell.text.count(".") > 1
    advice = "numbers that touch need a FORMAT" if touch else "remove text, or skip title lines"
    return text.error(cell, f"found '{cell.text[:40]}'; expected a number ({advice})")
