"""damage member: drive one concrete member through a measured history."""

import argparse
import re
from functools import partial
from pathlib import Path

from damage_cli.commands import common
from damage_cli.files import STANDARD_STREAM, Inputs
from damage_cli.members import member_job
from damage_cli.results import Results, solve
from damage_cli.run_outputs import RunOutputs
from parser.concrete.history import Gauge, HistoryOptions
from parser.errors import InputError, Message
from parser.sheet.grid import DECIMAL_MARKS
from solver.runtime import SERIAL


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("deck", metavar="DECK", help="a frame deck with the member, or - for standard input")
    add("--history", metavar="FILE", required=True, help="a CSV file or workbook of the test")
    add("--member", type=_member, metavar="GROUP,ELEMENT", help="where the deck has several")
    add(
        "--bending",
        choices=("cantilever", "double"),
        help="default: a cantilever if one end is free, and else double curvature",
    )
    for gauge, units in (("displacement", "mm, in or %%"), ("force", "kN or kip")):
        add(f"--{gauge}-column", metavar="HEADING", help="its heading, or its place from 1")
        add(f"--{gauge}-unit", metavar="UNIT", help=f"such as {units}, where the file states none")
        add(f"--{gauge}-zero", type=float, metavar="X", help="the gauge's reading at rest")
    add("--sheet", metavar="NAME", help="the worksheet, where several may hold the history")
    add("--decimal-mark", choices=DECIMAL_MARKS, help="for numbers such as 1,234")
    add("--fit", action="store_true", help="fit the hinge's constants, and print their cards")
    common.add_encoding_argument(parser)
    common.add_output_argument(parser, "the printout")
    add("--json", metavar="FILE", help="write JSON; with -, print only that")
    add("--csv", metavar="DIR", help="write each table as a CSV file")
    add("--html", metavar="FILE", help="write one page with results and plots")
    common.add_force_argument(parser)
    add("--excel", action="store_true", help="start CSV files with a byte-order mark, for Excel")
    add("--templates", metavar="DIR", help="report templates that replace the shipped ones")
    parser.set_defaults(style=None, no_summary=False, damage_limit=None)


def _member(text: str) -> tuple[int, int]:
    if not (numbers := re.fullmatch(r" *([0-9]{1,9}) *, *([0-9]{1,9}) *", text)):
        raise argparse.ArgumentTypeError(f"{text!r}: expected a group and an element, such as 1,2")
    return int(numbers[1]), int(numbers[2])


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    if arguments.deck == arguments.history == STANDARD_STREAM:
        raise InputError(Message("--history", "the deck is standard input; expected a file here"))
    job = member_job(
        inputs.open(arguments.deck),
        inputs.open(arguments.history),
        arguments.member,
        arguments.bending,
        HistoryOptions(
            Gauge(
                arguments.displacement_column,
                arguments.displacement_unit,
                arguments.displacement_zero,
            ),
            Gauge(arguments.force_column, arguments.force_unit, arguments.force_zero),
            arguments.sheet,
            arguments.decimal_mark,
        ),
        arguments.fit,
    )
    common.show(job.remarks)
    templates = common.print_options(arguments, inputs).templates
    printout = arguments.output
    if printout is None and STANDARD_STREAM not in (arguments.json, arguments.html):
        printout = STANDARD_STREAM
    writers = (
        (printout, partial(Results.printout, templates=templates)),
        (arguments.json, Results.to_json),
        (arguments.html, partial(Results.to_html, templates=templates)),
    )
    named = [name for name, _ in writers if name]
    outputs = RunOutputs(inputs, named, arguments.csv, Path(), arguments.force)
    outputs.check([job])
    results = Results([solve(job, SERIAL)])
    texts = {name: write(results) for name, write in writers if name}
    try:
        outputs.write(texts, results.to_csv(excel=arguments.excel) if arguments.csv else {}, {})
    finally:
        common.show(outputs.messages)
    return 0
