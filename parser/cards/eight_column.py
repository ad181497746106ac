"""The eight-column dialect: a card is known by its place, or by a `*LABEL` line before it."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from itertools import count, takewhile

from parser.cards.card import Card, Verbatim
from parser.cards.declaration import CardType
from parser.cards.eight_column_fields import FieldReader
from parser.cards.grammar import Grammar
from parser.cards.order import Due
from parser.cards.reader import (
    Dialect,
    Found,
    at_next_job,
    is_prose,
    label_of,
    precedes_control_card,
)
from parser.cards.stream import Line, LineStream
from parser.errors import Message


class EightColumnDialect(Dialect):
    def __init__(self, stream: LineStream, grammar: Grammar) -> None:
        super().__init__(stream, grammar)
        self._fields = FieldReader(stream)
        self._blank_line: int | None = None
        self._blank_title: int | None = None
        # A misplaced card is missing in one place and stray in another, but gets only one error.
        self._missing: set[str] = set()
        self._stray: set[str] = set()

    def next_card(self) -> Found | None:
        while True:
            position, entries = self.stream.position, len(self.entries)
            line = self._next_line()
            label = label_of(line.text) if line and "*" in line.text else None
            due = self._due(line, label)
            found = self._choose(line, label, due) if line else None
            if not found and (line is None or self._ends_job(line, label)):
                self._require_end(line, due)
                # Comments after the last card belong to the next job.
                self.stream.position = position
                del self.entries[entries:]
                self._fields.warn_of_decimal_commas()
                return None
            assert line
            found = found or self._recover(line, label, due)
            if found and (card := self._after_label(found)):
                return card

    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        return self._fields.read(card_type, line, due)

    def may_be_another(self, card: Card) -> bool:
        return self._fields.has_wrong_shape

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

    def _due(self, line: Line | None, label: str | None) -> Due | None:
        """Return the next required card, after closing the counts of omitted optional cards."""
        due = self.order.due()
        while due and due.is_optional and self._is_left_out(due, line, label):
            self.order.close(due)
            due = self.order.due()
        return due

    def _is_left_out(self, due: Due, line: Line | None, label: str | None) -> bool:
        if line is None or label is not None:
            comes_first = any(c.optional and c.label == label for c in self.order.allowed())
            return label != due.type.label and not comes_first and self._is_past(due, label)
        if following := self.order.required():
            after = self._line_after()
            return (
                bool(line.text.strip(", "))
                and self._reads_as(following.type, line)
                and not (after and self._is_card_or_label(following.type, after))
            )
        return self._is_title(due.type, line) or is_prose(line)

    def _is_past(self, due: Due, label: str | None) -> bool:
        """Whether this label, or the end of the deck, can only come after the card that is due."""
        grammar = self.order.grammar
        if label is None or at_next_job(self.stream):
            return True
        if label not in grammar.labels:
            return precedes_control_card(self.stream)
        terminal = self._type_of(label).terminal
        is_later = grammar.ranks[terminal] > grammar.ranks[due.type.terminal]
        return is_later and terminal in self.order.choices

    def _choose(self, line: Line, label: str | None, due: Due | None) -> Found | None:
        """Identify the card that this line is or labels, if that card is allowed here."""
        order = self.order
        in_place = due if due and due.type.terminal in order.choices else None
        if in_place and label == in_place.type.label:
            return Found(in_place.type, line, in_place)
        if label in order.grammar.labels:
            optional = (card for card in order.allowed() if card.label == label and card.optional)
            return next((Found(card, line) for card in optional), None)
        if self.has_lost_place or (due and not order.is_certain(due)):
            return None
        if in_place and in_place.type.form == "line":
            is_misspelt = label and self._closest_label(label) == in_place.type.label
            if is_misspelt and not precedes_control_card(self.stream):
                return None
            return Found(in_place.type, line, in_place, is_named=False)
        if in_place and in_place.type.fields and label is None:
            is_title = is_prose(line) and self._is_title(in_place.type, line)
            if is_title or self._is_surplus(in_place):
                return None
            return Found(in_place.type, line, in_place, is_named=False)
        last = order.last_card.type if order.last_card else None
        if label is None and last and last.repeats and last.terminal in order.choices:
            return None if self._is_title(last, line) else Found(last, line, is_named=False)
        return None

    def _after_label(self, found: Found) -> Found | None:
        """Consume the card and return it with its data line, or None if a label has no card."""
        self.stream.advance()
        card_type = found.type
        if not (found.is_named and card_type.fields):
            return found
        self.entries.append(Verbatim(found.line, f"*{card_type.label}"))
        is_text = card_type.form == "line"
        line = self.stream.peek_untagged() if is_text else self._next_line()
        if line and (is_text or label_of(line.text) is None):
            if not line.text:
                self._blank_title = line.number
            self.stream.advance()
            if card_type.form != "list" or found.due or card_type.optional:
                return Found(card_type, line, found.due)
            self.lose_place(None)  # No count says how many entries the list has.
        elif line:
            problem = "a card of defaults is a lone comma"
            self.lose_place(line.message(f"expected {Due(card_type)} after its label; {problem}"))
        else:
            problem = f"the deck ends; expected {Due(card_type)} after its label"
            self.lose_place(self.stream.at_end(problem))
        self.order.pass_over(found.due or Due(card_type), found.line)
        self.order.distrust_counts(found.line)
        return None

    def _ends_job(self, line: Line, label: str | None) -> bool:
        """Whether a line that does not fit this job starts the next one."""
        if at_next_job(self.stream):
            return True
        if not self.order.may_end:
            return False
        if label is None:
            is_in_step = self.order.counts_hold and not self.may_be_out_of_step
            return is_prose(line) or (is_in_step and precedes_control_card(self.stream))
        return not self._closest_label(label) and precedes_control_card(self.stream)

    def _require_end(self, line: Line | None, due: Due | None) -> None:
        if self.order.may_end:
            return
        last = line or self.stream.last_line()
        expected = self._expected(due)
        missing: list[str] = []
        while due and not self.order.may_end:
            self._pass_over(due, last, missing)
            due = self._due(None, None)
        if missing or (due is None and not self.order.may_end and self.order.counts_hold):
            expected = ", then ".join(missing) or expected
            ends = "" if line else "the deck ends; "
            self.lose_place(last.message(f"{ends}expected {expected}"))

    def _recover(self, line: Line, label: str | None, due: Due | None) -> Found | None:
        """Report a line that is not allowed here. Return its card if reading can resume with it."""
        meant = self._closest_label(label) if label is not None else None
        if label is not None and label != meant:
            unknown = f"*{label} is no label of this kind of deck"
            problem = f"expected {self._expected(due)}; {unknown}"
            self.stream.diagnostics.add(self.explained(line.message(problem)))
            if meant and (found := self._choose(line, meant, self._due(line, meant))):
                return found
            self.lose_place(None)
        if meant:
            return self._resume_at_label(self._type_of(meant), line)
        problem = f"expected {self._expected(due)}"
        is_certain = self.order.is_certain(due) if due else self.order.counts_hold
        if due and due.type.terminal not in self.order.choices:
            problem = f"{due} is missing or out of its place"
        elif due and label is None and self._is_surplus(due):
            problem = f"this card is one too many; {problem}, which the next line announces"
        self.lose_place(line.message(problem) if is_certain else None)
        self._skip_to_label()
        return None

    def _resume_at_label(self, target: CardType, line: Line) -> Found | None:
        """Handle an unexpected label: either earlier cards are missing, or it is misplaced."""
        order, label = self.order, target.label
        due = first = self._due(line, label)
        is_early = due is not None and self._is_early(target, due)
        missing: list[str] = []
        found = self._choose(line, label, due)
        while due and not found and not is_early and self._comes_after(target, due):
            self._pass_over(due, line, missing)
            due = self._due(line, label)
            found = self._choose(line, label, due)
        is_excused = label in self._missing or not (order.counts_hold or target.optional)
        if missing or not (found or is_excused or due is not first):
            expected = ", then ".join(missing) or self._expected(due)
            self.lose_place(line.message(f"expected {expected}; found *{label}"))
        if found:
            return found
        is_surplus = target.terminal in order.choices and not order.open_count(target)
        if is_surplus and not (is_early and self._comes_after(target, due)):
            order.distrust_counts(line)
            return Found(target, line)
        self._stray.add(label)
        self.lose_place(None)
        self._skip_to_label()
        return None

    def _pass_over(self, due: Due, line: Line, missing: list[str]) -> None:
        """List the card as missing, unless another error explains its absence."""
        label = due.type.label
        may_be_met = not due.is_exact or (bool(missing) and not self.order.is_certain(due))
        if not (label in self._stray or may_be_met or due.is_optional):
            missing.append(str(due))
        self._stray.discard(label)
        self._missing.add(label)
        self.order.pass_over(due, line)

    def _is_early(self, target: CardType, due: Due) -> bool:
        """Whether the expected card follows this one, so that it is not missing."""
        own = self.order.open_count(target)
        recurs = own is not None and own.last_line is not None
        return due.is_exact and not recurs and self._next_label() == due.type.label

    def _comes_after(self, target: CardType, due: Due | None) -> bool:
        order, required = self.order, self.order.required()
        if due is None:
            return False
        if order.open_count(target) or (required and required.type is target):
            return True
        ranks = order.grammar.ranks
        is_later = ranks[target.terminal] > ranks[due.type.terminal]
        return is_later and target.terminal not in order.choices

    def _skip_to_label(self) -> None:
        self.mark_unread()
        self.stream.advance()
        while (line := self._next_line()) and label_of(line.text) is None:
            if at_next_job(self.stream):
                break
            self.stream.advance()

    def _expected(self, due: Due | None) -> str:
        if due and not due.is_optional:
            return str(due)
        labels = [f"*{card.label}" for card in self.order.allowed() if card.optional]
        if due:
            labels.append(f"*{due.type.label}")
        if required := self.order.required():
            labels.append(f"*{required.type.label}")
        if self.order.may_end:
            labels.append("a new title, or the end of the deck, for the job is complete")
        return " or ".join(labels)

    def _closest_label(self, label: str) -> str | None:
        """Return the known label that is closest to this one, which may be misspelt."""
        close = get_close_matches(label, self.order.grammar.labels, n=1, cutoff=0.75)
        return close[0] if close else None

    def _type_of(self, label: str) -> CardType:
        """Two cards may share a label, as a frame's STORY and a building's do."""
        order = self.order
        return max(
            (card for card in order.grammar.cards if card.label == label),
            key=lambda card: (
                bool(order.open_count(card)),
                card.terminal in order.choices,
                card.terminal in order.latest,
            ),
        )

    def _lines_after(self) -> Iterator[Line]:
        lines = takewhile(bool, map(self.stream.peek_untagged, count(1)))
        return (line for line in lines if line and line.text[:1] not in "!")

    def _line_after(self) -> Line | None:
        return next(self._lines_after(), None)

    def _next_label(self) -> str | None:
        return next(filter(None, (label_of(line.text) for line in self._lines_after())), None)

    def _reads_as(self, card_type: CardType, line: Line) -> bool:
        return not self._fields.has_errors(card_type, line)

    def _is_card_or_label(self, card_type: CardType, line: Line) -> bool:
        return label_of(line.text) == card_type.label or self._reads_as(card_type, line)

    def _is_surplus(self, due: Due) -> bool:
        """Whether this unlabelled line is extra, since the next line labels the expected card."""
        after = self._line_after() if due.remaining == 1 and not due.last_line else None
        return after is not None and label_of(after.text) == due.type.label

    def _is_title(self, card_type: CardType, line: Line) -> bool:
        """Whether the line is the unlabelled title of a DAMAGE job, not a card of this type."""
        return precedes_control_card(self.stream) and not self._reads_as(card_type, line)
