"""Each shipped deck against its golden. But for the two of 1980, this catches only a change."""

import pytest

from damage_cli import assert_printout
from tests.support import DECKS


@pytest.mark.parametrize("deck", sorted(DECKS.glob("*.dck")), ids=lambda deck: deck.stem)
def test_a_shipped_deck_prints_its_golden(deck):
    assert_printout(deck, DECKS / "goldens" / f"{deck.stem}.out")
