"""damage check: read a deck, list what each card was taken to mean, and draw the model."""

import argparse

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs, refuse_clashes, write_outputs
from parser.cards.card import Card
from parser.cards.manual import meaning
from parser.deck import Job, ParsedDeck


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_deck_arguments(parser)
    common.add_output_argument(parser, "the listing")
    help_text = "write a page that draws the model as it was read, without solving it"
    parser.add_argument("--html", metavar="FILE", help=help_text)


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    deck = common.open_deck(arguments, inputs)
    outputs = []
    if arguments.output or arguments.html != STANDARD_STREAM:
        outputs.append((arguments.output or STANDARD_STREAM, _listing(deck)))
    if arguments.html:
        outputs.append((arguments.html, _page(deck)))
    refuse_clashes([target for target, _ in outputs], inputs.paths)
    write_outputs(dict(outputs), inputs.paths)
    return 0


def _listing(deck: ParsedDeck) -> str:
    lines = []
    for number, job in enumerate(deck.jobs, start=1):
        lines += [f"Job {number}: {job.program}", _meanings(job)]
    warnings = sum(m.severity == "warning" for job in deck.jobs for m in job.remarks)
    lines.append(f"Jobs: {len(deck.jobs)}. Errors: 0. Warnings: {warnings}.")
    return "\n".join(lines) + "\n"


def _meanings(job: Job) -> str:
    return "\n".join(meaning(entry) for entry in job.entries if isinstance(entry, Card))


def _page(deck: ParsedDeck) -> str:
    from damage_cli.registry import model_plots
    from damage_cli.render.html import CheckedJob, model_page  # This loads matplotlib.

    checked = []
    for job in deck.jobs:
        plots = model_plots(job.program, job.model)
        checked.append(CheckedJob(job.program, job.model.title, job.remarks, plots, _meanings(job)))
    return model_page(checked)
