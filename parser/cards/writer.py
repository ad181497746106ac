"""Writes values as card images, in either dialect.

A value is never rounded. One that is too wide is written between commas, or is refused if the
dialect has no free field.
"""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from parser.cards.card import Card, Entry, Verbatim
from parser.cards.declaration import REQUIRED, CardType, Field
from parser.errors import InputError, Message
from parser.numbers import punch_real
from parser.text import CARD_COLUMNS, unpadded


def punch(card_type: CardType, **values: Any) -> list[str]:
    """Write one card, or as many as a list needs. None leaves a field blank.

    Raises InputError for a value that the reader would refuse, or that does not fit.
    """
    for name in values.keys() - card_type.by_name.keys():
        raise refusal(card_type, card_type.no_such_field(name))
    if card_type.form != "list":
        return [image(card_type, [values.get(field.name) for field in card_type.fields])]
    entries, step = list(values[card_type.fields[0].name]), card_type.per_card
    return [image(card_type, entries[at : at + step]) for at in range(0, len(entries), step)]


def labelled(card_type: CardType, **values: Any) -> list[str]:
    """Write the card as `punch` does, after its `*LABEL` line if it has one."""
    images = punch(card_type, **values)
    return [f"*{card_type.label}", *images] if card_type.has_label_line else images


def image(card_type: CardType, values: Sequence[Any]) -> str:
    """Write one card from its values in column order."""
    pairs = zip(slots_for(card_type, values), values, strict=True)
    return laid_out(card_type, [checked_text(card_type, slot, value) for slot, value in pairs])


def laid_out(card_type: CardType, texts: Sequence[str]) -> str:
    """Write one card from the texts of its fields in column order."""
    if card_type.form == "line":
        return texts[0]
    if not card_type.free_field:
        line = card_type.key
    elif not card_type.fields:
        return f"*{card_type.label}"
    elif fits_columns(card_type, texts):
        line = ""
    else:
        free = ",".join(texts).rstrip(",")
        return free if "," in free else free + ","
    for slot, text in zip(card_type.slots, texts, strict=False):
        line = placed(line, slot, text) if text else line
    return line.rstrip() or ("," if card_type.free_field else "")


def fits_columns(card_type: CardType, texts: Sequence[str]) -> bool:
    pairs = list(zip(card_type.slots, texts, strict=False))
    return len(pairs) == len(texts) and all(len(text) <= slot.width for slot, text in pairs)


def placed(line: str, slot: Field, text: str) -> str:
    """Return the line with this text in the field's columns."""
    first, last = slot.columns
    text = text.ljust(slot.width) if slot.name == "title" else text.rjust(slot.width)
    return line[: first - 1].ljust(first - 1) + text + line[last:]


def checked_text(card_type: CardType, slot: Field, value: Any) -> str:
    """Return a value's text. Raises InputError if the reader would not accept it."""
    if value is None:
        expected = slot.allowed if slot.default is REQUIRED else ""
    elif slot.kind == "text":
        expected = _expected_of_text(card_type, slot, value)
    else:
        is_number = isinstance(value, Real) and math.isfinite(value) and slot.accepts(value)
        expected = "" if is_number and (slot.kind == "real" or not value % 1) else slot.allowed
    if not expected:
        text = plain_text(slot, value)
        if len(text) <= slot.width or (card_type.free_field and card_type.form != "line"):
            return text
        problem = f"{slot.name} is {value!r}, which does not fit {slot.width} columns"
        shorter = "shorter text" if slot.kind == "text" else "fewer digits (nothing is rounded)"
        raise refusal(card_type, f"{problem}; expected {shorter}")
    unit = f" ({slot.unit})" if slot.unit else ""
    given = "not given" if value is None else repr(value)
    raise refusal(card_type, f"{slot.name} is {given}; expected {expected}{unit}")


def refusal(card_type: CardType, problem: str) -> InputError:
    """Make the error for a value that came from Python, and so has no line in a file."""
    return InputError(Message(f"{card_type.label} card", problem))


def formatted(entries: Iterable[Entry], standard: Iterable[CardType]) -> list[str]:
    """Rewrite the cards in the standard columns, keeping their comments and labels."""
    by_terminal = {card_type.terminal: card_type for card_type in standard}
    lines: list[str] = []
    for entry in entries:
        if isinstance(entry, Verbatim):
            lines.append(entry.text)
        elif not entry.type.free_field:
            lines.append(_tidied_in_place(entry))
        else:
            card_type = by_terminal[entry.type.terminal]
            is_list = card_type.form == "list"
            values = entry[card_type.fields[0].name] if is_list else entry.punched
            line = laid_out(card_type, list(map(plain_text, slots_for(card_type, values), values)))
            label = f"*{card_type.label}"
            if card_type.form == "line" and needs_label(line) and lines[-1:] != [label]:
                lines.append(label)
            lines.append(line)
    return lines


def needs_label(text: str) -> bool:
    """Whether a title would be taken for a blank line, a comment or a label."""
    return text[:1] in ("", "!", "*")


def _tidied_in_place(card: Card) -> str:
    """Right-justify the numbers, and leave text and remarks where they are."""
    line = (card.type.key + card.line.text[len(card.type.key) :]).ljust(CARD_COLUMNS)
    for slot, value in zip(card.type.fields, card.punched, strict=True):
        as_read = line[slot.columns[0] - 1 : slot.columns[1]]
        text = (
            unpadded(as_read).ljust(slot.width) if slot.kind == "text" else plain_text(slot, value)
        )
        # Moving a number that runs past column 80 would change how it appears to be cut.
        is_cut = slot.columns[1] == CARD_COLUMNS and bool(line[CARD_COLUMNS:][:1].strip())
        stays = len(text) > slot.width or (is_cut and slot.kind != "text")
        line = placed(line, slot, as_read if stays else text)
    return line.rstrip()


def slots_for(card_type: CardType, values: Sequence[Any]) -> Sequence[Field]:
    return card_type.fields * len(values) if card_type.form == "list" else card_type.fields


def _expected_of_text(card_type: CardType, slot: Field, value: Any) -> str:
    text = str(value)
    if "".join(text.splitlines()) != text or any(character < " " for character in text):
        return "one line, with no control character"
    if "," in text and card_type.free_field and card_type.form != "line":
        return "no comma"
    if not text.strip() and card_type.form != "line":
        return slot.allowed if slot.default is REQUIRED else ""
    return "" if slot.accepts(text.upper()) else slot.allowed


def plain_text(slot: Field, value: Any) -> str:
    if value is None:
        return ""
    if slot.kind == "real":
        return punch_real(value, slot.width)
    return str(int(value) if slot.kind == "integer" else value)
