"""The two printouts in the appendix of DAMAGE (1980)."""

import re
from dataclasses import replace

import pytest

from damage_cli import compare, read, run
from damage_cli.comparison.blocks import cell
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import Tolerances, parse_tolerance
from parser.source import open_source, text_source
from tests.damage1980.historical_goldens import golden_and_tolerances
from tests.damage1980.legible import (
    EXAMPLES,
    NO_LONGER_HELD,
    held_cells,
    legible_cells,
    printed_places,
    printout_of,
    results_of,
)
from tests.damage1980.transcription import scan_lines
from tests.support import DECKS

BANK, STEEL = EXAMPLES


def misses(deck):
    """Each legible cell, with how far the result in JSON is from it."""
    (job,) = results_of(deck).to_dict()["jobs"]
    for each in legible_cells(deck):
        value = job
        for key in each.result.split("."):
            value = value[int(key) if key.isdigit() else key]
        yield each, abs(value - float(each.as_scanned))


def test_there_are_523_legible_cells():
    assert sum(len(legible_cells(deck)) for deck in EXAMPLES) == 523


def test_json_meets_every_legible_cell_but_four_known_differences():
    missed = [
        each.result for deck in EXAMPLES for each, miss in misses(deck) if miss > each.tolerance
    ]
    assert len(missed) == 4 and set(missed) < set(NO_LONGER_HELD)


def test_two_figures_of_example_1_that_were_not_fitted():
    structure = results_of(BANK)[0].structure
    assert structure.stiffness[0, 1] == pytest.approx(-3630, abs=5)
    assert structure.shapes[0, 1] == pytest.approx(-0.967, abs=0.0005)
    assert structure.stiffness[5, 5:8] == pytest.approx([7080, -4170, 679], rel=1e-3)
    (job,) = read(DECKS / f"{BANK}.dck")
    by_default = run(replace(job, rules=None))[0].structure
    assert by_default.stiffness[5, 5] > 1.2 * structure.stiffness[5, 5]


def test_the_cells_of_example_1_within_a_fifth_of_a_percent():
    """A cell that is a unit off in its last place counts too."""
    printed = text_source(printout_of(BANK, "1980"))
    found = compare_printouts(
        open_source(DECKS / "goldens" / f"{BANK}.out"), printed, Tolerances(parse_tolerance("0.2%"))
    )
    assert (len(found.cells) - len(found.differences), len(found.cells)) == (696, 888)


@pytest.mark.parametrize("style", ["default", "1980"])
@pytest.mark.parametrize("deck", EXAMPLES)
def test_printout_meets_every_legible_cell(deck, style):
    for each in held_cells(deck):
        for block, row, column in printed_places(deck, each.result, style):
            printed = block.rows[row].cells[column]
            allowed = each.tolerance + printed.last_place / 2
            assert abs(printed.value - float(each.as_scanned)) <= allowed, each


def test_the_count_of_cells_that_agree_to_the_last_digit():
    def count(deck):
        return sum(miss <= cell(each.as_scanned).last_place / 2 for each, miss in misses(deck))

    assert {deck: count(deck) for deck in EXAMPLES} == {BANK: 161, STEEL: 140}


@pytest.mark.parametrize(
    ("deck", "counts"), [(BANK, (692, 196, 608)), (STEEL, (1147, 125, 624))], ids=EXAMPLES
)
def test_an_example_passes_its_golden(deck, counts):
    comparison = compare(DECKS / "goldens" / f"{deck}.out", results_of(deck))
    assert comparison.passed and not comparison.notes, comparison
    known = len(comparison.known)
    assert (len(comparison.cells) - known, known, comparison.masked) == counts


@pytest.mark.parametrize("deck", EXAMPLES)
def test_a_golden_holds_the_cells_as_scanned(deck):
    golden, (cells, tolerances) = DECKS / "goldens" / f"{deck}.out", golden_and_tolerances(deck)
    assert golden.read_text().split() == cells.split()
    # Round-off may move the last digit of a known difference from one machine to another.
    texts = golden.with_suffix(".tol").read_text(), tolerances
    assert len({re.sub(r"known .*", "", text) for text in texts}) == 1


@pytest.mark.parametrize(
    ("deck", "old", "new"),
    [
        (BANK, "GOOD   AVERAGE      POOR", "POOR   AVERAGE      GOOD"),
        (BANK, "E= 2100.0", "E= 2200.0"),
        (BANK, "3 BAYS AT", "4 BAYS AT"),
        (BANK, "-4.17E+03", "-4.37E+03"),  # a known difference is still held
        (STEEL, "LONG BEACH", "LOS ANGELES"),
        (STEEL, "1270.0", "1370.0"),
        (STEEL, " 1.53\n", " 1.63\n"),
    ],
)
def test_a_golden_catches_a_change(deck, old, new, tmp_path):
    (tmp_path / "x.out").write_text(printout_of(deck, "1980").replace(old, new))
    assert not compare(DECKS / "goldens" / f"{deck}.out", tmp_path / "x.out").passed


@pytest.mark.parametrize("style", ["default", "1980"])
def test_totals(style):
    printed = "".join(printout_of(deck, style) for deck in EXAMPLES)
    assert re.findall(r"^ +1[02] +\.00\d\d +(\d*\.\d\d)$", printed, re.M) == ["3.13", ".07", "1.53"]


def test_framing_weights_of_example_2():
    weights = re.findall(r"STORY FRAMING = (\S+) KIPS", printout_of(STEEL, "1980"))
    assert weights[:3] == ["9.731", "14.646", "15.712"]


@pytest.mark.parametrize(
    ("deck", "first", "last", "count"), [(BANK, 1725, 2314, 218), (STEEL, 2316, 2977, 234)]
)
def test_the_raw_appendix_is_placed_on_the_1980_style(deck, first, last, count, tmp_path):
    (tmp_path / "scan.txt").write_text("\n".join(scan_lines()[first - 1 : last]))
    comparison = compare(tmp_path / "scan.txt", results_of(deck), scan=True, style="1980")
    found = {
        (each.reference_line + first - 1, each.reference, each.candidate_line, each.column - 1)
        for each in comparison.cells
    }
    in_appendix = [each for each in legible_cells(deck) if first <= each.scan_line <= last]
    unplaced = [
        each
        for each in in_appendix
        if not any(
            (each.scan_line, each.as_scanned, block.rows[row].line, column) in found
            for block, row, column in printed_places(deck, each.result, "1980")
        )
    ]
    assert (len(in_appendix), unplaced) == (count, [])
    default = compare(tmp_path / "scan.txt", results_of(deck), scan=True)
    assert len(comparison.cells) >= len(default.cells)
