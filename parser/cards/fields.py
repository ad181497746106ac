"""One line to one card: fixed columns, tabs or commas."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import FIELD_COLUMNS, REQUIRED, CardType, Field, Values
from parser.cards.stream import Line, LineStream
from parser.errors import Columns, Message
from parser.numbers import NumberError, parse_integer, parse_real
from parser.text import CARD_COLUMNS

_WORD = re.compile(r"\S+")
_PLAIN = re.compile(r"[-+. 0-9]{0,80}")


class FieldReader:
    """Reads the cards of one job, and remembers enough of them to see one that is shifted."""

    def __init__(self, stream: LineStream) -> None:
        self._stream = stream
        self._right_justified = 0
        self._plain_cards: dict[tuple[CardType, str, int], Card] = {}
        self._faults: list[Message] = []
        self.misfit = False
        """Whether the latest card has fields too few or too many, as a different card would."""

    def read(self, card_type: CardType, line: Line, due: int = 1) -> tuple[Card, list[Message]]:
        """The card and its errors. A list takes at most the entries that are `due`."""
        self._faults, self.misfit = [], False
        if card_type.form == "line":
            return self._read_line(card_type, line), self._faults
        # Frames and stories repeat, so most cards of a job have been seen before.
        key = (card_type, line.text, due if card_type.form == "list" else 0)
        if seen := self._plain_cards.get(key):
            return Card(card_type, line, seen.values, seen.punched), self._faults
        if card := _plain_card(card_type, line, due):
            self._right_justified += 1
            self._plain_cards[key] = card
        return card or self._read_fields(card_type, line, due), self._faults

    def _read_fields(self, card_type: CardType, line: Line, due: int) -> Card:
        slots: Sequence[Field] = card_type.slots
        spans = None
        if "," in line.text[:CARD_COLUMNS] and not self._has_decimal_commas(card_type, line):
            spans = _comma_spans(line.text)
            if card_type.form == "list":
                # A comma after the last entry leaves a blank that is no entry.
                given = len(_comma_spans(line.text.rstrip(", \t")))
                slots = card_type.fields * min(due, max(given, card_type.per_card))
            texts = [line.text[first - 1 : last].strip() for first, last in spans]
            self._refuse_extra_entries(card_type, line, texts, spans, len(slots))
            texts += [""] * (len(slots) - len(texts))
        else:
            slots = slots[:due] if card_type.form == "list" else slots
            line = self._fixed_image(card_type, line)
            texts = [line.text[slot.columns[0] - 1 : slot.columns[1]].strip() for slot in slots]
            self._refuse_stray_text(card_type, line, slots)
        card = Card(card_type, line, {}, [], spans)
        values = [self._value(card, slot, text) for slot, text in zip(slots, texts, strict=False)]
        card.values = _by_name(card_type, values)
        card.faulty = bool(self._faults)
        if spans is None and not card.faulty:
            self._warn_if_shifted(card, slots, texts)
        return card

    def _read_line(self, card_type: CardType, line: Line) -> Card:
        (only,) = card_type.fields
        first, last = only.columns
        self._note_overrun(line, max(last, CARD_COLUMNS))
        text = line.text[first - 1 : last].replace("\t", " ").strip()
        return Card(card_type, line, {only.name: text}, [text])

    def _value(self, card: Card, slot: Field, text: str) -> Any:
        value: Any = None
        if not text:
            if slot.default is not REQUIRED:
                card.punched.append(None)
                return slot.default
            self.misfit = True
            problem = "is blank"
        else:
            try:
                value = convert(slot, text, implied=card.spans is None)
            except NumberError as error:
                problem = f"'{text}' {error}"
            else:
                if slot.accepts(value):
                    card.punched.append(value)
                    return value
                problem = f"is {text}"
        entry = len(card.punched) if card.type.form == "list" else 0
        what = f"{slot.name.replace('_', ' ')} {problem}; expected {slot.allowed}"
        unit = f" ({slot.unit})" if slot.unit else ""
        self._faults.append(card.message(slot.name, what + unit, entry=entry))
        card.punched.append(None)
        return None

    def _fixed_image(self, card_type: CardType, line: Line) -> Line:
        if "\t" in line.text:
            line = self._expand_tabs(card_type, line)
        if len(line.text) > CARD_COLUMNS:
            if " " not in line.text[CARD_COLUMNS - 1 : CARD_COLUMNS + 1]:
                end = len(line.text[CARD_COLUMNS:].split()[0]) + CARD_COLUMNS
                if line.text[CARD_COLUMNS] in "0123456789.":
                    problem = f"{card_type.label} card: a number runs past column {CARD_COLUMNS}"
                    self._faults.append(line.message(problem, (CARD_COLUMNS, end)))
            self._note_overrun(line, CARD_COLUMNS)
            line = replace(line, text=line.text[:CARD_COLUMNS].rstrip())
        return line

    def _note_overrun(self, line: Line, last: int) -> None:
        if len(line.text) > last:
            note = f"text past column {last} is ignored"
            self._stream.note_once(line, note, (last + 1, len(line.text)))

    def _expand_tabs(self, card_type: CardType, line: Line) -> Line:
        stops = sorted(slot.columns[1] for slot in card_type.slots)
        image, *pieces = line.text.split("\t")
        filled = bool(image)
        ambiguous = None
        for piece in pieces:
            if filled and len(image) in stops and image[-1] != " ":
                ambiguous = ambiguous or (len(image), len(image) + 1)
            else:
                beyond = (len(image) // FIELD_COLUMNS + 1) * FIELD_COLUMNS
                image = image.ljust(next((stop for stop in stops if stop > len(image)), beyond))
            image, filled = image + piece, bool(piece)
        line = replace(line, text=image.rstrip())
        if ambiguous:
            problem = (
                f"{card_type.label} card: a tab straight after a full field may or may not skip "
                "the next; expected blanks, or commas between all the fields"
            )
            self._faults.append(line.message(problem, ambiguous))
        return line

    def _has_decimal_commas(self, card_type: CardType, line: Line) -> bool:
        """Whether the commas are decimal marks in fixed fields; the fields then report them."""
        if line.text[0] not in " \t" and "\t" not in line.text:
            return False
        text = line.text.expandtabs(FIELD_COLUMNS)
        ends = {slot.columns[1] for slot in card_type.slots}
        commas = [at for at, character in enumerate(text) if character == ","]
        return all(text[at + 1 : at + 2].isdigit() and at + 1 not in ends for at in commas)

    def _refuse_extra_entries(
        self, card_type: CardType, line: Line, texts: list[str], spans: list[Columns], count: int
    ) -> None:
        extra = [span for text, span in zip(texts[count:], spans[count:], strict=True) if text]
        if extra:
            self._refuse_extra(card_type, line, (extra[0][0], extra[-1][1]), count)

    def _refuse_stray_text(self, card_type: CardType, line: Line, slots: Sequence[Field]) -> None:
        if card_type.is_packed and len(line.text) <= slots[-1].columns[1]:
            return
        rest = line.text
        for first, last in [*(slot.columns for slot in slots), *card_type.ignored]:
            rest = rest[: first - 1].ljust(last) + rest[last:]
        if rest.strip():
            columns = (len(rest) - len(rest.lstrip()) + 1, len(rest.rstrip()))
            self._refuse_extra(card_type, line, columns, len(slots))

    def _refuse_extra(self, card_type: CardType, line: Line, columns: Columns, count: int) -> None:
        self.misfit = True
        fields = "its one field" if count == 1 else f"its {count} fields"
        problem = f"{card_type.label} card: something is punched outside {fields}; expected blanks"
        self._faults.append(line.message(problem, columns))

    def _warn_if_shifted(self, card: Card, slots: Sequence[Field], texts: list[str]) -> None:
        """A shifted card can still read as numbers. These are the two ways in which it can."""
        image = card.line.text
        numbers = [(s, t) for s, t in zip(slots, texts, strict=True) if t and s.kind != "text"]
        if all(image[s.columns[1] - 1 : s.columns[1]].strip() for s, _ in numbers):
            self._right_justified += 1
            return
        ends = {slot.columns[1] for slot in slots}
        words = list(_WORD.finditer(image))
        suspect = None
        for (left, left_text), (right, right_text) in pairwise(numbers):
            edge = left.columns[1]
            touch = right.columns[0] == edge + 1 and " " not in image[edge - 1 : edge + 1]
            if touch and len(left_text) < left.width and len(right_text) < right.width:
                suspect = (edge - len(left_text) + 1, edge + len(right_text))
        if self._right_justified and all(word.end() - 1 in ends for word in words):
            suspect = (words[0].start() + 1, len(image))
        if suspect:
            read = ", ".join(f"{slot.name.replace('_', ' ')} {text}" for slot, text in numbers)
            warning = f"{card.type.label} card looks shifted by a column; it was read as {read}"
            self._stream.diagnostics.add(card.line.message(warning, suspect, "warning"))


def _plain_card(card_type: CardType, line: Line, due: int) -> Card | None:
    """The usual card, read quickly: nothing but allowed numbers, right-justified in their fields.

    None for any other, which may still be sound.
    """
    slots = card_type.slots[:due] if card_type.form == "list" else card_type.slots
    image = line.text
    if not card_type.is_packed or len(image) > slots[-1].columns[1] or not _PLAIN.fullmatch(image):
        return None
    values: list[Any] = []
    punched: list[Any] = []
    for slot in slots:
        first, last = slot.columns
        text = image[first - 1 : last].lstrip()
        if not text and slot.default is not REQUIRED:
            values.append(slot.default)
            punched.append(None)
            continue
        if not text or len(image) < last or text[-1] == " " or slot.kind == "text":
            return None
        try:
            value = convert(slot, text)
        except NumberError:
            return None
        if not slot.accepts(value):
            return None
        values.append(value)
        punched.append(value)
    return Card(card_type, line, _by_name(card_type, values), punched)


def _by_name(card_type: CardType, values: list[Any]) -> Values:
    if card_type.form == "list":
        return {card_type.fields[0].name: values}
    return dict(zip(card_type.by_name, values, strict=True))


def convert(slot: Field, text: str, implied: bool = True) -> int | float | str:
    """The value of a field that is not blank. Raises NumberError."""
    if slot.kind == "real":
        return parse_real(text, slot.implied_decimals if implied else 0)
    if slot.kind == "integer":
        return parse_integer(text)
    return text.upper() if slot.choices else text


def _comma_spans(text: str) -> list[Columns]:
    spans, start = [], 1
    for piece in text.split(","):
        spans.append((start, start + len(piece) - 1))
        start += len(piece) + 1
    return spans
