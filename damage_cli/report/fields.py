"""FORTRAN output fields, as the 1980 printer showed them."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from parser.errors import printable
from solver.errors import ModelError

ABSENT = "-"
"""Printed for None: a figure that does not apply."""

_DESCRIPTOR = re.compile(r"([FEIA])(\d+)(?:\.(\d+))?")


def field(value: Any, descriptor: str) -> str:
    """A value under Fw.d, Ew.d (with a 1P scale), Iw or Aw. One too wide is never cut."""
    width, show = compile_field(descriptor)
    return (ABSENT if value is None else show(value)).rjust(width)


@cache
def compile_field(descriptor: str) -> tuple[int, Callable[[Any], str]]:
    """The width of a field, and the function that gives a value's text without padding."""
    match = _DESCRIPTOR.fullmatch(descriptor)
    if not match:
        raise ValueError(f"{descriptor!r} is not Fw.d, Ew.d, Iw or Aw")
    letter, width, decimals = match[1], int(match[2]), int(match[3] or 0)
    if letter == "F":
        return width, _fixed(f"%#.{decimals}f")
    if letter == "E":
        return width, _exponential(f"%#.{decimals}E")
    return width, "{:d}".format if letter == "I" else _text


def _text(value: Any) -> str:
    return printable(str(value))


def _fixed(pattern: str) -> Callable[[float], str]:
    zero = pattern % 0.0

    def show(value: float) -> str:
        if value == 0:
            return zero
        text = pattern % value
        if text[-1] > "9":
            raise _not_finite()
        if -1 < value < 1 and text[-1] != ".":
            return text.replace("0.", ".", 1)
        return text

    return show


def _exponential(pattern: str) -> Callable[[float], str]:
    def show(value: float) -> str:
        text = pattern % (value + 0.0)
        if text[-1] > "9":
            raise _not_finite()
        # An exponent of three digits takes the place of the letter.
        return text if text[-4] == "E" else text.replace("E", "")

    return show


def _not_finite() -> ModelError:
    return ModelError("a result is not a finite number; look for a value in the wrong unit")
