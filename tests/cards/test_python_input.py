"""What `run` takes from Python, and what it says of the rest."""

import pickle
from dataclasses import replace

import pytest

import damage_cli as dmg
from tests.damage1980.support import shipped
from tests.support import DECKS

SDF = "*SDF\nONE CASE\n*PERIODS\n.5\n*SYSTEMS\n4.\n*KANAI-TAJIMI\n,,,2.\n*HISTORY\n1.\n"


@pytest.mark.parametrize(
    "name", ["empirical", "residual-school", "calibration", "frame-pushover", None]
)
def test_a_model_of_any_kind_runs_and_so_does_a_changed_one(name):
    deck = dmg.open_deck(DECKS / f"{name}.dck") if name else dmg.parse_deck(SDF)
    (model,) = dmg.read(deck)
    assert dmg.run(model).printout() == dmg.run(deck).printout()
    assert dmg.run([pickle.loads(pickle.dumps(replace(model, title="NEW")))])[0].title == "NEW"


def test_a_frame_is_not_changed_behind_its_studies():
    (model,) = dmg.read(
        next(path for path in sorted(DECKS.glob("*.dck")) if "*RCSECTION" in path.read_text())
    )
    with pytest.raises(dmg.InputError, match="open_deck"):
        replace(model, frame=replace(model.frame, masses=()))


@pytest.mark.parametrize("reader", [dmg.run, dmg.read, dmg.open_deck])
def test_deck_text_in_place_of_a_path_is_named(reader):
    with pytest.raises(dmg.InputError, match="parse_deck takes a deck's text"):
        reader(shipped("tornado"))


@pytest.mark.parametrize(
    ("call", "as_before"),
    [
        (lambda: dmg.run([]), ValueError),
        (lambda: dmg.run(DECKS / "tornado.dck", jobs=0), ValueError),
        (lambda: dmg.run(DECKS / "tornado.dck", encoding="klingon"), ValueError),
        (lambda: dmg.run(None), TypeError),
        (lambda: dmg.run([DECKS / "tornado.dck"]), TypeError),
        (lambda: dmg.read(0), TypeError),
        (lambda: dmg.parse_deck("tornado.dck"), ValueError),
        (lambda: dmg.parse_deck(DECKS / "tornado.dck"), TypeError),
        (lambda: dmg.deck_text(dmg.read(DECKS / "calibration.dck")), TypeError),
        (lambda: dmg.run(replace(dmg.read(DECKS / "tornado.dck")[0], width=-1)), ValueError),
    ],
)
def test_bad_input_is_an_input_error(call, as_before):
    with pytest.raises(dmg.InputError, match="expected") as caught:
        call()
    assert isinstance(caught.value, as_before)
