"""A user's table that moves fields to other columns and formats."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from parser.cards.declaration import REQUIRED, CardType, Field
from parser.cards.stream import Line, LineStream
from parser.errors import Columns, InputError
from parser.source import Source
from parser.text import CARD_COLUMNS

_ABSENT = (CARD_COLUMNS + 1, CARD_COLUMNS + 1)  # These lie past the card, so they are always blank.
_WORD, _GAP = r'[^\s,;"]+', r'[\s,;"]+'
_ROW = re.compile(rf"({_WORD}(?: [A-Za-z]+)?)" + rf"{_GAP}({_WORD})" * 3)
_FORMAT = re.compile(r"(\d{0,2})([IFEDGA])(\d{1,2})(?:\.(\d{1,2}))?", re.ASCII)
_HEADING = """\
! A layout for --layout. A field that is not listed stays where it is.
! F8.2 implies two decimals where no point is punched.
! 16I5 puts sixteen entries of a list on a card.
! For a field that your cards lack, give - as its columns and its format.
! To skip columns, give - as the field and X as the format.
! card         field                   columns  format
"""


@dataclass
class _CardChanges:
    card: CardType
    line: Line
    fields: dict[str, Field] = field(default_factory=dict)
    ignored: list[Columns] = field(default_factory=list)
    per_card: int | None = None


def layout_table(cards: Iterable[CardType]) -> str:
    """Write the default layout, which leaves every field where it is."""
    rows = []
    for card in cards:
        for each in card.fields:
            first, last = each.columns
            form = {"real": "F{}.0", "integer": "I{}", "text": "A{}"}[each.kind].format(each.width)
            if card.form == "list":
                last, form = card.slots[-1].columns[1], f"{card.per_card}{form}"
            rows.append(f"{card.terminal:<14} {each.name:<23} {f'{first}-{last}':<8} {form}\n")
    return _HEADING + "".join(rows)


def read_layout(source: Source, cards: Sequence[CardType]) -> tuple[CardType, ...]:
    """Return the card types with their fields moved. Raises InputError."""
    stream = LineStream(source)
    by_terminal = {card.terminal: card for card in cards}
    moved: dict[str, _CardChanges] = {}
    while line := stream.peek():
        stream.advance()
        if line.text.partition("!")[0].strip(' \t,;"'):
            with stream.diagnostics.collecting():
                _read_row(line, by_terminal, moved)
    if not moved and not stream.diagnostics.errors:
        raise InputError(stream.at_end("the layout is empty; expected a row for each moved field"))
    stream.diagnostics.raise_errors()
    return tuple(_apply(moved[c.terminal]) if c.terminal in moved else c for c in cards)


def _read_row(line: Line, cards: dict[str, CardType], moved: dict[str, _CardChanges]) -> None:
    uncommented = line.text.partition("!")[0]
    row = _ROW.search(uncommented)
    if not row or uncommented[row.end() :].strip(' \t,;"'):
        raise InputError(line.message("expected a card, a field, its columns and its format"))

    def fault(word: int, text: str) -> InputError:
        return InputError(line.message(text, (row.start(word) + 1, row.end(word))))

    card = cards.get(row[1].upper().replace(" ", "_"))
    if card is None:
        raise fault(1, f"there is no such card; expected one of {', '.join(cards)}")
    changes = moved.setdefault(card.terminal, _CardChanges(card, line))
    changes.line, name, columns = line, row[2].lower(), _columns(row[3])
    if columns is None:
        raise fault(3, f"expected columns such as 9-16, within 1-{CARD_COLUMNS}")
    if name == "-" and row[4].upper().endswith("X"):
        changes.ignored.append(columns)
        return
    if name not in card.by_name:
        raise fault(2, f"there is no such field; expected one of {', '.join(card.by_name)}")
    if name in changes.fields:
        raise fault(2, "the field is already placed; expected one row for it")
    declared = card.by_name[name]
    if columns == _ABSENT:
        if declared.default is REQUIRED:
            raise fault(3, "the field has no default; expected its columns")
        changes.fields[name] = replace(declared, columns=columns)
        return
    form = _FORMAT.fullmatch(row[4].upper())
    if not form or (form[2] == "A") != (declared.kind == "text"):
        raise fault(4, f"expected a format such as {'A72' if declared.kind == 'text' else 'F8.2'}")
    repeat, width = int(form[1] or 1), int(form[3])
    decimals = 0 if form[2] == "I" else int(form[4] or 0)
    if repeat * width != columns[1] - columns[0] + 1 or (repeat > 1 and card.form != "list"):
        raise fault(4, f"the format does not fill columns {row[3]}; expected the same width")
    if decimals and declared.kind == "integer":
        raise fault(4, f"the field is a whole number; expected I{width}")
    place = (columns[0], columns[0] + width - 1)
    changes.fields[name] = replace(declared, columns=place, implied_decimals=decimals)
    changes.per_card = repeat


def _columns(text: str) -> Columns | None:
    if text == "-":
        return _ABSENT
    match = re.fullmatch(r"(\d{1,2})(?:-(\d{1,2}))?", text, re.ASCII)
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
    return (first, last) if 1 <= first <= last <= CARD_COLUMNS else None


def _placed(declared: Field, changes: _CardChanges) -> Field:
    if declared.name in changes.fields:
        return changes.fields[declared.name]
    first, last = declared.columns
    taken = [*changes.ignored, *(each.columns for each in changes.fields.values())]
    if declared.gives_way and any(start <= last and first <= end for start, end in taken):
        return replace(declared, columns=_ABSENT)
    return declared


def _apply(changes: _CardChanges) -> CardType:
    card = replace(
        changes.card,
        fields=tuple(_placed(each, changes) for each in changes.card.fields),
        ignored=tuple(changes.ignored),
        per_card=changes.per_card or changes.card.per_card,
    )
    places = [(slot.columns, slot.name) for slot in card.slots if slot.columns != _ABSENT]
    places += [(columns, "the skipped columns") for columns in card.ignored]
    for ((_, end), first), ((start, _), second) in pairwise(sorted(places)):
        if start <= end:
            text = f"{card.terminal}: {first} and {second} overlap at column {start}"
            raise InputError(changes.line.message(f"{text}; expected a row that moves one away"))
    return card
