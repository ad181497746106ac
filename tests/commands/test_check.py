"""`damage check --html` draws the model as it was read, and solves nothing."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import damage_cli
from damage_cli.registry import model_plots
from damage_cli.render.drawing import drawn
from tests.support import DECKS, ROOT


def labels(program, deck):
    (model,) = damage_cli.read(DECKS / deck)
    with drawn(model_plots(program, model)[0]) as figure:
        return model, [text.get_text() for text in figure.axes[0].texts]


def test_every_node_and_element_of_a_frame_is_numbered():
    model, texts = labels("FRAME", "frame-pushover.dck")
    numbers = [each.number for each in (*model.frame.nodes, *model.frame.members.values())]
    assert sorted(texts) == sorted(map(str, numbers))


def test_a_model_without_frames_shows_its_weights_and_stiffnesses():
    model, texts = labels("DAMAGE", "story-stiffness.dck")
    top = model.structure.stories[0]
    assert texts[:2] == [f"{top.weight:g} kips", f"{top.stiffness:g} kips/in"]
    assert len(texts) == 2 * len(model.structure.stories)


@pytest.mark.parametrize(("deck", "pictures"), [("wall-frame", 2), ("residual-school", 0)])
def test_the_page_keeps_a_title_as_text(damage, deck, pictures):
    edited = damage_cli.open_deck(DECKS / f"{deck}.dck")
    edited.find("TITLE")[0]["title"] = "<script>A & B"
    edited.write("a.dck")
    ran = damage("check", "a.dck", "--html", "a.html")
    page = Path("a.html").read_text("utf-8")
    assert ran.status == 0 and "Errors: 0" in ran.out
    assert page.count("<img") == pictures
    assert "<script>" not in page and "&lt;script&gt;A &amp; B" in page


def test_the_page_replaces_neither_the_deck_nor_the_listing(damage):
    shutil.copy(DECKS / "empirical.dck", "a.dck")
    assert damage("check", "a.dck", "--html", "a.dck").status == 2
    assert damage("check", "a.dck", "--html", "b", "-o", "b").status == 2
    assert Path("a.dck").read_bytes() == (DECKS / "empirical.dck").read_bytes()


def test_no_kernel_is_loaded():
    command = ["-m", "damage_cli", "check", DECKS / "frame-pushover.dck", "--html", "-"]
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", *command], cwd=ROOT, capture_output=True, text=True
    )
    assert ran.stdout.startswith("<!DOCTYPE") and " numba\n" not in ran.stderr
