"""One printed word or number."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from parser.numbers import NumberError, parse_real

_MASK = re.compile(r"\?+")
_PLACES = re.compile(r"[-+]?\d*\.?(\d*)(?:[EeDd]?([-+]?\d+))?")
# Glyphs that a worn printer and a scanner take for one another, in pairs.
_CONFUSED = "80 82 83 84 85 86 89 06 09 35 39 49 56 17 27 0O 0o 0D 1I 1l 2Z 5S 6G 8B EF .- ., +-"


class Cell(NamedTuple):
    text: str
    line: int
    value: float | None

    @property
    def is_masked(self) -> bool:
        return self.value is None and _MASK.fullmatch(self.text) is not None

    @property
    def is_whole(self) -> bool:
        """Printed with no point and no exponent: a count or a name, never a measure."""
        return self.value is not None and self.text.lstrip("+-").isdigit()

    @property
    def last_place(self) -> float:
        places = _PLACES.fullmatch(self.text)
        assert places
        return float(f"1e{int(places[2] or 0) - len(places[1])}")


def cell(text: str, line: int) -> Cell:
    if text[:1] not in "+-.0123456789":
        return Cell(text, line, None)
    try:
        return Cell(text, line, parse_real(text))
    except NumberError:
        return Cell(text, line, None)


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
                mended = cell(text, scanned.line)
                if mended.value is not None:
                    yield mended
