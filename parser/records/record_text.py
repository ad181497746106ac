"""The lines of a record file, and what the readers of all layouts do with them."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from parser.cards.stream import Line
from parser.errors import Columns, InputError, Message, Severity
from parser.numbers import NumberError, parse_real
from parser.records.options import RecordOptions
from parser.sheet.units import ACCELERATIONS, acceleration_named
from parser.source import Source
from parser.text import CARD_COLUMNS, read_text, refuse_markup
from solver.arrays import Floats
from solver.motion.model import MAX_POINTS

Value = TypeVar("Value")

MAX_LINES = 5_000_000
LEAST_CLOCK = 20  # Fewer values than this may rise throughout by chance.
LARGEST_VALUE = 1e12  # Raw counts are smaller, and codes for a missing value are larger.

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_POINTED = r"(?:\d+\.\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_TOUCHING = re.compile(rf"[-+]?{_POINTED}(?:[-+]{_POINTED})+", re.ASCII)
_WORD = re.compile(r"\S+")
_PLAIN = re.compile(r"[-+.\dEe ]*", re.ASCII)


class Cell(NamedTuple):
    """A piece of a line. Rows count from 0, as lists do; columns from 1, as cards do."""

    text: str
    row: int
    column: int

    @property
    def columns(self) -> Columns:
        return self.column, self.column + max(len(self.text), 1) - 1

    def stripped(self) -> "Cell":
        indent = len(self.text) - len(self.text.lstrip())
        return Cell(self.text.strip(), self.row, self.column + indent)

    def parted(self) -> list["Cell"]:
        """Splits numbers that touch, such as `1.5-2.5`, at their signs."""
        if self.text.count(".") < 2 or not _TOUCHING.fullmatch(self.text):
            return [self]
        parts = re.finditer(NUMBER, self.text)
        return [Cell(part[0], self.row, self.column + part.start()) for part in parts]


Locator = Callable[[int], Cell]
"""This maps an index in a series to its cell in the file."""


@dataclass(frozen=True)
class Stated(Generic[Value]):
    value: Value
    cell: Cell


class StatedPeak(NamedTuple):
    cells: list[Cell]
    """The peak, or the greatest and least values."""
    units: str | None
    """None means that the peak is in the units of the data."""


@dataclass(frozen=True)
class Channel:
    """Accelerations as the file has them."""

    values: Floats
    dt: Stated[float] | None = None
    units: Stated[str] | None = None
    component: Cell | None = None
    peak: StatedPeak | None = None
    borehole: Cell | None = None


class Lines:
    """The lines of a text, cut out on demand. A list of them takes four times the memory."""

    def __init__(self, text: str) -> None:
        self._text = text
        one_byte_each = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
        ends = np.flatnonzero(one_byte_each == ord("\n"))
        last = [] if text.endswith("\n") else [len(text)]
        self._starts = (np.concatenate([[-1], ends, np.array(last, int)]) + 1).data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, row: int) -> str:
        return self._text[self._starts[row] : self._starts[row + 1] - 1]

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))

    def joined(self, rows: range) -> str:
        return self._text[self._starts[rows.start] : self._starts[rows.stop] - 1]


class RecordText:
    def __init__(self, name: str, text: str) -> None:
        if text.count("\n") > MAX_LINES:
            raise InputError(Message(name, f"has more than the limit of {MAX_LINES:,} lines"))
        self.name, self.lines = name, Lines(text)
        self.remarks: list[Message] = []
        self.encoding_note: Message | None = None

    @classmethod
    def of(cls, source: Source, options: RecordOptions) -> "RecordText":
        decoded = read_text(source)
        refuse_markup(decoded, "a record in an agency's layout, or columns of numbers")
        whole = decoded.text
        if whole.find("\n") in (-1, len(whole) - 1) and not _is_free_line(
            whole.rstrip("\n"), options
        ):
            whole = "\n".join(decoded.lines())
        text = cls(source.name, whole)
        text.encoding_note = decoded.note
        return text

    def whole(self, row: int) -> Cell:
        """A line, or the last that is not blank if the file ends before it."""
        if row >= len(self.lines):
            row = next((at for at in range(len(self.lines))[::-1] if self.lines[at].strip()), 0)
        return Cell(self.lines[row].rstrip(), row, 1)

    def error(self, cell: Cell, text: str) -> InputError:
        return InputError(self.message(cell, text, "error"))

    def remark(self, cell: Cell, text: str, severity: Severity = "note") -> None:
        if all(text != said.text for said in self.remarks):
            self.remarks.append(self.message(cell, text, severity))

    def message(self, cell: Cell, text: str, severity: Severity) -> Message:
        line = Line(self.name, cell.row + 1, self.lines[cell.row])
        return line.message(text, cell.columns, severity)

    def find(self, pattern: str, rows: Iterable[int]) -> Cell | None:
        """The first group of the first match in these rows, in any letter case."""
        for row in rows:
            if row < len(self.lines) and (match := re.search(pattern, self.lines[row][:500], re.I)):
                return Cell(match[1], row, match.start(1) + 1)
        return None

    def number(self, cell: Cell, what: str = "an acceleration") -> float:
        try:
            return parse_real(cell.text)
        except NumberError as error:
            found = f"'{cell.text.strip()[:40]}' {error}" if cell.text.strip() else "a blank"
            raise self.error(cell, f"{found}; expected {what}") from None

    def numbers(self, cells: list[Cell], what: str = "an acceleration") -> Floats:
        texts = [cell.text for cell in cells]
        if _PLAIN.fullmatch("".join(texts)):
            try:
                values = np.array([float(text) for text in texts])
            except ValueError:
                pass
            else:
                if (np.abs(values) <= LARGEST_VALUE).all():
                    return values
        return np.array([self.bounded(cell, self.number(cell, what)) for cell in cells])

    def bounded(self, cell: Cell, value: float) -> float:
        if abs(value) > LARGEST_VALUE:
            raise self.error(cell, f"found {value:g}; expected a size of {LARGEST_VALUE:g} or less")
        return value

    def count(self, cell: Cell) -> Stated[int]:
        expected = f"a count of points from 2 to {MAX_POINTS:,}"
        value = self.number(cell, expected)
        if not (2 <= value <= MAX_POINTS and value.is_integer()):
            raise self.error(cell, f"found {value:.10g}; expected {expected}")
        return Stated(int(value), cell)

    def positive(self, cell: Cell, what: str) -> float:
        value = self.number(cell, what)
        if not 1e-12 < value < 1e12:
            raise self.error(cell, f"found {value:g}; expected {what}, above 0")
        return value

    def step(self, cell: Cell) -> Stated[float]:
        return Stated(self.positive(cell, "a time step"), cell)

    def step_of_rate(self, cell: Cell) -> Stated[float]:
        return Stated(1 / self.positive(cell, "samples a second"), cell)

    def units(self, cell: Cell) -> Stated[str]:
        if unit := acceleration_named(cell.text):
            return Stated(unit, cell)
        problem = f"'{cell.text}' is no known unit of acceleration; expected {ACCELERATIONS}"
        raise self.error(cell, problem)

    def words(self, rows: Iterable[int], pattern: re.Pattern[str] = _WORD) -> Iterator[Cell]:
        """The words between blanks. Numbers with points that touch are split at their signs."""
        for row in rows:
            for word in pattern.finditer(self.lines[row]):
                yield from Cell(word[0], row, word.start() + 1).parted()

    def fields(self, rows: Iterable[int], width: int) -> Iterator[Cell]:
        """Right-justified fields of one width, as far as each line is punched."""
        for row in rows:
            line = self.lines[row].rstrip()
            for start in range(0, len(line), width):
                cell = Cell(line[start : start + width], row, start + 1)
                if len(cell.text.rstrip()) < width:
                    problem = f"expected a number that ends in column {start + width}"
                    raise self.error(cell, problem)
                yield cell

    def take(self, cells: Iterable[Cell], count: Stated[int] | None, each: int = 1) -> list[Cell]:
        """The cells of as many points as are stated, `each` to a point."""
        taken = list(islice(cells, each * (count.value if count else MAX_POINTS) + 1))
        found = -(-len(taken) // each)
        return taken[: each * self.points(found, lambda at: taken[each * at], count)]

    def points(self, found: int, cell_at: Locator, count: Stated[int] | None) -> int:
        """Returns how many points to take. Too few are an error, and extra ones get a note."""
        if count is None:
            if found > MAX_POINTS:
                raise self.error(
                    cell_at(MAX_POINTS), f"more than the limit of {MAX_POINTS:,} points"
                )
            return found
        if found < count.value:
            problem = f"the data end after {found} points; expected {count.value}"
            last = cell_at(found - 1) if found else count.cell
            raise self.error(last, f"{problem}, as line {count.cell.row + 1} states")
        if found > count.value:
            said = f"what follows the {count.value} points stated is ignored"
            self.remark(cell_at(count.value), said)
        return count.value


def _is_free_line(line: str, options: RecordOptions) -> bool:
    """Whether a file of one line is a list of numbers, and not cards with no line ends."""
    if options.format is not None:
        return options.reads_across
    is_padded = len(line) % CARD_COLUMNS == 0 and " " * 8 in line
    return not is_padded and not re.search(r"[^-+.,;\"\s\dEeDd]", line)
