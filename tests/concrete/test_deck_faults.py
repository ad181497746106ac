"""A bad SARCF card is refused at its own line, with what was expected."""

import random

import pytest

from parser.errors import InputError
from tests.concrete.decks import FRAME, TWO_MOTIONS, card, deck, edited, parsed, results_of

GIVEN = "P   1            28.      25.5   1400000\n" + 2 * (
    card("", ".0001", 2500, ".005", 3600) + "\n"
)
BEAM = "R   1  1 1       14.       28.       2.5      2.64      1.76       .01\n"


def with_frame(old, new, *blocks):
    return deck(*blocks, frame=edited(FRAME, old, new))


def with_study(*blocks):
    return deck(TWO_MOTIONS, *blocks)


# The deck, the start of the card that is to blame, and words of the message.
FAULTS = [
    (with_frame("*UNITS\n       KIP        IN\n", ""), "    0", "expected a *UNITS block"),
    (with_frame("KIP        IN", "KIP      YARD"), "       KIP", "expected IN"),
    (with_frame("  4.\n", "4000\n"), "C   1", "check the units"),
    (with_frame("29000.", " 29.E6"), "S   1", "yield strain"),
    (with_frame("1.76       .01", "1.76        1."), "R   1", "from 0 to 0.1"),
    (with_frame("28.       2.5", "28.       25."), "R   1", "leaves no room"),
    (with_frame("R   1  1 1", "R   1  7 1"), "R   1", "there is no concrete 7"),
    (with_frame("R  12", "R  11  1 1" + BEAM[10:] + "R  12"), "R  11", "defined twice"),
    (with_frame("      222.", "     9000."), "R  21", "cannot carry its axial load"),
    (with_frame("12              1", "12              9"), "    1  ", "there is no section 9"),
    (with_frame("12              1", "12              1" + "200.".rjust(20)), "    1  ", "overlap"),
    (with_frame(BEAM, GIVEN.replace(" .005", ".0001", 1)), "     .0001", "must be greater"),
    (with_frame(BEAM, GIVEN, TWO_MOTIONS, "*DESIGN"), "*DESIGN", "no steel"),
    (deck("*HINGERULES", card("H", "1.")), "H  ", "must be less than 1"),
    (deck("*HINGERULES", card("D", ".4"), card("D", ".3")), "D       .3", "has one already"),
    (deck("*REINFORCE\n    1   13        2.        2."), "    1   13", "no concrete member 13"),
    (deck("*REINFORCE\n    1    1      200.        2."), "    1    1", "the limit is 15 %"),
    (deck("*REPAIR\n    2             7."), "*REPAIR", "expected *ENSEMBLE or *ACCN"),
    (deck("*DESIGN"), "*DESIGN", "expected an *ENSEMBLE"),
    (deck("*ENSEMBLE\nR     ELCE"), "R     ELCE", "there is no record ELCE"),
    (with_study(TWO_MOTIONS), "K  ", "expected a new seed"),
    (with_study(card("T", ".8", ".3")), "K  ", "the rise must end before"),
    (deck("*ENSEMBLE", card("K", 1, 1000, 1, 1000)), "K  ", "an ensemble has at most"),
    (deck("*ENSEMBLE", card("K", 1, 900), "*INFLUENCE\nSTEEL\nDEPTH"), "*INFLUENCE", "the limit"),
    (with_study("*INFLUENCE", card("STEEL", "", 0)), "STEEL", "change is 0"),
    (with_study("*INFLUENCE", card("DEPTH", "", -85)), "DEPTH", "leaves no room"),
    (with_study("*INFLUENCE\nHOOPS                   3"), "HOOPS", "no concrete group 3"),
    (with_study("*SCALING", card("M", 3, ".5")), "M  ", "the ensemble has 2"),
    (with_study("*DESIGN\nF ../final.dck"), "F ..", "with no folder"),
    (with_study("*DESIGN", card("L", "", ".004")), "*DESIGN", "no one factor"),
    (with_study("*REPAIR\n    2"), "    2", "magnitude is blank"),
    (with_study("*REPAIR\n    2             7.", card("S", 1, 11)), "S        1", "is not above"),
    (
        with_study("*REPAIR\n    2             7.", card("S", 21, 1), card("S", 31, 11)),
        "S       31",
        "overlaps",
    ),
]


@pytest.mark.parametrize(("text", "start", "words"), FAULTS, ids=[each[2] for each in FAULTS])
def test_a_fault_is_told_once_at_its_card(text, start, words):
    with pytest.raises(InputError) as raised:
        parsed(text)
    (message,) = raised.value.messages
    assert words in message.text
    assert text.splitlines()[message.line - 1].startswith(start)
    assert message.columns


EVERY_CARD = with_frame(
    BEAM,
    BEAM + card("H", "", "5.", "1.5", "60.") + "\n",
    "*HINGERULES",
    card("H", ".8", "1.5", ".8", ".4", ".4", ".6", ".01", ".001"),
    card("D", ".5", ".01", ".1"),
    "*REINFORCE\n    1    1        3.        2.       2.5       1.8\n*ENSEMBLE",
    card("K", 1, 1, "1.5", "1.", "28.", ".6", "3."),
    card("T", ".15", ".65", "25.", ".01"),
    "*SHAKING",
    card("", ".01", ".1"),
    "*INFLUENCE\nDEPTH             5.    2    1\n*SCALING",
    card("M", 1, ".5"),
    "*DESIGN",
    card("C", ".1", ".05", ".05", ".05", 1),
    card("R", ".05", ".25", ".5", "1.25"),
    card("L", "200.", ".025", ".01", ".06"),
    "*REPAIR\n    2    2        7.",
    card("S", 11, 1),
)
WILD = ("0", "-1", "1E-9", "1E9", ".001", "1", "3", "99", "", "X", ".5", "20.")


@pytest.mark.parametrize("seed", range(120))
def test_a_wild_value_is_refused_with_its_place_or_gives_finite_results(seed):
    chance = random.Random(seed)
    (job,) = parsed(EVERY_CARD).jobs
    cards = [each for each in job.entries if getattr(each, "values", None)]
    blocks = (
        "MATERIALS",
        "RCSECTION",
        "HINGE",
        "REINF",
        "ENSEM",
        "SHAK",
        "INFL",
        "SCAL",
        "DES",
        "REP",
    )
    chosen = chance.choice([c for c in cards if c.type.label.startswith(blocks)])
    field = chance.choice(chosen.type.fields)
    (first, last), lines = field.columns, EVERY_CARD.splitlines()
    line = chosen.line.text.ljust(80)
    value = chance.choice(WILD).rjust(field.width)[-field.width :]
    lines[chosen.line.number - 1] = line[: first - 1] + value + line[last:]
    try:
        results = results_of("\n".join(lines))
    except InputError as error:
        assert all(message.line and message.columns for message in error.messages)
    else:
        assert "NaN" not in results.to_json()
        assert "D A M A G E" in results.printout()
