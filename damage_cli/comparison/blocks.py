"""The parts of a printout: blocks and their rows; and the words and numbers of their text."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from damage_cli.comparison.cells import Cell, cell

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]\d+)?|\?+")
_IN_PROSE = re.compile(rf"{_NUMBER.pattern}|\b(?:NaN|nan|Infinity)\b")
_IN_WORDING = re.compile(rf"{_IN_PROSE.pattern}|\d+")  # also digits inside a word, as in EI3P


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
    """Those of that text, or of a figure's label."""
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


@lru_cache(maxsize=4096)
def wording_numbers(text: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_WORDING.findall(text)))


@lru_cache(maxsize=4096)
def wording(text: str) -> tuple[str, ...]:
    """The words, with `#` for each of `wording_numbers`."""
    return tuple(re.findall(r"#|[^\s#]+", _IN_WORDING.sub("#", text.replace("#", "")).upper()))


@lru_cache(maxsize=4096)
def prose_numbers(prose: str) -> Sequence[Cell]:
    return tuple(map(cell, _IN_PROSE.findall(prose)))


def without_numbers(prose: str) -> str:
    return _NUMBER.sub("", prose)
