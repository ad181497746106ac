"""Gathers the names that `damage_cli` exports."""

from damage_cli.api import deck_text, read, run, write
from damage_cli.results import Results
from parser.errors import InputError

__all__ = ["InputError", "Results", "deck_text", "read", "run", "write"]
