"""Compares two printouts that were printed or typed, not scanned."""

from damage_cli.comparison.align import Pairs, equal_pairs, unpaired
from damage_cli.comparison.outcome import Comparison, TableJudge
from damage_cli.comparison.outline import Block, words_of


def pair_blocks(reference: list[Block], candidate: list[Block]) -> Pairs:
    pairs = equal_pairs([b.identity for b in reference], [b.identity for b in candidate])
    # Tables whose headings are worded otherwise still pair by their titles.
    left, right = unpaired(pairs, len(reference), len(candidate))
    titles = (
        [(blocks[at].is_table, words_of(blocks[at].title)) for at in rest]
        for blocks, rest in ((reference, left), (candidate, right))
    )
    return sorted(pairs + [(left[a], right[b]) for a, b in equal_pairs(*titles)])


def compare_block(reference: Block, candidate: Block, judge: TableJudge, to: Comparison) -> None:
    if reference.identity == candidate.identity:
        for first, second in zip(
            reference.heading_numbers, candidate.heading_numbers, strict=False
        ):
            judge.name(None, first, second)
    pairs = equal_pairs(*([row.identity for row in b.rows] for b in (reference, candidate)))
    left, right = unpaired(pairs, len(reference.rows), len(candidate.rows))
    # Two rows in the same place are one row, whose name differs or is masked.
    pairs += [(at, at) for at in set(left) & set(right)]
    left, right = unpaired(pairs, len(reference.rows), len(candidate.rows))
    for at in left:
        judge.gap("reference", "all", reference.rows[at].line, at)
    for at in right:
        row = candidate.rows[at]
        judge.gap("candidate", f"row {row.identity}".rstrip(), row.line)
    for a, b in sorted(pairs):
        ours, theirs = reference.rows[a], candidate.rows[b]
        if ours.key and theirs.key:
            judge.name(a, ours.key, theirs.key)
        elif ours.identity != theirs.identity:
            judge.gap("reference", "the name", ours.line, a)
        if not reference.is_table and [each.is_masked for each in ours.cells] == [True]:
            to.masked += 1
        elif len(ours.cells) != len(theirs.cells):
            side, row = (
                ("reference", ours)
                if len(ours.cells) > len(theirs.cells)
                else ("candidate", theirs)
            )
            judge.gap(side, "a cell", row.line, a)
        else:
            for at, (first, second) in enumerate(zip(ours.cells, theirs.cells, strict=True)):
                heading = reference.column_name(ours, at) or candidate.column_name(theirs, at)
                judge.cell(a, at, first, second, heading)
