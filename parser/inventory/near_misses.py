"""Finds unused headings that are probably misspellings of a column that the template reads."""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from difflib import SequenceMatcher
from unicodedata import normalize

from parser.errors import Message
from parser.sheet.headings import column_name, has_period_of, name_key
from parser.sheet.table import Sheet

_MISSPELT = 0.85  # This is the least similarity, from 0 to 1, of a misspelling.
_BRACKETED = re.compile(r"[(\[{].*")
_UNIT = re.compile(
    r"s|secs?|seconds?|ms|hz|years?|yrs?|g|gal|in|inch(es)?|ft|feet|[mck]?m|met(er|re)s?|miles?"
    r"|kips?|lbs?|kn|kgf?|tf?|tons?|[kp]s[if]|[km]pa|mph|pct|percent|usd|eur|jpy|yen|dollars?"
)
# These are spectral accelerations whose period has no decimal point, as in `SA_1_0`.
_SPECTRAL = {"sa03_g": r"p?sa_?0_?30?(s|_.*)?", "sa10_g": r"p?sa_?(1_?00?(s|_.*)?|1(s|_[a-z].*)?)"}


def refuse_near_misses(sheet: Sheet, unused: Sequence[str], lacking: Set[str]) -> None:
    """An optional column under a name that is nearly right would be dropped unseen."""
    for column, name in _alike(sheet, unused, lacking, _is_meant_for):
        raise sheet.header_error(
            column,
            f"the template knows no such column; expected {name}. If it is that, give "
            f'--column "{name}={sheet.heading(column)}". '
            f"If it is something else, add an empty column {name}",
        )


def near_miss_warnings(
    sheet: Sheet, unused: Sequence[str], lacking: Set[str], used: Set[str]
) -> Iterator[Message]:
    """Warns of the unused columns that the user may believe to be used."""
    for names, is_like in ((lacking, _may_be_meant_for), (used, has_same_quantity)):
        for column, name in _alike(sheet, unused, names, is_like):
            text = f"is not used; the template reads {name}"
            yield sheet.message(sheet.header_row, column, text, "warning")


def _alike(
    sheet: Sheet, columns: Sequence[str], names: Set[str], is_like: Callable[[str, str], bool]
) -> Iterator[tuple[str, str]]:
    """Yields each column whose heading is like one of the names, with the shortest such name."""
    in_order = sorted(names, key=lambda name: (len(name), name))
    for column in columns:
        if found := [name for name in in_order if is_like(sheet.heading(column), name)]:
            yield column, found[0]


def _is_meant_for(heading: str, name: str) -> bool:
    """Whether the heading is the name misspelt, or with its unit changed, added or left out."""
    if (has_period := has_period_of(heading, name)) is not None:
        return has_period
    if name in _SPECTRAL and re.fullmatch(_SPECTRAL[name], column_name(heading)):
        return True
    (words, unit), (wanted, wanted_unit) = _quantity(heading), _quantity(name)
    if _are_alike(name_key(heading), name_key(name)) or has_same_quantity(heading, name):
        return True
    if _are_alike("".join(words), "".join(wanted)):
        return True
    if not _holds(words, wanted):
        return False
    if words[: len(wanted)] == wanted:  # `Period T1` matches; `Period of use` does not.
        return words[len(wanted)] != "of" or bool(wanted_unit and unit.startswith(wanted_unit))
    return bool(wanted_unit) and unit.startswith(wanted_unit)


def has_same_quantity(heading: str, name: str) -> bool:
    return name_key("_".join(_quantity(heading)[0])) == name_key("_".join(_quantity(name)[0]))


def _may_be_meant_for(heading: str, name: str) -> bool:
    """Whether the heading holds the name among other words, or is the name's last word."""
    words, wanted = _quantity(heading)[0], _quantity(name)[0]
    return _holds(words, wanted) or words == wanted[-1:]


def _quantity(heading: str) -> tuple[list[str], str]:
    """The words that say what is measured, and the unit after them."""
    heading = normalize("NFKC", heading)
    every = column_name(heading).split("_")
    words = (column_name(_BRACKETED.sub("", heading)) or column_name(heading)).split("_")
    while len(words) > 1 and _UNIT.fullmatch(words[-1]):
        words.pop()
    return words, every[-1] if len(every) > len(words) else ""


def _holds(words: list[str], part: list[str]) -> bool:
    return f"_{'_'.join(part)}_" in f"_{'_'.join(words)}_"


def _are_alike(first: str, second: str) -> bool:
    if re.findall(r"\d+", first) != re.findall(r"\d+", second) and first[:-1] == second[:-1]:
        return False  # They are two columns of a numbered series.
    if len(first) == len(second) >= 5:
        wrong = [at for at in range(len(first)) if first[at] != second[at]]
        if len(wrong) == 1 or (len(wrong) == 2 and sorted(first) == sorted(second)):
            return True
    return SequenceMatcher(None, first, second).ratio() >= _MISSPELT
