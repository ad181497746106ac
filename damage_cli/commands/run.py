"""damage run: solve every job of a deck."""

import argparse
from contextlib import closing
from pathlib import Path

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs, write_outputs
from damage_cli.render.styles import DEFAULT
from damage_cli.results import Results, solve, unprinted_notes
from damage_cli.run_outputs import RunOutputs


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
    common.add_force_argument(parser)
    common.add_print_arguments(parser)
    common.add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    deck = common.open_deck(arguments, inputs)
    options = common.print_options(arguments, inputs)
    printout = arguments.output
    if printout is None and STANDARD_STREAM not in (arguments.json, arguments.html):
        printout = STANDARD_STREAM
    named = [name for name in (printout, arguments.json, arguments.html) if name]
    folder = Path(arguments.files or _folder_of(arguments.output))
    outputs = RunOutputs(inputs, named, arguments.csv, folder, arguments.force)
    outputs.check(deck.jobs)
    with common.runtime_for(arguments) as runtime:
        solved = [solve(job, runtime) for job in deck.jobs]

    results = Results(solved)
    texts = {}
    if printout:
        texts[printout] = results.printout(**vars(options))
    if arguments.json:
        texts[arguments.json] = results.to_json()
    tables = results.to_csv(excel=arguments.excel) if arguments.csv else {}
    try:
        outputs.write(texts, tables, results.files())
    finally:
        common.show(outputs.messages)

    for job, each in zip(deck.jobs, solved, strict=True):
        common.show(unprinted_notes(job, each, options.style if printout else DEFAULT))
        if not each.finished:
            common.show([job.first_line.message("the analysis did not finish; see its notes")])
    if arguments.html:  # It comes last, because drawing its plots can take a minute.
        with closing(common.ProgressBar()) as progress:
            page = results.to_html(**vars(options), progress=progress)
        write_outputs({arguments.html: page}, inputs.paths)
    outputs.raise_refusals()
    return 0 if results.finished else 1


def _folder_of(printout: str | None) -> Path:
    is_file = printout and (Path(printout).is_file() or not Path(printout).exists())
    return Path(printout).parent if printout and is_file else Path()
