"""--scan on the raw text of the 1980 appendix, and on scans spoiled here."""

import pytest

from damage_cli import compare
from tests.damage1980.legible import legible_cells, printed_places, results_of
from tests.support import shared

APPENDIX = {"bank-of-california": (1725, 2314), "long-beach-steel": (2316, 2977)}


def placement(deck, folder):
    """How many legible cells of the appendix are placed rightly, which wrongly, and of how many."""
    first, last = APPENDIX[deck]
    lines = shared("papers/damage-1980-volume-1.txt").read_text().split("\n")
    (folder / "scan.txt").write_text("\n".join(lines[first - 1 : last]))
    comparison = compare(folder / "scan.txt", results_of(deck), scan=True)
    legible = [cell for cell in legible_cells(deck) if first <= cell.scan_line <= last]
    right, wrong = 0, []
    for cell in legible:
        line = lines[cell.scan_line - 1].split()
        found = [
            (each.candidate_line, each.column)
            for each in comparison.cells
            if (each.reference_line + first - 1, each.reference)
            == (cell.scan_line, cell.as_scanned)
        ]
        places = printed_places(deck, cell.result)
        if set(found) & {(block.rows[row].line, column + 1) for block, row, column in places}:
            right += 1
        elif len(found) == line.count(cell.as_scanned):
            wrong.append((cell, found))
    return right, wrong, len(legible), comparison


@pytest.mark.parametrize("deck", APPENDIX)
def test_the_appendix_is_placed_unaided(deck, tmp_path):
    right, wrong, legible, comparison = placement(deck, tmp_path)
    print(f"{deck}: {right} of {legible} placed. {comparison.summary}")
    assert wrong == []
    assert right == legible == {"bank-of-california": 218, "long-beach-steel": 234}[deck]
    assert {cell.verdict for cell in comparison.differences} == {"differs", "probable scan error"}


def scan_of(deck, folder, spoil):
    """Our own printout as a scanner leaves one: tabs, no rules, no page headings."""
    lines = results_of(deck).printout(summary_page=False).split("\n")
    kept = [line for line in lines if "PAGE" not in line and not line.lstrip().startswith("---")]
    text = "\n".join("\t".join(filter(None, map(str.strip, ln.split("  ")))) for ln in kept)
    (folder / "scan.txt").write_text(spoil(text))
    return compare(folder / "scan.txt", results_of(deck), scan=True)


def test_garbled_headings_hide_nothing(tmp_path):
    def garble(text):
        return text.replace("RESPONSE", "RFSPUNSE").replace("DAMAGE", "DAMAGF").replace("QU", "OU")

    clean = scan_of("long-beach-steel", tmp_path, str)
    garbled = scan_of("long-beach-steel", tmp_path, garble)
    assert len(garbled.cells) == len(clean.cells) > 1500
    assert garbled.differences == []


@pytest.mark.parametrize(
    ("scanned", "verdict"),
    [("1.58", "probable scan error"), ("l.53", "probable scan error"), ("1.13", "differs")],
)
def test_a_glyph_away_is_never_agreement(scanned, verdict, tmp_path):
    spoiled = scan_of(
        "long-beach-steel", tmp_path, lambda text: text.replace(".0068\t1.53", f".0068\t{scanned}")
    )
    assert [(c.reference, c.candidate, c.verdict) for c in spoiled.differences] == [
        (scanned, "1.53", verdict)
    ]
    assert not spoiled.passed


def test_a_lost_row_moves_no_other(tmp_path):
    def lose(text):
        lines = text.split("\n")
        del lines[lines.index("TOTAL RESPONSE") + 6]
        return "\n".join(lines)

    spoiled = scan_of("bank-of-california", tmp_path, lose)
    assert spoiled.differences == []
    assert any("TOTAL RESPONSE #1, row 9" in gap for gap in spoiled.gaps)
