"""damage run: solve every job of a deck."""

import argparse
from pathlib import Path

from damage_cli.commands import common
from damage_cli.output import STANDARD_STREAM, Inputs, refuse_clashes, write_outputs
from damage_cli.results import Results, solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_deck_arguments(parser)
    common.add_output_argument(parser, "the printout")
    parser.add_argument("--json", metavar="FILE", help="write JSON; with -, print only that")
    parser.add_argument("--csv", metavar="DIR", help="write each table as a CSV file")
    parser.add_argument("--html", metavar="FILE", help="write one page with results and plots")
    parser.add_argument(
        "--files",
        metavar="DIR",
        help="where to put files that the deck asks for, such as a final design "
        "(default: beside the printout, or the current folder)",
    )
    common.add_print_arguments(parser)
    common.add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs()
    deck = common.open_deck(arguments, inputs)
    printout = arguments.output
    if printout is None and STANDARD_STREAM not in (arguments.json, arguments.html):
        printout = STANDARD_STREAM
    named = [name for name in (printout, arguments.json, arguments.html) if name]
    refuse_clashes(named, inputs.paths)
    with common.runtime_for(arguments) as runtime:
        solved = [solve(job, runtime) for job in deck.jobs]

    results = Results(solved)
    style = {"summary_page": not arguments.no_summary, "damage_limit": arguments.damage_limit}
    outputs: dict[str | Path, str] = {}
    if printout:
        outputs[printout] = results.printout(**style)
    if arguments.json:
        outputs[arguments.json] = results.to_json()
    if arguments.html:
        outputs[arguments.html] = results.to_html(**style)
    if arguments.csv:
        outputs |= {Path(arguments.csv, name): text for name, text in results.to_csv().items()}
    folder = arguments.files or _folder_of(arguments.output)
    asked_for = {Path(folder, name): text for name, text in results.files().items()}
    write_outputs(outputs | asked_for, inputs.paths)

    common.show(f"{path}: note: written, as the deck asks" for path in asked_for)
    for job, each in zip(deck.jobs, solved, strict=True):
        if not each.finished:
            common.show([job.first_line.message("the analysis did not finish; see its notes")])
    return 0 if results.finished else 1


def _folder_of(printout: str | None) -> Path:
    is_file = printout and (Path(printout).is_file() or not Path(printout).exists())
    return Path(printout).parent if printout and is_file else Path()
