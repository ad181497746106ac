"""Values to DRAIN-2DX card images. There is no free field, and a value is never rounded."""

from collections.abc import Iterable
from typing import Any

from parser.cards.card import Card, Entry, Verbatim
from parser.cards.declaration import REQUIRED, Field
from parser.drain.declaration import DrainCard
from parser.drain.fields import remainder
from parser.numbers import punch_real


def punch(card_type: DrainCard, **values: Any) -> str:
    """Raises ValueError for a value that the reader would refuse, or that does not fit."""
    if unknown := values.keys() - card_type.by_name.keys():
        raise ValueError(f"the {card_type.label} card has no field {', '.join(sorted(unknown))}")
    line = card_type.key
    for field in card_type.fields:
        value = values.get(field.name)
        if value is None and field.default is not REQUIRED:
            continue
        is_whole = field.kind != "integer" or value is None or value % 1 == 0
        if value is None or not field.accepts(value) or not is_whole:
            problem = f"{field.name} is {value!r}; expected {field.allowed}"
            raise ValueError(f"{card_type.label} card: {problem}")
        text = _text(field, value)
        if len(text) > field.width or not text.isprintable():
            problem = f"{field.name} is {value!r}, which does not fit {field.width} columns"
            raise ValueError(f"{card_type.label} card: {problem}")
        line = _placed(line, field, text)
    return line.rstrip()


def formatted(entries: Iterable[Entry]) -> list[str]:
    """Numbers go to the right of their fields. Comments, remarks and blank lines are kept."""
    return [entry.text if isinstance(entry, Verbatim) else _tidied(entry) for entry in entries]


def _tidied(card: Card) -> str:
    assert isinstance(card.type, DrainCard)
    line = card.type.key + remainder(card)[len(card.type.key) :]
    for field, value in zip(card.type.fields, card.punched, strict=True):
        first, last = field.columns
        as_read = card.line.text[first - 1 : last]
        if field.kind == "text":
            line = _placed(line, field, as_read.ljust(field.width))
        elif value is not None:
            text = _text(field, value)
            line = _placed(line, field, text if len(text) <= field.width else as_read)
    return line.rstrip()


def _text(field: Field, value: Any) -> str:
    if field.kind == "real":
        return punch_real(value, field.width)
    if field.kind == "integer":
        return str(int(value))
    return str(value).ljust(field.width) if field.name == "title" else str(value)


def _placed(line: str, field: Field, text: str) -> str:
    first, last = field.columns
    return line[: first - 1].ljust(first - 1) + text.rjust(field.width) + line[last:]
