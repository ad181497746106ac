"""`damage format --annotate` names the fields, changes no value, and adds nothing a second time."""

import pytest

from parser.cards.card import Card
from parser.deck import read_deck
from parser.source import open_source, text_source
from tests.support import DECKS, shared


def annotate(text, folder=DECKS):
    return read_deck(text_source(text, folder=folder), cards_only=True).formatted(annotate=True)


def values(text):
    jobs = read_deck(text_source(text), cards_only=True).jobs
    cards = [entry for job in jobs for entry in job.entries if isinstance(entry, Card)]
    return [(card.type.terminal, card.values) for card in cards]


def assert_harmless(plain):
    once = annotate(plain)
    assert values(once) == values(plain)
    assert annotate(once) == once
    added = set(once.splitlines()) - set(plain.splitlines())
    assert max(len(line) for line in added if line.startswith("!")) <= 80


@pytest.mark.parametrize("deck", sorted(DECKS.glob("*.dck")), ids=lambda deck: deck.stem)
def test_a_shipped_deck_keeps_its_values(deck):
    assert_harmless(deck.read_text())


def test_a_real_drain_deck_keeps_its_values():
    assert_harmless(read_deck(open_source(shared("drain/drain.inp")), cards_only=True).formatted())


def test_stacked_jobs_and_a_title_that_looks_like_a_comment():
    survey, tornado = ((DECKS / f"{n}.dck").read_text() for n in ("residual-school", "tornado"))
    cards = [line for line in tornado.splitlines() if line[:1] not in "!*"]
    assert_harmless(survey + "\n".join(cards) + "\n*TITLE\n! NO COMMENT\n" + "\n".join(cards[1:]))


def test_names_stand_over_their_columns_in_the_decks_units(damage):
    lines = damage("format", DECKS / "metric-frame.dck", "--annotate").out.splitlines()
    (line,) = [line for line in lines if "|distance (km)" in line]
    assert line.index("|distance") + 1 == 9


def test_a_stale_annotation_is_renewed_and_a_users_comment_stays():
    once = annotate((DECKS / "wall-frame.dck").read_text())
    mine = "!|magnitude of the design event\n"
    edited = once.replace("(miles)", "(km)").replace("!|magnitude", mine + "!|magnitude")
    assert annotate(edited) == once.replace("!|magnitude", mine + "!|magnitude")


def test_an_annotated_deck_prints_the_same(damage):
    assert damage("format", DECKS / "wall-frame.dck", "--annotate", "-o", "a.dck").status == 0
    assert damage("run", "a.dck").out == damage("run", DECKS / "wall-frame.dck").out
