"""DAMAGE decks as text, for tests that change them."""

import numpy as np

from parser.deck import read_deck
from parser.errors import InputError
from parser.source import Source, text_source
from tests.support import DECKS

SHIPPED = (
    "bank-of-california",
    "long-beach-steel",
    "story-stiffness",
    "empirical",
    "braced-frame",
    "wall-frame",
    "tornado",
)


def shipped(name):
    """The two 1980 examples come as release 1 had them, so that a refit moves no test's lines."""
    folder = DECKS.parent / "tests/compatibility/release1/decks" if name in SHIPPED[:2] else DECKS
    return (folder / f"{name}.dck").read_text()


def edited(name, *changes):
    """A shipped deck with the first of each old text replaced by the new."""
    text = shipped(name)
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def jobs_in(deck):
    source = text_source(deck, "x.dck") if isinstance(deck, str) else Source("x.dck", deck, None)
    return read_deck(source).jobs


def model_in(deck):
    (job,) = jobs_in(deck)
    return job.model


def errors_in(deck):
    try:
        jobs_in(deck)
    except InputError as error:
        return list(error.messages)
    raise AssertionError("the deck was accepted")


def with_record(folder, peak):
    np.savetxt(folder / "shake.txt", peak * np.sin(np.arange(300) / 9))
    cards = "     12.\n*RECORD\nshake.txt\n*RECORD OPTIONS\n,G,.02\n"
    (folder / "recorded.dck").write_text(edited("story-stiffness", "     12.\n", cards))
