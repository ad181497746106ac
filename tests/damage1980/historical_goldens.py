"""Lays the scan's legible cells out as printouts: `python -m tests.damage1980.historical_goldens`.

The wording and the names of rows are the 1980 style's. Every value is as scanned, or masked.
"""

from damage_cli.comparison.blocks import cell, one_glyph_away
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import Tolerances
from parser.source import text_source
from tests.damage1980.legible import EXAMPLES, legible_cells, printed_places, printout_of
from tests.damage1980.transcription import printed_numbers, transcribed
from tests.support import DECKS

_TOLERANCES = """\
! table | row | column | tolerance
! The cells that must be met: each one's tolerance, plus half a unit in the last printed place.
"""
_KNOWN = """
! Other legible cells that disagree by more than a unit in the last place, with what we print.
! Most are probably misread by the scanner. docs/damage1980.md lists those that are not.
"""


def golden_and_tolerances(deck):
    scanned, rules = transcribed(deck), {}
    for each in legible_cells(deck):
        block, row, column = printed_places(deck, each.result, "1980")[0]
        line, printed = block.rows[row].line, block.rows[row].cells[column]
        scanned[line, column] = each.as_scanned
        allowed = each.tolerance + printed.last_place / 2
        name = block.row_names()[row] or "*"
        rules[line, column + 1] = f"{block.name} | {name} | {column + 1} | {allowed:.7g}\n"
    golden = _rewritten(deck, scanned)
    sides = text_source(golden), text_source(printout_of(deck, "1980"))
    known = [
        _known(each)
        for each in compare_printouts(*sides, Tolerances()).differences
        if (each.candidate_line, each.column) not in rules
    ]
    return golden, "".join([_TOLERANCES, *map(rules.get, sorted(rules)), _KNOWN, *known])


def _rewritten(deck, scanned):
    lines = printout_of(deck, "1980").split("\n")
    if deck == "bank-of-california":
        lines[1] = " ?"  # the scan lost its title
    for at, numbers in printed_numbers(deck).items():
        for place, number in reversed(list(enumerate(numbers))):
            line, text = lines[at - 1], scanned.get((at, place), "?")
            start = max(len(line[: number.start()].rstrip()) + 1, number.end() - len(text))
            lines[at - 1] = line[: min(start, number.start())].ljust(start) + text
            lines[at - 1] += line[number.end() :]
    return "\n".join(lines)


def _known(each):
    is_misread = any(near.text == each.candidate for near in one_glyph_away(cell(each.reference)))
    reason = f"scanned as {each.reference}" + ", one glyph away" * is_misread
    return f"{each.table} | {each.row or '*'} | {each.column} | known {each.candidate} ! {reason}\n"


if __name__ == "__main__":
    for name in EXAMPLES:
        for suffix, text in zip((".out", ".tol"), golden_and_tolerances(name), strict=True):
            (DECKS / "goldens" / name).with_suffix(suffix).write_text(text)
