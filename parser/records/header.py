"""Ways to find a value in a header. The table of layouts is written with these."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice

from parser.records.record_text import Cell, RecordText

Finder = Callable[[RecordText, range], list[Cell]]
"""From the rows of a header to what they state: nothing, one value, or one for each channel."""


@dataclass(frozen=True)
class After:
    """The pattern's group, on the line nearest the data that has it."""

    pattern: str
    line: int | None = None
    """The only line to search: from 0, or from -1 for the last."""

    def __call__(self, text: RecordText, header: range) -> list[Cell]:
        rows = header if self.line is None else header[self.line :][:1]
        cell = text.find(self.pattern, reversed(rows))
        return [cell] if cell else []


@dataclass(frozen=True)
class Each:
    """Every `item` within the pattern's group, on every line that has it."""

    pattern: str
    item: str
    line: int | None = None

    def __call__(self, text: RecordText, header: range) -> list[Cell]:
        rows = header if self.line is None else header[self.line :][:1]
        lists = filter(None, (text.find(self.pattern, [row]) for row in rows))
        return [
            Cell(item[1], cell.row, cell.column + item.start(1))
            for cell in lists
            for item in re.finditer(self.item, cell.text)
        ]


@dataclass(frozen=True)
class Slot:
    """Numbers, counted from 1, of a block of fields that starts `below` lines `under` a line."""

    under: str
    below: int
    width: int
    """Unless the line above the block gives a FORMAT."""
    numbers: tuple[int, ...]
    unset: Callable[[float], bool] = lambda _: False

    def __call__(self, text: RecordText, header: range) -> list[Cell]:
        above = text.find(f"({self.under})", header)
        if not above:
            return []
        stated = text.find(FIELD_WIDTH, [above.row])
        rows = range(above.row + self.below, header.stop)
        fields = text.fields(rows, int(stated.text) if stated else self.width)
        block = list(islice(fields, max(self.numbers)))
        cells = [block[number - 1].stripped() for number in self.numbers if number <= len(block)]
        return [cell for cell in cells if not self.unset(text.number(cell, "a header value"))]


@dataclass(frozen=True)
class Coded:
    """What a code stands for. `other` is for codes not listed; by default they stay as they are."""

    finder: Finder
    meanings: Mapping[str, str]
    other: str | None = None

    def __call__(self, text: RecordText, header: range) -> list[Cell]:
        return [
            cell._replace(text=meaning)
            for cell in self.finder(text, header)
            if (meaning := self.meanings.get(cell.text, self.other or cell.text))
        ]


def always(value: str) -> Finder:
    """What the layout's definition fixes, and so no file states."""
    return lambda text, header: [Cell(value, header.start, 1)]


def first_of(*finders: Finder) -> Finder:
    return lambda text, header: next(filter(None, (find(text, header) for find in finders)), [])


FIELD_WIDTH = r"\(\s*(?:\dP,?)?\d*[FEGI]S?([1-9]\d?)(?:\.\d+E?)?\s*\)"
