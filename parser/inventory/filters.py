"""A deck template's filters. None makes a number by dropping characters, or by default."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from parser.inventory.values import CELL, CellError, Number, Text
from parser.numbers import ascii_forms

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([Ee][-+]?\d{1,3})?", re.ASCII)
_LETTER = r"[^\W\d]"
# What parts two words, and a full stop after the last.
_SPACING = re.compile(rf"(?<={_LETTER})([-_ /]+(?=\w)|\.$)|(?<=\w)[-_ /]+(?={_LETTER})")


def as_number(value: Any) -> Any:
    if isinstance(value, Text):
        return value.refuse() if value.number is None else value.number
    return value


def as_text(value: Any) -> Any:
    """As it was typed: 007 stays 007."""
    if not isinstance(value, CELL) or (isinstance(value, Text) and not value.doubt):
        return value
    text = Text(value.typed, value.origin)
    text.number = value if isinstance(value, Number) else value.number
    return text


def as_float(value: Any, default: Any = None) -> float:
    """Jinja's `float`, but that its default never stands for text that is no number."""
    value = as_number(value)
    if isinstance(value, str):  # what another filter made of a cell
        if not _PLAIN_NUMBER.fullmatch(ascii_forms(value).strip()):
            raise ValueError(f"'{value}' is not a number")
        return float(ascii_forms(value))
    return float(value)


def as_int(value: Any, default: Any = None, base: int = 10) -> int:
    """Jinja's `int`, as strict. It cuts the fraction of a computed value, but not of a cell."""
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
    """What the table gives for a word, in any letter case and spacing."""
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
