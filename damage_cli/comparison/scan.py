"""Matches the cells of a scanned printout to those of a clean one.

OCR garbles headings, drops and doubles columns, loses rows and renumbers the rest. So blocks are
paired by the similarity of their text and values, and then rows and columns by their values, always
in order. Where no values match, position decides.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import mode

from damage_cli.comparison.align import Pairs, best_pairs, segments, unpaired
from damage_cli.comparison.blocks import Block, Cell, Placed, Row, words_of
from damage_cli.comparison.outcome import CellChecker
from damage_cli.comparison.reader import JOB_TITLE, opening_titles

# This limits the blocks in a job, and also the jobs if the two sides differ in their number.
MAX_BLOCKS = 1500
_OPENING_BLOCKS = 40  # a job is recognised by the values in this many of its first blocks
_NEAR = 0.02  # values within this relative difference are probably the same cell
_MIN_LABEL_SIMILARITY, _MIN_TABLE_SIMILARITY = 0.7, 0.55
_BY_POSITION = 0.01  # breaks ties, and is outweighed by any evidence

Place = tuple[int, int]
"""A row and a column."""


class TooLargeError(ValueError):
    pass


class _Features:
    """The letter pairs and rounded values by which a garbled block is recognised."""

    def __init__(self, block: Block) -> None:
        self.is_table = block.is_table
        self.words, self.title = words_of(block.title), _bigrams(block.title)
        self.lines = [_bigrams(line) for line in block.headings[-6:]] or [self.title]
        self.headings = set[str]().union(*self.lines)
        self.values = {f"{abs(c.value):.1e}" for r in block.rows for c in r.cells if c.value}

    def opens_job(self, openings: set[str]) -> bool:
        is_job_title = _dice_similarity(self.title, _bigrams(JOB_TITLE)) >= _MIN_LABEL_SIMILARITY
        return is_job_title or self.words in openings

    def score(self, clean: "_Features") -> float:
        if self.is_table != clean.is_table:
            return 0.0
        values = _dice_similarity(self.values, clean.values)
        if not self.is_table:
            label = _dice_similarity(self.title, clean.title)
            return label + values / 10 if label >= _MIN_LABEL_SIMILARITY else 0.0
        title = max(_dice_similarity(line, clean.title) for line in self.lines)
        text = (title + _dice_similarity(self.headings, clean.headings)) / 2
        likeness = max(title, text) + text / 2 + values
        return 2 * likeness if likeness >= 1.5 * _MIN_TABLE_SIMILARITY else 0.0


def pair_blocks(scan: list[Block], clean: list[Block]) -> Pairs:
    """Pair the blocks one job at a time, since the search is quadratic. May raise TooLargeError."""
    first, second = [_Features(b) for b in scan], [_Features(b) for b in clean]
    jobs = segments(_pair_job_starts(first, second, opening_titles(clean)), len(first), len(second))
    if any(len(blocks) > MAX_BLOCKS for job in jobs for blocks in job):
        raise TooLargeError
    return [pair for left, right in jobs for pair in _pair_in_job(first, second, left, right)]


def _pair_in_job(scan: list[_Features], clean: list[_Features], left: range, right: range) -> Pairs:
    pairs = best_pairs(len(left), len(right), lambda a, b: scan[left[a]].score(clean[right[b]]))
    return [(left[a], right[b]) for a, b in pairs]


def _pair_job_starts(scan: list[_Features], clean: list[_Features], openings: set[str]) -> Pairs:
    """Pair the first blocks of the jobs. A job whose title was lost is joined to the one before."""
    ours, theirs = (
        [at for at, block in enumerate(side) if block.opens_job(openings)] for side in (scan, clean)
    )
    if len(ours) == len(theirs):
        return list(zip(ours, theirs, strict=True))[1:]
    if max(len(ours), len(theirs)) > MAX_BLOCKS:
        raise TooLargeError
    first, second = (
        [set[str]().union(*(b.values for b in side[at : at + _OPENING_BLOCKS])) for at in starts]
        for side, starts in ((scan, ours), (clean, theirs))
    )

    def score(a: int, b: int) -> float:
        apart = abs(ours[a] / len(scan) - theirs[b] / len(clean))
        return _dice_similarity(first[a], second[b]) + _BY_POSITION * (1 - apart)

    return [(ours[a], theirs[b]) for a, b in best_pairs(len(ours), len(theirs), score) if b]


def compare_block(scan: Block, clean: Block, check: CellChecker) -> None:
    rows = _pair_rows(scan.rows, clean.rows)
    places = dict(_places(scan, clean, rows))
    for (a, at), (b, column) in sorted(places.items()):
        ours, theirs = scan.rows[a], clean.rows[b]
        cells = Placed(ours.cells[at], ours.line), Placed(theirs.cells[column], theirs.line)
        check.cell(b, column + 1, *cells, clean.headings_of(theirs)[column])
    for b in unpaired(rows, len(scan.rows), len(clean.rows))[1]:
        check.gap("candidate", "all", clean.rows[b].line, b)
    loose = Counter(
        row.line
        for a, row in enumerate(scan.rows)
        for at, each in enumerate(row.cells)
        if (a, at) not in places and _is_result(each)
    )
    if loose:
        check.gap("reference", f"a total of {loose.total()} numbers with no place", min(loose))
    filled = set(places.values())
    lost = [
        clean.rows[b].line
        for _, b in rows
        for column, each in enumerate(clean.rows[b].cells)
        if (b, column) not in filled and _is_result(each)
    ]
    if lost:
        check.gap("candidate", f"a total of {len(lost)} numbers", min(lost))


def _is_result(each: Cell) -> bool:
    return each.value is not None or each.is_failure


def _pair_rows(scan: list[Row], clean: list[Row]) -> Pairs:
    if len(scan) == len(clean):
        return [(at, at) for at in range(len(scan))]
    by_name = {row.identity: at for at, row in enumerate(clean)}
    named = [by_name.get(row.identity, -1) for row in scan]
    in_order = all(0 <= a < b for a, b in pairwise(named))
    # Trust row numbers only if they have gaps, because OCR may invent an unbroken sequence.
    if len(by_name) == len(clean) and in_order and named and named[-1] >= len(scan):
        return list(enumerate(named))

    def score(a: int, b: int) -> float:
        found = (max((_evidence(c, d) for d in clean[b].cells), default=0) for c in scan[a].cells)
        same_name = 0.5 if scan[a].identity == clean[b].identity else 0.0
        return sum(found) + same_name + _position(a, b)

    return best_pairs(len(scan), len(clean), score)


def _places(scan: Block, clean: Block, rows: Pairs) -> Iterator[tuple[Place, Place]]:
    if not rows:
        return
    shapes = [(len(scan.rows[a].cells), len(clean.rows[b].cells)) for a, b in rows]
    usual = mode(shapes)
    regular = [pair for pair, shape in zip(rows, shapes, strict=True) if shape == usual]
    for a, b in sorted(set(rows) - set(regular)):
        for at, column in _pair_columns([scan.rows[a]], [clean.rows[b]]):
            yield (a, at), (b, column)
    ours, theirs = [scan.rows[a] for a, _ in regular], [clean.rows[b] for _, b in regular]
    may_be_shifted = len(scan.rows) < len(clean.rows) and len(regular) == len(rows)
    for at, column in _pair_columns(ours, theirs):
        for a, b in _shifted_rows(scan, clean, regular, at, column) if may_be_shifted else regular:
            yield (a, at), (b, column)


def _pair_columns(scan: Sequence[Row], clean: Sequence[Row]) -> Pairs:
    widths = len(scan[0].cells), len(clean[0].cells)

    def evidence(at: int, column: int) -> float:
        return sum(
            _evidence(a.cells[at], b.cells[column]) for a, b in zip(scan, clean, strict=True)
        )

    def score(at: int, column: int) -> float:
        if not any(re.search(r"\d", row.cells[at].text) for row in scan):
            return 0.0
        in_place = 0.25 * len(scan) if at == column and widths[0] == widths[1] else 0.0
        return evidence(at, column) + in_place + _position(at, column)

    pairs = best_pairs(*widths, score)
    # A column with no matching value is paired only where just one column is left for it.
    anchors = [(-1, -1), *(pair for pair in pairs if evidence(*pair) > 0), widths]
    return [
        (at, column)
        for (a, b), (c, d) in pairwise(anchors)
        for at, column in pairs
        if a < at <= c and (at == c or c - a == d - b)
    ]


def _shifted_rows(scan: Block, clean: Block, rows: Pairs, at: int, column: int) -> Pairs:
    """Pair the rows again for one column.

    Where OCR lost rows, it closed up each column separately, so one line may mix several rows.
    """
    row_of = dict(rows)
    lines = list(row_of)

    def score(line: int, b: int) -> float:
        a, cells = lines[line], clean.rows[b].cells
        if column >= len(cells):
            return 0.0
        exact = _evidence(scan.rows[a].cells[at], cells[column]) == 1
        return (3 if exact else 1) + _position(row_of[a], b)

    return [(lines[line], b) for line, b in best_pairs(len(lines), len(clean.rows), score)]


def _evidence(scanned: Cell, clean: Cell) -> float:
    """Score a match: 1 for the same value, less for a near value or two zeros, and otherwise 0."""
    if scanned.value is None or clean.value is None:
        return 0.0
    if not clean.value or not scanned.value:
        return 0.2 if scanned.value == clean.value else 0.0
    off = abs(scanned.value - clean.value)
    if off <= min(1.01 * max(scanned.last_place, clean.last_place), 0.2 * abs(clean.value)):
        return 1.0
    return 0.8 if off <= _NEAR * abs(clean.value) else 0.0


def _position(first: int, second: int) -> float:
    return _BY_POSITION / (1 + abs(first - second))


def _bigrams(text: str) -> set[str]:
    letters = words_of(text)
    return {letters[at : at + 2] for at in range(max(1, len(letters) - 1))}


def _dice_similarity(first: set[str], second: set[str]) -> float:
    return 2 * len(first & second) / (len(first) + len(second)) if first and second else 0.0
