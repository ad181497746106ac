"""Each fault of a frame deck is refused with its line, its columns and what was expected."""

import random
import re

import pytest

import damage_cli
from parser.cards.card import Card
from parser.errors import InputError
from tests.frame.decks import PORTAL, edited, read_job

FAULTS = [
    ("*MASSES", "*NODETYPES", 10, (1, 10), "the block *NODETYPES is not supported"),
    ("*MASSES", " *MASSES", 10, (1, 8), "column 1"),
    ("C        2 ", "F        2 ", 5, (1, 1), "starts with F is not supported"),
    ("E     DEAD", "I     DEAD", 38, (1, 1), "starts with I is not supported"),
    ("    2    0    0", "   15    0    0", 13, (1, 5), "type is 15, which is not supported"),
    ("S 111", "S 121", 9, (4, 4), "is 2, which is not supported"),
    ("    5    3    0", "    5    3    1", 36, (15, 15), "accelerations only"),
    ("1     KICK", "3     KICK", 44, (1, 1), "expected 1 X, 2 Y"),
    ("    1    0        1.", "    1    0        .5", 31, (11, 20), "no reduction"),
    (" 2      288.", " 2      28O.", 5, (11, 20), "letter in place of a digit"),
    (" 2      288.", " 2       nan", 5, (11, 20), "is not a number"),
    (" 2      288.", " 2     288,5", 5, (11, 20), "the decimal mark is a point"),
    ("C        2 ", "C\t2 ", 5, (2, 2), "a tab hides the columns"),
    ("288.      144.", "288.      144.     9.", 7, (36, 37), "outside the fields"),
    ("C       12", "C       11", 7, (2, 10), "given twice"),
    ("         1         2\n", "         1         3\n", 9, (16, 25), "there is no node 3"),
    ("         1         2\n", "         2         1\n", 9, (16, 25), "before the first"),
    ("         1         2\n", "         1        12         5\n", 9, (26, 35), "pass over 12"),
    ("         1         2\n", "         1        11         5\n", 9, (26, 35), "node 6"),
    ("S 100 ", "S 000 ", 11, (3, 3), "no direction"),
    ("    1    0    1\n", "    2    0    1\n", 16, (16, 25), "BEAM CONTROL card on line 14"),
    ("      900.", "     -900.", 15, (36, 45), "expected a number above 0"),
    ("   4.   4.   2.", "   4.   0.   2.", 15, (1, 60), "kij squared"),
    ("    1    1     2600.", "    1    2     2600.", 16, (1, 30), "axial yield force"),
    ("0    1    1\n*", "0    1    2\n*", 19, (51, 55), "no BEAM YIELD card 2"),
    ("    3        11        12", "    3        11        11", 19, (1, 55), "same place"),
    ("    3        11", "    2        11", 19, (1, 5), "rising numbers"),
    ("    3        11", "    4        11", 18, (26, 35), "generated element 3 comes to node 3"),
    ("    1         1        12", "    2         1        12", 24, (1, 5), "expected 1"),
    ("G   1", "G   2", 30, (2, 5), "group 2 is of bars"),
    ("G   1", "G   3", 30, (2, 5), "there is no group 3"),
    ("N     PUSH", "N     PULL", 40, (7, 10), "the deck has PUSH"),
    ("L      10.", "L       0.", 41, (2, 10), "expected one above 0"),
    ("L      10.", "L    1.E-9", 41, (11, 20), "at most 100,000 steps"),
    ("kick.dat", "lost.dat", 35, (6, 20), "cannot be read"),
    ("(3F10.0)", "(3Q10.0)", 35, (21, 40), "FORMAT"),
    ("    5    3", "    6    3", 36, (1, 5), "ends after 5 values; expected 6"),
    ("    5    3", "    5    2", 36, (6, 10), "expected 3, as the FORMAT reads"),
    ("        1.\n1 ", "      1.E9\n1 ", 43, (1, 10), "the limit is 5,000,000"),
    ("L      10.       20.\n", "", 41, (1, 5), "*ACCN comes too soon"),
    ("S 100       40.", "S 100        0.", 42, (1, 5), "no mass can move; expected"),
    ("1     KICK", "2     KICK", 44, (1, 1), "no mass can move in Y"),
    ("L      10.       20.", "D        1" + "1".rjust(15) + "1".rjust(10) * 2, 41, (2, 10), "fix"),
    ("*STOP\n", "", 44, (1, 20), "*STOP"),
    ("*MASSES\n", "*SLAVING\nS 100        11         2\n*MASSES\n", 11, (16, 25), "already fixed"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("old", "new", "line", "columns", "said"), FAULTS, ids=[f[4] for f in FAULTS]
)
def test_fault(folder, old, new, line, columns, said):
    with pytest.raises(InputError) as raised:
        read_job(edited(old, new), folder)
    first = raised.value.messages[0]
    assert said in first.text
    assert (first.line, first.columns) == (line, columns)


def test_several_faults_are_reported_in_one_run(folder):
    with pytest.raises(InputError) as raised:
        read_job(edited("      900.", "     -900.", " 2      288.", " 2      28O."), folder)
    assert [message.line for message in raised.value.messages] == [5, 15]


def test_a_record_with_more_values_than_its_count_is_noted(folder):
    job = read_job(edited("    5    3", "    3    3"), folder)
    assert job.model.analyses[2].excitations[0].motion.npts == 3
    assert any("goes on past" in remark.text for remark in job.remarks)


def test_an_unstable_deck_names_the_node_and_direction(folder):
    (folder / "loose.dck").write_text(edited("S 111", "S 011"))
    with pytest.raises(InputError, match=r"loose.dck:1:.*nothing holds node \d+ in X"):
        damage_cli.run(folder / "loose.dck")


WORDS = ("", "0", "-1", "1", "2", "99", ".001", "1E11", "1E-11", "1E-99", "x")


def spoiled(cards, lines, chance):
    """Lose, repeat, shift or cut short one card of the deck, or overwrite one field."""
    lines, card = list(lines), chance.choice([each for each in cards if each.type.fields])
    at, line = card.line.number - 1, card.line.text
    if chance.random() < 0.25:
        slips = ([], [line, line], [" " + line], [line[1:]], [line[: len(line) // 2]])
        lines[at : at + 1] = chance.choice(slips)
    else:
        field = chance.choice(card.type.fields)
        first, last = field.columns
        word = chance.choice(WORDS).rjust(field.width)[: field.width]
        lines[at] = line[: first - 1].ljust(first - 1) + word + line[last:]
    return "\n".join(lines)


@pytest.mark.filterwarnings("error")
def test_spoiled_decks_give_a_located_message_or_finite_results(folder):
    cards = [entry for entry in read_job(PORTAL, folder).entries if isinstance(entry, Card)]
    chance, path, refused = random.Random(1), folder / "spoiled.dck", 0
    for _ in range(250):
        path.write_text(spoiled(cards, PORTAL.splitlines(), chance))
        try:
            results = damage_cli.run(path)
        except InputError as error:
            refused += 1
            assert all(message.line and message.columns for message in error.messages)
        else:
            assert not re.search(r"\b(nan|inf)", results.to_json() + results.printout(), re.I)
    assert 0 < refused < 200
