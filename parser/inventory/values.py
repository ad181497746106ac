"""A sheet's cells as a template sees them, and the filters that read them.

Each cell remembers where it came from. No filter makes a number by dropping characters.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn
from unicodedata import normalize

from jinja2 import StrictUndefined

from parser.errors import Message
from parser.numbers import ascii_forms
from parser.sheet.cells import NumberedRow, Unreadable, why_no_number
from parser.sheet.table import AmbiguousNumberError, Sheet

PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([Ee][-+]?\d{1,3})?", re.ASCII)
_LETTER = r"[^\W\d]"
# This matches the separators between words, and a full stop after the last word.
_SPACING = re.compile(rf"(?<={_LETTER})([-_ /]+(?=\w)|\.$)|(?<=\w)[-_ /]+(?={_LETTER})")


class Origin(NamedTuple):
    sheet: Sheet
    row: int
    column: str | None = None
    given_by: str = ""
    """The option or the file that gives a value to all the sheet's rows."""

    def is_in(self, sheet: Sheet) -> bool:
        return self.sheet is sheet and not self.given_by

    def message(self, text: str) -> Message:
        if self.given_by:
            return Message(self.given_by, f"{self.column}: {text}")
        return self.sheet.message(self.row, self.column, text)


class CellError(Exception):
    """A fault of one cell. It is no ValueError, since Jinja's filters would swallow that."""

    def __init__(self, origin: Origin, problem: str) -> None:
        super().__init__(problem)
        self.origin = origin


class Number(float):
    origin: Origin
    typed: str
    is_scaled: bool
    doubt = ""

    def __new__(cls, value: float, origin: Origin, typed: str, is_scaled: bool = False) -> "Number":
        number = super().__new__(cls, value)
        number.origin, number.typed, number.is_scaled = origin, typed, is_scaled
        return number

    def __str__(self) -> str:
        return f"{float(self):.15g}"

    def __mul__(self, factor: float) -> "Number":
        """A change of unit keeps the origin, for errors."""
        return Number(float(self) * factor, self.origin, self.typed, is_scaled=True)

    __rmul__ = __mul__


class StandIn(Number):
    """Takes the place of a missing column while a template is tried. Every filter accepts it."""


class Text(str):
    """A cell of text. Arithmetic on it raises an error that points to the cell."""

    origin: Origin
    doubt: str
    """Why it is not a number, though it looks like one."""
    number: Number | None = None
    """This keeps the value of a numeric cell that the `text` filter turned into text."""

    def __new__(cls, typed: str, origin: Origin, doubt: str = "") -> "Text":
        text = super().__new__(cls, typed.replace("\n", " "))
        text.origin, text.doubt = origin, doubt
        return text

    @property
    def typed(self) -> str:
        return str(self)

    def refuse(self, *_: Any) -> NoReturn:
        raise CellError(self.origin, self.doubt or why_no_number(self))

    def __add__(self, other: Any) -> str:
        return str(self) + other if isinstance(other, str) else self.refuse()

    def __radd__(self, other: Any) -> str:
        return other + str(self) if isinstance(other, str) else self.refuse()

    __mul__ = __rmul__ = __sub__ = __rsub__ = __truediv__ = __rtruediv__ = refuse
    __floordiv__ = __rfloordiv__ = __pow__ = __rpow__ = refuse
    __int__ = __float__ = __round__ = __abs__ = __neg__ = __pos__ = refuse


CELL = Number | Text


def cell_value(sheet: Sheet, row: int, cells: list[str], column: str) -> Number | Text | None:
    """Returns the cell as a number or as text, or None if it is empty."""
    typed = sheet.cell(cells, column)
    origin = Origin(sheet, row, column)
    if isinstance(typed, Unreadable):
        raise CellError(origin, typed.problem)
    if not typed:
        return None
    try:
        number = sheet.number(typed)
    except AmbiguousNumberError as doubt:
        return Text(typed, origin, str(doubt))
    return Text(typed, origin) if number is None else Number(number, origin, typed)


def refuse_overflow(sheet: Sheet, row: NumberedRow) -> None:
    if row[0] in sheet.rows.overflowing:
        problem = "it has more cells than the header; expected quotes around any comma"
        raise CellError(Origin(sheet, row[0]), problem)


class Row:
    """A row as a template sees it, with an attribute for each column."""

    def __init__(self, value_of: Callable[[str], Any]) -> None:
        self._value_of = value_of

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("unsafe_callable", "alters_data"):
            raise AttributeError(name)
        return self._value_of(name)


class _NoValue(StrictUndefined):
    __slots__ = ()
    __round__ = __abs__ = StrictUndefined._fail_with_undefined_error


def undefined(error: Exception) -> StrictUndefined:
    """A value whose every use raises this error, but for which a template may give a default."""
    raises: Any = lambda _: error  # noqa: E731
    return _NoValue(hint=str(error), exc=raises)


# These are a deck template's filters.


def as_number(value: Any) -> Any:
    if isinstance(value, Text):
        return value.refuse() if value.number is None else value.number
    return value


def as_text(value: Any) -> Any:
    """Returns the cell as it was typed, so that 007 stays 007."""
    if not isinstance(value, CELL) or (isinstance(value, Text) and not value.doubt):
        return value
    text = Text(value.typed, value.origin)
    text.number = value if isinstance(value, Number) else value.number
    return text


def as_float(value: Any, default: Any = None) -> float:
    """Replaces Jinja's `float`. Text that is no number is an error, and never the default."""
    value = as_number(value)
    if isinstance(value, str):  # Another filter has turned the cell into plain text.
        if not PLAIN_NUMBER.fullmatch(ascii_forms(value).strip()):
            raise ValueError(f"'{value}' is not a number")
        return float(ascii_forms(value))
    return float(value)


def as_int(value: Any, default: Any = None, base: int = 10) -> int:
    """Replaces Jinja's `int`. It truncates a computed value, but refuses a fractional cell."""
    if base != 10:
        return int(str(as_text(value)), base)
    value = as_number(value)
    number = as_float(value)
    if not number.is_integer():
        if isinstance(value, Number) and not value.is_scaled:
            raise CellError(value.origin, f"is '{value.typed}'; expected a whole number")
        if isinstance(value, str):
            raise ValueError(f"'{value}' is not a whole number")
    return int(number)


def as_choice(value: Any, choices: Mapping[str, Any]) -> Any:
    """Looks a word up among the choices, ignoring letter case and spacing."""
    if isinstance(value, StandIn):
        return next(iter(choices.values()), value)
    word = value.typed if isinstance(value, CELL) else str(value)
    if word in choices:
        return choices[word]
    by_spelling = {_spelling(str(name)): code for name, code in choices.items()}
    if _spelling(word) in by_spelling:
        return by_spelling[_spelling(word)]
    problem = f"is '{word}'; expected one of {', '.join(map(str, choices))}"
    if isinstance(value, CELL):
        raise CellError(value.origin, problem)
    raise ValueError(problem)


@lru_cache(maxsize=4096)
def _spelling(word: str) -> str:
    """Signs and marks count: -1 is not 1, and `good?` is not `good`."""
    return _SPACING.sub("", normalize("NFC", ascii_forms(word)).casefold())


FILTERS: dict[str, Callable[..., Any]] = {
    "number": as_number,
    "text": as_text,
    "choice": as_choice,
    "int": as_int,
    "float": as_float,
}
