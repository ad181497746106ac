"""A sheet's cells as a template sees them. Each remembers where it came from."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from jinja2 import StrictUndefined

from parser.errors import InputError
from parser.inventory.sheet import AmbiguousNumberError, Sheet, column_name


class Origin(NamedTuple):
    row: int
    column: str


class CellError(ValueError):
    def __init__(self, origin: Origin, problem: str) -> None:
        super().__init__(problem)
        self.origin = origin


class Number(float):
    origin: Origin
    typed: str

    def __new__(cls, value: float, origin: Origin, typed: str) -> "Number":
        number = super().__new__(cls, value)
        number.origin, number.typed = origin, typed
        return number

    def __str__(self) -> str:
        return f"{float(self):.15g}"

    def __mul__(self, factor: float) -> "Number":
        """A change of unit keeps the origin, for errors."""
        return Number(float(self) * factor, self.origin, self.typed)

    __rmul__ = __mul__


class Text(str):
    origin: Origin
    doubt: str
    """Why it is not a number, though it looks like one."""

    def __new__(cls, typed: str, origin: Origin, doubt: str = "") -> "Text":
        text = super().__new__(cls, typed)
        text.origin, text.doubt = origin, doubt
        return text

    def __mul__(self, _: Any) -> Any:
        return as_number(self)

    __rmul__ = __mul__


def cell_value(sheet: Sheet, row: int, cells: list[str], column: str) -> Any:
    """An empty cell is undefined: any use of it is an error, unless a default is given."""
    at, origin = sheet.columns[column], Origin(row, column)
    sheet.asked.add(column)
    typed = cells[at] if at < len(cells) else ""
    if not typed:
        return _undefined(CellError(origin, "is empty; expected a value"))
    try:
        number = sheet.number(typed)
    except AmbiguousNumberError as doubt:
        return Text(typed, origin, f"'{typed}' {doubt}; expected no thousands separator")
    is_number = number is not None and math.isfinite(number)
    return Number(number or 0.0, origin, typed) if is_number else Text(typed, origin)


class Row:
    """Its cells are its attributes."""

    def __init__(self, sheet: Sheet, row: int, cells: list[str]) -> None:
        self._sheet, self._row, self._cells = sheet, row, cells

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("unsafe_callable", "alters_data"):
            raise AttributeError(name)
        if column_name(name) not in self._sheet.columns:
            return missing_column(self._sheet, name)
        return cell_value(self._sheet, self._row, self._cells, column_name(name))


def missing_column(sheet: Sheet, name: str) -> StrictUndefined:
    sheet.asked.add(column_name(name))
    problem = f"the template needs a column {name}; the header has {', '.join(sheet.columns)}"
    return _undefined(InputError(sheet.message(sheet.header_row, None, problem)))


def as_number(value: Any) -> Any:
    if isinstance(value, Text):
        raise CellError(value.origin, value.doubt or f"is '{value}'; expected a number")
    return value


def as_text(value: Any) -> Any:
    """As it was typed: 007 stays 007."""
    if isinstance(value, Number):
        return Text(value.typed, value.origin)
    return Text(value, value.origin) if isinstance(value, Text) else value


def as_choice(value: Any, choices: Mapping[str, Any]) -> Any:
    """What the table gives for a word, in any letter case."""
    word = str(as_text(value))
    by_name = {column_name(str(name)): code for name, code in choices.items()}
    if column_name(word) in by_name:
        return by_name[column_name(word)]
    problem = f"is '{word}'; expected one of {', '.join(map(str, choices))}"
    raise (
        CellError(value.origin, problem)
        if isinstance(value, Text | Number)
        else ValueError(problem)
    )


def _undefined(error: Exception) -> StrictUndefined:
    raises: Any = lambda _: error  # noqa: E731
    return StrictUndefined(hint=str(error), exc=raises)
