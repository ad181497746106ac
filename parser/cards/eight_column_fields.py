"""Splits an eight-column card into fields, by fixed columns, tabs or commas."""

import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise

from parser.cards.card import Card
from parser.cards.declaration import FIELD_COLUMNS, REQUIRED, CardType, Field
from parser.cards.fields import field_texts, outside_fields, read_values
from parser.cards.stream import Line, LineStream
from parser.errors import Columns, Diagnostics, Message
from parser.text import CARD_COLUMNS, unpadded

_WORD = re.compile(r"\S+")
_ONE_NUMBER = re.compile(r"[-+]?\d*\.?\d*([ED][-+]?\d+)?", re.IGNORECASE)
_INDENTING_TAB = re.compile(r"^ *\t|(?<= )\t|\t(?= )")
_MAX_ERRORS_ON_A_CARD = 3
"""More errors than this have one cause, such as a card of another type."""


class FieldReader:
    """Reads the fields of one job's cards, and warns of a card typed unlike the others."""

    def __init__(self, stream: LineStream) -> None:
        self._stream = stream
        self._errors: list[Message] = []
        self._has_right_justified = False
        self._column_majority = 0  # Fixed-column cards, less those surely in free field.
        self._doubtful_commas: list[Message] = []
        self._cards_by_image: dict[tuple[CardType, str, int], Card] = {}
        self._is_shifted = False
        self.has_wrong_shape = False
        """Whether the latest card had missing, extra or several faulty fields."""

    def read(self, card_type: CardType, line: Line, due: int = 1) -> tuple[Card, list[Message]]:
        """Return the card and its errors. A list takes at most `due` entries."""
        self._errors, self.has_wrong_shape, self._is_shifted = [], False, False
        if not card_type.fields:
            card = Card(card_type, line, {}, [])
        elif card_type.form == "line":
            card = self._read_line(card_type, line)
        elif "," in line.text[:CARD_COLUMNS] and not _has_decimal_commas(card_type, line):
            card = self._read_free_field(card_type, line, due)
        else:
            card = self._read_columns(card_type, line, due)
        has_one_cause = self._is_shifted or len(self._errors) > _MAX_ERRORS_ON_A_CARD
        if self._errors and (has_one_cause or card_type.form == "list"):
            card.mark_faulty()
            del self._errors[1:]  # One shift makes every later field wrong.
        return card, self._errors

    def has_errors(self, card_type: CardType, line: Line) -> bool:
        """Try reading the line as this type of card, and discard any warnings."""
        stream = copy(self._stream)
        stream.diagnostics, stream.noted = Diagnostics(), set()
        return bool(FieldReader(stream).read(card_type, line)[1])

    def warn_of_decimal_commas(self) -> None:
        """`6,8` is two fields, but in a job that is otherwise in columns it may mean 6.8."""
        if self._column_majority > 0:
            self._stream.diagnostics.extend(self._doubtful_commas)

    def _read_line(self, card_type: CardType, line: Line) -> Card:
        (only,) = card_type.fields
        first, last = only.columns
        self._note_overrun(line, max(last, CARD_COLUMNS))
        text = unpadded(line.text[first - 1 : last]).replace("\t", " ").strip()
        return Card(card_type, line, {only.name: text}, [text])

    def _read_free_field(self, card_type: CardType, line: Line, due: int) -> Card:
        slots, spans = card_type.slots, comma_spans(line.text)
        if card_type.form == "list":
            # A comma after the last entry leaves a blank that is no entry.
            given = len(comma_spans(line.text.rstrip(", \t")))
            slots = card_type.fields * min(due, max(given, card_type.per_card))
        card = Card(card_type, line, {}, [], spans)
        texts = [line.text[first - 1 : last].strip() for first, last in spans]
        if extra := [spans[at] for at in range(len(slots), len(spans)) if texts[at]]:
            self._refuse_extra(card, (extra[0][0], extra[-1][1]), len(slots))
        texts += [""] * (len(slots) - len(texts))
        self._read_values(card, slots, texts)
        if not self._errors and (column := _comma_for_point(line.text, slots, spans)):
            doubt = "a comma parts two fields, and the decimal mark is a point"
            self._doubtful_commas.append(_warning(card, doubt, slots, texts, (column, column)))
        elif any(texts):
            self._column_majority -= 1
        return card

    def _read_columns(self, card_type: CardType, line: Line, due: int) -> Card:
        slots = card_type.slots[:due] if card_type.form == "list" else card_type.slots
        # Half the cards of a job with several frames are repeats. Reuse saves a fifth of the time.
        key = (card_type, line.text, len(slots))
        if seen := self._cards_by_image.get(key):
            return Card(card_type, line, seen.parsed, seen.punched)
        card = Card(card_type, self._fixed_image(card_type, line), {}, [])
        image = card.line.text
        if len(image) > slots[-1].columns[1] or not card_type.is_packed:
            rest = outside_fields(card, [*(slot.columns for slot in slots), *card_type.ignored])
            if rest:
                columns = (len(rest) - len(rest.lstrip()) + 1, len(rest))
                self._refuse_extra(card, columns, len(slots))
        texts = field_texts(image, slots)
        self._read_values(card, slots, texts)
        if len(image) >= FIELD_COLUMNS:
            self._column_majority += 1
        if self._errors:
            is_uneven = self._has_right_justified and not _is_right_justified(image, slots, texts)
            is_split = any(" " in t for s, t in zip(slots, texts, strict=True) if s.kind != "text")
            self._is_shifted |= is_uneven or is_split or not card.faulty_fields
            return card
        if "\t" in line.text and _INDENTING_TAB.search(line.text):
            doubt = "a tab moves to the next field, even where it is meant as an indent"
            first = len(image) - len(image.lstrip())
            warning = _warning(card, doubt, slots, texts, (1, first or len(image)))
            self._stream.diagnostics.add(warning)
        elif not _is_right_justified(image, slots, texts):
            self._warn_if_shifted(card, slots, texts)
        else:
            self._has_right_justified = True
            if card.line is line:
                self._cards_by_image[key] = card
        return card

    def _read_values(self, card: Card, slots: Sequence[Field], texts: list[str]) -> None:
        if errors := read_values(card, slots, texts):
            self._errors += errors
            pairs = zip(slots, texts, strict=False)
            self.has_wrong_shape |= len(errors) > 1 or any(
                not text and slot.default is REQUIRED for slot, text in pairs
            )

    def _fixed_image(self, card_type: CardType, line: Line) -> Line:
        if "\t" in line.text:
            line = self._expand_tabs(card_type, line)
        if len(line.text) > CARD_COLUMNS:
            if " " not in line.text[CARD_COLUMNS - 1 : CARD_COLUMNS + 1]:
                end = len(line.text[CARD_COLUMNS:].split()[0]) + CARD_COLUMNS
                if line.text[CARD_COLUMNS] in "0123456789.":
                    problem = f"{card_type.label} card: a number runs past column {CARD_COLUMNS}"
                    self._errors.append(line.message(problem, (CARD_COLUMNS, end)))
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
            self._errors.append(line.message(problem, ambiguous))
        return line

    def _refuse_extra(self, card: Card, columns: Columns, count: int) -> None:
        self.has_wrong_shape = self._is_shifted = True
        fields = "its one field" if count == 1 else f"its {count} fields"
        problem = f"{card.type.label} card: something is punched outside {fields}; expected blanks"
        self._errors.append(card.line.message(problem, columns))

    def _warn_if_shifted(self, card: Card, slots: Sequence[Field], texts: list[str]) -> None:
        """Warn of a shifted card or an overlong number, which may still read without error."""
        image = card.line.text
        numbers = [(s, t) for s, t in zip(slots, texts, strict=True) if t and s.kind != "text"]
        ends = {slot.columns[1] for slot in slots}
        words = list(_WORD.finditer(image))
        suspect, doubt = None, "it looks shifted by a column"
        for (left, left_text), (right, right_text) in pairwise(numbers):
            edge = left.columns[1]
            touch = right.columns[0] == edge + 1 and " " not in image[edge - 1 : edge + 1]
            if not touch or len(right_text) == right.width:
                continue
            both = (edge - len(left_text) + 1, edge + len(right_text))
            if len(left_text) < left.width:
                suspect = both
            elif self._has_right_justified and _ONE_NUMBER.fullmatch(left_text + right_text):
                suspect, doubt = both, f"{left_text}{right_text} is too long for one field"
        if self._has_right_justified and all(word.end() - 1 in ends for word in words):
            suspect = (words[0].start() + 1, len(image))
        if suspect:
            self._stream.diagnostics.add(_warning(card, doubt, slots, texts, suspect))


def comma_spans(text: str) -> list[Columns]:
    spans, start = [], 1
    for piece in text.split(","):
        spans.append((start, start + len(piece) - 1))
        start += len(piece) + 1
    return spans


def _is_right_justified(image: str, slots: Sequence[Field], texts: list[str]) -> bool:
    padded = image.ljust(CARD_COLUMNS)
    for slot, text in zip(slots, texts, strict=True):
        if text and padded[slot.columns[1] - 1] == " " and slot.kind != "text":
            return False
    return True


def _has_decimal_commas(card_type: CardType, line: Line) -> bool:
    """Whether the commas are decimal marks in fixed fields; the fields then report them."""
    if line.text[0] not in " \t" and "\t" not in line.text:
        return False
    text = line.text.expandtabs(FIELD_COLUMNS)
    ends = {slot.columns[1] for slot in card_type.slots}
    commas = [at for at, character in enumerate(text) if character == ","]
    return all(text[at + 1 : at + 2].isdigit() and at + 1 not in ends for at in commas)


def _comma_for_point(text: str, slots: Sequence[Field], spans: list[Columns]) -> int | None:
    """The column of a comma that could be the decimal mark of the real field before it."""
    if "." in text:
        return None
    for slot, (_, last) in zip(slots, spans, strict=False):
        follows_digits = last == 0 or text[last - 1].isdigit()
        if slot.kind == "real" and follows_digits and text[last + 1 : last + 2].isdigit():
            return last + 1
    return None


def _warning(
    card: Card, doubt: str, slots: Sequence[Field], texts: list[str], columns: Columns
) -> Message:
    """Make a warning that says how each field of a suspect card was read."""
    count = max((at + 1 for at, text in enumerate(texts) if text), default=1)
    pairs = zip(slots[:count], texts, strict=False)
    read = ", ".join(f"{slot.spoken_name} {text or 'blank'}" for slot, text in pairs)
    text = f"{card.type.label} card: {doubt}; it was read as {read}"
    return card.line.message(text, columns, "warning")
