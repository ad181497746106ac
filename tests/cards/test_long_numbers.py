"""A number too long for its field spills into the next, where it still reads as a number."""

import re
from importlib.resources import files

import pytest

from damage_cli import InputError, parse_deck, read


def changed(name, old, new):
    text = (files("decks") / f"{name}.dck").read_text(encoding="utf-8")
    assert old in text
    return parse_deck(text.replace(old, new, 1))


def shop(card):
    return changed("masonry-shop", "     URM      PC    COM1  850000", card)


@pytest.mark.parametrize(
    "card",
    [
        "     URM      PC    COM1250000000",
        "     URM      PC    COM1 120000000",
        "     URM      PC    COM11200000000.",
        "URM,PC,COM1,850,000",
    ],
)
def test_a_replacement_cost_never_lends_its_last_digits_to_the_dispersion(card):
    with pytest.raises(InputError, match="seems to run on into the dispersion"):
        shop(card).check()


def test_nor_does_it_in_a_frame_deck():
    block = "*LOSS\n        S1        MC      COM412000000000\n*STOP"
    with pytest.raises(InputError, match="seems to run on into the dispersion"):
        changed("steel-collapse", "*STOP", block).check()


@pytest.mark.parametrize(
    ("card", "cost"),
    [
        ("     URM      PC    COM125000000       0", 25e6),
        ("     URM      PC    COM125000000     .3", 25e6),
        ("     URM      PC    COM1   2.5E8", 2.5e8),
        ("URM,PC,COM1,250000000,0.400", 2.5e8),
    ],
)
def test_a_cost_that_fits_is_read(card, cost):
    (job,) = read(shop(card))
    assert job.asset.replacement_cost == cost


def test_a_damage_card_warns():
    deck = changed("metric-frame", "       1   .3025   .0053     1.2", "       1   .3025.00531251")
    (warning,) = deck.check()
    assert re.search(r"\.00531251 is too long for one field; .* \.0053125, .* 1$", warning.text)


def test_a_frame_card_warns():
    deck = changed("steel-collapse", "    1    29000.       .02", "    120000000000         ")
    said = "'20000000000' lies across the end of a field, and is read as 2000000000 and 0"
    assert any(said in each.text for each in deck.check())


def test_a_card_takes_back_its_own_values_though_a_default_is_too_long_to_punch():
    deck = changed("steel-collapse", "*STOP", "*STOP")
    (card,) = deck.find("ENSEMBLE K")
    values = dict(card)
    card.update(**values)
    assert dict(card) == values


def test_a_dispersion_with_no_cost_is_read():
    (job,) = read(shop("     URM      PC    COM1        1"))
    assert job.asset.replacement_cost is None
