"""DRAIN-2DX's dialect: `*NAME` opens a block, a key or a count tells its cards apart, columns are
fixed, and blanks in a number are ignored."""

import re

from parser.cards.card import Card, Verbatim
from parser.cards.declaration import REQUIRED, CardType
from parser.cards.dialect import Dialect, Found
from parser.cards.fields import field_texts, read_values
from parser.cards.order import CardOrder, Due
from parser.cards.stream import Line, LineStream
from parser.drain.doubts import note_unverified, shift_warnings, stray_text
from parser.errors import Columns, InputError, Message

_NAME = re.compile(r"\*[^\s!]*")
_KEY = re.compile(r"[A-Za-z]*")
_FIRST, _LAST, _BLANK = "*STARTXX", "*STOP", "BLANK"


class DrainDialect(Dialect):
    def __init__(self, stream: LineStream, order: CardOrder) -> None:
        super().__init__(stream, order)
        self._separators = {card.key: card for card in order.grammar.cards if card.is_separator}
        self._block = ""

    def next_card(self) -> Found | None:
        if self._block == _LAST:
            if self.order.unmet:
                raise InputError(self.entries[-1].line.message(f"expected {self.order.unmet[0]}"))
            self._pass_spare_blocks()
            return None
        while line := self.stream.peek_untagged():
            self.stream.advance()
            start = line.text.lstrip()[:1]
            if start == "*":
                return Found(self._separator(line), line)
            if start not in ("", "!"):
                return self._data_card(line)
            if not start and _BLANK in self.order.choices:
                return Found(self.order.grammar.by_terminal[_BLANK], line)
            self.entries.append(Verbatim(line, line.text))
        raise InputError(self.stream.at_end(f"the deck ends; expected {self._expected()}"))

    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        if "\t" in line.text and not card_type.is_separator:
            _refuse_tab_among_fields(card_type, line)
        card, fields = Card(card_type, line, {}, []), card_type.fields
        texts = field_texts(line.text.replace("\t", " "), fields)
        pairs = zip(fields, texts, strict=True)
        closed_up = [text if each.kind == "text" else text.replace(" ", "") for each, text in pairs]
        errors = read_values(card, fields, closed_up)
        if not card_type.is_separator:
            errors += stray_text(card, self.stream)
        if not errors:
            self.stream.diagnostics.extend(shift_warnings(card, texts))
            note_unverified(card, self.stream)
        # One slip of a column spoils every field after it, and the first says enough.
        return card, sorted(errors, key=lambda error: error.columns or ())[:2]

    def may_be_another(self, card: Card) -> bool:
        pairs = zip(card.type.fields, card.punched, strict=True)
        lacking = sum(each.default is REQUIRED and value is None for each, value in pairs)
        return lacking > 1 or bool(card.type.sets)

    def _due(self) -> Due | None:
        """A card that has no key, and is known by its place alone."""
        if counted := self.order.counted():
            return counted
        only = self.order.required() if len(self.order.allowed_terminals()) == 1 else None
        return only if only and not only.type.key else None

    def _data_card(self, line: Line) -> Found:
        if due := self._due():
            return Found(due.type, line, due, is_named=False)
        key = _match(_KEY, line.text)
        for terminal in self.order.allowed_terminals():
            card = self.order.grammar.by_terminal[terminal]
            if card.key == key and not card.counted and terminal != _BLANK:
                return Found(card, line)
        problem = f"{self._block} takes no such line here"
        if key:
            problem = f"a line that starts with {key} is not supported here in {self._block}"
        raise self._fault(line, problem, (1, len(key)) if key else None)

    def _separator(self, line: Line) -> CardType:
        if not line.text.startswith("*"):
            problem = "the * of a block is out of place; expected it in column 1"
            raise InputError(line.message(problem))
        name = _match(_NAME, line.text)
        if name not in self._separators:
            known = ", ".join(self._separators)
            problem = f"the block {name[:20]} is not supported; expected one of {known}"
            raise InputError(line.message(problem, (1, len(name))))
        if self.order.counted() or self._separators[name].terminal not in self.order.choices:
            raise self._fault(line, f"{name} comes too soon", (1, len(name)))
        self._block = name
        return self._separators[name]

    def _pass_spare_blocks(self) -> None:
        """DRAIN-2DX reads nothing after *STOP, and its users keep spare blocks there."""
        ahead = 0
        while (line := self.stream.peek(ahead)) and line.text.strip()[:1] in ("", "!"):
            ahead += 1
        if not line or _match(_NAME, line.text) not in self._separators.keys() - {_FIRST}:
            return
        self.stream.note_once(line, f"blocks after {_LAST} are not read")
        while (line := self.stream.peek()) and _match(_NAME, line.text) != _FIRST:
            self.entries.append(Verbatim(line, line.text.rstrip()))
            self.stream.advance()

    def _expected(self) -> str:
        if due := self._due():
            return str(due)
        allowed = [card for card in self.order.allowed() if not card.counted]
        cards = [str(Due(card)) for card in allowed if card.fields and not card.is_separator]
        return " or ".join(
            cards + ["another block, or *STOP"] * (self._separators[_LAST] in allowed)
        )

    def _fault(self, line: Line, problem: str, columns: Columns | None) -> InputError:
        return InputError(line.message(f"{problem}; expected {self._expected()}", columns))


def _match(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.match(text)
    return match[0].upper() if match else ""


def _refuse_tab_among_fields(card_type: CardType, line: Line) -> None:
    column = line.text.index("\t") + 1
    for last in card_type.fields[-1:]:
        if column >= (last.columns[0] if last.kind == "text" else last.columns[1] + 1):
            return
    problem = f"{card_type.label} card: a tab hides the columns; expected blanks"
    raise InputError(line.message(problem, (column, column)))
