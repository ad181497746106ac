"""One reading reports every fault of a deck of any kind, and none that follows from another."""

import pytest

from benchmarks.deck_faults import HAZUS_DECK, errors_of, trial
from parser.deck import read_deck
from parser.source import text_source
from tests.support import DECKS

TWO_STORIES = """\
TWO STORY STEEL MOMENT FRAME
*UNITS
      KN      MM
*CONTROL
       1       1       0       1
*EARTHQUAKE
      7.
*SPECTRUM
      1.      .6
*WIND
       2     50.
*BUILDING
       2  18000.  24000.               1
*FRAME
       1       3               1       1               2
*MATERIAL
    200.
*BEAM TYPE
       1  11600. 4.82E8
*COLUMN TYPE
       1  19800. 4.32E8
*BAY
       3   8000.
*STORY
       2   4000.
*BEAMS
       1       1       1
*COLUMNS
       1       1       1       1
*FLOOR WEIGHT
       1   1300.
       1   2000.
*DAMAGE
       3       1
*LOSS
      S1      HC    COM4     2E6
"""
SURVEY = """\
*RESIDUAL
A SCHOOL
*STORY
1,X
*COUNTS
F,1,2,3
S,1,2,3
*STORY
2,X
*MEMBERS
C1,F,IV,,100
C2,F,II,,100
*CRACK MODEL
C1,DUCTILE,400.,2400.,.01
"""
OSCILLATOR = """\
*SDF
AN OSCILLATOR
*PERIODS
.3,.5
*SYSTEMS
3.,
*KANAI-TAJIMI
1,1,.3,2.
*HISTORY
1.,
"""
CALIBRATION = "*CALIBRATE\nA SURVEY\n*SURVEY\n1,2,6.5\n*BUILDINGS\n" + "".join(
    f"B{n},{n}.,,8.,{n + 5}\n" for n in range(1, 6)
)
BARE = "A BARE DECK\n1,0,0,3\n6.5,20.\n5,\n5,144.,900.\n2,1\n"


def shipped(name):
    return (DECKS / f"{name}.dck").read_text()


def changed(text, faults):
    for old, new, *_ in faults:
        assert old in text
        text = text.replace(old, new, 1)
    return text


# For each deck: some text, what it is changed to, and words of the one error that this gives.
FAULTS = {
    "DAMAGE": (
        shipped("braced-frame"),
        ("     6.5", "     6.x", "magnitude '6.x'"),
        ("  29000.", "", "MATERIAL card after its label"),
        ("*BAY", "*BAYS", "*BAYS is no label"),
        ("       2      6.", "       4      6.", "no bay 4"),
        ("       5    850.", "       6    850.", "runs past the end"),
        ("*DAMAGE\n       2       1", "*DAMAGE\n       2       0", "a frame type or a wall type"),
    ),
    "DAMAGE, bare": (
        shipped("long-beach-steel"),
        ("     6.5", "     65.", "up to 10"),
        ("   1820. .005667", "         .005667", "inertia is blank"),
        ("41       9 ", "41       8 ", "type 8 is undefined"),
        ("   1391.", "  -1391.", "weight is -1391."),
    ),
    "DAMAGE, out of order": (
        shipped("empirical"),
        ("*WIND\n       1    100.     50.\n", "", "expected a WIND card"),
        ("   1400.", "   14O0.", "letter in place of a digit"),
        ("*WIND RESPONSE", "*CAPACITY\n,\n*WIND RESPONSE", "found *CAPACITY"),
        ("     48.     .25", "     48.     -.2", "thickness is -.2"),
    ),
    "DAMAGE, a mechanism": (
        shipped("braced-frame"),
        ("     6.5", "     65.", "up to 10"),
        (
            "       1       1       1\n       1       1       1       1",
            "1,0,1\n1,1,0,0",
            "mechanism",
        ),
    ),
    "FRAME": (
        shipped("frame-pushover"),
        ("*RESTRAINTS", "*RESTRAINT", "*RESTRAINT is not supported"),
        ("    29000.", "    29OOO.", "letter in place of a digit"),
        ("    8       103       203", "    8       103       209", "no node 209"),
        ("*STAT", "*ACCNREC\n*STAT", "*STAT comes too soon"),
        ("\nN     ", "\nN     NONE\nN     ", "no *NODALOAD pattern NONE"),
    ),
    "FRAME, its record": (
        shipped("frame-earthquake"),
        ("C      201        0.", "C      201        x.", "x 'x.'"),
        ("S 100       301       302       303", "S 100       301       302       377", "node 377"),
        ("*MASSES", "*NODETYPES\nS  1\n*MASSES", "*NODETYPES is not supported"),
        ("frame-motion.csv", "other-motion.csv", "cannot be read"),
    ),
    "FRAME, concrete": (
        shipped("sarcf-column"),
        ("C   1            .03", "C   x            .03", "number 'x'"),
        ("C        2        0.     1600.", "C        2        0.     16OO.", "letter"),
        ("*STOP", "", "the deck ends"),
    ),
    "FRAME, its ensemble": (
        shipped("frame-earthquake").replace(
            "*STOP", "*ENSEMBLE\nK        1         2        .4        2.\n*STOP"
        ),
        ("C      201        0.", "C      201        x.", "x 'x.'"),
        ("*ENSEMBLE\n", "*ENSEMBLE\nR     NONE\n", "NONE"),
    ),
    "RESIDUAL": (
        SURVEY,
        ("F,1,2,3", "F,1,x,3", "'x' is not a number"),
        ("S,1,2,3", "S,1,2,3\nS,4,5,6", "category S repeats"),
        ("*MEMBERS", "*MEMBER", "*MEMBER is no label"),
        ("C1,F,IV,,100", "C1,F,IV,,-100", "strength is -100"),
        ("C2,F,II", "C2,F,", "a damage class or a crack width"),
        ("2400.,.01", "2400.", "a drift or a crack width"),
    ),
    "SDF": (
        OSCILLATOR,
        (".3,.5", ".3,.3", "period 0.3 is repeated"),
        ("3.,", "-3.,", "ultimate ductility is -3."),
        ("*KANAI-TAJIMI", "*RECORD\nnone.at2\n*KANAI TAJIMI", "cannot be read", "no label"),
        ("\n1.,", "\n1.,,2", "a factor or a class"),
    ),
    "HAZUS": (
        HAZUS_DECK,
        ("RES1", "RES9", "RES9"),
        (".3,2", "-.3,x", "pga g is -.3", "stories 'x'"),
    ),
    "CALIBRATE": (
        CALIBRATION,
        ("1,2,6.5", "1,2", "magnitude is blank"),
        ("B2,2.", "B2,200.", "damage is 200."),
        ("8.,9", "13.,9", "no Mercalli intensity"),
        ("8.,10", "8.", "stories is blank"),
    ),
}


def texts_of(deck):
    return [error.text for error in errors_of(deck)]


def assert_reported(found, faults):
    wanted = [words for _, _, *each in faults for words in each]
    assert len(found) == len(wanted), found
    assert [words for words in wanted if not any(words in text for text in found)] == [], found


@pytest.mark.parametrize("kind", FAULTS)
def test_each_fault_has_one_error_alone_and_among_the_others(kind):
    deck, *faults = FAULTS[kind]
    assert not errors_of(deck)
    for fault in faults:
        assert_reported(texts_of(changed(deck, [fault])), [fault])
    assert_reported(texts_of(changed(deck, faults)), faults)


def test_every_job_of_a_file_is_checked():
    jobs = [(changed(deck, faults), faults) for deck, *faults in FAULTS.values()]
    for part in (jobs[:6], jobs[6:], jobs[::-2]):  # a file has at most 50 errors
        alone = [len(errors_of(text)) for text, _ in part]
        assert len(errors_of("".join(text for text, _ in part))) == sum(alone)


def test_a_first_deck_gets_all_its_errors_and_then_runs():
    """A missing WIND RESPONSE card is allowed, so it is not among the errors."""
    assert [error.line for error in errors_of(TWO_STORIES)] == [9, 19, 21, 36]
    mended = TWO_STORIES.replace("      .6", "      .6      8.").replace("E8", "E8      0.")
    assert not errors_of(mended + "*WINDOW\n2,1500.,1000.,6.\n")


def test_a_bare_job_that_loses_its_place_does_not_hide_the_next():
    first = changed(shipped("long-beach-steel"), [("       3    345.      8.      7.\n", "")])
    errors = errors_of(first + BARE.replace("900.", "-9."))
    assert ["BAY card" in errors[0].text, *(each.line for each in errors[1:])] == [
        True,
        first.count("\n") + 5,
    ]


def test_a_deck_that_is_cut_short_has_one_error():
    (error,) = errors_of(shipped("tornado").partition("*STORY")[0])
    assert all(f"a {label} card" in error.text for label in ("STORY", "DAMAGE", "WINDOW"))


def test_swapped_cards_have_one_error():
    wind = "*WIND\n       1    100.     50.\n"
    deck = shipped("empirical").replace(wind, "").replace("*EARTHQUAKE", wind + "*EARTHQUAKE")
    assert len(errors_of(deck)) == 1


def models_of(deck):
    return [job.model for job in read_deck(text_source(deck)).jobs]


@pytest.mark.parametrize("after", ["", BARE, "*TITLE\n" + BARE, "1971\n" + BARE[12:], HAZUS_DECK])
def test_a_job_with_no_storm_needs_no_window_card(after):
    assert models_of(BARE + after) == models_of(BARE + "5,\n" + after)


@pytest.mark.parametrize("label", ["", "*DAMAGE\n"])
def test_a_storm_needs_no_card_for_the_default_coefficients(label):
    deck = "A STORM\n0,1,0,3\n1,100.\n5,900.\n5,144.,900.\n{}2,1\n5,60.,40.,.25\n"
    assert models_of(deck.format(label)) == models_of(deck.format(",\n"))
    (given,) = models_of(deck.format("1,0\n" + label))  # it would also read as a DAMAGE card
    assert given.pressure_coefficients.shape_factor == 1


def test_window_cards_that_are_given_cover_every_story():
    (error,) = errors_of(BARE + "3,\n")
    assert "WINDOW card" in error.text


@pytest.mark.parametrize("deck", ["braced-frame", "residual-school", "frame-pushover"])
def test_random_slips_mostly_have_one_error_each(deck):
    counts = trial(shipped(deck), 40)
    assert counts.exact_singles >= 0.85 * counts.singles
    assert counts.exact_pairs >= 0.8 * counts.pairs
