"""R, levels, classes and Is, against the Guideline's tables and hand calculation."""

import json

import pytest
from matplotlib.figure import Figure

from damage_cli.api import run
from damage_cli.render.report import PrintOptions
from damage_cli.reports.residual.survey import SurveyReport
from parser.deck import read_deck
from parser.source import open_source, text_source
from solver.residual.rating import assess
from solver.residual.survey import class_of_crack, level_of
from tests.residual.support import job, rated, refusal
from tests.support import DECKS

STORY = "*STORY\n1,X\n"
# Maeda, Nakano and Lee (2004), Table 4: approximate R, accurate R, level.
TABLE_4 = [
    (54.1, 48.1, "severe"),
    (33.5, 24.0, "severe"),
    (38.4, 51.3, "severe"),
    (80.0, 81.1, "minor"),
    (71.9, 76.6, "moderate"),
    (34.9, 35.9, "severe"),
    (71.3, 71.5, "moderate"),
    (16.0, 13.6, "severe"),
    (89.0, 88.4, "minor"),
    (57.6, 54.3, "severe"),
    (23.5, 27.5, "severe"),
    (50.0, 59.0, "severe"),
]


def test_the_worked_case():
    result = rated(STORY + "*COUNTS\nS,2,3,2,1,1,1\nF,4,4,2,2,0,0\nCWC,0,1,1,0,0,0\n")
    assert (result.R, result.level) == (pytest.approx(100 * 25.95 / 34), "moderate")


@pytest.mark.parametrize(("approximate", "accurate", "level"), TABLE_4)
def test_table_4(approximate, accurate, level):
    assert level_of(approximate) == level
    result = rated(STORY + f"*MEMBERS\nA,F,0,,{accurate}\nB,F,V,,{100 - accurate:.1f}\n")
    assert (result.R, result.level) == (accurate, level)


@pytest.mark.parametrize(
    ("cards", "capacity", "level"),
    [
        ("*COUNTS\nF,,7\nS,,3\nCW,,11\nCWC,,13\n", 95, "slight"),
        ("*MEMBERS\nA,F,I,,.1,1.27\nB,S,I,,.2,.8\nC,W,1,,.7,1\n", 95, "slight"),
        ("*COUNTS\nF,,3,9\n", 80, "minor"),
        ("*COUNTS\nS,,,7\nCWC,,,3\n", 60, "moderate"),
        ("*COUNTS\nF,,,,,3\n", 10, "severe"),
        ("*COUNTS\nS,,,,,3,1\n", 0, "collapse"),
    ],
)
def test_limits_are_exact(cards, capacity, level):
    result = rated(STORY + cards)
    assert (result.R, result.level) == (capacity, level)


def test_the_printout_never_rounds_into_a_better_level():
    result = rated(STORY + "*COUNTS\nF,,99999,1\n")
    printed = SurveyReport(result).printout(PrintOptions())
    assert (result.level, "94.99" in printed, "95.00" in printed) == ("minor", True, False)


def test_classes_of_cracks():
    widths = [0, 0.01, 0.199, 0.2, 0.999, 1, 2, 2.001, 50]
    assert [class_of_crack(width) for width in widths] == [0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_precise_r_and_the_seismic_index():
    members = "*MEMBERS\nA,F,,1.5,400,2\nB,CWC,II,,1200,1\n"
    (story,) = rated(f"*STORY\n2,Y\n{members}*SEISMIC INDEX\n4,4000,.9,.8\n").stories
    assert story.precise == story.R == pytest.approx(100 * (800 * 0.5 + 1200 * 0.6) / 2000)
    assert story.approximate == pytest.approx(100 * (0.5 + 6 * 0.6) / 7)
    before = 5 / 6 * (1200 + 0.7 * 400) / 4000 * 0.9 * 0.8
    assert (story.index.before, story.index.after) == pytest.approx((before, 0.56 * before))


def test_the_lowest_story_rates_the_building_and_lists_run_from_the_top():
    result = rated(STORY + "*COUNTS\nF,,,4\n*STORY\n3,X,1\n*COUNTS\nF,9\n*STORY\n2,X,1\n")
    assert [(s.story.number, s.R) for s in result.stories] == [(3, 0), (2, 0), (1, 75)]
    assert (result.level, result.governing.story.number) == ("collapse", 2)


def test_a_partial_list_of_members_cannot_raise_r():
    result = rated(STORY + "*COUNTS\nF,1,,,,,1\n*MEMBERS\nA,F,0,,100\n")
    assert (result.R, result.remarks[0].code) == (50, "surveys-differ")


def test_a_class_below_its_crack_is_warned_of():
    (remark,) = job(STORY + "*MEMBERS\nA,F,I,3.\n").remarks
    assert (remark.severity, "class IV" in remark.text) == ("warning", True)


@pytest.mark.parametrize(
    ("cards", "line", "complaint"),
    [
        ("", 4, "no members"),
        ("*COUNTS\nF,0,0\n", 4, "no members"),
        ("*MEMBERS\nA,F,,,100\n", 6, "not surveyed"),
        ("*MEMBERS\nA,F,VI\n", 6, "I to V"),
        ("*MEMBERS\nA,F,I,,100\nB,F,I\n", 7, "strength is blank"),
        ("*MEMBERS\nA,Q,I\n", 6, "category"),
        ("*COUNTS\nF,1\nF,2\n", 7, "repeats line 6"),
        ("*COUNTS\nF,-1\n", 6, "from 0"),
        ("*COUNTS\nF,1\n*STORY\n1,x\n*COUNTS\nF,1\n", 8, "repeats line 4"),
        ("*COUNTS\nF,1\n*MEMBERS\nA,S,V\n", 4, "differ"),
        ("*COUNTS\nF,1\n*SEISMIC INDEX\n3,100\n", 8, "strengths"),
        ("*MEMBERS\nA,F,I,,9\n*SEISMIC INDEX\n1,99\n*STORY\n2,X,1\n", 8, "2 or more"),
    ],
)
def test_faulty_surveys(cards, line, complaint):
    message = refusal(STORY + cards)
    assert (message.line, complaint in message.text) == (line, True), message


def test_the_shipped_deck_in_every_form():
    deck = read_deck(open_source(DECKS / "residual-school.dck"))
    assert read_deck(text_source(deck.formatted())).jobs[0].model == deck.jobs[0].model
    result = assess(deck.jobs[0].model)
    document = json.loads(json.dumps(SurveyReport(result).json_keys(), allow_nan=False))
    assert [(s["story"], s["direction"], s["level"]) for s in document["stories"]] == [
        (3, "X", "slight"),
        (2, "X", "minor"),
        (1, "X", "moderate"),
        (1, "Y", "minor"),
    ]
    headlines = {each.key: each.value for each in SurveyReport(result).headlines()}
    assert (headlines["R"], headlines["governing_story"]) == (document["R"], 1)
    SurveyReport(result).plots()[0].draw(figure := Figure())
    bars = [bar.get_width() for bar in figure.axes[0].patches]
    assert bars == [story["R"] for story in document["stories"]]


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
@pytest.mark.parametrize("card", ["C{0},F,{1}", "C{0}      F       {1}"])
def test_a_class_may_be_a_roman_numeral_of_one_character(tmp_path, encoding, card):
    typed = "\u2160\u2161\u2162\u2163\u2164\u2172\uff14"  # I to V, a small iii, a full-width 4
    members = "".join(card.format(*each) + "\n" for each in enumerate(typed))
    deck = tmp_path / "a.dck"
    deck.write_text(f"*RESIDUAL\nSCHOOL\n*STORY\n1,X\n*MEMBERS\n{members}", encoding)
    results = run(deck, encoding=encoding)
    classes = [each.damage_class for each in results[0].stories[0].story.members]
    assert classes == [1, 2, 3, 4, 5, 3, 4]
    (row,) = results.to_records()
    assert row["worst_class"] == "V" and "heavily-damaged-members" in row["warnings"].split()
