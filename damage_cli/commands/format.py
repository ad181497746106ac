"""damage format: a deck in clean fixed columns, with no value changed."""

import argparse

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs, write_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_deck_arguments(parser)
    common.add_output_argument(parser, "the deck")
    help_text = "put a comment above each card that names its fields and units, over their columns"
    parser.add_argument("--annotate", action="store_true", help=help_text)


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    deck = common.open_deck(arguments, inputs)
    text = deck.formatted(arguments.annotate)
    write_outputs({arguments.output or STANDARD_STREAM: text}, inputs.paths)
    return 0
