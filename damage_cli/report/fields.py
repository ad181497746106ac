"""FORTRAN output fields, as the 1980 printer showed them."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from operator import index
from typing import Any

from parser.errors import printable
from solver.errors import ModelError

ABSENT = "-"
"""Printed for None: a figure that does not apply."""

Show = Callable[[Sequence[Any]], list[str]]
"""Formats a whole column at once, which is several times faster than a value at a time."""

_DESCRIPTOR = re.compile(r"([FEIA])(\d+)(?:\.(\d+))?")
_WIDE_EXPONENT = re.compile(r"E(?=.\d\d\d)")  # three digits take the place of the letter


def field(value: Any, descriptor: str) -> str:
    """A value under Fw.d, Ew.d (with a 1P scale), Iw or Aw. One too wide is never cut."""
    width, show = compile_field(descriptor)
    return show([value])[0].rjust(width)


@cache
def compile_field(descriptor: str) -> tuple[int, Show]:
    """The width of a field, and a function that gives the texts of values without padding."""
    match = _DESCRIPTOR.fullmatch(descriptor)
    if not match:
        raise ValueError(f"{descriptor!r} is not Fw.d, Ew.d, Iw or Aw")
    letter, width, decimals = match[1], int(match[2]), int(match[3] or 0)
    if letter in "FE":
        return width, (_fixed if letter == "F" else _exponential)(decimals)
    return width, _whole if letter == "I" else _text


def _whole(values: Sequence[int | None]) -> list[str]:
    return [ABSENT if value is None else str(index(value)) for value in values]


def _text(values: Sequence[Any]) -> list[str]:
    return [ABSENT if value is None else printable(str(value)) for value in values]


def _fixed(decimals: int) -> Show:
    pattern, zero = f" %#.{decimals}f", "0." + "0" * decimals

    def show(values: Sequence[Any]) -> list[str]:
        if not all(values):
            return _around_gaps(show, values, zero)
        text = _finite(pattern * len(values) % tuple(values))
        return (text.replace(" 0.", " .").replace("-0.", "-.") if decimals else text).split()

    return show


def _exponential(decimals: int) -> Show:
    pattern = f" %#.{decimals}E"

    def show(values: Sequence[Any]) -> list[str]:
        if not all(values):
            return _around_gaps(show, values, (pattern % 0).strip())
        return _WIDE_EXPONENT.sub("", _finite(pattern * len(values) % tuple(values))).split()

    return show


def _around_gaps(show: Show, values: Sequence[Any], zero: str) -> list[str]:
    texts = iter(show([value for value in values if value]))
    return [next(texts) if value else ABSENT if value is None else zero for value in values]


def _finite(text: str) -> str:
    if "n" in text or "N" in text:
        raise ModelError("a result is not a finite number; look for a value in the wrong unit")
    return text
