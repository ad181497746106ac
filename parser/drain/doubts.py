"""What may be amiss on a DRAIN-2DX card whose fields all read: shifts, strays and guesses."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import Field
from parser.cards.fields import outside_fields
from parser.cards.stream import LineStream
from parser.drain.declaration import UNVERIFIED, DrainCard
from parser.errors import Columns, Message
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
