"""Values to card images. A value is never rounded: what is too wide goes in free field."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from parser.cards.card import Entry, Verbatim
from parser.cards.declaration import REQUIRED, CardType, Field
from parser.numbers import punch_real


def punch(card_type: CardType, **values: Any) -> list[str]:
    """The images of one card, or of as many as a list needs. None leaves a field blank.

    Raises ValueError for a value that the reader would refuse.
    """
    if unknown := values.keys() - card_type.by_name.keys():
        raise ValueError(f"the {card_type.label} card has no field {', '.join(sorted(unknown))}")
    if card_type.form != "list":
        return [image(card_type, [values.get(field.name) for field in card_type.fields])]
    entries, step = list(values[card_type.fields[0].name]), card_type.per_card
    return [image(card_type, entries[at : at + step]) for at in range(0, len(entries), step)]


def labelled(card_type: CardType, **values: Any) -> list[str]:
    return [f"*{card_type.label}", *punch(card_type, **values)]


def image(card_type: CardType, values: Sequence[Any]) -> str:
    """One card from the value at each of its places."""
    if not card_type.fields:
        return f"*{card_type.label}"
    is_list = card_type.form == "list"
    slots = card_type.fields * len(values) if is_list else card_type.fields
    texts = [_text(card_type, slot, value) for slot, value in zip(slots, values, strict=True)]
    if card_type.form == "line":
        return texts[0]
    pairs = list(zip(card_type.slots, texts, strict=False))
    if len(pairs) < len(texts) or any(len(text) > slot.width for slot, text in pairs):
        free = ",".join(texts).rstrip(",")
        return free if "," in free else free + ","
    line = ""
    for slot, text in sorted(pairs, key=lambda pair: pair[0].columns):
        line = line.ljust(slot.columns[0] - 1) + text.rjust(slot.width)
    return line.rstrip() or ","


def formatted(entries: Iterable[Entry], standard: Iterable[CardType]) -> list[str]:
    """Cards as they were read, in the standard columns, with their comments and labels."""
    by_terminal = {card_type.terminal: card_type for card_type in standard}
    lines: list[str] = []
    for entry in entries:
        if isinstance(entry, Verbatim):
            lines.append(entry.text)
            continue
        card_type = by_terminal[entry.type.terminal]
        if card_type.form == "list":
            lines.append(image(card_type, entry.values[card_type.fields[0].name]))
            continue
        line = image(card_type, entry.punched)
        label = f"*{card_type.label}"
        if card_type.form == "line" and line[:1] in ("", "!", "*") and lines[-1:] != [label]:
            lines.append(label)
        lines.append(line)
    return lines


def _text(card_type: CardType, slot: Field, value: Any) -> str:
    problem = f"{card_type.label} card: {slot.name} is {value!r}; expected "
    if value is None:
        if slot.default is REQUIRED:
            raise ValueError(problem + slot.allowed)
        return ""
    if slot.kind == "text":
        text, is_line = str(value), card_type.form == "line"
        breaks = len(text.splitlines()) > 1 or any(character < " " for character in text)
        if breaks or (len(text) > slot.width if is_line else "," in text):
            limit = f"one line of at most {slot.width} characters" if is_line else "no comma"
            raise ValueError(problem + limit)
        if not slot.accepts(text):
            raise ValueError(problem + slot.allowed)
        return text
    is_number = isinstance(value, Real) and math.isfinite(value)
    if not is_number or not slot.accepts(value) or (slot.kind == "integer" and value % 1):
        raise ValueError(problem + slot.allowed)
    return str(int(value)) if slot.kind == "integer" else punch_real(value, slot.width)
