"""Writes new values on a card with the least change, and checks that they read back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import CardType, Field
from parser.cards.eight_column_fields import comma_spans
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.cards.writer import (
    checked_text,
    fits_columns,
    laid_out,
    needs_label,
    placed,
    plain_text,
    refusal,
    slots_for,
)
from parser.source import text_source


def repunched(
    old: Card, image: str, changes: Mapping[str, Any], syntax: Syntax, padded: Callable[[str], str]
) -> tuple[Card, str]:
    """Return the changed card and its image. For a new card, `image` is empty.

    Raises InputError for a value that the card cannot hold exactly.
    """
    card_type = old.type
    values, changed = _new_values(old, changes)
    slots = slots_for(card_type, values)
    for at, slot in enumerate(slots):
        # A long default such as 9 pi does not fit its field, so it is written as a blank.
        is_default = isinstance(values[at], float) and values[at] == slot.default
        if is_default and len(plain_text(slot, values[at])) > slot.width:
            values[at] = None
    texts = [
        padded(checked_text(card_type, slot, value) if at in changed else plain_text(slot, value))
        for at, (slot, value) in enumerate(zip(slots, values, strict=True))
    ]
    if not card_type.key and not card_type.free_field and not any(texts):
        # DRAIN-2DX skips a blank line, so a card of defaults must state one of them.
        usual = [at for at, slot in enumerate(slots) if isinstance(slot.default, int | float)]
        for at in usual[:1]:
            values[at], texts[at] = slots[at].default, plain_text(slots[at], slots[at].default)
            changed.add(at)
    wanted = [_as_read(card_type, *pair) for pair in zip(slots, values, strict=True)]
    for candidate in _images(old, image, texts, changed):
        card = _read_back(card_type, candidate, len(values), syntax)
        if card and card.punched == wanted:
            return card, candidate
    given = ", ".join(f"{name} = {value!r}" for name, value in changes.items()) or "nothing"
    raise refusal(card_type, f"with {given} it would not read back; expected other values")


def _new_values(old: Card, changes: Mapping[str, Any]) -> tuple[list[Any], set[int]]:
    """Return the value of each field, and the indices of the fields to rewrite."""
    card_type = old.type
    if card_type.form != "list":
        names = list(card_type.by_name)
        pairs = zip(names, old.punched or [None] * len(names), strict=True)
        changed = {at for at, name in enumerate(names) if name in changes or not old.punched}
        return [changes.get(name, value) for name, value in pairs], changed
    name = card_type.fields[0].name
    given = changes.get(name)
    is_sequence = isinstance(given, Iterable) and not isinstance(given, str)
    entries = list(given) if is_sequence else []  # type: ignore[arg-type]
    if not entries:
        raise refusal(card_type, f"{name} is {given!r}; expected a list of one or more entries")
    if card_type.optional and len(entries) > card_type.per_card:
        problem = f"{name} has {len(entries)} entries; expected at most {card_type.per_card} a card"
        raise refusal(card_type, problem)
    return entries, set(range(len(entries)))


def _images(old: Card, image: str, texts: list[str], changed: set[int]) -> Iterator[str]:
    """Yield candidate images of the card, starting with the least changed."""
    card_type = old.type
    if image and card_type.form == "fields":
        if old.spans is not None:
            pieces = [image[first - 1 : last] for first, last in comma_spans(image)]
            pieces += [""] * (max(changed, default=0) + 1 - len(pieces))
            yield ",".join(texts[at] if at in changed else each for at, each in enumerate(pieces))
        elif all(len(texts[at]) <= card_type.fields[at].width for at in changed):
            line = old.line.text if "\t" in image else image
            for at in changed:
                line = placed(line, card_type.fields[at], texts[at])
            yield line.rstrip()
    if card_type.free_field or fits_columns(card_type, texts):
        yield laid_out(card_type, texts)
    if card_type.free_field and card_type.form != "line":
        yield ",".join(texts) + ","  # A layout's implied decimals do not apply between commas.


def _as_read(card_type: CardType, slot: Field, value: Any) -> Any:
    if slot.kind != "text":
        return value
    text = "" if value is None else str(value).strip()
    return text if card_type.form == "line" else (text.upper() if slot.choices else text) or None


def _read_back(card_type: CardType, image: str, entries: int, syntax: Syntax) -> Card | None:
    is_bare_data = card_type.fields and card_type.form != "line" and not card_type.key
    if is_bare_data and needs_label(image.lstrip()):
        return None
    stream = LineStream(text_source(""))
    stream.images = [image]
    line = stream.peek_untagged()
    assert line
    dialect = syntax.dialect(stream, syntax.grammar)
    card, errors = dialect.read_fields(card_type, line, entries)
    return None if errors else card
