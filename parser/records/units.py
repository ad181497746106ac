"""Units of acceleration, as users give them and as headers spell them."""

import re

from solver.motion.model import STANDARD_GRAVITY

IN_G = {
    "g": 1.0,
    "gal": 0.01 / STANDARD_GRAVITY,
    "m/s2": 1 / STANDARD_GRAVITY,
    "in/s2": 0.0254 / STANDARD_GRAVITY,
    "cm/s2": 0.01 / STANDARD_GRAVITY,
    "mm/s2": 0.001 / STANDARD_GRAVITY,
    "ft/s2": 0.3048 / STANDARD_GRAVITY,
    "g/10": 0.1,
    "%g": 0.01,
    "mg": 0.001,
}
KNOWN_UNITS = ", ".join(IN_G)

_PER_SECOND_SQUARED = re.compile(r"(/s(ec)?(/s(ec)?|(\^|\*\*)?2|²)|[.*·]?s\^?-2|/ss)$")


def unit_named(text: str) -> str | None:
    """The key in IN_G of a spelling such as `CM/SEC/SEC`, `cm/s^2` or `gal(cm/s/s)`."""
    text = re.sub(r"\s", "", text.lower()).rstrip(".")
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)", text):
        first, second = unit_named(both[1]), unit_named(both[2])
        return first if first and second and IN_G[first] == IN_G[second] else None
    text = _PER_SECOND_SQUARED.sub("/s2", text.strip("()[]"))
    text = {"gals": "gal", "g's": "g", "inch/s2": "in/s2"}.get(text, text)
    return text if text in IN_G else None
