"""Reads the cards of one job, and recovers from errors. A dialect identifies each card.

A faulty field stops only the checks that read it. After an error of order (a missing, extra or
misplaced card), the reader skips to the next card that has a label or a key, and gives the grammar
placeholders for the cards that it lacks.
"""

import math
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from parser.cards.card import Card, Entry, Group
from parser.cards.declaration import CardType
from parser.cards.grammar import END, Grammar
from parser.cards.order import CardOrder, Due
from parser.cards.stream import TAG_START, Line, LineStream
from parser.errors import InputError, Message

JOB_LABELS = ("TITLE", "STARTXX", "RESIDUAL", "SDF", "CALIBRATE", "HAZUS")
"""The first label of each kind of job."""
_CONTROL_CARD = re.compile(
    r"\*(CONTROL|UNITS|RULES)|[\s,]*([01](\.0*)?[\s,]+){1,3}[123]\b", re.IGNORECASE
)
_TOKEN = re.compile(r"[^\s,]+")
_WORD = re.compile(r"[^\W\d_](?<![^\s,].)")  # This matches a letter that starts a token.
_CARDS_TO_CONFIRM = 6
"""This many valid cards in a row confirm that unlabelled cards are read as the right types."""


@dataclass(slots=True)
class Found:
    type: CardType
    line: Line
    due: Due | None = None
    is_named: bool = True
    """Whether a label or a key identifies the card, and not just its position."""


@dataclass(frozen=True)
class JobCards:
    tree: Group
    entries: list[Entry]
    in_order_to: float
    """The line up to which no card is missing, extra or out of place."""


def label_of(text: str) -> str | None:
    """Return the name on a `*` line, spelt as in the declarations."""
    text = text.strip()
    if text[:1] != "*":
        return None
    return " ".join(text[1:].strip(" \t,").replace("_", " ").upper().split())


def is_prose(line: Line) -> bool:
    """Whether at least half of the line is words, as on a title but not on a data card."""
    words = _WORD.findall(line.text)
    return bool(words) and 2 * len(words) >= len(_TOKEN.findall(line.text))


def precedes_control_card(stream: LineStream, ahead: int = 0) -> bool:
    """Whether the line after the stream's next one can follow the title of a DAMAGE job."""
    after = (stream.peek_untagged(ahead + further) for further in range(1, 10))
    following = next((each.text for each in after if each and each.text[:1] not in "!"), "")
    return bool(_CONTROL_CARD.match(following))


def at_next_job(stream: LineStream, ahead: int = 0) -> bool:
    """Whether the stream's next line starts a job, by its label or as a bare title."""
    line = stream.peek_untagged(ahead)
    if line is None or line.text.startswith("!"):
        return False
    label = label_of(line.text[:TAG_START])
    if label is not None:
        return label in JOB_LABELS or label.startswith("STARTXX")
    return is_prose(line) and precedes_control_card(stream, ahead)


class Dialect(ABC):
    """The reader of one job. Its errors go to the stream's diagnostics."""

    def __init__(self, stream: LineStream, grammar: Grammar) -> None:
        self.stream, self.order = stream, CardOrder(grammar)
        self.entries: list[Entry] = []
        """The cards read so far. The dialect adds the comments and labels between them."""
        self.has_lost_place = False
        """This is True from an error of order until the next card with a label or a key."""
        self._in_order_to = math.inf
        self._since_name: list[Card] = []
        """The latest card with a label or a key, and the cards identified by position since."""
        self._cards_to_confirm = 0
        """How many valid cards must still follow a card that may be of another type."""
        self._follows_wrong_shape = False
        """Whether that card had the wrong fields for its type, and not just a wrong value."""

    @abstractmethod
    def next_card(self) -> Found | None:
        """Takes the next card's line from the stream. None ends the job."""

    @abstractmethod
    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        """Return the card and its errors. A list takes at most `due` entries."""

    @abstractmethod
    def may_be_another(self, card: Card) -> bool:
        """Whether the errors of the card just read suggest that it is of another type."""

    def explained(self, error: Message) -> Message:
        """Add to the error any skipped line that may have caused it."""
        return error

    def read_job(self) -> JobCards:
        while found := self.next_card():
            self._take(found)
            if not (self.order.counts_hold and (found.due is None or found.due.is_exact)):
                self._in_order_to = min(self._in_order_to, found.line.number - 1)
        if not self.order.may_end:
            self.order.pass_to(END, self.stream.last_line())
        assert self._in_order_to == math.inf or self.stream.diagnostics.errors
        return JobCards(self.order.finish(), self.entries, self._in_order_to)

    @property
    def may_be_out_of_step(self) -> bool:
        return self.has_lost_place or self._cards_to_confirm > 0

    def lose_place(self, error: Message | None) -> None:
        """Report an error of order, unless it may follow from one already reported."""
        if error and not self.may_be_out_of_step:
            self.stream.diagnostics.add(self.explained(error))
        self._distrust_unlabelled_cards()
        self.has_lost_place = True
        self._in_order_to = min(self._in_order_to, self.stream.position)

    def mark_unread(self) -> None:
        """Record that lines after the latest card are skipped, so open counts are inexact."""
        if self.order.last_card:
            self.order.last_card.precedes_unread = True
            self.order.make_counts_inexact()

    def _distrust_unlabelled_cards(self) -> None:
        """Distrust recent unlabelled cards, since the error of order may lie among them."""
        if len({card.type.terminal for card in self._since_name}) > 1 or self._cards_to_confirm:
            for card in self._since_name[-2 * _CARDS_TO_CONFIRM :]:
                card.mark_uncertain()
            self.mark_unread()
        self._since_name, self._cards_to_confirm = [], 0

    def _take(self, found: Found) -> None:
        card, errors = self._read(found)
        by_place = not found.is_named and not card.type.repeats
        has_wrong_shape = bool(errors) and by_place and self.may_be_another(card)
        if has_wrong_shape and self._cards_to_confirm and self._follows_wrong_shape:
            self.lose_place(None)
            return
        if has_wrong_shape:
            card.mark_faulty()
            first = min(errors, key=lambda error: error.columns or (0, 0))
            errors = [
                replace(first, text=f"{first.text}. Due here was {found.due or Due(card.type)}")
            ]
        self.entries.append(card)
        if errors:
            self.stream.diagnostics.extend([self.explained(errors[0]), *errors[1:]])
        if not found.is_named:
            self._since_name.append(card)
        for error in self.order.take(card, found.due):
            if not errors:
                self.lose_place(error)
        if found.is_named:
            self.has_lost_place, self._since_name, self._cards_to_confirm = False, [card], 0
            # If a label's own card is missing, the next card is read in its place.
            has_wrong_shape = bool(errors and card.type.sets) and self.may_be_another(card)
        if has_wrong_shape or (errors and by_place and self._is_new_type(card)):
            self._cards_to_confirm, self._follows_wrong_shape = _CARDS_TO_CONFIRM, has_wrong_shape
        elif self._cards_to_confirm:
            self._cards_to_confirm -= 1

    def _is_new_type(self, card: Card) -> bool:
        return any(each.type.terminal != card.type.terminal for each in self._since_name[-2:])

    def _read(self, found: Found) -> tuple[Card, list[Message]]:
        card_type, due = found.type, found.due
        if restate := self.order.grammar.restate:
            card_type = restate(card_type, self.order.latest)
        entries = due.remaining if due and due.set_by else card_type.per_card
        try:
            return self.read_fields(card_type, found.line, entries)
        except InputError as error:
            card = Card(card_type, found.line, {}, [None] * len(card_type.fields))
            card.mark_faulty()
            return card, list(error.messages)
