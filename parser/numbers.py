"""Reads numbers as FORTRAN does, and writes them in few columns without rounding."""

import math
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from parser.text import unpadded

_NUMBER = re.compile(
    r"([+-]?) *(\d+\.?\d*|\.\d+)(?:[EeDd]([+ -]?\d{1,4})|([+-]\d{1,4}))?", re.ASCII
)
# Full-width forms, and what word processors make of a minus sign. Superscripts, fractions and
# circled digits are left out: they are not the digits of the number that they stand beside.
_ASCII_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}
_LEADING_DASH = re.compile(r"(?<![\d.])[\u2010-\u2013\u2212\ufe63]")


class NumberError(ValueError):
    """The text is not a number. The message says why, and starts with a verb."""


@lru_cache(maxsize=4096)  # Most numbers in a deck are repeated on many cards.
def parse_real(text: str, implied_decimals: int = 0) -> float:
    """Read a field that is not blank. Decimals are implied only where no point is punched."""
    text = ascii_forms(text).strip()
    match = _NUMBER.fullmatch(text)
    if not match:
        raise NumberError(_diagnosis(text))
    sign, digits, lettered, bare = match.groups()
    exponent = int(lettered or bare or 0) - (0 if "." in digits else implied_decimals)
    value = float(f"{sign}{digits}e{exponent}")
    if not math.isfinite(value):
        raise NumberError("is too large")
    return value


@lru_cache(maxsize=4096)
def parse_integer(text: str) -> int:
    value = parse_real(text)
    if not value.is_integer():
        raise NumberError("is not a whole number")
    if abs(value) >= 2**53:
        raise NumberError("is too large")
    return int(value)


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(ascii_forms(text).strip()) is not None


def ascii_forms(text: str) -> str:
    """Convert full-width characters to ASCII, and a leading dash to a minus sign."""
    if text.isascii():
        return text
    return _LEADING_DASH.sub("-", unpadded(text).translate(_ASCII_FORMS))


def _diagnosis(text: str) -> str:
    foreign = [character for character in text if not character.isascii()]
    if foreign and any(character.isdigit() for character in text):
        name = unicodedata.name(foreign[0], "unnamed").lower()
        return f"has the character U+{ord(foreign[0]):04X} ({name}), which is no part of a number"
    if re.fullmatch(r"[-+.\dEeDd]+( +[-+.\dEeDd]+)+", text):
        return "has blanks between its digits (is the card shifted?)"
    if is_number(text.replace(",", ".")):
        return "has a comma; the decimal mark is a point"
    if re.search(r"\d", text) and is_number(re.sub("[OoIl]", "0", text)):
        return "has a letter in place of a digit"
    return "is not a number"


def punch_real(value: float, width: int) -> str:
    """Write the exact value in the plainest form that fits, or else in the shortest."""
    if value == 0:
        return "0."
    number = Decimal(repr(float(value))).normalize()
    _, figures, exponent = number.as_tuple()
    sign, digits = "-" if value < 0 else "", "".join(map(str, figures))
    plain = f"{abs(number):f}".lstrip("0")
    forms = [
        plain if "." in plain else plain + ".",
        plain,
        f"{digits[0]}.{digits[1:]}E{number.adjusted()}",
        f"{digits[0]}.{digits[1:]}{number.adjusted():+}",
        f"{digits}{int(exponent):+}",
    ]
    # Prefer a form that leaves a leading blank, which separates it from the previous field.
    for room, choice in ((width - 1, forms[:1]), (width, forms)):
        for form in choice:
            if len(sign + form) <= room:
                return sign + form
    return sign + min(forms[0], forms[2], key=len)
