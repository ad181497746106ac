"""The grammar alone decides the order of the cards."""

from pathlib import Path

import pytest

from parser.damage1980 import syntax
from parser.deck import read_deck
from parser.errors import InputError
from parser.source import text_source

GRAMMAR_FILE = Path(syntax.__file__).with_name("damage.lark")
BLOCKS = {
    "TITLE": "SWAPPED BLOCKS",
    "CONTROL": "1,1,1,1,35.",
    "EARTHQUAKE": "6.5,20.",
    "WIND": "2,90.",
    "TORNADO": "1.5",
    "BUILDING": "2,600.,600.,,1",
    "FRAME": "1,1,,1,1",
    "MATERIAL": "29000.",
    "BEAM TYPE": "1,20.,900.,.005",
    "COLUMN TYPE": "1,30.,1200.,.008",
    "BAY": "1,300.",
    "STORY": "2,150.",
    "BEAMS": "1,",
    "COLUMNS": "1,1",
    "FLOOR WEIGHT": "2,100.",
    "WIND RESPONSE": ",",
    "DAMAGE": "2,1",
    "WINDOW": "2,60.,40.,.25",
}
NAMES = list(BLOCKS)


def swapped(first, last, moved):
    """The cards from `first` to `last`, put after the `moved` cards that follow them."""
    start, end = NAMES.index(first), NAMES.index(last) + 1
    return NAMES[:start] + NAMES[end : end + moved] + NAMES[start:end] + NAMES[end + moved :]


def model(names, labelled, reader=None):
    text = "".join(f"*{name}\n" * labelled + BLOCKS[name] + "\n" for name in names)
    return read_deck(text_source(text), reader).jobs[0].model


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(
    ("old", "new", "names"),
    [
        ("WIND? TORNADO?", "TORNADO? WIND?", swapped("WIND", "WIND", 1)),
        ("TORNADO? BUILDING", "BUILDING TORNADO?", swapped("TORNADO", "TORNADO", 1)),
        ("_structure _damage", "_damage _structure", swapped("FRAME", "FLOOR WEIGHT", 3)),
        ("frame+ FLOOR_WEIGHT+", "FLOOR_WEIGHT+ frame+", swapped("FRAME", "COLUMNS", 1)),
        ("MATERIAL BEAM_TYPE*", "BEAM_TYPE* MATERIAL", swapped("MATERIAL", "MATERIAL", 1)),
    ],
)
def test_blocks_swapped_in_the_grammar_alone(old, new, names, labelled, tmp_path, monkeypatch):
    usual, rules = model(NAMES, labelled), GRAMMAR_FILE.read_text()
    assert rules.count(old) == 1
    (tmp_path / "damage.lark").write_text(rules.replace(old, new))
    monkeypatch.setattr(syntax, "__file__", str(tmp_path / "syntax.py"))
    reader = syntax._syntax(syntax.CARDS)
    assert model(names, labelled, reader) == usual
    for order, grammar in ((NAMES, reader), (names, None)):
        with pytest.raises(InputError):
            model(order, labelled, grammar)
