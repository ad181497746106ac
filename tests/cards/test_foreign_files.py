"""A file that is no deck gets one message that says so. A faulty deck keeps its own errors."""

import json

import pytest

from parser.deck import read_deck
from parser.errors import InputError
from parser.source import open_source, text_source
from tests.support import DECKS, ROOT, shared

# These two decks are invented, and copy no text from real ones.
IDARC = "Pont\nA\n2 1 1 1 0\nB\n2 1 0 0 0\nC\n4 2 0 0 0\nD\n2\nE\n3000. 6000.\nF\n1\n"
SHAKE = "suelo\n    2\n    1    3   perfil\n    1    1    5.\n    2    1    5.\n    3    2\n"
BARE = (
    "A TITLE\n{}\n      7.     30.\n       2\n       2    144.    850.   1500.\n       2       2\n"
)
OTHERS = {
    "idarc": IDARC,
    "shake": SHAKE,
    "ruaumoko": "TWO BAYS\n2 0 1 0 0 0 0 0 0 0\n9 10 2 3 1 2 9.81 5 5 0.01 20 1\n0 1 0 1 10\n",
    "csv": "id,stories,year\n1,1,1970\n2,3,1985\n3,2,1999\n",
    "csv of switches": "a,b,c\n" + "1,0,1\n0,0,1\n" * 9,
    "json": json.dumps({"schema": 1, "jobs": [1, 2]}, indent=1),
    "one line of json": json.dumps({"schema": 1}),
    "record": "PEER\nEL CENTRO\nIN G\nNPTS= 60, DT= .01\n" + "  .1E-02  .2E-02 -.1E-02\n" * 20,
    "one column": "0.01\n" * 50,
    "prose": (ROOT / "README.md").read_text(),
    "source": (ROOT / "parser/deck.py").read_text(),
    "printout": next((DECKS / "goldens").glob("*.out")).read_text(),
    "keywords": "*HEADING\nBeam\n*NODE\n1, 0., 0.\n*ELEMENT, TYPE=B21\n1, 1, 2\n*MATERIAL\n",
    "script": "wipe\nmodel basic -ndm 2\nnode 1 0.0 0.0\nnode 2 0.0 144.0\nfix 1 1 1 1\n",
}


def messages(source):
    with pytest.raises(InputError) as raised:
        read_deck(source)
    return raised.value.messages


def said_of(text, folder):
    return messages(text_source(text, "file.txt", folder))


@pytest.mark.parametrize(("file", "name"), [("idarc", "IDARC-2D"), ("shake91", "SHAKE91")])
def test_real_decks_of_other_programs_are_named(file, name):
    (message,) = messages(open_source(shared(f"legacy/{file}.dat")))
    assert "is not a deck" in message.text and name in message.text


@pytest.mark.parametrize("name", OTHERS)
def test_any_other_file_gets_one_message_that_lists_the_kinds(tmp_path, name):
    (message,) = said_of(OTHERS[name], tmp_path)
    assert "is not a deck" in message.text
    assert "Ruaumoko" in message.text and "CONTROL" not in message.text
    assert all(kind in message.text for kind in ("DAMAGE", "*STARTXX", "*RESIDUAL", "*SDF"))


@pytest.mark.parametrize(
    "control",
    [
        "       1       O       0       2",
        "       1       0       0       7",
        "    1    0    0    2",
        "1 0 0 2",
        "yes,no,no,2",
        "A SECOND TITLE\n       1       0       0       2",
        "!",
    ],
)
def test_a_mistake_on_the_control_card_keeps_its_located_error(tmp_path, control):
    first = said_of(BARE.format(control), tmp_path)[0]
    assert "CONTROL" in first.text
    assert first.line in (2, 3)
