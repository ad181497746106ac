"""Compares two printouts that were printed or typed, not scanned."""

from dataclasses import replace
from difflib import SequenceMatcher

from damage_cli.comparison.align import Pairs, best_pairs, equal_pairs, segments, unpaired
from damage_cli.comparison.blocks import Block, Placed, Row, wording, words_of
from damage_cli.comparison.headings import compare_headings, kept_columns
from damage_cli.comparison.outcome import CellChecker, Comparison
from damage_cli.comparison.reader import opening_titles

_MAX_ALIGNED_WORDS = 1000  # The numbers of a longer note are paired by value and order alone.
# Scoring notes or tables against each other is quadratic. Above this, they pair in their order.
_MAX_SCORED_PAIRS = 250_000


def pair_notes(reference: list[Block], candidate: list[Block]) -> Pairs:
    """Pair the notes that are equal, and then the rest by the share of words that they have in
    common.
    """
    ours, theirs = ([_text(note) for note in notes] for notes in (reference, candidate))
    pairs = equal_pairs(ours, theirs)
    left, right = unpaired(pairs, len(ours), len(theirs))
    if len(left) * len(right) > _MAX_SCORED_PAIRS:
        return pairs + list(zip(left, right, strict=False))
    first, second = ([set(text.split()) for text in texts] for texts in (ours, theirs))
    choices = sorted(
        (-len(first[a] & second[b]) / (len(first[a] | second[b]) or 1), a, b)
        for a in left
        for b in right
    )
    waiting, free = set(left), set(right)
    for _, a, b in choices:
        if a in waiting and b in free:
            pairs.append((a, b))
            waiting.remove(a)
            free.remove(b)
    return pairs


def compare_note(
    reference: Block, candidate: Block, check: CellChecker, result: Comparison
) -> None:
    ours, theirs = reference.rows[0].cells, candidate.rows[0].cells
    words = wording(_text(reference)), wording(_text(candidate))
    if "".join(words[0]) == "".join(words[1]):
        pairs = [(at, at) for at in range(len(ours))]
    else:
        pairs = _numbers_in_like_words(*words)
        result.notes.append(
            f"note: the candidate rewords (line {candidate.line}): {_text(candidate)}"
        )
    left, right = unpaired(pairs, len(ours), len(theirs))
    moved = equal_pairs([ours[at].value for at in left], [theirs[at].value for at in right])
    pairs += [(left[a], right[b]) for a, b in moved]
    left, right = unpaired(pairs, len(ours), len(theirs))
    for a, b in sorted([*pairs, *zip(left, right, strict=False)]):
        check.cell(0, a + 1, Placed(ours[a], reference.line), Placed(theirs[b], candidate.line), "")
    for at in left[len(right) :]:
        if not ours[at].is_masked:
            check.gap("reference", f"the number {ours[at].text}", reference.line)
    for at in right[len(left) :]:
        if theirs[at].is_failure:
            check.gap("candidate", theirs[at].text, candidate.line)


def _text(note: Block) -> str:
    return " ".join(note.headings)


def _numbers_in_like_words(ours: tuple[str, ...], theirs: tuple[str, ...]) -> Pairs:
    """Pair numbers by the words beside them, so that an added number is not paired by mistake."""
    if max(len(ours), len(theirs)) > _MAX_ALIGNED_WORDS:
        return []
    return [
        (ours[: a + at].count("#"), theirs[: b + at].count("#"))
        for a, b, size in SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
        for at in range(size)
        if size > 1 and ours[a + at] == "#"
    ]


def pair_blocks(reference: list[Block], candidate: list[Block], is_subset: bool) -> Pairs:
    """Pair the blocks of two printouts.

    If both have the same number of jobs, each job is paired separately, so that a table missing
    from one job does not shift the others.
    """
    openings = opening_titles(candidate)
    ours, theirs = (
        [at for at, block in enumerate(blocks) if words_of(block.title) in openings]
        for blocks in (reference, candidate)
    )
    starts = list(zip(ours, theirs, strict=True))[1:] if len(ours) == len(theirs) else []
    pair_others = _pair_subset if is_subset else _pair_in_job
    pairs = []
    for our_job, their_job in segments(starts, len(reference), len(candidate)):
        for is_note, pair in ((False, pair_others), (True, pair_notes)):
            left = [at for at in our_job if reference[at].is_note == is_note]
            right = [at for at in their_job if candidate[at].is_note == is_note]
            found = pair([reference[at] for at in left], [candidate[at] for at in right])
            pairs += [(left[a], right[b]) for a, b in found]
    return sorted(pairs)


def _pair_in_job(reference: list[Block], candidate: list[Block]) -> Pairs:
    pairs = equal_pairs([b.identity for b in reference], [b.identity for b in candidate])
    # Tables whose headings are worded otherwise still pair by their titles.
    left, right = unpaired(pairs, len(reference), len(candidate))
    titles = (
        [(blocks[at].is_table, words_of(blocks[at].title)) for at in rest]
        for blocks, rest in ((reference, left), (candidate, right))
    )
    return sorted(pairs + [(left[a], right[b]) for a, b in equal_pairs(*titles)])


def _pair_subset(reference: list[Block], candidate: list[Block]) -> Pairs:
    """Pair the tables of a subset. Among tables of one title, the most alike are paired."""
    places: dict[tuple[bool, str], tuple[list[int], list[int]]] = {}
    for side, blocks in enumerate((reference, candidate)):
        for at, block in enumerate(blocks):
            places.setdefault((block.is_table, words_of(block.title)), ([], []))[side].append(at)
    pairs = []
    for left, right in places.values():
        if 0 < len(left) < len(right) and len(left) * len(right) <= _MAX_SCORED_PAIRS:
            chosen = _most_alike([reference[at] for at in left], [candidate[at] for at in right])
            pairs += [(left[a], right[b]) for a, b in chosen]
    left, right = unpaired(pairs, len(reference), len(candidate))
    rest = _pair_in_job([reference[at] for at in left], [candidate[at] for at in right])
    return sorted(pairs + [(left[a], right[b]) for a, b in rest])


def _most_alike(reference: list[Block], candidate: list[Block]) -> Pairs:
    ours, theirs = (list(map(_contents, blocks)) for blocks in (reference, candidate))
    return best_pairs(len(ours), len(theirs), lambda a, b: 1 + len(ours[a] & theirs[b]))


def _contents(block: Block) -> set[tuple[str, str]]:
    cells = {(row.identity, each.text) for row in block.rows for each in row.cells}
    return cells | {("", heading) for heading in (block.section, *block.headings)}


def compare_block(
    reference: Block, candidate: Block, check: CellChecker, result: Comparison
) -> None:
    compare_headings(reference, candidate, check, result.is_subset)
    pairs = equal_pairs(*([row.identity for row in b.rows] for b in (reference, candidate)))
    left, right = unpaired(pairs, len(reference.rows), len(candidate.rows))
    # Unpaired rows at the same index are taken as one row whose name differs or is masked.
    pairs += [(at, at) for at in set(left) & set(right)]
    left, right = unpaired(pairs, len(reference.rows), len(candidate.rows))
    for at in left:
        check.gap("reference", "all", reference.rows[at].line, at)
    for at in right:
        row = candidate.rows[at]
        check.gap("candidate", f"row {row.identity}".rstrip(), row.line)
    for a, b in sorted(pairs):
        ours, theirs = reference.rows[a], candidate.rows[b]
        if ours.key and theirs.key:
            check.name(a, Placed(ours.key, ours.line), Placed(theirs.key, theirs.line))
        elif ours.identity != theirs.identity:
            check.gap("reference", "the name", ours.line, a)
        if not reference.is_table and _masks_all(ours, theirs):
            result.masked += 1
        elif len(ours.cells) == len(theirs.cells):
            headings = reference.headings_of(ours)
            if not all(headings):
                both = zip(headings, candidate.headings_of(theirs), strict=True)
                headings = [named or other for named, other in both]
            check.row(a, ours, theirs, headings)
        elif len(ours.cells) > len(theirs.cells):
            check.gap("reference", "a cell", ours.line, a)
        elif result.is_subset:
            headings = reference.headings_of(ours)
            kept = kept_columns(headings, candidate.headings_of(theirs))
            check.row(a, ours, replace(theirs, cells=[theirs.cells[at] for at in kept]), headings)
        else:
            check.gap("candidate", "a cell", theirs.line, a)


def _masks_all(ours: Row, theirs: Row) -> bool:
    is_one_mask = len(ours.cells) == 1 and ours.cells[0].is_masked
    return is_one_mask and not any(each.is_failure for each in theirs.cells)
