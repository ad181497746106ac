"""Pinned beam ends and bases: closed forms, the cards, and mechanisms."""

from dataclasses import replace

import pytest

import damage_cli as dmg
from solver.damage1980.structure import BeamPin
from tests.damage1980.support import edited, errors_in, model_in
from tests.damage1980.test_structure import agrees_with_opensees

E, COLUMN, BEAM, HEIGHT, SPAN = 29000, 800, 1300, 150, 300


def frame_deck(pins, stories=1, bays=1, columns=None):
    """Columns that do not stretch, so that textbook formulas hold."""
    columns = columns or ",".join("1" * (bays + 1))
    return (
        f"PORTAL\n0,0,0,1\n{stories},,,,1\n1,{bays},,1,2\n{E},\n1,20,{BEAM},0\n1,1E7,{COLUMN},0\n"
        f"2,20,{COLUMN},0\n{bays},{SPAN}\n{stories},{HEIGHT}\n{'1,' * bays}\n{columns}\n{pins}"
        f"{stories},100\n2,1\n{stories},\n"
    )


BASES, BEAMS = "*PINNED BASES\n,\n", "*PINNED BEAMS\n,\n"
CANTILEVER = 3 * E * COLUMN / HEIGHT**3


@pytest.mark.parametrize(
    ("pins", "stiffness"),
    [
        (BEAMS, 2 * CANTILEVER),
        (BEAMS + "*PINNED BASES\n2,\n", CANTILEVER),
        (BASES, 2 / (1 / CANTILEVER + HEIGHT**2 * SPAN / (6 * E * BEAM))),
        ("*PINNED BEAMS\n,,2\n" + BASES, 1 / (1 / CANTILEVER + HEIGHT**2 * SPAN / (3 * E * BEAM))),
    ],
)
def test_a_portal_has_its_textbook_stiffness(pins, stiffness):
    (result,) = dmg.run(model_in(frame_deck(pins)))
    assert result.structure.stiffness[0, 0] == pytest.approx(stiffness, rel=1e-6)


def pinned_braced_frame():
    pins = "*PINNED BEAMS\n1,2,1\n*PINNED BEAMS\n2,3,2\n"
    bases = "*PINNED BASES\n1,\n*PINNED BASES\n3,4\n"
    return model_in(
        edited(
            "braced-frame",
            *("6.       3\n", "6.       3\n" + BEAMS),
            *("12.       3\n", "12.       3\n" + pins + bases),
        )
    )


def test_the_cards_make_the_model_and_are_written_back():
    job = pinned_braced_frame()
    (frame,) = job.structure.frames
    assert frame.pinned_bases == (1, 3, 4)
    assert frame.stories[2].pins == (BeamPin(1), BeamPin(2), BeamPin(3))
    assert frame.stories[3].pins == ()
    assert frame.stories[5].pins == (BeamPin(1, right=False), BeamPin(2), BeamPin(3, left=False))
    assert model_in(dmg.deck_text(job)) == job
    agrees_with_opensees(job.structure)


def test_the_printout_echoes_the_pins():
    words = " ".join(dmg.run(pinned_braced_frame()).printout().replace(" .", "").split())
    assert "STORY NO. 1 -----PINNED BEAM ENDS PINNED END OF THE BEAM IN BAY 1 = LEFT" in words
    assert "STORY NO. 2 -----PINNED" not in words
    assert "PINNED BASES ----- COLUMN LINE 1 3 4" in words


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (frame_deck(BEAMS + BASES), "the pins make the building a mechanism: story 1 sways"),
        (frame_deck(BEAMS + BASES, 60, 8, "2," * 9), "mechanism: stories 1 to 60 sway freely"),
        (frame_deck(BEAMS, 1, 2, "1,0,1"), "the joint on column line 2 at the top of story 1"),
        (frame_deck("*PINNED BEAMS\n,,1\n", 1, 1, "1,0"), "mechanism: the joint on column line 2"),
        (frame_deck("*PINNED BEAMS\n1,2\n"), "there is no bay 2; expected 1 to 1"),
        (frame_deck("*PINNED BASES\n3,\n"), "there is no column line 3; expected 1 to 2"),
        (frame_deck("*PINNED BASES\n2,1\n"), "expected a column line from the first, 2, up"),
    ],
    ids=range(7),
)
def test_refusals(deck, words):
    assert any(words in str(message) for message in errors_in(deck))


def test_a_model_from_python_is_checked_too():
    job = model_in(frame_deck(""))
    frames = (replace(job.structure.frames[0], pinned_bases=(5,)),)
    with pytest.raises(dmg.InputError, match="no column line 5"):
        dmg.run(replace(job, structure=replace(job.structure, frames=frames)))
