"""Reads the cards of one job. The grammar allows several; a name, a count or a key decides."""

import re
from dataclasses import replace
from typing import cast

from parser.cards.card import Card, Entry, Verbatim
from parser.cards.declaration import REQUIRED
from parser.cards.grammar import Grammar
from parser.cards.reader import JobCards
from parser.cards.stream import Line, LineStream
from parser.drain.declaration import DrainCard
from parser.drain.fields import read_card
from parser.errors import Columns, InputError

_NAME = re.compile(r"\*[^\s!]*")
_KEY = re.compile(r"[A-Za-z]*")
_FIRST, _LAST, _BLANK = "STARTXX", "STOP", "BLANK"


def read_drain_cards(stream: LineStream, grammar: Grammar) -> JobCards:
    """Errors in fields are collected on the stream. An error of structure is raised."""
    return _Reader(stream, grammar).read()


class _Reader:
    def __init__(self, stream: LineStream, grammar: Grammar) -> None:
        self.stream, self.nesting = stream, grammar.start()
        self.types = cast(dict[str, DrainCard], grammar.by_terminal)
        self.separators = {card.key: card for card in self.types.values() if card.is_separator}
        self.entries: list[Entry] = []
        self.due: list[tuple[DrainCard, Card]] = []  # with who calls for each; the next is last
        self.block = ""
        self.faulty = False

    def read(self) -> JobCards:
        while self.block != f"*{_LAST}":
            line = self.stream.peek_untagged()
            if line is None:
                ended = self.stream.at_end(f"the deck ends; expected {self._expected()}")
                raise self.stream.diagnostics.failure(ended)
            self.stream.advance()
            if line.text and not line.text.lstrip().startswith("!"):
                self._take(self._choose(line), line)
            elif not line.text and _BLANK in self.nesting.choices():
                self._take(self.types[_BLANK], line)
            else:
                self.entries.append(Verbatim(line, line.text))
        self._pass_spare_blocks()
        return JobCards(self.nesting.finish(), self.entries, self.faulty)

    def _allowed(self) -> list[DrainCard]:
        if self.due:
            return [self.due[-1][0]]
        choices = self.nesting.choices()
        return [c for name, c in self.types.items() if name in choices and not c.counted]

    def _choose(self, line: Line) -> DrainCard:
        if line.text.lstrip().startswith("*"):
            return self._separator(line)
        key = _match(_KEY, line.text)
        if self.due:
            return self.due[-1][0]
        for terminal in self.nesting.choices():
            card = self.types.get(terminal)
            if card and card.key == key and not card.counted and terminal != _BLANK:
                return card
        problem = f"{self.block} takes no such line here"
        if key:
            problem = f"a line that starts with {key} is not supported here in {self.block}"
        raise self._failure(line, problem, (1, len(key)) if key else None)

    def _separator(self, line: Line) -> DrainCard:
        if not line.text.startswith("*"):
            problem = "the * of a block is out of place; expected it in column 1"
            raise self.stream.diagnostics.failure(line.message(problem))
        name = _match(_NAME, line.text)
        if name not in self.separators:
            known = ", ".join(self.separators)
            problem = f"the block {name[:20]} is not supported; expected one of {known}"
            raise self.stream.diagnostics.failure(line.message(problem, (1, len(name))))
        if self.separators[name] not in self._allowed():
            raise self._failure(line, f"{name} comes too soon", (1, len(name)))
        return self.separators[name]

    def _take(self, card_type: DrainCard, line: Line) -> None:
        caller = self.due.pop()[1] if self.due else None
        errors = self.stream.diagnostics.errors
        before = len(errors)
        card = read_card(card_type, line, self.stream)
        if card.faulty and caller and (card_type.sets or _misfits(card)):
            # What follows hangs on this card, or on its being the one that was due.
            called = f" (due here, by the {caller.type.label} card on line {caller.line.number})"
            errors[before] = replace(errors[before], text=errors[before].text + called)
            raise self.stream.diagnostics.failure()
        if card.faulty and card_type.sets:
            raise self.stream.diagnostics.failure()
        self.faulty |= card.faulty
        self.entries.append(card)
        self.nesting.feed(card)
        if card_type.is_separator:
            self.block = card_type.key
        if card_type.sets:
            for terminal, count in reversed(list(card_type.sets(card.values, {}).items())):
                self.due += [(self.types[terminal], card)] * min(count, len(self.stream.images))

    def _pass_spare_blocks(self) -> None:
        """DRAIN-2DX reads nothing after *STOP, and its users keep spare blocks there."""
        ahead = 0
        while (line := self.stream.peek(ahead)) and line.text.strip()[:1] in ("", "!"):
            ahead += 1
        if not line or _match(_NAME, line.text) not in self.separators.keys() - {f"*{_FIRST}"}:
            return
        self.stream.note_once(line, f"blocks after *{_LAST} are not read")
        while (line := self.stream.peek()) and _match(_NAME, line.text) != f"*{_FIRST}":
            self.entries.append(Verbatim(line, line.text.rstrip()))
            self.stream.advance()

    def _expected(self) -> str:
        if self.due:
            card, caller = self.due[-1]
            called = f"called for by the {caller.type.label} card on line {caller.line.number}"
            return f"a card {card.label} ({called})"
        allowed = self._allowed()
        cards = [f"a card {c.label}" for c in allowed if c.fields and not c.is_separator]
        return " or ".join(cards + ["another block, or *STOP"] * (self.types[_LAST] in allowed))

    def _failure(self, line: Line, problem: str, columns: Columns | None) -> InputError:
        message = line.message(f"{problem}; expected {self._expected()}", columns)
        return self.stream.diagnostics.failure(message)


def _match(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.match(text)
    return match[0].upper() if match else ""


def _misfits(card: Card) -> bool:
    """Whether it has several faults, as another kind of card would."""
    required = [f.default is REQUIRED for f in card.type.fields]
    return sum(r and value is None for r, value in zip(required, card.punched, strict=True)) > 1
