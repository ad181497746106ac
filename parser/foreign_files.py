"""Tells a file that is no deck of ours from a DAMAGE deck with a mistake in it.

A DAMAGE deck opens with any title, so every other file is first read as one. These tests are for a
file that has failed so. They go by the shape of its lines, since users word their own headings.
"""

import re
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

from parser.cards.declaration import FIELD_COLUMNS
from parser.cards.eight_column import label_of
from parser.cards.stream import TAG_START, LineStream
from parser.errors import InputError, Message

_LINES_LOOKED_AT = 1000
_CARDS_LOOKED_AT = 12
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ED]?[-+]\d+|[ED]\d+)?", re.IGNORECASE | re.ASCII)
_FIELD = re.compile(r"[^\s,;]+")
_SHAKE_PROFILE = 2  # the number of its option


def foreign_file(
    stream: LineStream, damage_labels: Collection[str], first_labels: Collection[str]
) -> InputError | None:
    """What to say in place of the errors, or None if the file may be a DAMAGE deck.
    `first_labels` open the other kinds of deck."""
    lines = [line.rstrip() for line in stream.images[:_LINES_LOOKED_AT]]
    cards = [line for line in lines if line and not line.startswith("!")]
    if _has_our_labels(cards, damage_labels):
        return None
    if _is_idarc(lines):
        problem = "this is an IDARC-2D deck, which cannot be read"
    elif _is_shake(lines):
        problem = "this is a SHAKE91 deck, which cannot be read"
    elif _may_be_bare_deck(cards):
        return None
    else:
        problem = "this file is not a deck of any kind that can be run"
    others = ", ".join(f"*{label}" for label in first_labels)
    expected = (
        "expected a DAMAGE deck (a title, then cards of numbers), a frame deck (DRAIN-2DX, which "
        f"starts with *STARTXX), or a deck that starts with one of {others}"
    )
    at = lines.index(cards[0]) if cards else 0
    columns = (1, max(1, len(lines[at])))
    text = f"{problem}; {expected}"
    return InputError(Message(stream.source.name, text, at + 1, columns, lines[at]))


def _has_our_labels(cards: Sequence[str], known: Collection[str]) -> bool:
    """Other programs have a *TITLE or a *MATERIAL too, among labels of their own."""
    labels = [label for card in cards if (label := label_of(card[:TAG_START]))]
    ours = sum(label in known for label in labels)
    starts_early = any(label_of(card[:TAG_START]) in known for card in cards[:_CARDS_LOOKED_AT])
    return starts_early and 2 * ours >= len(labels)


def _numbers(line: str) -> list[float]:
    """Those that a line starts with."""
    found = []
    for field in _FIELD.findall(line):
        if not _NUMBER.fullmatch(field):
            break
        found.append(float(re.sub(r"(?<=[\d.])[EeDd]?(?=[-+])|[Dd]", "e", field)))
    return found


def _is_idarc(lines: Sequence[str]) -> bool:
    """A heading stands before each list. The first lists are counts, of which the very first is
    of the stories, and soon comes a list of that many rising floor levels."""
    runs = groupby(map(_numbers, lines[1:]), key=bool)
    lists = [[each for row in rows for each in row] for is_data, rows in runs if is_data][:7]
    if len(lists) < 4 or not all(len(counts) >= 3 for counts in lists[:3]):
        return False
    return all(each.is_integer() and each >= 0 for counts in lists[:3] for each in counts) and any(
        len(levels) == lists[0][0] and levels[0] > 2 and all(a < b for a, b in pairwise(levels))
        for levels in lists[3:]
    )


def _is_shake(lines: Sequence[str]) -> bool:
    """Each option is a heading and then its number. The soil profile's gives a count of layers,
    and then the layers, numbered from 1."""
    starts = [(_FIELD.findall(line) or [""])[0] for line in lines]
    if not any(len(_numbers(line)) == 1 for line in lines[1:4]):
        return False
    for at, line in enumerate(lines[:-1]):
        head = _numbers(lines[at + 1])
        if _numbers(line) == [_SHAKE_PROFILE] and len(head) >= 2 and 2 <= head[1] < len(lines):
            layers = range(1, int(head[1]) + 1)
            if starts[at + 2 : at + 2 + len(layers)] == list(map(str, layers)):
                return True
    return False


def _may_be_bare_deck(cards: Sequence[str]) -> bool:
    """A title, then cards of numbers that are no table, and that start as a job does."""
    after_title = [_untagged(card) for card in cards[1 : 1 + _CARDS_LOOKED_AT]]
    if after_title and _control_fields(after_title[0]) == 4:
        return True
    data = [card for card in after_title if _is_mostly_numbers(card)]
    if not data or len(data) < 0.6 * len(after_title) or _is_table(cards[0], data):
        return False
    ends = [field.end() for card in data for field in _FIELD.finditer(card)]
    return (
        any(_control_fields(card) >= 2 for card in data[:2])
        or 2 * sum(end % FIELD_COLUMNS == 0 for end in ends) > len(ends)
        or any(3 <= magnitude <= 10 for magnitude in _numbers(data[0])[:1] if "." in data[0])
    )


def _untagged(card: str) -> str:
    return card if "," in card else card.expandtabs(FIELD_COLUMNS)[:TAG_START]


def _is_mostly_numbers(card: str) -> bool:
    fields = _FIELD.findall(card)
    return 2 * sum(bool(_NUMBER.fullmatch(field)) for field in fields) >= len(fields)


def _control_fields(card: str) -> int:
    """How many of its first four fields a CONTROL card could have: three switches and a model."""
    fields = card.split(",") if "," in card else card.split()
    allowed = [("", "0", "1")] * 3 + [("1", "2", "3")]
    pairs = zip(fields, allowed, strict=False)
    return sum(field.strip().removesuffix(".") in choices for field, choices in pairs)


def _is_table(heading: str, rows: Sequence[str]) -> bool:
    """A record's first row may be a count, and its last may be short. No deck is so even."""
    widths = [len(_FIELD.findall(row)) for row in rows]
    commas = {line.count(",") for line in (heading, *rows)}
    is_even = len(set(widths[1:-1][:6])) == 1 and len(rows) >= 6
    return is_even or (
        len(rows) > 1 and (len(set(widths)) == 1 or (len(commas) == 1 and 0 not in commas))
    )
