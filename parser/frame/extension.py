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
    """Where an element is, whether it has a card of its own or is generated."""

    group: int
    number: int
    node_i: Node
    node_j: Node
    length: float
    """Of its flexible part."""


@dataclass(frozen=True)
class ElementReader:
    number: int
    name: str
    cards: tuple[DrainCard, ...]
    """Those between the group card and the elements. The group card calls for the first."""
    element: DrainCard
    """Starts with ELEMENT_FIELDS. A field `rigid_ends` names one of the group's RIGID END cards."""
    behaviours: Callable[[Group, Context], Callable[[Card, Place], Behaviour]]
    """Reads a group's properties. What it returns is given each element's card and place,
    and may raise ModelError or InputError."""
    has_length: bool = True
    settle: Callable[[Context, FrameDeck], Frame] | None = None
    """The frame, with what these members can only learn from the whole of it and its loads."""


@dataclass(frozen=True)
class Extension:
    cards: tuple[DrainCard, ...]
    rules: str
    """The order of its cards in lark's notation, which is added to drain.lark."""
    build: Callable[[Context, FrameDeck], FrameDeck | None]
    """The deck with what its blocks ask for, or None if it has none of them. It is called only
    if the frame has no fault."""
