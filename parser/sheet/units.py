"""Units as people spell them in headings and titles."""

import re
from typing import NamedTuple
from unicodedata import normalize

from parser.sheet.cells import CURRENCY_SIGNS
from solver.units import IN_G, METRES, NEWTONS

ACCELERATIONS = ", ".join(IN_G)


class Unit(NamedTuple):
    quantity: str
    size: float
    """The size is in g, metres, newtons, seconds, years or units of money, or is a fraction."""
    name: str
    """For money, the name is the currency, which may be blank."""


_SIZES = {
    "acceleration": IN_G,
    "length": {name.lower(): size for name, size in METRES.items()},
    "force": {name.lower(): size for name, size in NEWTONS.items()},
    "time": {"s": 1.0, "ms": 1e-3},
    "years": {"years": 1.0},
    "ratio": {"%": 0.01, "‰": 1e-3, "rad": 1.0, "-": 1.0},
}
_SPELLINGS = {
    "gal": "gals cms/s2",
    "g": "g's",
    "%g": "g%",
    "cm/s2": "см/\u04412",
    "m/s2": "м/\u04412",
    "in/s2": "inch/s2",
    "in": 'inch inches "',
    "ft": "foot feet '",
    "mm": "millimetres millimeters мм",
    "cm": "centimetres centimeters см",
    "m": "metres meters м",
    "kip": "kips",
    "lb": "lbs lbf",
    "n": "newtons",
    "kn": "кн",
    "tf": "tonf",
    "s": "sec secs second seconds seg 秒",
    "ms": "msec millisecond milliseconds",
    "years": "year yr yrs",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_UNITS = {
    name: Unit(quantity, size, name)
    for quantity, sizes in _SIZES.items()
    for name, size in sizes.items()
}
# Any character outside ASCII is taken for the superscript 2, which a wrong code page garbles.
_PER_SECOND_SQUARED = re.compile(
    r"([/_]s(e[cg])?(/s(e[cg])?|(\^|\*\*)?2|[^\x00-\x7f])|[.*·]?s\^?-2|/ss)$"
)
_DIFFERS_BY_CASE = ("mN", "Mg")  # These are millinewtons and megagrams, not MN and mg.

_CURRENCY_WORDS = {
    "$": "usd us$ cad ca$ aud nzd nz$ mxn clp cop twd nt$ brl r$ dollar dollars",
    "€": "eur euro euros",
    "£": "gbp",
    "¥": "jpy cny rmb yen yuan 円 元",
    "₩": "krw won",
    "₹": "inr",
    "₺": "try",
    "₱": "php",
    "IDR": "idr",
    "CHF": "chf",
}
_CURRENCIES = {word: sign for sign, words in _CURRENCY_WORDS.items() for word in words.split()}
_CURRENCIES |= {sign: sign for sign in CURRENCY_SIGNS}
CURRENCY = re.compile("|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True))), re.I)
_CODES = {"us$": "usd", "ca$": "cad", "nz$": "nzd", "nt$": "twd", "r$": "brl", "rmb": "cny"}
_MULTIPLIERS = {
    "": 1.0,
    "k|thousands?|[x\u00d7]?[1']?,?000s?|千": 1e3,
    "万": 1e4,
    "m|mio|millions?|百万": 1e6,
    "bn|billions?": 1e9,
}


def unit_named(text: str) -> Unit | None:
    """The unit of a spelling such as `CM/SEC/SEC`, `% of g`, `[kips]` or `gal(cm/s/s)`."""
    text = re.sub(r"\s", "", normalize("NFKC", text)).rstrip(".")
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)", text):
        first, second = unit_named(both[1]), unit_named(both[2])
        return first if first and second and first[:2] == second[:2] else None
    text = text.strip("()[]{}")
    if text in _DIFFERS_BY_CASE:
        return None
    text = re.sub(r"(%|percent|pct)_?(of)?_?", "%", text.lower().replace("\u2212", "-"))
    text = _PER_SECOND_SQUARED.sub("/s2", text)
    return _UNITS.get(_NAMES.get(text, text))


def acceleration_named(text: str) -> str | None:
    """The key in IN_G of a unit of acceleration."""
    unit = unit_named(text)
    return unit.name if unit and unit.quantity == "acceleration" else None


def money_named(text: str) -> Unit | None:
    """The unit of a spelling such as `USD`, `$1000`, `k€` or `millions of 2020 yen`."""
    text = re.sub(r"[\s_()\[\]]|\b(of|in|(19|20)\d\d)\b", "", normalize("NFKC", text).lower())
    currencies = {_CURRENCIES.get(word, word) for word in CURRENCY.findall(text)}
    multiplier = CURRENCY.sub("", text)
    if len(currencies) > 1 or (not currencies and len(multiplier) < 2):
        return None
    for pattern, size in _MULTIPLIERS.items():
        if re.fullmatch(pattern, multiplier):
            return Unit("money", size, min(currencies, default=""))
    return None


def are_one_currency(first: str, second: str) -> bool:
    """A sign agrees with each code that uses it: `$` with `USD` and `CAD`, but not those two."""
    words = [normalize("NFKC", each).strip().lower() for each in (first, second)]
    words = [_CODES.get(word, word) for word in words]
    if all(re.fullmatch("[a-z]{3}", word) and word not in ("yen", "won") for word in words):
        return words[0] == words[1]
    return len({_CURRENCIES.get(word, word).lower() for word in words}) == 1


def spellings(*quantities: str) -> str:
    """The known units of these quantities, for a message."""
    return ", ".join(name for quantity in quantities for name in _SIZES[quantity])
