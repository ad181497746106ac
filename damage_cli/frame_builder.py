"""Build the deck of a regular frame from Python."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from damage_cli.api import Deck, parse_deck
from parser.errors import InputError, Message
from parser.frame.regular import NODES_A_FLOOR, CrossSection, RegularFrame, frame_cards
from parser.source import AnyPath
from solver.errors import ModelError
from solver.story_order import top_down
from solver.units import Units

MAX_BAYS, MAX_STORIES = NODES_A_FLOOR - 2, 200
_HIGHER_DAMPED_MODE = 3

Sections = CrossSection | Sequence[CrossSection | Sequence[CrossSection]]


def regular_frame(
    *,
    units: tuple[str, str],
    bays: Sequence[float],
    stories: Sequence[float],
    weights: float | Sequence[float],
    columns: Sections,
    beams: Sections,
    damping: float = 5.0,
    p_delta: bool = True,
    rigid_ends: bool = True,
    title: str = "REGULAR FRAME",
    folder: AnyPath = ".",
) -> Deck:
    """A frame with fixed bases and rigid floors, and its gravity analysis. Add others to it.

    `bays` are widths from the left, and `stories` heights from the top. `weights`, `columns` and
    `beams` are one for all, or one a story from the top; a story's sections may be a list from the
    left. `damping` is Rayleigh's, in percent, in modes 1 and 3. Records are sought in `folder`.
    With `rigid_ends`, a concrete member is rigid within the depth of the members that it meets.
    """
    widths, heights = _sizes("bays", bays, MAX_BAYS), _sizes("stories", stories, MAX_STORIES)
    if not isinstance(damping, Real) or not (damping == 0 or 0.5 <= damping <= 50):
        raise _refusal(f"damping is {damping!r}; expected percent of critical: 0, or 0.5 to 50")
    try:
        named_units = Units(*units)
    except (TypeError, ValueError):
        raise _refusal(f"units is {units!r}; expected a pair such as ('KN', 'M')") from None
    frame = RegularFrame(
        title,
        named_units,
        widths,
        top_down(heights),
        top_down(_sizes("weights", _one_each("weights", weights, len(heights)), MAX_STORIES)),
        top_down(_sections("columns", columns, len(heights), len(widths) + 1)),
        top_down(_sections("beams", beams, len(heights), len(widths))),
        p_delta,
        rigid_ends,
    )
    try:
        return _deck(_damped(frame, damping / 100) if damping else frame, folder)
    except ModelError as error:
        raise _refusal(str(error)) from None


def _deck(frame: RegularFrame, folder: AnyPath = ".") -> Deck:
    return parse_deck("".join(card + "\n" for card in frame_cards(frame)), folder=folder)


def _damped(frame: RegularFrame, ratio: float) -> RegularFrame:
    from solver.frame.simulation import analyse  # loads numba

    (job,) = _deck(frame).parsed().jobs
    periods = analyse(job.model.frame, ()).initial.periods
    low, high = (2 * math.pi / float(t) for t in periods[:_HIGHER_DAMPED_MODE][[0, -1]])
    beta = 2 * ratio / (low + high)
    return replace(frame, mass_damping=beta * low * high, stiffness_damping=beta)


def _one_each(name: str, given: Any, count: int) -> list[Any]:
    listed = list(given) if isinstance(given, Iterable) else [given] * count
    if len(listed) != count:
        raise _refusal(f"{name} has a list of {len(listed)}; expected one for all, or {count}")
    return listed


def _sizes(name: str, given: Any, most: int) -> list[float]:
    sizes = list(given) if isinstance(given, Iterable) else []
    if not 1 <= len(sizes) <= most or not all(
        isinstance(size, Real) and 0 < float(size) < math.inf for size in sizes
    ):
        raise _refusal(f"{name} is {given!r:.80}; expected a list of 1 to {most} sizes above 0")
    return [float(size) for size in sizes]


def _sections(name: str, given: Any, stories: int, across: int) -> list[list[CrossSection]]:
    rows = [_one_each(f"a story of {name}", row, across) for row in _one_each(name, given, stories)]
    for section in (section for row in rows for section in row):
        if not isinstance(section, CrossSection):
            raise _refusal(
                f"{name} has {section!r}; expected a WideFlange, SteelShape or ConcreteRectangle"
            )
    return rows


def _refusal(problem: str) -> InputError:
    return InputError(Message("regular_frame", problem))
