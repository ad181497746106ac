"""Reads one job of eight-column cards. The grammar allows several cards; a count decides."""

import re
from dataclasses import dataclass, replace

from parser.cards.card import Card, Entry, Group, Verbatim
from parser.cards.declaration import CardType, CountError, Values
from parser.cards.fields import FieldReader
from parser.cards.grammar import END, Grammar
from parser.cards.stream import Line, LineStream
from parser.errors import InputError, Message

_CONTROL_CARD = re.compile(r"\*CONTROL|[\s,]*([01]\.?[\s,]+){1,3}[123]\b", re.IGNORECASE)


def label_of(text: str) -> str | None:
    """The name on a `*` line, in the spelling of the declarations."""
    text = text.strip()
    if text[:1] != "*":
        return None
    return " ".join(text[1:].strip(" \t,").replace("_", " ").upper().split())


@dataclass(slots=True)
class _Count:
    type: CardType
    remaining: int
    set_by: Card | None


@dataclass(frozen=True)
class JobCards:
    tree: Group
    entries: list[Entry]
    faulty: bool
    """Whether some field had an error. Its value is None, and no model can be built."""


def read_cards(stream: LineStream, grammar: Grammar) -> JobCards:
    """Errors in fields are collected on the stream. An error of structure is raised."""
    return _JobReader(stream, grammar).read()


class _JobReader:
    def __init__(self, stream: LineStream, grammar: Grammar) -> None:
        self.stream, self.grammar = stream, grammar
        self.nesting = grammar.start()
        self.fields = FieldReader(stream)
        self.counts = [_Count(grammar.cards[0], 1, None)]  # the innermost is last
        self.latest: dict[str, Values] = {}
        self.entries: list[Entry] = []
        self.previous: CardType | None = None
        self.blank_line: int | None = None
        self.blank_title: int | None = None
        self.faulty = False

    def read(self) -> JobCards:
        while True:
            position, entries = self.stream.position, len(self.entries)
            line = self._next_line()
            chosen = self._choose(line) if line else None
            if line is None or chosen is None:
                self._require_end(line)
                # Comments after the last card head the next job.
                self.stream.position = position
                del self.entries[entries:]
                return JobCards(self.nesting.finish(), self.entries, self.faulty)
            self._take(line, *chosen)

    def _next_line(self) -> Line | None:
        while line := self.stream.peek_untagged():
            if line.text.startswith("!"):
                self.entries.append(Verbatim(line, line.text))
            elif line.text:
                return line
            else:
                self.blank_line = line.number
            self.stream.advance()
        return None

    def _choose(self, line: Line) -> tuple[CardType, bool] | None:
        """Which card this line is or announces, and whether it is a label. None ends the job."""
        due = self.counts[-1].type if self.counts else None
        choices = self.nesting.choices()
        if due and due.fields and "*" not in line.text and due.terminal in choices:
            return due, False
        label = label_of(line.text)
        if due and label == due.label:
            return self._in_place(due, line), True
        if label is not None and label in self.grammar.labels:
            for card in self.grammar.cards:
                if card.label == label and card.optional and card.terminal in choices:
                    return card, True
        elif due and due.form == "line":
            return self._in_place(due, line), False
        if label is None:
            if due and due.fields:
                return self._in_place(due, line), False
            previous = self.previous
            if previous and previous.repeats and previous.terminal in choices:
                return None if self._starts_job(previous, line) else (previous, False)
        if due:
            known = label is None or label in self.grammar.labels
            found = f"found *{label}" if known else f"*{label} is no label of this kind of deck"
            found = f"expected {self._due()}" + (f"; {found}" if label else "")
            raise self._failure(line.message(found))
        return None

    def _starts_job(self, repeated: CardType, line: Line) -> bool:
        """Whether the line is no more of the same, but the bare title of a DAMAGE job."""
        after = (self.stream.peek_untagged(ahead) for ahead in range(1, 10))
        following = next((each.text for each in after if each and each.text[:1] not in "!"), "")
        if not _CONTROL_CARD.match(following):
            return False
        return FieldReader(self.stream).read(repeated, line)[0].faulty

    def _in_place(self, card: CardType, line: Line) -> CardType:
        if card.terminal not in self.nesting.choices():
            raise self._failure(line.message(f"{self._due()} is missing or out of its place"))
        return card

    def _take(self, line: Line, card_type: CardType, labelled: bool) -> None:
        self.stream.advance()
        count = self.counts[-1] if self.counts and self.counts[-1].type is card_type else None
        if not card_type.fields:
            card = Card(card_type, line, {}, [])
        else:
            if labelled:
                self.entries.append(Verbatim(line, f"*{card_type.label}"))
                line = self._line_after_label(card_type)
            card = self._read_fields(card_type, line, count, labelled)
        self.entries.append(card)
        self.nesting.feed(card)
        self.latest[card_type.terminal] = card.values
        self.previous = card_type
        if count:
            self._meet(count, card)
        if card_type.sets:
            self._set_counts(card)

    def _line_after_label(self, card_type: CardType) -> Line:
        is_text = card_type.form == "line"
        line = self.stream.peek_untagged() if is_text else self._next_line()
        if line is None or (not is_text and "*" in line.text and label_of(line.text) is not None):
            expected = f"expected a {card_type.label} card after its label"
            if line is None:
                raise self._failure(self.stream.at_end(f"the deck ends; {expected}"))
            raise self._failure(line.message(f"{expected}; a card of defaults is a lone comma"))
        if not line.text:
            self.blank_title = line.number
        self.stream.advance()
        return line

    def _read_fields(
        self, card_type: CardType, line: Line, count: _Count | None, labelled: bool
    ) -> Card:
        due = count.remaining if count else card_type.per_card
        card, faults = self.fields.read(card_type, line, due)
        if not faults:
            return card
        self.faulty = True
        if self.fields.misfit and count and not labelled:
            # It may be another card altogether, and then all that follows would be misread.
            first = min(faults, key=lambda fault: fault.columns or (0, 0))
            raise self._failure(replace(first, text=f"{first.text}. Due here was {self._due()}"))
        self.stream.diagnostics.extend([self._mention_blank(faults[0]), *faults[1:]])
        return card

    def _meet(self, count: _Count, card: Card) -> None:
        covers = card.type.covers
        met = len(card.punched) if card.type.form == "list" else card[covers] if covers else 1
        if met is None:
            raise self._failure()
        if met > count.remaining:
            problem = f"N of {met} runs past the end; expected at most {count.remaining}"
            raise self._failure(card.message(covers, problem))
        count.remaining -= met
        if not count.remaining:
            self.counts.pop()

    def _set_counts(self, card: Card) -> None:
        assert card.type.sets
        if card.faulty:
            # The counts still hold if they rest on none of the faulty fields.
            self.latest[card.type.terminal] = {
                name: value for name, value in card.values.items() if not _is_lost(card, name)
            }
        try:
            counts = card.type.sets(self.latest[card.type.terminal], self.latest)
        except CountError as error:
            raise self._failure(card.message(*error.args)) from None
        except KeyError:
            if not self.faulty:
                raise
            raise self._failure() from None
        for terminal, number in reversed(list(counts.items())):
            if number > 0:
                self.counts.append(_Count(self.grammar.by_terminal[terminal], number, card))

    def _require_end(self, line: Line | None) -> None:
        choices = self.nesting.choices()
        if not self.counts and END in choices:
            return
        labels = [f"*{c.label}" for c in self.grammar.cards if c.optional and c.terminal in choices]
        expected = f"expected {self._due() if self.counts else ' or '.join(labels)}"
        ended = self.stream.at_end(f"the deck ends; {expected}")
        raise self._failure(line.message(expected) if line else ended)

    def _due(self) -> str:
        count = self.counts[-1]
        card = f"{'an' if count.type.label[0] in 'AEIOU' else 'a'} {count.type.label} card"
        if count.set_by is None or not count.set_by.type.fields:
            return card
        origin = f"the {count.set_by.type.label} card on line {count.set_by.line.number}"
        left = f", with {count.remaining} still to cover" if count.remaining > 1 else ""
        return f"{card} (called for by {origin}{left})"

    def _mention_blank(self, error: Message) -> Message:
        note, self.blank_title, self.blank_line = self._blank_note(), None, None
        return replace(error, text=f"{error.text} ({note})") if note else error

    def _blank_note(self) -> str:
        if self.blank_title:
            return f"line {self.blank_title} is blank, and was taken for the text after its label"
        if self.blank_line:
            return f"line {self.blank_line} is blank and was skipped; a card of defaults is a comma"
        return ""

    def _failure(self, *errors: Message) -> InputError:
        return self.stream.diagnostics.failure(*map(self._mention_blank, errors))


def _is_lost(card: Card, name: str) -> bool:
    first, last = card.columns(name)
    is_punched = bool(card.line.text[first - 1 : last].strip())
    return card[name] is None and (is_punched or card.type.by_name[name].default is not None)
