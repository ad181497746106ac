"""Runs RESIDUAL decks written inside a test."""

import pytest

from parser.deck import read_deck
from parser.errors import InputError
from parser.source import text_source
from solver.residual.rating import assess


def job(cards):
    (only,) = read_deck(text_source("*RESIDUAL\nTITLE\n" + cards)).jobs
    return only


def rated(cards):
    return assess(job(cards).model)


def refusal(cards):
    with pytest.raises(InputError) as caught:
        job(cards)
    return caught.value.messages[0]
