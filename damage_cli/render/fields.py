"""FORTRAN output fields, as the 1980 printer showed them."""

import math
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

FITTED = re.compile(r"SIG[1-9]|EXACT")
"""The formats whose decimals depend on the values of a column."""

_DESCRIPTOR = re.compile(r"(F|E|0PE|I|A)([1-9]\d{0,2})(?:\.(\d\d?))?")
_WIDE_EXPONENT = re.compile(r"E(?=.\d\d\d)")  # three digits take the place of the letter


class LayoutError(ValueError):
    """A template asks for a format or a column that does not exist."""

    def __init__(self, problem: str, column: str = "") -> None:
        super().__init__(problem)
        self.column = column


def field(value: Any, descriptor: str) -> str:
    """A value under Fw.d, Ew.d (with a 1P scale), 0PEw.d, Iw or Aw. One too wide is never cut."""
    width, show = compile_field(descriptor)
    return show([value])[0].rjust(width)


@cache
def compile_field(descriptor: str) -> tuple[int, Show]:
    """The width of a field, and a function that gives the texts of values without padding."""
    match = _DESCRIPTOR.fullmatch(descriptor)
    if not match:
        raise LayoutError(f"{descriptor!r} is not Fw.d, Ew.d, 0PEw.d, Iw or Aw")
    letter, width, decimals = match[1], int(match[2]), int(match[3] or 0)
    if letter in "IA":
        return width, _whole if letter == "I" else _text
    return width, {"F": _fixed, "E": _exponential, "0PE": _fractional}[letter](decimals)


def fit_field(descriptor: str, values: Sequence[Any], scale: float | None = None) -> str:
    """The Fw.d or Ew.d that SIGn or EXACT comes to, for numbers of a size not known beforehand."""
    numbers = [value for value in values if value is not None]
    if descriptor == "EXACT":
        return _fewest_decimals(set(numbers))
    if scale is None:
        scale = max(map(abs, numbers), default=0)
    if scale and not 1e-4 <= scale < 1e10:
        return "E11.3"  # a member's history has ten such columns to fit on the page
    decimals = int(descriptor[-1]) - 1 - math.floor(math.log10(scale * (1 + 1e-6) or 1))
    return f"F10.{min(max(decimals, 0), 9)}"


def _fewest_decimals(values: set[float]) -> str:
    for decimals in range(7):
        if all(abs(v) < 1e10 and math.isclose(round(v, decimals), v, rel_tol=1e-6) for v in values):
            return f"F8.{decimals}"
    return "E12.5"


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


def _fractional(decimals: int) -> Show:
    """FORTRAN's E with no scale factor: .314E+01."""
    scaled = _exponential(max(decimals - 1, 0))

    def shifted(text: str) -> str:
        digits, exponent = re.split(r"E|(?<=[\d.])(?=[+-])", text)
        power = int(exponent) + bool(float(digits))
        sign = "-" if digits[0] == "-" else ""
        return f"{sign}.{digits.lstrip('-').replace('.', '')}E{power:+03d}"

    def show(values: Sequence[Any]) -> list[str]:
        texts = [text if text == ABSENT else shifted(text) for text in scaled(values)]
        return [_WIDE_EXPONENT.sub("", text) for text in texts]

    return show


def _around_gaps(show: Show, values: Sequence[Any], zero: str) -> list[str]:
    figures = [value for value in values if value]
    if not figures:
        return [ABSENT if value is None else zero for value in values]
    texts = iter(show(figures))
    return [next(texts) if value else ABSENT if value is None else zero for value in values]


def _finite(text: str) -> str:
    if "n" in text or "N" in text:
        raise ModelError("a result is not a finite number; look for a value in the wrong unit")
    return text
