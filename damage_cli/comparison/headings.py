"""Compares the headings of two tables, or the labels of two single values.

Headings agree if they have the same words when read across the lines, which allows for different
spacing, or when read down each column, which allows for different wrapping.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import zip_longest

from damage_cli.comparison.blocks import Block, Cell, Placed, wording, wording_numbers
from damage_cli.comparison.outcome import CellChecker

_PHRASE = re.compile(r"\S+(?: \S+)*")
_OVERHANG = 2  # characters by which a centred heading may pass its column's last digit


def compare_headings(ours: Block, theirs: Block, check: CellChecker, is_subset: bool) -> None:
    if _reads_alike(ours.headings, theirs.headings) and not _are_reordered(ours, theirs):
        if not ours.is_table and len(ours.heading_numbers) != len(theirs.heading_numbers):
            _report_difference(ours, theirs, [ours.title], [theirs.title], check)
        for first, second in zip(ours.heading_numbers, theirs.heading_numbers, strict=False):
            check.name(None, first, second)
        return
    _compare_titles(ours, theirs, check, is_subset)
    across, down = (
        (ours.column_lines, theirs.column_lines),
        (_by_column(ours), _by_column(theirs)),
    )
    if _are_reordered(ours, theirs):
        _report_difference(ours, theirs, ours.column_names, theirs.column_names, check)
    elif _reads_alike(*across):
        _compare_numbers(ours, theirs, *across, check)
    elif len(down[0]) == len(down[1]) and all(map(_reads_alike, *down)):
        left, right = ([" ".join(column) for column in side] for side in down)
        _compare_numbers(ours, theirs, left, right, check)
    elif not (is_subset and _are_subset_headings(ours, theirs)):
        _report_difference(ours, theirs, *across, check)


def _compare_titles(ours: Block, theirs: Block, check: CellChecker, is_subset: bool) -> None:
    """Compare the titles and the lines above them. In a sentence, only the numbers are compared."""
    first, second = (b.headings[: -len(b.column_lines) or None] for b in (ours, theirs))
    if is_subset:
        second = second[-len(first) :]
    titles = [[line for line in lines if not line.endswith(".")] for lines in (first, second)]
    if is_subset or _reads_alike(titles[0], titles[1]):
        _compare_numbers(ours, theirs, first, second, check)
    else:
        _report_difference(ours, theirs, titles[0], titles[1], check)


def kept_columns(wanted: Sequence[str], headings: Sequence[str]) -> Sequence[int]:
    """Choose the candidate's columns that a subset is compared with.

    They are those with the wanted headings, or the first ones if the headings are ambiguous.
    """
    if all(name and headings.count(name) == 1 for name in wanted):
        return [headings.index(name) for name in wanted]
    return range(len(wanted))


def _reads_alike(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    return ours == theirs or _letters(ours) == _letters(theirs)


def _letters(lines: Sequence[str]) -> str:
    return "".join(wording(" ".join(lines)))


def _are_reordered(ours: Block, theirs: Block) -> bool:
    """Whether two columns have swapped headings, which can leave each line's words the same."""
    names = ours.column_names, theirs.column_names
    return names[0] != names[1] and all(names[0]) and sorted(names[0]) == sorted(names[1])


def _by_column(block: Block) -> list[list[str]]:
    """List the phrases over each column, from the top. A last list has those that span columns."""
    ends = [word.end() for word in re.finditer(r"\S+", block.column_guide.expandtabs())]
    columns: list[list[str]] = [[] for _ in range(len(ends) + 1)]
    for line in block.column_lines:
        for phrase in _PHRASE.finditer(line.expandtabs()):
            first = bisect_left(ends, phrase.start() + 1)
            last = bisect_left(ends, phrase.end() - _OVERHANG)
            columns[first if last <= first else -1].append(phrase[0])
    return columns


def _are_subset_headings(ours: Block, theirs: Block) -> bool:
    """Whether a subset's headings are those of the columns that it is compared with."""
    wanted, names = ours.column_names[1:], theirs.column_names[1:]
    if wanted and len(wanted) <= len(names) and all(wanted) and all(names):
        kept = kept_columns(wanted, names) if len(wanted) < len(names) else range(len(names))
        return (
            all(_is_abridged([name], [names[at]]) for name, at in zip(wanted, kept, strict=True))
            and _is_abridged(_by_column(ours)[-1], theirs.column_lines)
            and set(_words(ours.column_lines)) <= set(_words(theirs.column_lines))
        )
    by_column = [phrase for column in _by_column(theirs) for phrase in column]
    return any(_is_abridged(ours.column_lines, full) for full in (theirs.column_lines, by_column))


def _is_abridged(short: Sequence[str], full: Sequence[str]) -> bool:
    rest = iter(_words(full))
    return all(word in rest for word in _words(short))


def _words(lines: Sequence[str]) -> list[str]:
    return " ".join(lines).upper().split()


def _compare_numbers(
    ours: Block, theirs: Block, first: Sequence[str], second: Sequence[str], check: CellChecker
) -> None:
    numbers = (wording_numbers(" ".join(lines)) for lines in (first, second))
    for one, other in zip_longest(*numbers, fillvalue=Cell("none")):
        check.name(None, Placed(one, ours.line), Placed(other, theirs.line))


def _report_difference(
    ours: Block, theirs: Block, first: Sequence[str], second: Sequence[str], check: CellChecker
) -> None:
    """Record a difference in the headings, quoting the first line that differs."""
    lines = [
        [f'"{" ".join(line.split())}"' for line in pair]
        for pair in zip_longest(first, second, fillvalue="")
    ]
    one, other = next((pair for pair in lines if pair[0] != pair[1]), lines[0])
    check.headings(Placed(Cell(one), ours.line), Placed(Cell(other), theirs.line))
