"""Comments that name each field of a card, and its unit, above the field's own columns."""

import re
from collections.abc import Iterable, Sequence

from parser.cards.card import Card, Entry, Verbatim
from parser.cards.declaration import CardType
from parser.cards.eight_column_fields import comma_spans
from parser.cards.writer import formatted
from parser.errors import Columns
from parser.text import CARD_COLUMNS


def annotated(entries: Iterable[Entry], standard: Sequence[CardType]) -> list[Entry]:
    """Put an annotation above each card, replacing any that it already has."""
    by_terminal = {card_type.terminal: card_type for card_type in standard}
    done: list[Entry] = []
    for entry in entries:
        if isinstance(entry, Card) and entry.type.fields:
            # The line after the label of a title is the title, even if it looks like a comment.
            has_label = entry.type.form == "line" and _last_text(done).startswith("*")
            label = [done.pop()] if has_label else []
            while _is_annotation(_last_text(done), entry.type):
                done.pop()
            names = _names_and_columns(entry, by_terminal[entry.type.terminal])
            done += [Verbatim(entry.line, row) for row in _rows(names)] + label
        done.append(entry)
    return done


def _last_text(entries: Sequence[Entry]) -> str:
    return entries[-1].text if entries and isinstance(entries[-1], Verbatim) else ""


def _is_annotation(comment: str, card_type: CardType) -> bool:
    """Tell a generated annotation, with only field names and bars, from a user's comment."""
    names = "|".join(re.escape(field.name) for field in card_type.fields)
    name = rf"({names})( \([^|]*?\))?"
    return bool(re.fullmatch(rf"!( *(\|{name}|{name}\|))+", comment))


def _names_and_columns(card: Card, standard: CardType) -> list[tuple[str, Columns]]:
    """Take the units from the card's own type, and the columns from the standard type."""
    image = formatted([card], [standard])[-1]
    columns = [field.columns for field in standard.fields]
    if standard.free_field and standard.form != "line" and "," in image.lstrip(","):
        columns = comma_spans(image.rstrip(","))
    units = {field.name: field.unit for field in card.type.fields}
    return [
        (f"{field.name} ({units[field.name]})" if units.get(field.name) else field.name, place)
        for field, place in zip(standard.fields, columns, strict=False)
    ]


def _rows(names: list[tuple[str, Columns]]) -> list[str]:
    """A bar marks each field's first column, or its last where the name would leave the card.

    Names are never cut, so one that would touch its neighbour goes on another row.
    """
    rows: list[str] = []
    for name, (first, last) in sorted(names, key=lambda each: each[1]):
        start, text = max(first - 1, 1), f"|{name}"
        if start + len(text) > CARD_COLUMNS:
            start, text = max(min(last, CARD_COLUMNS) - len(text), 1), f"{name}|"
        free = [at for at, row in enumerate(rows) if len(row) < start]
        if free:
            rows[free[0]] = rows[free[0]].ljust(start) + text
        else:
            rows.append("!".ljust(start) + text)
    return rows
