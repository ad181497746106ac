"""A deck in the wrong units gets a warning, and an ordinary building gets none."""

import random

import pytest

from tests.damage1980.support import SHIPPED, edited, jobs_in, shipped
from tests.damage1980.test_units import STRUCTURES, building
from tests.support import shared


def warnings_in(deck):
    return [remark.text for job in jobs_in(deck) for remark in job.remarks]


def test_a_deck_in_kilonewtons_and_centimetres_with_no_units_card():
    found = " ".join(warnings_in(shared("faults/decks/wall-frame-kn-cm.dck").read_text()))
    assert "beam unit weight of 25 is very small; the unit is lb/ft3" in found
    assert "height of 300 is very large for a typical story; the unit is inches" in found


@pytest.mark.parametrize("model", STRUCTURES)
@pytest.mark.parametrize("units", [("KN", "CM"), ("KN", "M"), ("LB", "IN"), ("KIP", "FT")])
def test_a_forgotten_units_card_is_warned_of(model, units):
    deck = building(model, units=units).replace(f"*UNITS\n{','.join(units)}\n", "")
    assert any("the unit is" in text for text in warnings_in(deck))


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("metric-frame", "    3.E7", "  30000.", "beam modulus of 30000 is very small"),
        ("metric-frame", "1.25E7     25.", "1.25E7   2500.", "the unit is kN/m3, by the *UNITS"),
        ("metric-frame", "    .006", "      6.", "thickness of 6 is very large; the unit is m,"),
        ("metric-frame", "       1     40.", "       1    150.", "speed of 150 is very large"),
        ("metric-frame", "       6   3200.", "       6   3.2E6", "very large for the plan area"),
        ("wall-frame", "   3600.   1500.", "  25000.  10400.", "for so light a material"),
        ("wall-frame", "    150.   3600.", "     .15   3600.", "unit weight of 0.15 is very small"),
        ("braced-frame", "  29000.", "  20500.", "very small for steel"),
        ("story-stiffness", "     22.", "     .56", "velocity of 0.56 is very small beside 0.35 g"),
        ("tornado", "    180.", "     60.", "speed of 60 is very small; the unit is mph"),
    ],
)
def test_one_value_in_another_unit_is_warned_of(name, old, new, expected):
    assert any(expected in text for text in warnings_in(edited(name, old, new)))


@pytest.mark.parametrize("name", [*SHIPPED, "metric-frame"])
def test_shipped_decks_get_no_warning(name):
    assert not warnings_in(shipped(name))


def test_ordinary_buildings_get_no_warning_about_a_field():
    """From a one-story hall to a tower with a lobby, in lightweight to high-strength concrete."""
    pick = random.Random(1)
    for _ in range(100):
        stories, width, length = pick.randint(1, 40), *(pick.uniform(8, 120) for _ in "xy")
        modulus, weight = pick.uniform(1.2e7, 5e7), pick.uniform(14, 26)
        acceleration = pick.uniform(0.02, 1.2)
        velocity = acceleration * pick.uniform(0.3, 4)
        displacement = velocity * pick.uniform(0.1, 2)
        upper = f"{stories - 1},{pick.uniform(2.4, 5.5)}\n1,\n1,1\n" * (stories > 1)
        deck = (
            f"T\n*UNITS\nKN,M\n1,1,0,1\n7,,{acceleration},{velocity},{displacement}\n"
            f"3,{pick.uniform(20, 85)}\n{stories},{width},{length},,1\n2,1,,1,1,,8\n"
            + ",".join([f"{modulus},{modulus / 2.4},{weight}"] * 2)
            + f"\n1,.3,.01,1.2\n1,.5,.02,1.2\n1,{pick.uniform(3, 18)}\n"
            f"{upper}1,{pick.uniform(2.4, 12)}\n1,\n1,1\n"
            f"{stories},{width * length * pick.uniform(0.5, 20)}\n,\n2,2\n{stories},1.5,1,.006\n"
        )
        # The members are not sized to the building, so its period may well be odd.
        assert [text for text in warnings_in(deck) if "fundamental period" not in text] == []
