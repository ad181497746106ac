"""The parts of a printout: cells, rows and blocks, and the words and numbers of their text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from parser.numbers import NumberError, parse_real

_MASK = re.compile(r"\?+")
# What FORTRAN, C and Python print for a result that is no number, or that overflows its field.
_FAILURE = re.compile(
    r"[-+]?(?:(?:NaN|NAN|nan)[QSqs]?(?:\(\w*\))?|Inf|INF|inf|Infinity|INFINITY|infinity)%?"
    r"|[-+]?1\.#[\w+-]+|[-+.\dE]*\*{3}[-+.\dE*]*|[-+.\dE]*\d(?:NaN|[-+]?Infinity)+"
    r"|[-+]?[.\d]+[EeDd]\+?\d{3,}"
)
_WIDEST_FAILURE = 256  # characters; the fields of a whole line may overflow together
_NO_FIGURE = ("-", "++")
_PLACES = re.compile(r"[-+]?\d*\.?(\d*)(?:[EeDd]?([-+]?\d+))?")
# Glyphs that a worn printer and a scanner take for one another, in pairs.
_CONFUSED = "80 82 83 84 85 86 89 06 09 35 39 49 56 17 27 0O 0o 0D 1I 1l 2Z 5S 6G 8B EF .- ., +-"
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]\d+)?|\?+")
_IN_PROSE = re.compile(rf"{_NUMBER.pattern}|\b(?:NaN|nan|Infinity)\b")
_IN_WORDING = re.compile(rf"{_IN_PROSE.pattern}|\d+")  # also digits inside a word, as in EI3P


@dataclass(slots=True, eq=False)
class Cell:
    """One printed word or number. Equal texts share one Cell, so a Cell is never changed."""

    text: str
    value: float | None = None
    is_figure: bool = False
    """A number, or what takes its place: a mask, a dash, a failure, or garbled digits."""
    is_masked: bool = False
    is_failure: bool = False
    """NaN, infinity or the asterisks of an overflow. It agrees with nothing, not even itself."""

    @property
    def is_whole(self) -> bool:
        """Printed with no point and no exponent: a count or a name, never a measure."""
        return self.value is not None and self.text.lstrip("+-").isdigit()

    @property
    def last_place(self) -> float:
        return _last_place(self.text)

    def as_word(self) -> "Cell":
        """For a place where NAN is a name, or asterisks are an ornament."""
        return Cell(self.text, is_figure=self.is_figure) if self.is_failure else self


@lru_cache(maxsize=2**16)  # printouts repeat their numbers: it halves the time of a comparison
def cell(text: str) -> Cell:
    if text[0] in "+-.0123456789" and text.isascii():
        try:
            return Cell(text, parse_real(text), is_figure=True)
        except NumberError:
            pass
    if _MASK.fullmatch(text):
        return Cell(text, is_figure=True, is_masked=True)
    if len(text) <= _WIDEST_FAILURE and _FAILURE.fullmatch(text):
        return Cell(text, is_figure=True, is_failure=True)
    is_mostly_digits = 2 * sum(map(str.isdigit, text)) > len(text) and text[0] != "("
    return Cell(text, is_figure=is_mostly_digits or text in _NO_FIGURE)


def _last_place(number: str) -> float:
    places = _PLACES.fullmatch(number)
    assert places
    return float(f"1e{int(places[2] or 0) - len(places[1])}")


def last_place(first: Cell, second: Cell) -> float:
    """A unit in the last place that both print. A zero is ignored: it is often cut to `0.`."""
    measures = [each for each in (first, second) if not each.is_whole]
    telling = [each for each in measures if each.value] or measures
    return max((each.last_place for each in telling), default=0.0)


def one_glyph_away(scanned: Cell) -> Iterator[Cell]:
    """The numbers that a scanner could have turned into this text by one mistake."""
    for at, glyph in enumerate(scanned.text):
        for pair in _CONFUSED.split():
            if glyph in pair:
                text = scanned.text[:at] + pair.replace(glyph, "") + scanned.text[at + 1 :]
                mended = cell(text)
                if mended.value is not None:
                    yield mended


class Placed(NamedTuple):
    cell: Cell
    line: int


@dataclass(slots=True)
class Row:
    key: Cell | None
    """The number or word that names the row; a line of a list has none."""
    label: str
    cells: Sequence[Cell]
    line: int

    @property
    def identity(self) -> str:
        return self.label if self.key is None else self.key.text.upper()


@dataclass(slots=True)
class Block:
    is_table: bool
    title: str
    section: str
    line: int
    headings: list[str] = field(default_factory=list)
    """All the text between the block before and the first row; or the lines of a note."""
    heading_numbers: list[Placed] = field(default_factory=list)
    """The numbers in the headings, or in a figure's label."""
    column_lines: Sequence[str] = ()
    """The lines between the title and the rows, spaced as printed."""
    column_guide: str = ""
    """The rule, or else the first row, spaced as printed. It tells where the columns stand."""
    column_names: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    occurrence: int = 0
    """From 1, where a title is used more than once."""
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
        """One for each cell; empty where the row does not fit the table's columns."""
        if len(self.column_names) == len(row.cells) + 1:
            return self.column_names[1:]
        return ("",) * len(row.cells)


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """The letters alone, so that neither spacing nor a changed number hides a match."""
    return re.sub(r"[^A-Z]", "", _NUMBER.sub("", text.upper()))


def wording_numbers(text: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_WORDING.findall(text)))


def wording(text: str) -> tuple[str, ...]:
    """The words, with `#` for each of `wording_numbers`."""
    return tuple(re.findall(r"#|[^\s#]+", _IN_WORDING.sub("#", text.replace("#", "")).upper()))


def prose_numbers(prose: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_PROSE.findall(prose)))


def without_numbers(prose: str) -> str:
    return _NUMBER.sub("", prose)
