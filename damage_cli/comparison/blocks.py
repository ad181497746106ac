"""The parts of a printout: cells, rows and blocks, and the words and numbers of their text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from parser.numbers import NumberError, parse_real

_MASK = re.compile(r"\?+")
# FORTRAN, C and Python print these for NaN, for infinity, or for a number too wide for its field.
_FAILURE = re.compile(
    r"[-+]?(?:(?:NaN|NAN|nan)[QSqs]?(?:\(\w*\))?|Inf|INF|inf|Infinity|INFINITY|infinity)%?"
    r"|[-+]?1\.#[\w+-]+|[-+.\dE]*\*{3}[-+.\dE*]*|[-+.\dE]*\d(?:NaN|[-+]?Infinity)+"
    r"|[-+]?[.\d]+[EeDd]\+?\d{3,}"
)
_WIDEST_FAILURE = 256  # characters; the fields of a whole line may overflow together
_PLACEHOLDERS = ("-", "++")
_PLACES = re.compile(r"[-+]?\d*\.?(\d*)(?:[EeDd]?([-+]?\d+))?")
# OCR of a worn printout confuses the two characters of each of these pairs.
_OCR_CONFUSIONS = (
    "80 82 83 84 85 86 89 06 09 35 39 49 56 17 27 0O 0o 0D 1I 1l 2Z 5S 6G 8B EF .- ., +-"
)
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]\d+)?|\?+")
_IN_PROSE = re.compile(rf"{_NUMBER.pattern}|\b(?:NaN|nan|Infinity)\b")
_IN_WORDING = re.compile(rf"{_IN_PROSE.pattern}|\d+")  # also digits inside a word, as in EI3P


@dataclass(slots=True, eq=False)
class Cell:
    """One printed word or number. Equal texts share one Cell, so a Cell is never changed."""

    text: str
    value: float | None = None
    is_numeric: bool = False
    """True for a number, and for a mask, dash, failure or garbled number that stands for one."""
    is_masked: bool = False
    is_failure: bool = False
    """True for NaN, infinity or overflow asterisks. Such a cell never agrees with any other."""

    @property
    def is_whole(self) -> bool:
        """Whether it has no point or exponent, and so is a count or an ID, not a measurement."""
        return self.value is not None and self.text.lstrip("+-").isdigit()

    @property
    def last_place(self) -> float:
        places = _PLACES.fullmatch(self.text)
        assert places
        return float(f"1e{int(places[2] or 0) - len(places[1])}")

    def as_word(self) -> "Cell":
        """Treat a failure as plain text, where NAN is a name or the asterisks are decoration."""
        return Cell(self.text, is_numeric=self.is_numeric) if self.is_failure else self


# Printouts repeat their numbers, so the cache halves the time of a comparison.
@lru_cache(maxsize=2**16)
def cell(text: str) -> Cell:
    if text[0] in "+-.0123456789" and text.isascii():
        try:
            return Cell(text, parse_real(text), is_numeric=True)
        except NumberError:
            pass
    if _MASK.fullmatch(text):
        return Cell(text, is_numeric=True, is_masked=True)
    if len(text) <= _WIDEST_FAILURE and _FAILURE.fullmatch(text):
        return Cell(text, is_numeric=True, is_failure=True)
    is_mostly_digits = 2 * sum(map(str.isdigit, text)) > len(text) and text[0] != "("
    return Cell(text, is_numeric=is_mostly_digits or text in _PLACEHOLDERS)


def last_place(first: Cell, second: Cell) -> float:
    """Return one unit in the last digit of the less precise number.

    A zero is ignored, because it is often printed as `0.` whatever the precision.
    """
    measures = [each for each in (first, second) if not each.is_whole]
    nonzero = [each for each in measures if each.value] or measures
    return max((each.last_place for each in nonzero), default=0.0)


def ocr_readings(scanned: Cell) -> Iterator[Cell]:
    """Yield the numbers that OCR could have turned into this text by misreading one character."""
    for at, glyph in enumerate(scanned.text):
        for pair in _OCR_CONFUSIONS.split():
            if glyph in pair:
                text = scanned.text[:at] + pair.replace(glyph, "") + scanned.text[at + 1 :]
                corrected = cell(text)
                if corrected.value is not None:
                    yield corrected


class Placed(NamedTuple):
    """A cell and the number of the line that it is printed on."""

    cell: Cell
    line: int


@dataclass(slots=True)
class Row:
    key: Cell | None
    """The number or word that names the row, if it has one."""
    label: str
    cells: Sequence[Cell]
    line: int

    @property
    def identity(self) -> str:
        return self.label if self.key is None else self.key.text.upper()


@dataclass(slots=True)
class Block:
    """A table, a note, or a single labelled value such as `PERIOD = 1.2`."""

    is_table: bool
    title: str
    section: str
    line: int
    headings: list[str] = field(default_factory=list)
    """The lines between the previous block and the first row, or the lines of a note."""
    heading_numbers: list[Placed] = field(default_factory=list)
    """The numbers in the headings, or in the label of a single value."""
    column_lines: Sequence[str] = ()
    """The lines between the title and the rows, spaced as printed."""
    column_guide: str = ""
    """The dashed rule, or else the first row, spaced as printed. It locates the columns."""
    column_names: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    occurrence: int = 0
    """Counts from 1 among blocks of the same title, and is 0 if the title is unique."""
    opens_job: bool = False
    is_note: bool = False

    @property
    def name(self) -> str:
        return f"{self.title} #{self.occurrence}" if self.occurrence else self.title

    @property
    def identity(self) -> tuple[bool, str]:
        return self.is_table, words_of(" ".join(self.headings) if self.is_table else self.title)

    def row_names(self) -> list[str]:
        names = [row.identity for row in self.rows]
        if not self.is_table or (all(names) and len(set(names)) == len(names)):
            return names
        counts, seen = Counter(names), Counter[str]()
        for at, name in enumerate(names):
            seen[name] += 1
            if counts[name] > 1 or not name:
                names[at] = f"{name} #{seen[name]}".strip()
        return names

    def headings_of(self, row: Row) -> Sequence[str]:
        """Return each cell's heading, or empty strings if the row does not fit the columns."""
        if len(self.column_names) == len(row.cells) + 1:
            return self.column_names[1:]
        return ("",) * len(row.cells)


@lru_cache(maxsize=4096)  # every job of a printout has the same headings
def words_of(text: str) -> str:
    """Keep only the letters, so that neither spacing nor a changed number hides a match."""
    return re.sub(r"[^A-Z]", "", _NUMBER.sub("", text.upper()))


def wording_numbers(text: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_WORDING.findall(text)))


def wording(text: str) -> tuple[str, ...]:
    """Split the text into words, with `#` in place of each number that `wording_numbers` finds."""
    return tuple(re.findall(r"#|[^\s#]+", _IN_WORDING.sub("#", text.replace("#", "")).upper()))


def prose_numbers(prose: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_PROSE.findall(prose)))


def without_numbers(prose: str) -> str:
    return _NUMBER.sub("", prose)
