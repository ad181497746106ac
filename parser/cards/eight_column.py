"""The eight-column dialect: a card is known by its place, or by a `*LABEL` line before it."""

import re
from dataclasses import replace

from parser.cards.card import Card, Verbatim
from parser.cards.declaration import CardType
from parser.cards.dialect import Dialect, Found
from parser.cards.eight_column_fields import FieldReader
from parser.cards.grammar import CardOrder, Due
from parser.cards.stream import Line, LineStream
from parser.errors import InputError, Message

_CONTROL_CARD = re.compile(r"\*(CONTROL|UNITS)|[\s,]*([01]\.?[\s,]+){1,3}[123]\b", re.IGNORECASE)


def label_of(text: str) -> str | None:
    """The name on a `*` line, in the spelling of the declarations."""
    text = text.strip()
    if text[:1] != "*":
        return None
    return " ".join(text[1:].strip(" \t,").replace("_", " ").upper().split())


class EightColumnDialect(Dialect):
    def __init__(self, stream: LineStream, order: CardOrder) -> None:
        super().__init__(stream, order)
        self._fields = FieldReader(stream)
        self._previous: CardType | None = None
        self._blank_line: int | None = None
        self._blank_title: int | None = None

    def next_card(self) -> Found | None:
        position, entries = self.stream.position, len(self.entries)
        order = self.order
        due = order.counted() or order.required() or next(iter(order.unmet), None)
        line = self._next_line()
        found = self._choose(line, due) if line else None
        if found is None:
            self._require_end(line, due)
            # Comments after the last card head the next job.
            self.stream.position = position
            del self.entries[entries:]
            self._fields.warn_of_decimal_commas()
            return None
        self.stream.advance()
        self._previous = found.type
        if found.is_named and found.type.fields:
            self.entries.append(Verbatim(found.line, f"*{found.type.label}"))
            return Found(found.type, self._line_after_label(found.type), found.due)
        return found

    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        return self._fields.read(card_type, line, due)

    def may_be_another(self, card: Card) -> bool:
        return self._fields.misfit

    def explained(self, error: Message) -> Message:
        if self._blank_title:
            note = f"{self._blank_title} is blank, and was taken for the text after its label"
        elif self._blank_line:
            note = f"{self._blank_line} is blank and was skipped; a card of defaults is a comma"
        else:
            return error
        self._blank_title = self._blank_line = None
        return replace(error, text=f"{error.text} (line {note})")

    def _next_line(self) -> Line | None:
        while line := self.stream.peek_untagged():
            if line.text.startswith("!"):
                self.entries.append(Verbatim(line, line.text))
            elif line.text:
                return line
            else:
                self._blank_line = line.number
            self.stream.advance()
        return None

    def _choose(self, line: Line, due: Due | None) -> Found | None:
        """Which card this line is or announces."""
        label = label_of(line.text) if "*" in line.text else None
        labels = self.order.grammar.labels
        if due and due.type.fields and label is None:
            return self._in_place(due, line, is_named=False)
        if due and label == due.type.label:
            return self._in_place(due, line, is_named=True)
        if label in labels:
            for card in self.order.allowed():
                if card.label == label and card.optional:
                    return Found(card, line)
        elif due and due.type.form == "line":
            return self._in_place(due, line, is_named=False)
        previous = self._previous
        if label is None and previous and previous.repeats:
            if previous.terminal in self.order.choices and not self._starts_job(previous, line):
                return Found(previous, line, is_named=False)
        elif due:
            unknown = f"*{label} is no label of this kind of deck"
            found = f"; found *{label}" if label in labels else f"; {unknown}" if label else ""
            raise InputError(line.message(f"expected {due}{found}"))
        return None

    def _starts_job(self, repeated: CardType, line: Line) -> bool:
        """Whether the line is no more of the same, but the bare title of a DAMAGE job."""
        after = (self.stream.peek_untagged(ahead) for ahead in range(1, 10))
        following = next((each.text for each in after if each and each.text[:1] not in "!"), "")
        if not _CONTROL_CARD.match(following):
            return False
        return bool(FieldReader(self.stream).read(repeated, line)[1])

    def _in_place(self, due: Due, line: Line, is_named: bool) -> Found:
        if due.type.terminal not in self.order.choices:
            raise InputError(line.message(f"{due} is missing or out of its place"))
        return Found(due.type, line, due, is_named)

    def _line_after_label(self, card_type: CardType) -> Line:
        is_text = card_type.form == "line"
        line = self.stream.peek_untagged() if is_text else self._next_line()
        if line is None or (not is_text and label_of(line.text) is not None):
            expected = f"expected a {card_type.label} card after its label"
            if line is None:
                raise InputError(self.stream.at_end(f"the deck ends; {expected}"))
            raise InputError(line.message(f"{expected}; a card of defaults is a lone comma"))
        if not line.text:
            self._blank_title = line.number
        self.stream.advance()
        return line

    def _require_end(self, line: Line | None, due: Due | None) -> None:
        if self.order.may_end:
            return
        labels = [f"*{card.label}" for card in self.order.allowed() if card.optional]
        expected = f"expected {due or ' or '.join(labels)}"
        ended = self.stream.at_end(f"the deck ends; {expected}")
        raise InputError(line.message(expected) if line else ended)
