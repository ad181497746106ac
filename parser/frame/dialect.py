"""Reads cards in DRAIN-2DX's dialect.

`*NAME` opens a block, and a key or a count identifies each card in it. Columns are fixed, and
blanks within a number are ignored.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from parser.cards.card import Card, Verbatim
from parser.cards.declaration import REQUIRED, CardType, Field
from parser.cards.fields import field_texts, outside_fields, read_values
from parser.cards.grammar import Grammar
from parser.cards.order import Due
from parser.cards.reader import Dialect, Found, at_next_job, is_prose, precedes_control_card
from parser.cards.stream import Line, LineStream
from parser.errors import Columns, InputError, Message
from parser.numbers import is_number, parse_real
from parser.text import CARD_COLUMNS

_NAME = re.compile(r"\*[^\s!]*")
_KEY = re.compile(r"[A-Za-z]*")
_OUTPUT_BLOCKS = ("*SECTION",)
_OUTPUT_REQUEST = re.compile(r"[A-Za-z]{1,3} {4,6}[ \d]*\d")
"""A line of *RESULTS: a key, then from column 8 only switches and labels."""
_KEYED_BLOCKS = [
    "*NODECOORDS",
    "*RESTRAINTS",
    "*SLAVING",
    "*MASSES",
    "*NODALOAD",
    "*ELEMLOAD",
    "*RESULTS",
    "*PARAMETERS",
    "*GRAV",
    "*STAT",
]
"""DRAIN-2DX's blocks in which a letter in column 1 is always a key."""
_FIRST, _LAST, _BLANK = "*STARTXX", "*STOP", "BLANK"


class DrainDialect(Dialect):
    def __init__(self, stream: LineStream, grammar: Grammar) -> None:
        super().__init__(stream, grammar)
        self._separators = {card.key: card for card in grammar.cards if card.is_separator}
        self._block = ""
        self._in_output_block = False
        self._unknown: set[tuple[str, str]] = set()
        """Each unsupported (block, key) pair is kept here, so that it is reported only once."""

    def next_card(self) -> Found | None:
        if self._block == _LAST:
            self._pass_spare_blocks()
            return None
        while line := self.stream.peek_untagged():
            start = line.text.lstrip()[:1]
            if self._block and self._at_job_label(line):
                self.lose_place(line.message(f"a job starts here; expected {self._expected()}"))
                return None
            self.stream.advance()
            if self._is_only_output(line):
                start = "!"
            if start not in ("", "!"):
                if found := self._separator(line) if start == "*" else self._data_card(line):
                    return found
            elif not start and _BLANK in self.order.choices:
                return Found(self.order.grammar.by_terminal[_BLANK], line)
            else:
                self.entries.append(Verbatim(line, line.text))
        self.lose_place(self.stream.at_end(f"the deck ends; expected {self._expected()}"))
        return None

    def read_fields(self, card_type: CardType, line: Line, due: int) -> tuple[Card, list[Message]]:
        if "\t" in line.text and not card_type.is_separator:
            _refuse_tab_among_fields(card_type, line)
        card, fields = Card(card_type, line, {}, []), card_type.fields
        texts = field_texts(line.text.replace("\t", " "), fields)
        pairs = zip(fields, texts, strict=True)
        closed_up = [text if each.kind == "text" else text.replace(" ", "") for each, text in pairs]
        errors = read_values(card, fields, closed_up)
        if not card_type.is_separator:
            errors += _stray_text(card, self.stream)
        if not errors:
            self.stream.diagnostics.extend(_shift_warnings(card, texts))
        if len(errors) > 1 or (errors and not card.faulty_fields):
            card.mark_faulty()
        # One shift makes every later field wrong, so only the first two errors are kept.
        return card, sorted(errors, key=lambda error: error.columns or ())[:2]

    def may_be_another(self, card: Card) -> bool:
        pairs = zip(card.type.fields, card.punched, strict=True)
        lacking = sum(each.default is REQUIRED and value is None for each, value in pairs)
        return lacking > 1 or bool(card.type.sets) or len(card.faulty_fields) > 1

    def _keyed_cards(self) -> dict[str, CardType]:
        """Return the card types of the current block, by key."""
        cards, name = self.order.grammar.cards, self._block[1:]
        return {each.key: each for each in cards if each.label == f"{name} {each.key}"}

    def _is_only_output(self, line: Line) -> bool:
        """Whether the line only requests unsupported output, so that it can be skipped."""
        if name := _match(_NAME, line.text.lstrip()):
            self._in_output_block = name in _OUTPUT_BLOCKS
            what = f"the block {name}" if self._in_output_block else ""
        elif self._block == "*RESULTS" and _OUTPUT_REQUEST.fullmatch(line.text):
            key = _match(_KEY, line.text)
            what = "" if key in self._keyed_cards() else f"the line {key} of *RESULTS"
        else:
            what = ""
        if what:
            self.stream.note_once(line, f"{what} asks only for output, which is not made")
        return bool(what) or self._in_output_block

    def _unknown_key(self, key: str) -> str:
        return f"a line that starts with {key} is not supported here in {self._block}"

    def _unknown_block(self, line: Line) -> Message:
        name, known = _match(_NAME, line.text), ", ".join(self._separators)
        problem = f"the block {name[:20]} is not supported; expected one of {known}"
        return line.message(problem, (1, len(name)))

    def _due(self) -> Due | None:
        """Return the expected card if it is one that is identified by position alone."""
        if counted := self.order.counted():
            return counted
        only = self.order.required() if len(self.order.allowed_terminals()) == 1 else None
        return only if only and not only.type.key else None

    def _data_card(self, line: Line) -> Found | None:
        key = _match(_KEY, line.text)
        is_keyed = bool(key) and self._block in _KEYED_BLOCKS
        if (self.has_lost_place and not is_keyed) or not self.order.counts_hold:
            self.mark_unread()
            return None
        if due := self._due():
            return Found(due.type, line, due, is_named=False)
        for terminal in self.order.allowed_terminals():
            card = self.order.grammar.by_terminal[terminal]
            if card.key == key and not card.counted and terminal != _BLANK:
                return Found(card, line, is_named=bool(key))
        if not key:
            self.lose_place(self._fault(line, f"{self._block} takes no such line here", None))
            self._block = "*"  # The line may belong to a block that lacks its *NAME line.
        elif (
            is_keyed and key not in self._keyed_cards() and (self._block, key) not in self._unknown
        ):
            self._unknown.add((self._block, key))
            self.stream.diagnostics.add(self._fault(line, self._unknown_key(key), (1, len(key))))
            self.lose_place(None)
        else:
            self.lose_place(self._fault(line, self._unknown_key(key), (1, len(key))))
        self.mark_unread()
        return None

    def _separator(self, line: Line) -> Found | None:
        """Read a `*NAME` line. After an error, reading resumes at any known block."""
        diagnostics, name = self.stream.diagnostics, _match(_NAME, line.text.lstrip())
        if not line.text.startswith("*"):
            problem = "the * of a block is out of place; expected it in column 1"
            diagnostics.add(line.message(problem))
            line = replace(line, text=line.text.lstrip())
        elif name not in self._separators:
            diagnostics.add(self._unknown_block(line))
        if name not in self._separators:
            misspelt = get_close_matches(name, self._separators, 1, 0.8)
            name = misspelt[0] if misspelt else "*"
        card = self._separators.get(name)
        if card is None or (name == _FIRST) == bool(self._block):
            self._block = "*"
            self.lose_place(None)
            self.mark_unread()
            return None
        if self.order.unmet or card.terminal not in self.order.choices:
            too_soon = self._fault(line, f"{name} comes too soon", (1, len(name)))
            self.lose_place(too_soon if self.order.counts_hold else None)
            self.order.pass_to(card.terminal, line)
        self.order.counts_hold = True
        self._block = name
        return Found(card, line)

    def _pass_spare_blocks(self) -> None:
        """DRAIN-2DX reads nothing after *STOP, and its users keep spare blocks there."""
        ahead = 0
        while (line := self.stream.peek(ahead)) and line.text.strip()[:1] in ("", "!"):
            ahead += 1
        if not line or self._starts_job(line, ahead):
            return
        self.stream.note_once(line, f"blocks after {_LAST} are not read")
        while (line := self.stream.peek()) and not self._at_job_label(line):
            self.entries.append(Verbatim(line, line.text.rstrip()))
            self.stream.advance()

    def _at_job_label(self, line: Line) -> bool:
        return line.text.lstrip().startswith("*") and at_next_job(self.stream)

    def _starts_job(self, line: Line, ahead: int) -> bool:
        if _match(_NAME, line.text) in self._separators.keys() - {_FIRST}:
            return False
        stream = self.stream
        return is_prose(line) or at_next_job(stream, ahead) or precedes_control_card(stream, ahead)

    def _expected(self) -> str:
        if due := self._due():
            return str(due)
        allowed = [card for card in self.order.allowed() if not card.counted]
        cards = [str(Due(card)) for card in allowed if card.fields and not card.is_separator]
        if self._separators[_LAST] in allowed:
            cards.append("another block, or *STOP")
        return " or ".join(cards)

    def _fault(self, line: Line, problem: str, columns: Columns | None) -> Message:
        return line.message(f"{problem}; expected {self._expected()}", columns)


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


def _shift_warnings(card: Card, texts: Sequence[str]) -> Iterator[Message]:
    for field, text, value in zip(card.type.fields, texts, card.punched, strict=True):
        if not text or field.kind == "text":
            continue
        if _is_two_numbers(text, value):
            doubt = f"{field.spoken_name} '{text}' is read as {value:.12g}: is the card shifted?"
            yield card.message(field.name, doubt, "warning")
        elif doubt := _runs_over(card, field):
            yield card.message(field.name, doubt, "warning")


def _is_two_numbers(text: str, value: Any) -> bool:
    """Whether ignoring the blanks within the text changes its value."""
    head = text.split()[0]
    return head != text and is_number(head) and bool(parse_real(head) != value)


def _runs_over(card: Card, field: Field) -> str:
    """Describe a number that straddles this field and the next, or return ""."""
    first, last = field.columns
    line = card.line.text
    following = next((f for f in card.type.fields if f.columns[0] == last + 1), None)
    has_gap = " " in line.ljust(last + 1)[last - 1 : last + 1]
    if not following or following.kind == "text" or has_gap:
        return ""
    head, tail = line[first - 1 : last].split()[-1], line[last : following.columns[1]].split()[0]
    is_too_long = field.kind == following.kind == "real" and tail.removesuffix(".").isdigit()
    is_cut = (len(head) < field.width or is_too_long) and len(tail) < following.width
    is_cut = is_cut and is_number(head + tail)
    # A zero before a point or after a fraction reads the same in either field.
    is_idle_zero = head == "0" and "." in line[first - 1 : last] and tail.startswith(".")
    if not is_cut or is_idle_zero or (not tail.strip("0") and "." in head):
        return ""
    return f"'{head}{tail}' lies across the end of a field, and is read as {head} and {tail}"


def _stray_text(card: Card, stream: LineStream) -> list[Message]:
    """Check text outside the fields. Words are a remark, but a number is an error."""
    rest = outside_fields(
        card, [*(field.columns for field in card.type.fields), *card.type.ignored]
    )
    stray = re.search(r"\S+", rest)
    if not stray:
        return []
    columns = (stray.start() + 1, stray.end())
    fields = card.type.fields
    is_after = stray.start() >= max((field.columns[1] for field in fields), default=0)
    ends_title = is_after and bool(fields) and fields[-1].name == "title"
    touches = card.line.text[stray.start() - 1 : stray.start()].strip()
    if ends_title or (is_after and not touches and not re.match(r"[-+.,]?\d", stray[0])):
        stream.note_once(card.line, "text after a card's last field is ignored", columns)
        return []
    if stray.start() >= CARD_COLUMNS:
        stream.diagnostics.add(_past_the_card(card, stray[0], columns))
        return []
    problem = f"'{stray[0]}' is outside the fields that are supported; expected blanks"
    return [card.line.message(f"{card.type.label} card: {problem}", columns)]


def _past_the_card(card: Card, lost: str, columns: Columns) -> Message:
    text = f"'{lost}' is past column {CARD_COLUMNS} and is not read, as in FORTRAN"
    line = card.line.text
    last = next((each for each in card.type.fields if each.columns[1] == CARD_COLUMNS), None)
    if last and " " not in line[CARD_COLUMNS - 1 : CARD_COLUMNS + 1]:
        kept = line[last.columns[0] - 1 : CARD_COLUMNS].strip()
        text += f": {last.spoken_name} is read as {kept}"
    return card.line.message(f"{card.type.label} card: {text}", columns, "warning")
