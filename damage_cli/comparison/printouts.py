"""Compares two whole printouts."""

from damage_cli.comparison import clean, scan
from damage_cli.comparison.align import unpaired
from damage_cli.comparison.outcome import Comparison, TableJudge, gap
from damage_cli.comparison.outline import Block, outline, words_of
from damage_cli.comparison.tolerances import Tolerances
from parser.errors import InputError, Message
from parser.source import Source

MAX_SCAN_BLOCKS = 1500
MAX_SCAN_ROWS = 400  # in one table
_OPTIONAL_SECTION = words_of("SUMMARY AND NOTES")


def compare_printouts(
    reference: Source, candidate: Source, tolerances: Tolerances, is_scan: bool = False
) -> Comparison:
    comparison = Comparison(is_scan)
    ours, theirs = outline(reference), outline(candidate)
    if _has_summary(ours) != _has_summary(theirs):
        ours, theirs = _without_summary(ours), _without_summary(theirs)
        comparison.notes.append("note: only one side has the summary page, so it is left out")
    if is_scan:
        _refuse_large(reference, ours)
        _refuse_large(candidate, theirs)
    pairs = (scan if is_scan else clean).pair_blocks(ours, theirs)
    for a, b in pairs:
        judge = TableJudge(comparison, tolerances, theirs[b] if is_scan else ours[a])
        if is_scan:
            scan.compare_block(ours[a], theirs[b], judge)
        else:
            clean.compare_block(ours[a], theirs[b], judge, comparison)
    left, right = unpaired(pairs, len(ours), len(theirs))
    for side, blocks, rest in (("reference", ours, left), ("candidate", theirs, right)):
        for block in (blocks[at] for at in rest):
            what = "table" if block.is_table else "line"
            comparison.gaps.append(gap(side, f"{what} {block.name}", block.line))
    unused = [rule for rule in tolerances.rules if rule not in tolerances.used]
    comparison.notes += [
        f"note: {rule.file}:{rule.line}: this tolerance meets no cell" for rule in unused
    ]
    return comparison


def _has_summary(blocks: list[Block]) -> bool:
    return any(words_of(block.section) == _OPTIONAL_SECTION for block in blocks)


def _without_summary(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if words_of(block.section) != _OPTIONAL_SECTION]


def _refuse_large(source: Source, blocks: list[Block]) -> None:
    longest = max(
        (max(len(b.rows), *(len(r.cells) for r in b.rows)) for b in blocks if b.rows), default=0
    )
    if len(blocks) > MAX_SCAN_BLOCKS or longest > MAX_SCAN_ROWS:
        limits = (
            f"{MAX_SCAN_BLOCKS} tables and figures, and {MAX_SCAN_ROWS} rows or columns a table"
        )
        raise InputError(
            Message(source.name, f"is too large for --scan; expected at most {limits}")
        )
