"""The two printouts in the appendix of DAMAGE (1980)."""

import re
from dataclasses import replace

import pytest

from damage_cli import Bay, compare, run
from damage_cli.comparison.blocks import cell
from solver.damage1980.modes import build_structure
from tests.damage1980.historical_goldens import golden_and_tolerances
from tests.damage1980.legible import (
    EXAMPLES,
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


@pytest.mark.parametrize("deck", EXAMPLES)
def test_json_meets_every_legible_cell(deck):
    assert [each for each, miss in misses(deck) if miss > each.tolerance] == []


@pytest.mark.parametrize("style", ["default", "1980"])
@pytest.mark.parametrize("deck", EXAMPLES)
def test_printout_meets_every_legible_cell(deck, style):
    for each in legible_cells(deck):
        for block, row, column in printed_places(deck, each.result, style):
            printed = block.rows[row].cells[column]
            allowed = each.tolerance + printed.last_place / 2
            assert abs(printed.value - float(each.as_scanned)) <= allowed, each


def test_the_count_of_cells_that_agree_to_the_last_digit():
    def count(deck):
        return sum(miss <= cell(each.as_scanned).last_place / 2 for each, miss in misses(deck))

    assert {deck: count(deck) for deck in EXAMPLES} == {BANK: 132, STEEL: 140}


@pytest.mark.parametrize(
    ("deck", "counts"), [(BANK, (682, 206, 608)), (STEEL, (1147, 125, 624))], ids=EXAMPLES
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
        (BANK, "-5.46E+03", "-5.66E+03"),  # a known difference is still held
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
    assert re.findall(r"^ +1[02] +\.00\d\d +(\d*\.\d\d)$", printed, re.M) == ["3.14", ".07", "1.53"]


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


def with_totals(job, frames, totals):
    """Other frames, and floor weights that give these totals by row from the top."""
    model = replace(job.structure, frames=frames)
    weights, now = list(model.floor_weights), build_structure(model, False).weights
    for row, total in totals.items():
        weights[row] += total - now[row]
    return run(replace(job, structure=replace(model, floor_weights=tuple(weights))))[0]


def freer_in_shear(frame):
    types = tuple(replace(each, form_factor=4 * each.form_factor) for each in frame.column_types)
    if len(frame.bays) == 5:
        bays = (Bay(144, 22, 9), *frame.bays[1:4], Bay(144, 9, 22))
        return replace(frame, column_types=types, bays=bays)
    ground = replace(frame.stories[-1], columns=(3, 4, 3))
    return replace(frame, column_types=types, stories=(*frame.stories[:-1], ground))


def test_what_would_explain_the_known_differences_of_example_1():
    """The two fits of docs/damage1980.md. They were fitted to these figures."""
    job, totals = results_of(BANK)[0].job, {0: 1920, -2: 1892.39, -1: 2333.47}
    lighter = with_totals(job, job.structure.frames, totals)
    freer = with_totals(job, tuple(map(freer_in_shear, job.structure.frames)), totals)
    for fit, ratios, band in (
        (lighter, [0.735, 0.128, 0.060, 0.035, 0.017, 0.008], [8758, -5460, 1250]),
        (freer, [0.732, 0.129, 0.060, 0.035, 0.017, 0.008], [7096, -4175, 670]),
    ):
        assert fit.structure.mass_ratio == pytest.approx(ratios, abs=0.0005)
        assert fit.structure.stiffness[5, 5:8] == pytest.approx(band, abs=0.5)
        assert round(fit.earthquake.shear[0]) == 421
