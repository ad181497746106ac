"""What counts besides the cells: headings, notes, the summary page, known differences."""

import re

import pytest

import damage_cli as dmg
from tests.damage1980.test_printout import tall_job
from tests.support import DECKS

TORNADO = (DECKS / "goldens/tornado.out").read_text()
ROWS = "     1      1.50      2.50\n     2      1.60      2.60\n"
RULE = " ----- --------- ---------\n"
STACKED = " DAMAGE\n           BY QUALITY\n            GOOD      POOR\n STORY     (PCT)     (PCT)\n"
REWRAPPED = (
    " DAMAGE\n           BY QUALITY\n STORY      GOOD      POOR\n           (PCT)     (PCT)\n"
)


def swapped(text, first, second):
    return re.sub(f"{first}|{second}", lambda word: first if word[0] == second else second, text)


@pytest.mark.parametrize(
    "changed",
    [
        swapped(TORNADO, "GOOD", "POOR"),
        swapped(TORNADO, "DRIFT TO YIELD", "DRIFT TO FAILURE"),
        swapped(TORNADO, "WALL 3", "WALL 4"),
        TORNADO.replace("CORNERS", "  EDGES"),
        TORNADO.replace("CEILINGS AND", "CEILINGS  OR"),
        TORNADO.replace("(KIPS)", "  (KN)"),
    ],
    ids=["swapped", "swapped groups", "numbers", "renamed", "renamed group", "unit"],
)
@pytest.mark.parametrize("subset", [False, True])
def test_a_changed_heading_is_a_difference_except_in_a_scan(changed, subset, against):
    found = against(changed, TORNADO, subset=subset)
    assert found.differences and {each.row for each in found.differences} == {"of headings"}
    assert not against(re.sub(" +", " ", changed), TORNADO, subset=subset).passed
    assert not against(changed, TORNADO, scan=True).differences


@pytest.mark.parametrize("rule", [RULE, ""])
def test_headings_may_be_wrapped_otherwise(rule, against):
    table = STACKED + rule + ROWS
    assert against(table, REWRAPPED + rule + ROWS).passed
    assert not against(table, swapped(REWRAPPED, "GOOD", "POOR") + rule + ROWS).passed
    assert not against(table, REWRAPPED.replace("QUALITY", "HAZARDS") + rule + ROWS).passed


def test_a_group_heading_counts_above_a_blank_line(against):
    table = " BY QUALITY\n\n GOOD POOR\n" + ROWS
    assert not against(table, table.replace("QUALITY", "HAZARD")).passed


def test_a_title_counts_on_the_line_after_its_label(against):
    job = " RUN IDENTIFICATION:\n EAST WING\n\n" + STACKED + ROWS
    assert against(job, job.replace(":\n", ":")).passed
    assert not against(job, job.replace("EAST", "WEST")).passed
    assert against(job.replace("EAST WING", "?"), job.replace("EAST WING", "CASE: 12")).passed


def test_a_swap_that_leaves_each_line_its_words(against):
    lower = " STORY         R         R\n" + RULE + ROWS
    upper = (f" CAPACITY\n{'PRECISE':>{end}}\n" for end in (16, 26))
    assert not against(*(each + lower for each in upper)).passed


def test_headings_count_on_a_later_page_of_a_table(against):
    printout = dmg.run(tall_job()).printout()
    changed = re.sub(r"(\(CONTINUED\)\n(?:.*\n)*?.*?)NO\.", r"\1ID.", printout, count=1)
    assert [each.row for each in against(printout, changed).differences] == ["of headings"]
    assert not against(printout, printout.replace("(CONTINUED)", "2 (CONTINUED)", 1)).passed


@pytest.mark.parametrize(
    "line", ["PERIOD OF MODE 2 = 1.50", "WALL 2: CRACKED", "VERSION2", "S T A G E  2", "A...2"]
)
def test_a_number_counts_wherever_it_stands(line, against):
    table = STACKED + RULE + ROWS
    assert against(f"{table} {line}\n", f"{table}  {line}\n").passed
    assert not against(f"{table} {line}\n", f"{table} {line.replace('2', '3')}\n").passed


NOTE = " NOTE: STORY 3 PASSES 50 % DAMAGE. PUNCH A SPECTRUM.\n"


@pytest.mark.parametrize(
    ("notes", "passes"),
    [
        (" NOTE: GIVE A SPECTRUM. PAST 50 % OF ITS VALUE IS LOST\n       ON STORY 3.\n", True),
        (" NOTE: STORY 4 PASSES 50 % DAMAGE. PUNCH A SPECTRUM.\n" + NOTE, True),
        (NOTE.replace("PUNCH", "AS IN 1980, GIVE"), True),
        (NOTE.replace("3", "4"), False),
        (NOTE.replace("3", "4").replace("A SPECTRUM", "ALL 3 PEAKS"), False),
        (NOTE.replace("50 %", "HALF"), False),
        (NOTE + " NOTE: THE DRIFT IS NaN.\n", False),
        ("", False),
    ],
)
def test_notes_may_be_added_and_reworded_but_keep_their_numbers(notes, passes, against):
    table = STACKED + RULE + ROWS + "\n"
    found = against(table + NOTE, table + notes)
    assert found.passed == passes, str(found)
    assert not passes or "note: the candidate" in str(found)


def test_only_the_summary_page_may_grow(against):
    added = " DUCTILITY = 1.20\n\n"
    assert against(TORNADO, TORNADO.replace(" BOUNDS AND", f"{added} BOUNDS AND")).passed
    assert not against(TORNADO.replace(" BOUNDS AND", f"{added} BOUNDS AND"), TORNADO).passed
    assert not against(TORNADO, TORNADO.replace(" END OF JOB", f"{added} END OF JOB")).passed
    assert not against(TORNADO, re.sub(r"(?m)^( +TORNADO +)\d", r"\g<1>9", TORNADO)).passed


def test_a_known_difference_holds_the_candidate_to_its_value(against, tmp_path):
    (tmp_path / "a.tol").write_text("DAMAGE | 2 | 1 | known 1.90 ! another frame\n")
    table = STACKED + RULE + ROWS
    found = against(table, table.replace("1.60", "1.90"))
    assert found.passed and len(found.known) == 1
    assert "3 agree, 0 differ, 1 known difference." in str(found)
    assert not against(table, table.replace("1.60", "1.80")).passed


def test_a_long_report_opens_with_a_line_a_table(against):
    def printout(factor):
        rows = "".join(f" {n} {n * factor:.2f} {n + (factor - 1) * 10:.2f}\n" for n in range(1, 13))
        return f" FORCES\n N A B\n -- -- --\n{rows}\n PERIOD = {factor:.2f}\n"

    assert str(against(printout(1), printout(1.1) + " MASS = 2.0\n")).split("\n")[:4] == [
        "in FORCES: 24 of 24 differ; largest 50 % at row 1, column 2: 1.00 against 2.00",
        "in PERIOD: 1 of 1 differ; largest 9.09 % at column 1: 1.00 against 1.10",
        "in MASS: 1 missing or extra",
        "",
    ]
