"""The two ways to add to the deck: a type of element, and further blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from parser.cards.card import Card, Group
from parser.frame.context import Context
from parser.frame.deck import FrameDeck
from parser.frame.declaration import DrainCard
from solver.frame.elements.contract import Behaviour
from solver.frame.model import Frame, Node


class Place(NamedTuple):
    """The position of an element, whether it has its own card or is generated."""

    group: int
    number: int
    node_i: Node
    node_j: Node
    length: float
    """The length of the element's flexible part."""


@dataclass(frozen=True)
class ElementReader:
    number: int
    name: str
    cards: tuple[DrainCard, ...]
    """The cards between the group card and the elements. The first one is required."""
    element: DrainCard
    """It starts with ELEMENT_FIELDS. A field `rigid_ends` names a RIGID END card of the group."""
    behaviours: Callable[[Group, Context], Callable[[Card, Place], Behaviour]]
    """Reads a group's properties, and returns a function from an element's card and place to its
    behaviour. That function may raise ModelError or InputError."""
    has_length: bool = True
    settle: Callable[[Context, FrameDeck], Frame] | None = None
    """Returns the frame with the member properties that depend on the whole frame and loads."""


@dataclass(frozen=True)
class Extension:
    cards: tuple[DrainCard, ...]
    rules: str
    """The order of its cards in lark's notation, which is added to drain.lark."""
    build: Callable[[Context, FrameDeck], FrameDeck | None]
    """Adds what the extension's blocks ask for to the deck, or returns None if there are none. It
    is called only if the frame has no errors."""
