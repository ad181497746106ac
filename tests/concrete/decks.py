"""The shipped decks, and changes to their text."""

from damage_cli.results import Results, solve
from parser.deck import read_deck
from parser.source import text_source
from solver.runtime import SERIAL
from tests.support import DECKS, ROOT

OFFICE = (DECKS / "sarcf-office.dck").read_text()
_RELEASED = (ROOT / "tests/compatibility/release1/decks/concrete.dck").read_text()
FRAME = _RELEASED[: _RELEASED.index("*ENSEMBLE")]
"""A four-story frame with strong columns, and its gravity load, with no study and no *STOP."""
TWO_MOTIONS = "*ENSEMBLE\nK        1         2        1.        4.\n"


def deck(*blocks, frame=FRAME):
    return "".join([frame, *(block.rstrip("\n") + "\n" for block in blocks), "*STOP\n"])


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def card(key, *fields):
    """The key, then fields of ten columns, the first sharing its columns with the key."""
    return key + "".join(f"{field:>10}" for field in fields)[len(key) :]


def parsed(text, folder=DECKS):
    return read_deck(text_source(text, "test.dck", folder))


def results_of(text, folder=DECKS):
    return Results([solve(job, SERIAL) for job in parsed(text, folder).jobs])


def job_of(text, folder=DECKS):
    return results_of(text, folder).to_dict()["jobs"][0]
