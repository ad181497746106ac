"""damage compare on printouts that were not scanned."""

import random
import re
import shutil

import pytest

import damage_cli as dmg
from tests.damage1980.legible import (
    EXAMPLES,
    legible_cells,
    printed_places,
    printout_of,
    results_of,
)
from tests.damage1980.test_printout import tall_job
from tests.support import DECKS

STEEL = "long-beach-steel"


def golden(deck):
    return DECKS / "goldens" / f"{deck}.out"


@pytest.mark.parametrize("deck", EXAMPLES)
def test_the_examples_pass_their_historical_goldens(deck, damage):
    damage("run", DECKS / f"{deck}.dck", "--style", "1980", "-o", "new.out")
    status, out, _ = damage("compare", golden(deck), "new.out")
    assert status == 0 and " 0 differ" in out


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("deck", EXAMPLES)
def test_one_changed_digit_is_named(deck, side, against):
    for cell in random.Random(side).sample(legible_cells(deck), 12):
        block, row, column = printed_places(deck, cell.result, "1980")[0]
        sides = [golden(deck).read_text().split("\n"), printout_of(deck, "1980").split("\n")]
        line = block.rows[row].line - 1
        words = list(re.finditer(r"\S+", sides[side][line]))
        word = words[column - len(block.rows[row].cells)]
        at = word.start() + re.search("[1-9]|0$", word[0]).start()
        text = sides[side][line]
        sides[side][line] = text[:at] + ("9" if text[at] < "5" else "1") + text[at + 1 :]
        found = against(*map("\n".join, sides), tolerances=golden(deck).with_suffix(".tol"))
        assert [(d.table, d.reference_line, d.column) for d in found.differences] == [
            (block.name, line + 1, column + 1)
        ]
        assert not found.passed


def test_the_report_names_the_cell(damage, tmp_path):
    printout = results_of(STEEL).printout()
    (tmp_path / "old.out").write_text(printout)
    (tmp_path / "new.out").write_text(printout.replace(".0068              1.53", ".0068  1.93"))
    status, out, _ = damage("compare", "old.out", "new.out")
    assert status == 1
    assert re.search(
        r"DAMAGE ANALYSIS, TOTAL EARTHQUAKE .*row 10, column 2 \(BUILDING PERCENT", out
    )


@pytest.mark.parametrize("flipped", [False, True])
def test_a_table_or_row_on_one_side_only_fails(flipped, against):
    whole = results_of(STEEL).printout()
    no_table = re.sub(r" COMBINED FORCE.*?\n\n", "", whole.replace("\f", "\n"), count=1, flags=re.S)
    no_row = re.sub(r"\n +7 +11\d\d\.\d\d +\.0077", "", whole)
    for cut, name in ((no_table, "table COMBINED FORCE"), (no_row, "row 7")):
        found = against(*[whole, cut][:: -1 if flipped else 1])
        assert not found.passed and not found.differences
        assert len(found.gaps) == 1 and name in found.gaps[0]


RESPACINGS = {
    "single blanks": lambda text: re.sub(r" +", " ", text),
    "no margin": lambda text: re.sub(r"(?m)^ +", "", text),
    "tabs": lambda text: re.sub(r"  +", "\t", text),
    "no blank lines": lambda text: re.sub(r"\n+", "\n", text),
    "double spaced": lambda text: text.replace("\n", "\r\n\r\n"),
    "no pages": lambda text: re.sub(r".*PAGE +\d+\n", "", text),
    "other pages": lambda text: re.sub(r"((?:.*\n){37})", r"\1\f DAMAGE  PAGE 1\n", text),
    "carriage control": lambda text: text.replace("\f ", "1").replace("\n\n ", "\n0"),
    "leading zeros": lambda text: re.sub(r" (-?)\.(\d)", r" \g<1>0.\2", text),
    "D exponents": lambda text: re.sub(r"(\d)E([-+])", r"\1D\2", text),
    "no exponent letter": lambda text: re.sub(r"(\d)E([-+])", r"\1\2", text),
}


@pytest.mark.parametrize("respacing", RESPACINGS)
def test_layout_is_ignored(respacing, against):
    printout = results_of("bank-of-california").printout()
    found = against(printout, RESPACINGS[respacing](printout))
    assert found.passed, str(found)
    assert len(found.cells) == len(against(printout, printout).cells) > 1400


def test_a_table_over_several_pages_is_one_table(against):
    printout = dmg.run(tall_job()).printout()
    assert "(CONTINUED)" in printout
    changed = re.sub(r"(\n +3 +900\.00 +)\.0052", r"\1.0099", printout)
    (found,) = against(printout, changed).differences
    assert (found.table, found.row) == ("TOTAL WEIGHT VECTOR & DRIFT TO YIELD", "3")


def table(*rows):
    return " LOADS\n NO.  FORCE  SHEAR\n ---  -----  -----\n" + "".join(f" {row}\n" for row in rows)


@pytest.mark.parametrize(
    ("reference", "candidate", "tolerance", "passes"),
    [
        ("1.50", "1.51", None, True),
        ("1.50", "1.52", None, False),
        ("1.50E+02", "151.", None, True),
        ("0.", ".43", None, False),
        ("12", "13", None, False),
        ("1.50", "1.52", "2u", True),
        ("1.50", "1.52", "2%", True),
        ("1.50", "1.51", 0, False),
        ("1.50", "-1.50", None, False),
        ("1.50", "NaN", None, False),
        ("1.50", "******", None, False),
        ("?", "9.99", None, True),
    ],
)
def test_tolerance(reference, candidate, tolerance, passes, against):
    found = against(table(f"1 {reference} 2.0"), table(f"1 {candidate} 2.0"), tolerance=tolerance)
    assert found.passed == passes


def test_the_most_specific_tolerance_wins(against, tmp_path):
    (tmp_path / "a.tol").write_text("loads | 2 | shear | 0.01\nLOADS | 10%\nLODES | 1\n")
    found = against(table("1 10.0 10.0", "2 10.0 10.0"), table("1 10.5 10.5", "2 10.5 10.5"))
    assert [(cell.row, cell.heading) for cell in found.differences] == [("2", "SHEAR")]
    assert "a.tol:3: this tolerance meets no cell" in str(found)


@pytest.mark.parametrize("text", ["", "NOTHING BUT WORDS\n", table("1 ? ?")])
def test_comparing_nothing_is_a_failure(text, against):
    assert "FAIL, nothing was compared" in str(against(text, text))


def test_the_one_line_assertion(tmp_path):
    dmg.assert_printout(DECKS / f"{STEEL}.dck", golden(STEEL))
    shutil.copy(golden(STEEL), tmp_path)  # without its tolerances
    with pytest.raises(AssertionError, match="differs: "):
        dmg.assert_printout(DECKS / f"{STEEL}.dck", tmp_path / f"{STEEL}.out")
