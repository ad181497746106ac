"""damage compare: two printouts, cell by cell."""

import argparse
import json

from damage_cli.commands.common import add_encoding_argument
from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.printouts import compare_printouts, tolerance_file, tolerances_for
from damage_cli.comparison.tolerances import FORMS, Tolerances, parse_tolerance
from damage_cli.files import STANDARD_STREAM, Inputs, write_outputs
from damage_cli.results import JSON_SCHEMA
from parser.source import Source


def add_tolerance_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        help=f"for every cell: {FORMS.replace('%', '%%')} (default: 1u)",
    )
    parser.add_argument(
        "--tolerances",
        metavar="FILE",
        help="tolerances by table and cell (default: the .tol file beside the reference)",
    )
    parser.add_argument(
        "--subset", action="store_true", help="only what the reference holds must be there"
    )


def tolerances_as_asked(arguments: argparse.Namespace, reference: Source) -> Tolerances:
    overall, table = arguments.tolerance, arguments.tolerances
    return tolerances_for(reference.name, overall, table, arguments.encoding)


def compare_as_asked(
    arguments: argparse.Namespace, reference: Source, candidate: Source
) -> Comparison:
    tolerances = tolerances_as_asked(arguments, reference)
    return compare_printouts(reference, candidate, tolerances, is_subset=arguments.subset)


def _tolerance(text: str) -> str:
    try:
        parse_tolerance(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", metavar="REFERENCE", help="the printout to match")
    parser.add_argument("candidate", metavar="CANDIDATE", help="the other, or - for standard input")
    parser.add_argument("--scan", action="store_true", help="REFERENCE is a scanner's text")
    add_tolerance_arguments(parser)
    parser.add_argument("--json", metavar="FILE", help="write every cell with its verdict")
    add_encoding_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    inputs = Inputs(arguments.encoding)
    reference, candidate = inputs.open(arguments.reference), inputs.open(arguments.candidate)
    if table := tolerance_file(arguments.reference, arguments.tolerances):
        inputs.add(table)
    tolerances = tolerances_as_asked(arguments, reference)
    comparison = compare_printouts(
        reference, candidate, tolerances, arguments.scan, arguments.subset
    )
    outputs = {STANDARD_STREAM: f"{comparison}\n"}
    if arguments.json:
        cells = [cell._asdict() for cell in comparison.cells]
        found = {"passed": comparison.passed, "cells": cells, "gaps": comparison.gaps}
        outputs[arguments.json] = json.dumps({"schema": JSON_SCHEMA} | found) + "\n"
    write_outputs(outputs, inputs.paths)
    return 0 if comparison.passed else 1
