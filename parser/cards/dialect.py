"""What differs between the deck's two dialects: eight-column cards, and DRAIN-2DX's."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from parser.cards.card import Card, Entry
from parser.cards.declaration import CardType
from parser.cards.grammar import CardOrder, Due
from parser.cards.stream import Line, LineStream
from parser.errors import Message


@dataclass(slots=True)
class Found:
    type: CardType
    line: Line
    due: Due | None = None
    is_named: bool = True
    """Whether a label or a key vouches for its type. Otherwise only its place does."""


class Dialect(ABC):
    """Tells one job's cards from one another, and finds their fields. It raises InputError for a
    fault that hides what follows."""

    def __init__(self, stream: LineStream, order: CardOrder) -> None:
        self.stream, self.order = stream, order
        self.entries: list[Entry] = []
        """The job so far. The dialect adds the comments and labels that it passes."""

    @abstractmethod
    def next_card(self) -> Found | None:
        """Takes the next card's line from the stream. None ends the job."""

    @abstractmethod
    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        """The card and its errors. A list takes at most the entries that are `due`."""

    @abstractmethod
    def may_be_another(self, card: Card) -> bool:
        """Whether the card just read is faulty in the way that one of another type would be."""

    def later_faults(self) -> list[Message]:
        """After a fault that ends the reading: those further on that can still be told."""
        return []

    def explained(self, error: Message) -> Message:
        """The error, with anything passed over that may have caused it."""
        return error
