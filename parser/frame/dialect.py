"""DRAIN-2DX's dialect: `*NAME` opens a block, a key or a count tells its cards apart, columns are
fixed, and blanks in a number are ignored."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from parser.cards.card import Card, Verbatim
from parser.cards.declaration import REQUIRED, CardType, Field
from parser.cards.dialect import Dialect, Found
from parser.cards.fields import field_texts, outside_fields, read_values
from parser.cards.grammar import CardOrder, Due
from parser.cards.stream import Line, LineStream
from parser.errors import MAX_ERRORS, Columns, InputError, Message
from parser.frame.declaration import UNVERIFIED, DrainCard
from parser.numbers import is_number, parse_real
from parser.text import CARD_COLUMNS


def shift_warnings(card: Card, texts: Sequence[str]) -> Iterator[Message]:
    for field, text, value in zip(card.type.fields, texts, card.punched, strict=True):
        if not text or field.kind == "text":
            continue
        if _is_two_numbers(text, value):
            doubt = f"{field.spoken_name} '{text}' is read as {value:.12g}: is the card shifted?"
            yield card.message(field.name, doubt, "warning")
        elif doubt := _runs_over(card, field):
            yield card.message(field.name, doubt, "warning")


def _is_two_numbers(text: str, value: Any) -> bool:
    """Whether the blanks that are ignored change the value."""
    head = text.split()[0]
    return head != text and is_number(head) and bool(parse_real(head) != value)


def _runs_over(card: Card, field: Field) -> str:
    """A number that starts late in one field, or is too long for it, and ends early in the next."""
    first, last = field.columns
    line = card.line.text
    following = next((f for f in card.type.fields if f.columns[0] == last + 1), None)
    if (
        not following
        or following.kind == "text"
        or " " in line.ljust(last + 1)[last - 1 : last + 1]
    ):
        return ""
    head, tail = line[first - 1 : last].split()[-1], line[last : following.columns[1]].split()[0]
    is_too_long = field.kind == following.kind == "real" and tail.removesuffix(".").isdigit()
    is_cut = (len(head) < field.width or is_too_long) and len(tail) < following.width
    is_cut = is_cut and is_number(head + tail)
    # A zero before a decimal point, or after a decimal fraction, can go to either side.
    is_idle_zero = head == "0" and "." in line[first - 1 : last] and tail.startswith(".")
    if not is_cut or is_idle_zero or (not tail.strip("0") and "." in head):
        return ""
    return f"'{head}{tail}' lies across the end of a field, and is read as {head} and {tail}"


def stray_text(card: Card, stream: LineStream) -> list[Message]:
    """Words outside the fields are a remark. A number there was meant to be read."""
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


def note_unverified(card: Card, stream: LineStream) -> None:
    card_type = card.type
    unverified = "is unverified against DRAIN-2DX: see that it was read as meant"
    if isinstance(card_type, DrainCard) and card_type.unverified:
        stream.note_once(card.line, f"the layout of the {card_type.label} card {unverified}")
        return
    for field, value in zip(card_type.fields, card.punched, strict=True):
        if value and (
            field.meaning.endswith(UNVERIFIED) or UNVERIFIED in field.choices.get(value, "")
        ):
            what = f"the field '{field.spoken_name}' of the {card_type.label} card"
            stream.note_once(card.line, f"{what} {unverified}", field.columns)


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
    def __init__(self, stream: LineStream, order: CardOrder) -> None:
        super().__init__(stream, order)
        self._separators = {card.key: card for card in order.grammar.cards if card.is_separator}
        self._block = ""
        self._in_output_block = False

    def next_card(self) -> Found | None:
        if self._block == _LAST:
            if self.order.unmet:
                raise InputError(self.entries[-1].line.message(f"expected {self.order.unmet[0]}"))
            self._pass_spare_blocks()
            return None
        while line := self.stream.peek_untagged():
            self.stream.advance()
            start = line.text.lstrip()[:1]
            if self._is_only_output(line):
                start = "!"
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

    def later_faults(self) -> list[Message]:
        """Every later block, line and type of element that is not supported. The order of the
        cards is lost by now, so only those that name themselves are read."""
        faults: list[Message] = []
        failed = self.stream.images[self.stream.position - 1].lstrip()
        self._block, opened = _match(_NAME, failed) or self._block, False
        while self._block != _LAST and len(faults) < MAX_ERRORS:
            if not (line := self.stream.peek_untagged()):
                break
            self.stream.advance()
            if line.text.lstrip()[:1] in ("", "!") or self._is_only_output(line):
                continue
            if name := _match(_NAME, line.text):
                self._block, opened = name, True
                faults += [] if name in self._separators else [self._unknown_block(line)]
                continue
            if opened and self._block == "*ELEMENTGROUP":
                faults += self._field_faults("ELEMENTGROUP_CONTROL", line)
            elif self._block in _KEYED_BLOCKS and (key := _match(_KEY, line.text)):
                known = self._keyed_cards()
                if key in known:
                    faults += self._field_faults(known[key].terminal, line)
                else:
                    problem = f"{self._unknown_key(key)}; expected one of {', '.join(known)}"
                    faults.append(line.message(problem, (1, len(key))))
            opened = False
        return faults

    def _field_faults(self, terminal: str, line: Line) -> list[Message]:
        try:
            return self.read_fields(self.order.grammar.by_terminal[terminal], line, 0)[1]
        except InputError as error:
            return list(error.messages)

    def _keyed_cards(self) -> dict[str, CardType]:
        """Those of the present block, by key."""
        cards, name = self.order.grammar.cards, self._block[1:]
        return {each.key: each for each in cards if each.label == f"{name} {each.key}"}

    def _is_only_output(self, line: Line) -> bool:
        """Whether it asks for output that is not made here. It is noted, and passed over."""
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
            problem = self._unknown_key(key)
        raise self._fault(line, problem, (1, len(key)) if key else None)

    def _separator(self, line: Line) -> CardType:
        if not line.text.startswith("*"):
            problem = "the * of a block is out of place; expected it in column 1"
            raise InputError(line.message(problem))
        name = _match(_NAME, line.text)
        if name not in self._separators:
            raise InputError(self._unknown_block(line))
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
