"""A plot for the HTML page. Drawing it is put off, because matplotlib is slow to import."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Plot:
    caption: str
    draw: Callable[["Figure"], None]
    """Fills an empty figure. Math text is off, so a user's text stays text."""
    inches: tuple[float, float] = (6.0, 4.5)
