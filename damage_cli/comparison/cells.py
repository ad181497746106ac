"""One printed word or number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from parser.numbers import NumberError, parse_real

_MASK = re.compile(r"\?+")
# What FORTRAN, C and Python print for a result that is no number, or that overflows its field.
_FAILURE = re.compile(
    r"[-+]?(?:(?:NaN|NAN|nan)[QSqs]?(?:\(\w*\))?|Inf|INF|inf|Infinity|INFINITY|infinity)%?"
    r"|[-+]?1\.#[\w+-]+|[-+.\dE]*\*{3}[-+.\dE*]*|[-+.\dE]*\d(?:NaN|[-+]?Infinity)+"
    r"|[-+]?[.\d]+[EeDd]\+?\d{3,}"
)
_WIDEST_FAILURE = 256  # characters; the fields of a whole line may overflow together
_NO_FIGURE = ("-", "++")
_PLACES = re.compile(r"[-+]?\d*\.?(\d*)(?:[EeDd]?([-+]?\d+))?")
# Glyphs that a worn printer and a scanner take for one another, in pairs.
_CONFUSED = "80 82 83 84 85 86 89 06 09 35 39 49 56 17 27 0O 0o 0D 1I 1l 2Z 5S 6G 8B EF .- ., +-"


@dataclass(slots=True, eq=False)
class Cell:
    """One serves for every place where its text is printed, so it is never changed."""

    text: str
    value: float | None = None
    is_figure: bool = False
    """A number, or what stands for one: a mask, a dash, a failure, or a scanner's remains."""
    is_masked: bool = False
    is_failure: bool = False
    """NaN, infinity or the asterisks of an overflow. It agrees with nothing, not even itself."""

    @property
    def is_whole(self) -> bool:
        """Printed with no point and no exponent: a count or a name, never a measure."""
        return self.value is not None and self.text.lstrip("+-").isdigit()

    @property
    def last_place(self) -> float:
        return _last_place(self.text)

    def as_word(self) -> "Cell":
        """For a place where NAN is a name, or asterisks are an ornament."""
        return Cell(self.text, is_figure=self.is_figure) if self.is_failure else self


@lru_cache(maxsize=2**16)
def cell(text: str) -> Cell:
    if text[0] in "+-.0123456789" and text.isascii():
        try:
            return Cell(text, parse_real(text), is_figure=True)
        except NumberError:
            pass
    if _MASK.fullmatch(text):
        return Cell(text, is_figure=True, is_masked=True)
    if len(text) <= _WIDEST_FAILURE and _FAILURE.fullmatch(text):
        return Cell(text, is_figure=True, is_failure=True)
    is_mostly_digits = 2 * sum(map(str.isdigit, text)) > len(text) and text[0] != "("
    return Cell(text, is_figure=is_mostly_digits or text in _NO_FIGURE)


@lru_cache(maxsize=2**16)
def _last_place(number: str) -> float:
    places = _PLACES.fullmatch(number)
    assert places
    return float(f"1e{int(places[2] or 0) - len(places[1])}")


def last_place(first: Cell, second: Cell) -> float:
    """One unit in the last place that both print. A zero, often cut to `0.`, has no say."""
    measures = [each for each in (first, second) if not each.is_whole]
    telling = [each for each in measures if each.value] or measures
    return max((each.last_place for each in telling), default=0.0)


def one_glyph_away(scanned: Cell) -> Iterator[Cell]:
    """The numbers that a scanner could have turned into this text by one mistake."""
    for at, glyph in enumerate(scanned.text):
        for pair in _CONFUSED.split():
            if glyph in pair:
                text = scanned.text[:at] + pair.replace(glyph, "") + scanned.text[at + 1 :]
                mended = cell(text)
                if mended.value is not None:
                    yield mended
