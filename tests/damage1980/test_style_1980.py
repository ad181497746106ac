"""--style 1980: the appendix's wording, for its two examples and for every other deck."""

import re
import shutil

import pytest

from damage_cli import Earthquake, InputError, TabulatedSpectrum, assert_printout, compare, run
from damage_cli.comparison.reader import read_blocks
from damage_cli.render.styles import style_of
from parser.source import text_source
from tests.damage1980.legible import EXAMPLES, printout_of
from tests.damage1980.support import SHIPPED
from tests.damage1980.test_worked_cases import two_stories
from tests.support import DECKS

BANK, STEEL = EXAMPLES
LEGENDS = (
    "FRAME TYPES:|0: NOT APPLICABLE|1: STEEL|2: REINFORCED CONCRETE|3: PRECAST CONCRETE|"
    "SHEARWALL TYPES:|0: NOT APPLICABLE|1: REINFORCED CONCRETE|2: PRECAST CONCRETE|3: BRICK MASONRY"
)
QUALITIES = "PERCENT DAMAGE BY QUALITY|NO. DRIFT GOOD AVERAGE POOR DRIFT GOOD AVERAGE POOR|"


def wording(printout):
    """The lines between bars, without the spacing, which the scan lost."""
    lines = (" ".join(line.split()) for line in printout.split("\n"))
    return f"|{'|'.join(filter(None, lines))}|"


def styled(name):
    return run(DECKS / f"{name}.dck").printout(style="1980")


# By line of the scan: the example, the words, and how often they are printed.
WORDING = {
    2320: (STEEL, "|RUN IDENTIFICATION:|TYPICAL STEEL FRAME BUILDING IN LONG BEACH|EARTHQ", 1),
    1768: (BANK, "|ISITE= 1 IFFST= 2 ITY= 1 ISMAP= 1|", 1),
    1787: (BANK, "= 150.00|BEAM TYPE AB IB FB|1 480.0 64000.0 1.20|", 2),
    2372: (STEEL, "(KIPS/SQ IN)|BEAM TYPE AB IB WB|39 20.0 1820.0 .006|", 2),
    1797: (BANK, "|".join(f"{n} BAYS AT 144.000 INCHES" for n in (1, 3, 1)), 2),
    1855: (BANK, "288.000 INCHES|STORY HEIGHTS -----|11 STORIES AT 156.000 INCHES|", 5),
    2455: (STEEL, " 0.|COLUMN|1 ", 20),
    2073: (BANK, "|MAXIMUM NUMBER ITERATIONS = 6|MAXIMUM RESIDUAL PERCENTAGE = 1.0|", 1),
    2848: (STEEL, "ITERATION NO.", 0),
    2165: (
        BANK,
        "|BUILDING SHAPE CODE = 25 WIND DIRECTION CODE = 1|"
        "EXTERNAL PRESSURE COEFFICIENT FOR WALL 1 . . . = .800|"
        "EXTERNAL PRESSURE COEFFICIENT FOR WALL 2 . . . = -.500|"
        "SHAPE FACTOR FOR WIND DIRECTION . . . = 1.300|"
        "WIND DIRECTION WITH RESPECT TO|NORMAL OF WALL 1 = 0.0 DEGREES|"
        "OPEN AREA RATIO = .500 WALL CODE = 1|WIND ANALYSIS|",
        1,
    ),
    2193: (
        BANK,
        "QUALITY FACTOR FOR NONSTRUCT. DAMAGE (IN) (IN) THICKNESS OF WINDOW GLASS(IN)|"
        "12 .0052 0.0000 .0500 0.0000 2.00 78.00 40.00 .20|",
        1,
    ),
    2929: (STEEL, "DAMAGEABILITY INPUTS", 0),
    2219: (BANK, QUALITIES, 2),
    2942: (STEEL, QUALITIES, 1),
    2247: (BANK, f"|{LEGENDS}|TOTAL WIND DAMAGE", 1),
    2969: (STEEL, f" 5.83 10.10 30.93|{LEGENDS}|END OF JOB.|", 1),
}


@pytest.mark.parametrize("line", WORDING)
def test_the_wording_of_the_scan(line):
    deck, words, count = WORDING[line]
    assert wording(printout_of(deck, "1980")).count(words) == count


@pytest.mark.parametrize("name", [*SHIPPED, "metric-frame"])
def test_every_deck_prints_its_figures_and_nothing_modern(name):
    results = run(DECKS / f"{name}.dck")
    printed, default = results.printout(style=1980), results.printout(summary_page=False)
    assert (style_of(printed), style_of(default)) == ("1980", "default")
    assert not re.search(r"PAGE|NOTE|S U M M A R Y|CONTINUED|^[ -]*--+$", printed, re.M)
    assert printed.endswith(" END OF JOB.\n") and max(map(len, printed.split("\n"))) <= 132
    assert max(page.count("\n") for page in printed.split("\f")) <= 60

    def rows(text):
        tables = [b for b in read_blocks(text_source(text)) if b.is_table]
        left_out = ("DAMAGEABILITY", "NATURAL PERIODS")
        kept = [table for table in tables if not table.title.startswith(left_out)]
        return [[each.text for each in row.cells] for table in kept for row in table.rows]

    assert rows(printed) == rows(default)


def test_a_metric_deck_names_no_unit_of_1980():
    printed = styled("metric-frame")
    assert not re.search(r"KIP|INCH|\bIN\)|\(IN\b|PSF|MPH|MILES|LBS| FT", printed)
    assert all(unit in printed for unit in ("(KN/M)", "FORCE(KN)", "(M/SEC)", "GLASS(M)", "(M4)"))


def test_a_run_of_more_than_six_passes_says_how_many():
    cliff = TabulatedSpectrum(((0.0, 1.5), (0.62, 1.5), (0.63, 0.05), (9.0, 0.003)))
    job = two_stories(380, earthquake=Earthquake(7, spectrum=cliff))
    printed = wording(run(job).printout(style=1980))
    assert "ITERATIONS = 100|" in printed and "DID NOT CONVERGE" in printed
    assert printed.count("|MODAL RESPONSE|") == 6
    assert "ITERATIONS = 6|MAXIMUM RESIDUAL PERCENTAGE = .1|" in wording(styled("story-stiffness"))


def test_notes_go_to_standard_error(damage):
    ran, plain = (
        damage("run", DECKS / f"{BANK}.dck", *style) for style in (("--style", "1980"), ())
    )
    assert (ran.status, ran.out, plain.err) == (0, printout_of(BANK, "1980"), "")
    assert all(note in ran.err for note in run(DECKS / f"{BANK}.dck")[0].notes)


def test_pins_are_echoed_and_hazus_loss_goes_to_standard_error(damage):
    ran = damage("run", DECKS / "pinned-frame.dck", "--style", "1980")
    assert "PINNED BASES" in ran.out and ran.out.count("HAZUS") == 1  # in the title
    assert f"Hazus loss, of {run(DECKS / 'pinned-frame.dck')[0].hazus.total:.2f}%" in ran.err


def test_another_kind_prints_as_usual_and_says_so(damage):
    deck = DECKS / "residual-school.dck"
    ran = damage("run", deck, "--style", "1980")
    assert ran.out == run(deck).printout() and "only DAMAGE jobs have a 1980 style" in ran.err


def test_an_unknown_style_is_refused(damage):
    assert damage("run", DECKS / "tornado.dck", "--style", "1981").status == 2
    with pytest.raises(InputError, match="expected default or 1980"):
        run(DECKS / "tornado.dck").printout(style="old")


def test_its_templates_are_copied_out_and_can_be_replaced(damage, tmp_path):
    damage("examples", tmp_path)
    template = tmp_path / "report-templates/1980/damage_loads.j2"
    template.write_text(template.read_text().replace("IFFST", "IFAST"))
    ran = damage(
        "run", tmp_path / f"{BANK}.dck", "--style", "1980", "--templates", template.parents[1]
    )
    assert ran.out == printout_of(BANK, "1980").replace("IFFST", "IFAST")


def test_a_golden_tells_its_style(tmp_path):
    deck, golden = DECKS / f"{STEEL}.dck", DECKS / "goldens" / f"{STEEL}.out"
    assert_printout(deck, golden)
    assert_printout(deck, golden, style="1980")
    with pytest.raises(AssertionError, match="with --style 1980"):
        assert_printout(deck, golden, style="default")
    (tmp_path / "x.out").write_text(styled("tornado").replace("\n", "\r\n"), encoding="utf-16")
    assert compare(tmp_path / "x.out", run(DECKS / "tornado.dck")).passed


def test_a_batch_prints_each_deck_in_its_golden_s_style(damage, tmp_path):
    for name in (*EXAMPLES, "tornado"):
        shutil.copy(DECKS / f"{name}.dck", tmp_path)
    out = tmp_path / "out"
    ran = damage("batch", tmp_path, "--out", out, "--golden", DECKS / "goldens", "--jobs", "1")
    assert ran.status == 0 and "3 pass" in ran.out
    ran = damage("batch", tmp_path, "--out", out, "--style", "1980", "--jobs", "1")
    assert (out / "tornado.out").read_text() == styled("tornado") and "tornado pressure" in ran.err
