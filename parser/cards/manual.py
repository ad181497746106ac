"""Generates the card manual and the listing of a deck from the declarations."""

import textwrap
from collections.abc import Iterable

from parser.cards.card import Card
from parser.cards.declaration import REQUIRED, CardType, Field
from parser.errors import printable
from parser.text import CARD_COLUMNS

RULER = "".join(f"....+....{tens}" for tens in range(1, CARD_COLUMNS // 10 + 1))
_PAGE_COLUMNS = 100


def card_page(card: CardType) -> str:
    """Describe one card in plain text: a ruler, the fields under it, and their meanings."""
    lines = textwrap.wrap(f"*{card.label}: {_introduction(card)}", _PAGE_COLUMNS)
    if card.fields:
        lines += ["", RULER, _field_diagram(card), ""]
    for field in card.fields:
        lead = f"{_columns(card, field):>7}  {field.name:<24} "
        unit = f" ({field.unit})" if field.unit else ""
        text = f"{field.meaning}{unit}: {field.allowed}. Blank: {_blank(field)}."
        lines += textwrap.wrap(
            text, _PAGE_COLUMNS, initial_indent=lead, subsequent_indent=" " * len(lead)
        )
    return "\n".join(lines)


def markdown(cards: Iterable[CardType]) -> str:
    lines = []
    for card in cards:
        lines += [f"### {card.label}", "", _introduction(card), ""]
        if card.fields:
            lines += ["| Columns | Field | Meaning | Unit | Allowed | Blank |", "|---" * 6 + "|"]
            for field in card.fields:
                place = _columns(card, field)
                cells = [place, f"`{field.name}`", field.meaning, field.unit, field.allowed]
                lines.append(f"| {' | '.join(cells)} | {_blank(field)} |")
            lines.append("")
    return "\n".join(lines)


def meaning(card: Card) -> str:
    """Describe on one line how a card was read."""
    parts = []
    for name, value in card.values.items():
        field = card.type.by_name[name]
        if value is None:
            shown = f"blank ({field.blank})" if field.blank else "blank"
        elif isinstance(value, list):
            shown = " ".join(str(entry) for entry in value if entry is not None)
        elif value in field.choices:
            choice = field.choices[value]
            shown = f"{value} {choice}" if choice.startswith("(") else f"{value} ({choice})"
        else:
            shown = f"{value:.12g} {field.unit}" if field.kind == "real" else printable(str(value))
        parts.append(f"{field.spoken_name} = {shown.rstrip()}")
    return f"{card.line.number:>5}  {card.type.label:<14} {'; '.join(parts)}".rstrip()


def _introduction(card: CardType) -> str:
    sentences = [card.summary]
    if card.when:
        sentences.append(f"When: {card.when}.")
    if card.optional:
        sentences.append("Its label is required.")
    if card.repeats:
        sentences.append("More such cards may follow, up to the next label.")
    return " ".join(sentences)


def _columns(card: CardType, field: Field) -> str:
    first, last = field.columns
    return f"{first}-{last}" + (f" x{card.per_card}" if card.form == "list" else "")


def _blank(field: Field) -> str:
    if field.default is REQUIRED:
        return "an error"
    if isinstance(field.default, int | float):
        return f"{field.default:g}"
    return field.blank or field.default or "none"


def _field_diagram(card: CardType) -> str:
    line = ""
    for slot in sorted(card.slots, key=lambda slot: slot.columns):
        room = min(slot.width, CARD_COLUMNS) - 1
        line = line.ljust(slot.columns[0] - 1) + slot.name[:room].rjust(room, "_") + "|"
    return line
