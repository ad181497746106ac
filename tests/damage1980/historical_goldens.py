"""Lays the scan's legible cells out as printouts: `python -m tests.damage1980.historical_goldens`.

The wording and the names of rows are the 1980 style's. Every value is as scanned, or masked.
"""

import csv
from pathlib import Path

from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import Tolerances
from parser.source import text_source
from tests.damage1980.legible import (
    EXAMPLES,
    held_cells,
    legible_cells,
    printed_places,
    printout_of,
)
from tests.damage1980.transcription import printed_numbers, transcribed
from tests.support import DECKS

_TOLERANCES = """\
! table | row | column | tolerance
! The cells that must be met: each one's tolerance, plus half a unit in the last printed place.
"""
_KNOWN = {
    "true": """
! True differences: legible cells that disagree by more than a unit in the last place, with what we
! print. A cell is here unless tests/damage1980/differences.tsv puts it down to the scanner.
""",
    "scanner": """
! The scanner's differences: cells that it misread or garbled. This sorting is model-labelled.
""",
}


def golden_and_tolerances(deck):
    scanned, rules, held = transcribed(deck), {}, held_cells(deck)
    for each in legible_cells(deck):
        block, row, column = printed_places(deck, each.result, "1980")[0]
        line, printed = block.rows[row].line, block.rows[row].cells[column]
        scanned[line, column] = each.as_scanned
        allowed = each.tolerance + printed.last_place / 2
        name = block.row_names()[row] or "*"
        if each in held:
            rules[line, column + 1] = f"{block.name} | {name} | {column + 1} | {allowed:.7g}\n"
    golden = _rewritten(deck, scanned)
    sides = text_source(golden), text_source(printout_of(deck, "1980"))
    known, verdicts = {cause: [heading] for cause, heading in _KNOWN.items()}, _verdicts(deck)
    for each in compare_printouts(*sides, Tolerances()).differences:
        if (each.candidate_line, each.column) not in rules:
            verdict = verdicts.get((each.table, each.row, each.column), "true")
            known["true" if verdict.startswith("true") else "scanner"].append(_known(each, verdict))
    lines = [_TOLERANCES, *map(rules.get, sorted(rules)), *known["true"], *known["scanner"]]
    return golden, "".join(lines)


def _verdicts(deck):
    with Path(__file__).with_name("differences.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    own = (row for row in rows if int(row["example"]) == EXAMPLES.index(deck) + 1)
    return {(row["table"], row["row"], int(row["column"])): row["verdict"] for row in own}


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


def _known(each, verdict):
    reason = f"scanned as {each.reference}; {verdict}"
    return f"{each.table} | {each.row or '*'} | {each.column} | known {each.candidate} ! {reason}\n"


if __name__ == "__main__":
    for name in EXAMPLES:
        for suffix, text in zip((".out", ".tol"), golden_and_tolerances(name), strict=True):
            (DECKS / "goldens" / name).with_suffix(suffix).write_text(text)
