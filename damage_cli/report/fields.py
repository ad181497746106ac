"""FORTRAN output fields, as the 1980 printer showed them."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from parser.errors import printable
from solver.errors import ModelError

ABSENT = "-"
"""Printed for None: a figure that does not apply."""

Show = Callable[[Sequence[Any]], list[str]]
"""Formats a whole column at once, which is several times faster than a value at a time."""

_DESCRIPTOR = re.compile(r"([FEIA])(\d+)(?:\.(\d+))?")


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
    shows: dict[str, Show] = {
        "F": partial(_fixed, decimals),
        "E": partial(_exponential, decimals),
        "I": _whole,
        "A": _text,
    }
    return width, partial(_with_absent, shows[letter])


def _with_absent(show: Show, values: Sequence[Any]) -> list[str]:
    if None not in values:
        return show(values)
    texts = iter(show([value for value in values if value is not None]))
    return [ABSENT if value is None else next(texts) for value in values]


def _whole(values: Sequence[int]) -> list[str]:
    return [f"{value:d}" for value in values]


def _text(values: Sequence[Any]) -> list[str]:
    return [printable(str(value)) for value in values]


def _fixed(decimals: int, values: Sequence[float]) -> list[str]:
    text = _finite(f" %#.{decimals}f" * len(values) % tuple(values))
    texts = (text.replace(" 0.", " .").replace("-0.", "-.") if decimals else text).split()
    if 0 in values:
        zero = "0." + "0" * decimals
        return [text if value else zero for text, value in zip(texts, values, strict=True)]
    return texts


def _exponential(decimals: int, values: Sequence[float]) -> list[str]:
    texts = _finite(f" %#.{decimals}E" * len(values) % tuple(values)).replace("-0.", "0.").split()
    # An exponent of three digits takes the place of the letter.
    return [text if text[-4] == "E" else text.replace("E", "") for text in texts]


def _finite(text: str) -> str:
    if "n" in text or "N" in text:
        raise ModelError("a result is not a finite number; look for a value in the wrong unit")
    return text
