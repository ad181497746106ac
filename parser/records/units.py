"""Units of acceleration, as users give them and as headers spell them."""

import re

from solver.units import IN_G

KNOWN_UNITS = ", ".join(IN_G)

_PER_SECOND_SQUARED = re.compile(r"(/s(ec)?(/s(ec)?|(\^|\*\*)?2|²)|[.*·]?s\^?-2|/ss)$")


def unit_named(text: str) -> str | None:
    """The key in IN_G of a spelling such as `CM/SEC/SEC`, `cm/s^2` or `gal(cm/s/s)`."""
    text = re.sub(r"\s", "", text.lower()).rstrip(".")
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)", text):
        first, second = unit_named(both[1]), unit_named(both[2])
        return first if first and second and IN_G[first] == IN_G[second] else None
    text = _PER_SECOND_SQUARED.sub("/s2", text.strip("()[]"))
    text = {"gals": "gal", "g's": "g", "inch/s2": "in/s2", "cms/s2": "cm/s2"}.get(text, text)
    return text if text in IN_G else None
