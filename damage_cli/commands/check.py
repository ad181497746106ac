"""damage check: read a deck, and list what each card was taken to mean."""

import argparse

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs, write_outputs
from parser.cards.card import Card
from parser.cards.manual import meaning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_deck_arguments(parser)
    common.add_output_argument(parser, "the listing")


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    deck = common.open_deck(arguments, inputs)
    lines = []
    for number, job in enumerate(deck.jobs, start=1):
        lines.append(f"Job {number}: {job.program}")
        lines += [meaning(entry) for entry in job.entries if isinstance(entry, Card)]
    warnings = sum(m.severity == "warning" for job in deck.jobs for m in job.remarks)
    lines.append(f"Jobs: {len(deck.jobs)}. Errors: 0. Warnings: {warnings}.")
    write_outputs({arguments.output or STANDARD_STREAM: "\n".join(lines) + "\n"}, inputs.paths)
    return 0
