"""Example decks and their golden printouts."""
