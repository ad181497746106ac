"""damage cards: the card manual."""

import argparse

from damage_cli.files import STANDARD_STREAM, write_outputs
from parser.cards.declaration import CardType
from parser.cards.layout import layout_table
from parser.cards.manual import card_page, markdown
from parser.damage1980.cards import CARDS
from parser.deck import PROGRAMS, syntax_of
from parser.errors import InputError, Message

_PREFACE = """\
The DAMAGE layout is a reconstruction: the 1980 Users Manual is lost.
To move its fields, start from the table that `damage cards --layout` prints."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = ", ".join(f"{program.lower()}-deck" for program in PROGRAMS)
    parser.add_argument("name", metavar="NAME", nargs="*", help=f"a card's label, or: {kinds}")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--layout", action="store_true", help="print the default table for --layout")
    form.add_argument("--markdown", action="store_true", help="print the manual as Markdown")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.layout:
        text = layout_table(CARDS)
    else:
        name = " ".join(arguments.name).lstrip("*").replace("_", " ").upper()
        parts = []
        if not name:
            parts = ["# Cards", _PREFACE] if arguments.markdown else [_PREFACE]
        for program, cards in _matching(name).items():
            if arguments.markdown:
                parts += [f"## {program} decks", markdown(cards).rstrip()]
            else:
                parts += [f"==== {program} DECKS ====", *map(card_page, cards)]
        text = "\n\n".join(parts) + "\n"
    write_outputs({STANDARD_STREAM: text})
    return 0


def _matching(name: str) -> dict[str, list[CardType]]:
    every = {program: syntax_of(program).cards for program in PROGRAMS}
    found = {
        program: [card for card in cards if name in ("", f"{program}-DECK") or card.is_named(name)]
        for program, cards in every.items()
    }
    if not any(found.values()):
        labels = dict.fromkeys(card.label for cards in every.values() for card in cards)
        text = f"there is no card {name}; expected one of {', '.join(labels)}"
        raise InputError(Message("damage cards", text))
    return {program: cards for program, cards in found.items() if cards}
