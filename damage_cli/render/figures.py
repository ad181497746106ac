"""How the HTML page writes a number or a list."""

import math
from collections.abc import Sequence
from typing import Any

from damage_cli.render.report import Headline

_MOST_LISTED = 6


def shown(value: Any) -> str:
    """A number to three figures. Never in exponent form."""
    if not isinstance(value, float) or not math.isfinite(value):
        return "none" if value is None else str(value)
    if 0 < abs(value) < 1e-5:
        return "about 0"
    decimals = 2 - math.floor(math.log10(abs(float(f"{value:.2e}")))) if value else 0
    return f"{value:,.{max(decimals, 0)}f}"


def shown_headline(headline: Headline) -> str:
    value = headline.value
    if headline.key == "R" and isinstance(value, float) and value > 10:
        value = math.floor(round(10 * value, 9)) / 10  # 94.96 is minor, and must not read 95.0
    return shown(value)


def listed(texts: Sequence[str], separator: str = ", ") -> str:
    more = len(texts) - _MOST_LISTED
    first = separator.join(texts[:_MOST_LISTED])
    return f"{first} and {more} more" if more > 0 else first
