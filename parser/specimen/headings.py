"""Which columns of a sheet are the displacement and the force, and in what units."""

import re
from dataclasses import dataclass
from unicodedata import normalize

from parser.inventory.headings import column_name
from solver.units import METRES, NEWTONS

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_SPELLINGS = {
    "IN": "inch inches",
    "FT": "foot feet",
    "MM": "millimetres millimeters",
    "CM": "centimetres centimeters",
    "M": "metres meters",
    "KIP": "kips",
    "LB": "lbs lbf",
    "N": "newtons",
    "TF": "tonf",
}
_UNIT_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_ACROSS = {"lateral", "horizontal", "top", "tip", "measured", "applied", "base", "total", "x"}
_PLAIN_WORDS = _ACROSS | {"ratio", "angle", "at", "of", "the", "column", "beam", "actuator", "cell"}
_ALONG = {"axial", "vertical", "gravity"}


@dataclass(frozen=True)
class Quantity:
    name: str
    words: frozenset[str]
    units: dict[str, float]
    """In SI, by name in upper case."""

    def is_named_by(self, heading: str) -> bool:
        words = set(column_name(heading).split("_"))
        return bool(words & self.words) and not words & _ALONG

    def unit_of(self, text: str) -> str | None:
        if text.strip() == "mN":  # not MN
            return None
        text = text.strip(" .").casefold()
        name = _UNIT_NAMES.get(text, text.upper())
        return name if name in self.units else None


DISPLACEMENT = Quantity(
    "displacement",
    frozenset({"displacement", "displ", "disp", "sway", "deflection", "delta", "変位", "水平変位"}),
    METRES,
)
DRIFT = Quantity("drift", frozenset({"drift"}), {"%": 0.01, "PERCENT": 0.01, "RAD": 1.0, "-": 1.0})
FORCE = Quantity(
    "force", frozenset({"force", "load", "shear", "荷重", "水平荷重", "せん断力"}), NEWTONS
)
QUANTITIES = (DISPLACEMENT, DRIFT, FORCE)
_KNOWN_WORDS = _PLAIN_WORDS.union(*(each.words for each in QUANTITIES))


def stated_unit(heading: str) -> str:
    """All of a heading that may be a unit or a multiplier, so that none is passed over."""
    heading = normalize("NFKC", heading)
    bracketed = [text.strip() for text in _BRACKETS.findall(heading)]
    words = column_name(_BRACKETS.sub(" ", heading).replace("%", " percent ")).split("_")
    first = next((at for at, word in enumerate(words) if word in _KNOWN_WORDS - _PLAIN_WORDS), 0)
    is_unit = [any(each.unit_of(word) for each in QUANTITIES) for word in words]
    rest = [
        word
        for at, word in enumerate(words)
        if (at > first or (at < first and (is_unit[at] or word.isdigit())))
        and word not in _KNOWN_WORDS
        and not re.fullmatch(r"\d", word)  # the number of a gauge
    ]
    if len(rest) > 1 and rest[0] == "in":  # Force in kN
        del rest[0]
    return " ".join([*rest, *filter(None, bracketed)])
