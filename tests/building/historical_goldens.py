"""Lays the legible cells out as printouts: `python -m tests.building.historical_goldens`.

Only the shape comes from our printout. Every number is as scanned, or masked.
"""

import re

from tests.building.legible import EXAMPLES, blocks_of, legible_cells, printed_places, results_of
from tests.support import DECKS

_TOLERANCE_HEADING = """\
! Each legible cell's own tolerance, plus half a unit in the last place that damage prints.
! table | row | column | tolerance
"""


def golden_and_tolerances(deck):
    scanned, rules = {}, []
    for cell in legible_cells(deck):
        block, row, column = printed_places(deck, cell.result)[0]
        printed = block.rows[row].cells[column]
        scanned[printed.line, column] = cell.as_scanned
        allowed = cell.tolerance + printed.last_place / 2
        rule = f"{block.name} | {block.row_names()[row] or '*'} | {column + 1} | {allowed:.7g}\n"
        rules.append((printed.line, column, rule))
    lines = results_of(deck).printout(summary_page=False).split("\n")
    for row in (row for block in blocks_of(deck) for row in block.rows):
        if row.line <= len(lines):
            shown = [scanned.get((row.line, at), "?") for at in range(len(row.cells))]
            lines[row.line - 1] = _rewritten(lines[row.line - 1], row.cells, shown)
    return "\n".join(lines), _TOLERANCE_HEADING + "".join(rule for *_, rule in sorted(rules))


def _rewritten(line, cells, shown):
    end = len(line)
    for cell, text in zip(reversed(cells), reversed(shown), strict=True):
        word = list(re.finditer(rf"(?<![\w.]){re.escape(cell.text)}", line[:end]))[-1]
        end = word.start()
        if cell.value is not None:
            start = min(word.start(), word.end() - len(text))
            line = line[:start] + text.rjust(word.end() - start) + line[word.end() :]
    return line


if __name__ == "__main__":
    for name in EXAMPLES:
        for suffix, text in zip((".out", ".tol"), golden_and_tolerances(name), strict=True):
            (DECKS / "goldens" / name).with_suffix(suffix).write_text(text)
