"""Reads the cells of the lines that legible-lines.txt lists, without regard to our values.

A cell of such a line is illegible if it is not in the form of its field, if it is a copy of the
one above, or if the scan shows the same input more often in another way.
"""

import re
from collections import Counter, defaultdict
from pathlib import Path

from damage_cli.comparison.blocks import words_of
from tests.damage1980.legible import blocks_of, printout_of
from tests.support import shared

NUMBER = re.compile(r"(?<![\w.])-?(?:\d+\.?\d*|\.\d+)(?:E[-+]\d\d)?(?![\w.])")
_RUN = re.compile(r" *\d+ (BAYS|STORIES) AT ")
_WELL_FORMED = re.compile(r"-?([1-9]\d*\.?\d*|\.\d+)|0\.0*|0|-?[1-9]\.\d+E[-+]\d\d")


def scan_lines():
    return shared("papers/damage-1980-volume-1.txt").read_text().split("\n")


def printed_numbers(deck):
    """By line of our 1980 printout: the match of each number that is a value, not a name."""
    lines = printout_of(deck, "1980").split("\n")
    counts = {at: 2 for at, line in enumerate(lines, start=1) if _RUN.match(line)}
    for block in blocks_of(deck, "1980")[1:]:  # the first is the title
        counts |= {row.line: sum(c.value is not None for c in row.cells) for row in block.rows}
    return {at: [*NUMBER.finditer(lines[at - 1])][-n:] for at, n in sorted(counts.items()) if n}


def transcribed(deck):
    """The text of each legible cell, by our line and its place among that line's numbers."""
    cells, readings, above = {}, defaultdict(dict), {}
    for is_echo, place, ours, field in _fields(deck):
        text = _in_form(field, ours[0])
        is_copy = len(field) > 5 and above.get((place[0] - 1, place[1])) == field
        above[place] = field
        if text and is_echo:
            # An input is known by how we print it, and a count by its label too.
            readings[ours[0], "" if "." in ours[0] else words_of(ours.string)][place] = text
        elif text and not is_copy:
            cells.setdefault(place, text)
    for texts in readings.values():
        (commonest, most), *rest = Counter(texts.values()).most_common(2)
        if all(count < most for _, count in rest):
            cells |= {place: text for place, text in texts.items() if text == commonest}
    return cells


def _in_form(field, ours):
    """Where a fraction has all its digits, a lost or misplaced point is put back."""
    if _WELL_FORMED.fullmatch(field) and _form(field) == _form(ours):
        return field
    digits = re.sub(r"[-.]", "", field)
    is_fraction = ours[0] == "." and digits.isdigit() and len(digits) == len(ours) - 1
    return f".{digits}" if is_fraction else None


def _form(number):
    return re.sub(r"\d", "9", re.sub(r"^-?\d*|(?<=E).", "", number))


def _fields(deck):
    scan, numbers = scan_lines(), printed_numbers(deck)
    lines = printout_of(deck, "1980").split("\n")
    in_tables = {row.line for b in blocks_of(deck, "1980") if b.is_table for row in b.rows}
    for start, spans, columns in _entries(deck):
        if words := start.strip("* "):
            first = next(at for at, line in enumerate(lines, start=1) if words in line)
            ahead = iter([at for at in numbers if at >= first])
        for text in _scanned(spans, scan):
            at = next(ahead)
            if text is None:
                continue
            if at in in_tables and "\t" in text and not text.split("\t")[0].count("E-"):
                fields = text.split("\t")[1:]
            else:
                fields = NUMBER.findall(text)[-len(numbers[at]) :]
            fields = [field for field in fields if field]
            assert columns or len(fields) == len(numbers[at]), (text, lines[at - 1])
            for column, field in zip(columns or range(1, 99), fields, strict=False):
                if column:
                    yield start.startswith("*"), (at, column - 1), numbers[at][column - 1], field


def _scanned(spans, scan):
    """Each line of numbers; None for one that is passed over."""
    for span in spans.split():
        if span[0] == "x":
            yield from [None] * int(span[1:])
            continue
        first, _, last = span.partition("-")
        for text in scan[int(first) - 1 : int(last or first)]:
            if NUMBER.search(text) and "STRUCTURE DATA" not in text:
                yield text


def _entries(deck):
    text = Path(__file__).with_name("legible-lines.txt").read_text()
    for line in text.split(f"[{deck}]\n")[1].split("\n\n")[0].splitlines():
        if not line.startswith("!"):
            start, spans, *columns = line.split("|")
            yield start, spans, [int(n) for part in columns for n in part.split()]
