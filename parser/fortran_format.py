"""Interprets a FORTRAN FORMAT for input: the columns of each field, and its value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from parser.errors import Columns
from parser.numbers import NumberError, parse_real

MAX_DESCRIPTORS = 10_000  # This is counted after repeats are expanded.
MAX_NESTING = 20

_ITEM = re.compile(
    r"(?P<scale>[-+]?\d{1,2})P|(?P<skip>\d{0,4})X|(?P<tab>T[LR]?)(?P<to>\d{1,4})|(?P<blanks>B[NZ])"
    r"|(?P<repeat>\d{0,5})(?:(?P<open>\()|(?P<slash>/)"
    r"|(?P<letter>E[SN]?|[FDGIA])(?P<width>\d{1,4})(?:\.(?P<decimals>\d{1,2})(?:E\d)?)?)",
    re.ASCII,
)
_EXPONENT = re.compile(r"[\d.][-+EeDd]")


class FormatError(ValueError):
    """A FORMAT that cannot be used for input. The message says what was expected."""


class FormatField(NamedTuple):
    letter: str
    """F for every kind of real, I or A."""
    columns: Columns
    decimals: int = 0
    scale: int = 0
    blanks: str = ""
    """BN or BZ, where the FORMAT says what blanks among the digits mean."""

    def read(self, text: str) -> float:
        """Read this field's text, taking a blank as 0. Raises NumberError."""
        if self.blanks:
            text = text.lstrip().replace(" ", "0" if self.blanks == "BZ" else "")
        text = text.strip()
        if not text:
            return 0.0
        if self.letter == "I":
            if not re.fullmatch(r"[-+]?\d+", text, re.ASCII):
                raise NumberError("is not a whole number")
            return parse_real(text)
        if self.scale and not _EXPONENT.search(text):
            parse_real(text)  # An error must describe the text as it was typed.
            text = f"{text}E{-self.scale}"
        return parse_real(text, self.decimals)


@dataclass
class FormatCard:
    """The fields that a FORMAT reads from one line."""

    fields: list[FormatField] = field(default_factory=list)
    reach: int = 0
    """The last column that is read or skipped."""


_Item = re.Match[str]


class Format:
    def __init__(self, text: str) -> None:
        self._text = "".join(text.split()).upper().strip("'\"")
        if not self._text.startswith("("):
            self._text = f"({self._text})"
        self._at = 1
        self._items, self._reversion = self._group(1)
        if self._at < len(self._text):
            raise self._unexpected("nothing after the closing parenthesis")
        if not any(item["letter"] not in (None, "A") for item in self._items[self._reversion :]):
            raise FormatError("expected a field that reads a number, such as F10.5")
        self.reads_reals = any(item["letter"] not in (None, "A", "I") for item in self._items)

    def cards(self) -> Iterator[FormatCard]:
        """Yield each line's layout without end, by FORTRAN's rule of format reversion."""
        items, scale, blanks = self._items, 0, ""
        while True:
            entered, cards = (items, scale, blanks), [FormatCard()]
            column = 0
            for item in items:
                if item["scale"]:
                    scale = int(item["scale"])
                elif item["blanks"]:
                    blanks = item["blanks"]
                elif item["slash"]:
                    cards.append(FormatCard())
                    column = 0
                elif item["letter"]:
                    letter = item["letter"] if item["letter"] in ("I", "A") else "F"
                    columns = (column + 1, column + int(item["width"]))
                    decimals = int(item["decimals"] or 0)
                    cards[-1].fields.append(FormatField(letter, columns, decimals, scale, blanks))
                    column = columns[1]
                else:
                    column = _moved(column, item)
                cards[-1].reach = max(cards[-1].reach, column)
            yield from cards
            items = self._items[self._reversion :]
            while entered == (items, scale, blanks):
                yield from cards

    def _group(self, depth: int) -> tuple[list[_Item], int]:
        """Parse up to the closing parenthesis. Return the items and the reversion point."""
        if depth > MAX_NESTING:
            raise FormatError(f"expected at most {MAX_NESTING} levels of parentheses")
        items: list[_Item] = []
        reversion = 0
        while not self._text.startswith(")", self._at):
            if self._text.startswith((",", ":"), self._at):
                self._at += 1
                continue
            item = self._next_item()
            repeated = [item]
            if item["open"]:
                reversion = len(items)
                repeated, _ = self._group(depth + 1)
            repeat = int(item["repeat"] or 1)
            if len(items) + repeat * len(repeated) > MAX_DESCRIPTORS:
                raise FormatError(f"expected at most {MAX_DESCRIPTORS:,} fields")
            items += repeated * repeat
        self._at += 1
        return items, reversion

    def _next_item(self) -> _Item:
        item = _ITEM.match(self._text, self._at)
        if not item:
            raise self._unexpected("F, E, D, G, I, A, X, T, P, BN, BZ, a slash or a parenthesis")
        if any(item[name] and not int(item[name]) for name in ("repeat", "width", "skip", "to")):
            raise self._unexpected("a count and a width above 0")
        if item["letter"] not in (None, "I", "A") and item["decimals"] is None:
            raise self._unexpected("a width and decimals, as in F10.5")
        if item["letter"] and self._text[item.end() : item.end() + 1] not in ",:/)":
            raise self._unexpected("a comma after each field")
        self._at = item.end()
        return item

    def _unexpected(self, expected: str) -> FormatError:
        rest = self._text[self._at :]
        found = f"found '{rest[:20]}'" if rest else "it ends too soon"
        return FormatError(f"{found}; expected {expected}")


def _moved(column: int, item: _Item) -> int:
    if not item["tab"]:
        return column + int(item["skip"] or 1)
    to = int(item["to"])
    return {"T": to - 1, "TR": column + to, "TL": max(column - to, 0)}[item["tab"]]
