"""Each fault of a DAMAGE deck is reported at its own line and columns."""

import pytest

from tests.damage1980.support import edited, errors_in, jobs_in, shipped

BRACED, STEEL, BANK = "braced-frame", "long-beach-steel", "bank-of-california"

FAULTS = {
    "unreadable number": (STEEL, "1035.", "1O35.", 4, (9, 16), "letter in place of a digit"),
    "out of range": (STEEL, "     6.5", "     65.", 3, (1, 8), "up to 10"),
    "missing card, labelled": (
        BRACED,
        "*BAY\n       3    300.\n",
        "",
        20,
        None,
        "expected a BAY card",
    ),
    "missing card, bare": (STEEL, "       3    345.      8.      7.\n", "", 24, (1, 8), "BAY card"),
    "extra card": (STEEL, "\n      10\n", "\n      10\n      10\n", 91, None, "job is complete"),
    "deck ends": ("tornado", "*WINDOW\n       5     60.     36.    .375\n", "", 16, None, "WINDOW"),
    "undefined type": (STEEL, "41       9 ", "41       8 ", 26, (9, 16), "type 8 is undefined"),
    "repeated type": (BRACED, "       2    42.7", "       1    42.7", 19, (1, 8), "already"),
    "N past the end": (BRACED, "       5    850.", "       6    850.", 42, (1, 8), "at most 5"),
    "rigid ends meet": (BRACED, "300.", "300.    150.    150.", 21, (25, 32), "rigid ends meet"),
    "a bay of no width": (BRACED, "    300.", "    1E-9", 23, None, "differ too much"),
    "no such bay": (BRACED, "       2      6.", "       4      6.", 27, (1, 8), "no bay 4"),
    "frame too tall": (BRACED, "       3        ", "       3       7", 12, (17, 24), "too tall"),
    "no class": (
        "wall-frame",
        "2       2       1       2\n",
        "2       2       1\n",
        57,
        (25, 32),
        "classify",
    ),
    "no pane": ("tornado", "     36.    .375", "     36.", 18, (25, 32), "thickness is blank"),
    "no latitude": ("tornado", "    35.2", "        ", 5, (33, 40), "latitude"),
    "over 1 g": (STEEL, "  11.187", "      1.", 3, (9, 16), "A, V and D"),
    "no distance": (STEEL, "  11.187", "", 3, (9, 16), "distance is blank"),
    "no story stiffness": (
        "story-stiffness",
        "   2500.",
        "      0.",
        14,
        (25, 32),
        "story 4 has no",
    ),
    "unknown label": (BRACED, "*BAY", "*BAYS", 20, None, "no label"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_located(fault):
    deck, old, new, line, columns, words = FAULTS[fault]
    errors = errors_in(edited(deck, old, new))
    found = [
        e for e in errors if e.line == line and words in e.text and columns in (None, e.columns)
    ]
    assert found, "\n".join(map(str, errors))
    assert all(error.card is not None and error.columns for error in errors)


def test_frames_must_agree_on_heights():
    (error,) = errors_in(edited(BANK, "       1    156.\n", "       1    150.\n"))
    assert "story 2" in error.text and "expected 156" in error.text
    assert error.card == "       1    150."


def test_a_story_with_no_lateral_stiffness_is_named():
    bare = "       1       2       2       1\n*BRACE\n       2      9."
    (error,) = errors_in(edited(BRACED, bare, "0,0,0,0\n*BRACE\n       2      0."))
    assert "story 3 has no lateral stiffness" in error.text
    assert error.card == "       2    156."


def test_a_joint_that_nothing_carries_is_named():
    deck = edited(
        BRACED,
        "       1       1       1\n       1       1       1       1",
        "1,0,1\n1,1,0,0",
        "       2      6.",
        "       2      0.",
    )
    (error,) = errors_in(deck)
    assert "frame 1 is a mechanism" in error.text and "story 6" in error.text
    assert error.line == 23


def test_errors_that_can_be_told_apart_come_in_one_run():
    deck = edited(STEEL, "11.187", "11.1x7", "41       9 ", "41       8 ", "   1391.", "  -1391.")
    errors = errors_in(deck + edited("tornado", "180.", "-18."))
    assert [error.line for error in errors] == [3, 26, 86, 97]


def test_the_message_marks_the_field(damage, tmp_path):
    (tmp_path / "x.dck").write_text(edited(STEEL, "1035.", "1O35."))
    status, out, err = damage("run", "x.dck")
    assert (status, out) == (2, "")
    place, card, marks = err.splitlines()
    assert place.startswith("x.dck:4:9-16: ") and "expected" in place
    assert card[marks.index("^") : len(marks)] == "   1O35."


@pytest.mark.parametrize(
    ("deck", "old", "new", "words"),
    [
        ("story-stiffness", "    216.", "     18.", "not feet"),
        (BRACED, "  29000.", "   29.E6", "not psi"),
        ("story-stiffness", "   1100.   1100.", "   1100.     11.", "far from 0.1 s a story"),
        ("wall-frame", "9676800     1.2", "9676800", "does not deform in shear"),
        ("tornado", "     60.     36.", "      5.      3.", "the unit is inches"),
        ("empirical", "   1400.", "   1400.    900.", "stiffness is not used"),
    ],
)
def test_the_plausible_but_wrong_is_warned_of(deck, old, new, words, damage, tmp_path):
    (tmp_path / "x.dck").write_text(edited(deck, old, new))
    _, out, err = damage("run", "x.dck")
    assert "warning: " in err and words in err
    assert words.upper() in " ".join(out.split())
    assert not jobs_in(shipped(deck))[0].remarks


@pytest.mark.parametrize(
    "deck", ["START\n   12    4    0    1\n", "START   OLD FRAME\n    8    2    3\n"]
)
def test_a_1973_deck_is_refused_by_name(deck):
    assert "DRAIN-2D (1973)" in errors_in(deck)[0].text


def test_a_title_may_begin_with_start():
    assert jobs_in(edited(STEEL, "TYPICAL", "START"))[0].model.title.startswith("START")
