"""Matches headings to the wanted column names, in any spelling, and reads their units."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from parser.sheet.cells import CURRENCY_SIGNS, NumberedRow, readings
from parser.sheet.units import Unit, money_named, unit_named

HEADER_WITHIN = 50  # The header is among this many rows, not counting empty ones.
HEADING_WORD = r"\S+(?: ?[(\[][^)\]]*[)\]])?"
"""One heading of a row that is parted by blanks: a word, and any unit in brackets."""

BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_SIGN_OF_A_UNIT = re.compile(f"[%‰‱\u066a¢{CURRENCY_SIGNS}]")
# In brackets, any other symbol may belong to a unit, unless it only separates two words.
_SIGN = r"[^\w\s.,:;#*°()\[\]{}-]"
_LOOSE_SIGN = re.compile(rf"(?<!\w){_SIGN}|{_SIGN}(?!\w)")
_MONEY = {"cost", "value", "price"}
_SPECTRAL_PERIODS = {"sa03_g": 0.3, "sa10_g": 1.0}  # seconds
# A period has brackets, decimals or its unit. Bare digits are ShakeMap's: PSA10 is at 1.0 s.
_SPECTRAL = re.compile(
    r"\s*(?:p?s_?a|spectral[ _]acc[a-z.]*)[\s_,@]*(?:at\s+)?(?P<bracket>[(\[]\s*)?(?:T\s*=\s*)?"
    r"(?P<period>\d*[.,]\d+|[1-9]\d*(?=\s*[s)\]]))\s*(?:s(?:ec)?(?![a-z]))?"
    r"(?(bracket)(?:\s*[,;]\s*5\s*%)?\s*[)\]])[\s_,]*(?:in\s+(?=\S))?(?P<unit>.*)",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def column_name(heading: str) -> str:
    """`Story height (ft)` and `StoryHeight_ft` are `story_height_ft`.

    Signs are spelt out, so that no unit is lost: `PGA (%g)` is `pga_percent_g`, not `pga_g`.
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", heading))
    text = _SIGN_OF_A_UNIT.sub(_spelt_out, text)
    text = BRACKETED.sub(lambda match: _LOOSE_SIGN.sub(_spelt_out, match[0]), text)
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def _spelt_out(sign: re.Match[str]) -> str:
    return f" {unicodedata.name(sign[0], 'sign').removesuffix(' SIGN')} "


@lru_cache(maxsize=4096)
def name_key(heading: str) -> str:
    """Returns a key that ignores case and spacing, except between digits, as in `F 1 2`."""
    return re.sub(r"(?<!\d)_|_(?!\d)", "", column_name(heading))


def is_money(name: str) -> bool:
    return not _MONEY.isdisjoint(column_name(name).split("_"))


@lru_cache(maxsize=4096)
def split_name(name: str) -> tuple[str, Unit | None]:
    """Splits a name into its quantity and its unit: `pga_g` is `pga`, in g."""
    stem, _, last = column_name(name).rpartition("_")
    if stem and (unit := unit_named(last)):
        return stem, unit
    return column_name(name), unit_named("-") if last == "factor" else None


def has_period_of(heading: str, name: str) -> bool | None:
    """Whether a heading such as `Sa(T=0.3 s)` is at the period of sa03_g or sa10_g.

    It is None where the name is neither of those, or the heading states no period.
    """
    match = _SPECTRAL.fullmatch(unicodedata.normalize("NFKC", heading))
    if not match or name not in _SPECTRAL_PERIODS:
        return None
    return float(match["period"].replace(",", ".")) == _SPECTRAL_PERIODS[name]


def stated_unit(heading: str) -> str:
    """What a heading has in brackets, or else the words at its end that are a unit."""
    heading = unicodedata.normalize("NFKC", heading)
    if spectral := _SPECTRAL.fullmatch(heading):
        return spectral["unit"]
    if bracket := re.search(r"[(\[{].*", heading):
        return bracket[0]
    starts = re.finditer(rf"[\s_/,]+|(?<=[a-z])(?=[A-Z])|(?={_SIGN_OF_A_UNIT.pattern})", heading)
    for end in (heading[start.end() :] for start in starts):
        if unit_named(end) or money_named(end) or _SIGN_OF_A_UNIT.match(end):
            return end
    return ""


def unit_for(name: str, text: str) -> Unit | None:
    """The unit that the text spells, if it can be converted to that of the name."""
    wanted = split_name(name)[1]
    if wanted is None:
        return money_named(text)
    unit = unit_named(text)
    return unit if unit and unit.quantity == wanted.quantity else None


class Header(NamedTuple):
    names_found: int
    row: int
    cells: list[str]
    titles: Sequence[NumberedRow] = ()
    """The rows above it."""


class Wanted:
    """The columns that a reader of tables looks for."""

    def __init__(
        self,
        names: Set[str] | Callable[[str], bool],
        chosen: Mapping[str, str],
        synonyms: Mapping[str, Sequence[str]],
    ) -> None:
        self._test = names if callable(names) else lambda _: False
        self.names = sorted({*(() if callable(names) else names), *chosen, *synonyms})
        self.chosen = chosen
        """The heading, or the place from 1, that the user gave for a name."""
        self.places = [int(each) - 1 for each in chosen.values() if is_place(each)]
        self._spellings = {name: (name, *synonyms.get(name, ())) for name in self.names}
        headings = (each for each in chosen.values() if not is_place(each))
        spelt = (each for spellings in self._spellings.values() for each in spellings)
        self._keys = set(map(name_key, (*spelt, *headings)))

    def spellings(self, name: str) -> Sequence[str]:
        return self._spellings[name]

    def other_unit(self, name: str, heading: str) -> Unit | None:
        """The heading's unit, if the heading is the name with a unit that can be converted."""
        if (has_period := has_period_of(heading, name)) is not None:
            return unit_for(name, stated_unit(heading)) if has_period else None
        for spelling in self._spellings[name]:
            stem = name_key(split_name(spelling)[0])
            if name_key(heading).startswith(stem):
                letters = r"[\s_.-]*".join(map(re.escape, stem.replace("_", "")))
                pattern = rf"[\s#]*{letters}[\s_,:/]*(?:in\s+(?=\S))?(.+)"
                match = re.fullmatch(pattern, unicodedata.normalize("NFKC", heading), re.I)
                if match and (unit := unit_for(name, match[1])):
                    return unit
        return None

    def is_among(self, heading: str) -> bool:
        if not heading or heading[0].isdigit():
            return name_key(heading) in self._keys
        return (
            name_key(heading) in self._keys
            or self._test(heading)
            or any(self.other_unit(name, heading) for name in self.names)
        )

    def header_in(self, rows: Iterable[NumberedRow]) -> Header:
        """Finds the row with the most wanted names. Ties go to the longest row, then the first."""
        opening = list(islice(rows, HEADER_WITHIN))
        headers = (
            Header(sum(map(self.is_among, set(cells))), row, cells, opening[:at])
            for at, (row, cells) in enumerate(opening)
        )
        return max(headers, key=lambda h: (h.names_found, len(h.cells)), default=Header(0, 0, []))

    def header_by_places(self, rows: Iterable[NumberedRow]) -> Header:
        """Finds the header above the first row with a number in a chosen place. It may be blank."""
        above: NumberedRow = (0, [])
        for row, cells in islice(rows, HEADER_WITHIN):
            if cells[0] == "#":  # This is a comment, split at its blanks.
                del cells[0]
            elif any(readings(cells[at]) for at in self.places if at < len(cells)):
                headings = above[1] if len(above[1]) >= len(cells) else [""] * len(cells)
                return Header(1, row - 1, headings)
            above = row, cells
        return Header(0, 0, [])


def is_place(text: str) -> bool:
    return re.fullmatch(r"[1-9][0-9]{0,3}", text) is not None
