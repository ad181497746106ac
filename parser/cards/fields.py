"""Converts the text of a card's fields to values, in either dialect."""

from collections.abc import Iterable, Sequence
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import REQUIRED, Field
from parser.errors import Columns, Message
from parser.numbers import NumberError, parse_integer, parse_real
from parser.text import unpadded

_WIDE_COMMA = "\uff0c"


def field_texts(image: str, slots: Iterable[Field]) -> list[str]:
    return [image[slot.columns[0] - 1 : slot.columns[1]].strip() for slot in slots]


def read_values(card: Card, slots: Sequence[Field], texts: Sequence[str]) -> list[Message]:
    """Fill in the card's values and return the errors. A faulty field is None."""
    errors: list[Message] = []
    values: list[Any] = []
    for slot, text in zip(slots, texts, strict=False):
        value = None
        if text or slot.default is REQUIRED:
            try:
                value = _value(card, slot, text)
            except NumberError as problem:
                errors.append(_error(card, slot, str(problem), len(values)))
                card.faulty_fields |= {slot.name}
            values.append(value)
        else:
            values.append(slot.default)
        card.punched.append(value)
    if card.type.form == "list":
        card.parsed = {card.type.fields[0].name: values}
    else:
        card.parsed = dict(zip(card.type.by_name, values, strict=True))
    return errors


def outside_fields(card: Card, taken: Iterable[Columns]) -> str:
    """The card's line with its key and these columns blanked out."""
    rest = card.line.text
    for first, last in [(1, len(card.type.key)), *taken]:
        rest = rest[: first - 1].ljust(last) + rest[last:]
    return rest.rstrip()


def _value(card: Card, slot: Field, text: str) -> int | float | str:
    if not text:
        raise NumberError("is blank")
    value: int | float | str
    try:
        if slot.kind == "real":
            value = parse_real(text, slot.implied_decimals if card.spans is None else 0)
        elif slot.kind == "integer":
            value = parse_integer(text)
        else:
            value = unpadded(text.upper() if slot.choices else text).strip()
    except NumberError as error:
        raise NumberError(f"'{text}' {error}") from None
    if not slot.accepts(value):
        if slot.choices and not card.type.free_field:  # DRAIN-2DX itself has more options.
            raise NumberError(f"is {text}, which is not supported")
        raise NumberError(f"is {text}")
    return value


def _error(card: Card, slot: Field, problem: str, place: int) -> Message:
    if _WIDE_COMMA in problem:
        problem += " (a full-width comma parts no fields)"
    text = f"{slot.spoken_name} {problem}; expected {slot.allowed}"
    unit = f" ({slot.unit})" if slot.unit else ""
    return card.message(slot.name, text + unit, entry=place if card.type.form == "list" else 0)
