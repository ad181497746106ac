"""One line to one card, by DRAIN-2DX's rules: fixed columns, and blanks in a number ignored."""

import re
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import REQUIRED, Field
from parser.cards.fields import convert
from parser.cards.stream import Line, LineStream
from parser.drain.declaration import UNVERIFIED, DrainCard
from parser.errors import Message
from parser.numbers import NumberError, is_number, parse_real


def read_card(card_type: DrainCard, line: Line, stream: LineStream) -> Card:
    """Faults go to the stream, and mark the card as faulty."""
    card = Card(card_type, line, {}, [])
    if "\t" in line.text and not card_type.is_separator and not _has_tabs_in_text_only(card):
        column = line.text.index("\t") + 1
        problem = f"{card_type.label} card: a tab hides the columns; expected blanks"
        raise stream.diagnostics.failure(line.message(problem, (column, column)))
    messages: list[Message] = []
    for field in card_type.fields:
        punched = _punched(card, field, messages)
        card.punched.append(punched)
        blank = None if field.default is REQUIRED else field.default
        card.values[field.name] = blank if punched is None else punched
    if not card_type.is_separator:
        messages += _stray_text(card, stream)
    card.faulty = any(message.severity == "error" for message in messages)
    # One slip of a column spoils every field after it, and the first says enough.
    errors = sorted((m for m in messages if m.severity == "error"), key=lambda m: m.columns or ())
    stream.diagnostics.extend(errors[:2] or messages)
    if not card.faulty:
        _note_unverified(card, card_type, stream)
    return card


def remainder(card: Card) -> str:
    """The line with its key and its fields blanked out."""
    assert isinstance(card.type, DrainCard)
    rest = card.line.text
    for first, last in [(1, len(card.type.key)), *(field.columns for field in card.type.fields)]:
        rest = rest[: first - 1].ljust(last) + rest[last:]
    return rest.rstrip()


def _has_tabs_in_text_only(card: Card) -> bool:
    fields = card.type.fields
    return bool(fields) and card.line.text.index("\t") >= (
        fields[-1].columns[0] - 1 if fields[-1].kind == "text" else fields[-1].columns[1]
    )


def _punched(card: Card, field: Field, messages: list[Message]) -> Any:
    first, last = field.columns
    text = card.line.text[first - 1 : last].replace("\t", " ").strip()
    said = field.name.replace("_", " ")
    problem = "is blank"
    if not text and field.default is not REQUIRED:
        return None
    if text:
        try:
            value = convert(field, text if field.kind == "text" else text.replace(" ", ""))
        except NumberError as error:
            problem = f"'{text}' {error}"
        else:
            if field.accepts(value):
                if field.kind != "text" and _is_two_numbers(text, value):
                    doubt = f"{said} '{text}' is read as {value:.12g}: is the card shifted?"
                    messages.append(card.message(field.name, doubt, "warning"))
                elif field.kind != "text" and (doubt := _runs_over(card, field)):
                    messages.append(card.message(field.name, doubt, "warning"))
                return value
            problem = f"is {text}" + ", which is not supported" * bool(field.choices)
    messages.append(card.message(field.name, f"{said} {problem}; expected {field.allowed}"))
    return None


def _is_two_numbers(text: str, value: Any) -> bool:
    """Whether the blanks that are ignored change the value."""
    head = text.split()[0]
    return head != text and is_number(head) and bool(parse_real(head) != value)


def _runs_over(card: Card, field: Field) -> str:
    """A number that starts in the last columns of one field and ends early in the next."""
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
    is_cut = len(head) < field.width and len(tail) < following.width and is_number(head + tail)
    # A zero before a decimal point, or after a decimal fraction, can go to either side.
    is_idle_zero = head == "0" and "." in line[first - 1 : last] and tail.startswith(".")
    if not is_cut or is_idle_zero or (not tail.strip("0") and "." in head):
        return ""
    return f"'{head}{tail}' lies across the end of a field, and is read as {head} and {tail}"


def _stray_text(card: Card, stream: LineStream) -> list[Message]:
    """Words outside the fields are a remark. A number there was meant to be read."""
    rest = remainder(card)
    for first, last in card.type.ignored:
        rest = rest[: first - 1].ljust(last) + rest[last:]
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
    problem = f"'{stray[0]}' is outside the fields that are supported; expected blanks"
    return [card.line.message(f"{card.type.label} card: {problem}", columns)]


def _note_unverified(card: Card, card_type: DrainCard, stream: LineStream) -> None:
    unverified = "is unverified against DRAIN-2DX: see that it was read as meant"
    if card_type.unverified:
        stream.note_once(card.line, f"the layout of the {card_type.label} card {unverified}")
        return
    for field, value in zip(card_type.fields, card.punched, strict=True):
        if value and (
            field.meaning.endswith(UNVERIFIED) or UNVERIFIED in field.choices.get(value, "")
        ):
            what = f"the field '{field.name.replace('_', ' ')}' of the {card_type.label} card"
            stream.note_once(card.line, f"{what} {unverified}", field.columns)
