"""The two printouts in the appendix of DAMAGE (1980)."""

import re

import pytest

from solver.linear.members import framing_weights
from tests.building.historical_goldens import golden_and_tolerances
from tests.building.legible import EXAMPLES, legible_cells, printed_places, results_of
from tests.support import DECKS


def test_there_are_523_legible_cells():
    assert sum(len(legible_cells(deck)) for deck in EXAMPLES) == 523


@pytest.mark.parametrize("deck", EXAMPLES)
def test_json_meets_every_legible_cell(deck):
    (job,) = results_of(deck).to_dict()["jobs"]
    for cell in legible_cells(deck):
        value = job
        for key in cell.result.split("."):
            value = value[int(key) if key.isdigit() else key]
        assert abs(value - float(cell.as_scanned)) <= cell.tolerance, cell


@pytest.mark.parametrize("deck", EXAMPLES)
def test_printout_meets_every_legible_cell(deck):
    for cell in legible_cells(deck):
        for block, row, column in printed_places(deck, cell.result):
            printed = block.rows[row].cells[column]
            allowed = cell.tolerance + printed.last_place / 2
            assert abs(printed.value - float(cell.as_scanned)) <= allowed, cell


@pytest.mark.parametrize("deck", EXAMPLES)
def test_shipped_goldens_hold_the_cells_as_scanned(deck):
    golden = DECKS / "goldens" / f"{deck}.out"
    assert (golden.read_text(), golden.with_suffix(".tol").read_text()) == golden_and_tolerances(
        deck
    )


def test_totals():
    def totals(deck):
        return re.findall(r"^ +1[02] +\.00\d\d +(\d*\.\d\d)$", results_of(deck).printout(), re.M)

    assert totals("long-beach-steel") == ["1.53"]
    earthquake, wind = totals("bank-of-california")
    assert float(earthquake) == pytest.approx(3.14, rel=0.02)  # its frame is partly inferred
    assert earthquake == "3.17"
    assert wind == ".07"


def test_framing_weights_of_example_2():
    frame = results_of("long-beach-steel")[0].job.structure.frames[0]
    # The echo gives a column's weight as .01297 kips/in, and two such are 168 in long a floor.
    rounding = 0.000005 * 2 * 168 + 0.0005
    assert framing_weights(frame)[:3] == pytest.approx([9.731, 14.646, 15.712], abs=rounding)


def test_sections_come_in_the_order_of_1980():
    headings = [
        "RUN IDENTIFICATION:",
        "LATITUDE  34.02 DEGREES",
        "E A R T H Q U A K E  L O A D  A N A L Y S I S",
        "6.50E+00",
        "W I N D  L O A D  A N A L Y S I S",
        "S T R U C T U R A L  A N A L Y S I S",
        "-- FRAME NO. 7 -- FRAME MODELING OPTION= 2",
        "STIFFNESS MATRIX (KIPS/IN)",
        "TOTAL WEIGHT VECTOR & DRIFT TO YIELD",
        "CHARACTERISTIC VECTORS",
        "E A R T H Q U A K E  R E S P O N S E  A N A L Y S I S",
        "COMBINED FORCE FOR ALL MODES (METHOD RSS)",
        "WIND ANALYSIS",
        "D A M A G E  A N A L Y S I S",
        "TOTAL EARTHQUAKE DAMAGE TO BUILDING",
        " .0043 ",
        "WIND DAMAGE TO NONSTRUCTURAL COMPONENTS",
        "END OF JOB.",
    ]
    assert re.search(".*".join(map(re.escape, headings)), results_of(EXAMPLES[0]).printout(), re.S)
