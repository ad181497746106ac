"""damage format: a deck in clean fixed columns, with no value changed."""

import argparse

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs, write_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_deck_arguments(parser)
    common.add_output_argument(parser, "the deck")


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    deck = common.open_deck(arguments, inputs)
    write_outputs({arguments.output or STANDARD_STREAM: deck.formatted()}, inputs.paths)
    return 0
