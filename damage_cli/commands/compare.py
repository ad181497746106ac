"""damage compare: two printouts, cell by cell."""

import argparse
import json

from damage_cli.commands.common import add_encoding_argument
from damage_cli.commands.comparing import add_tolerance_arguments, tolerances_as_asked
from damage_cli.comparison.goldens import tolerance_file
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.output import STANDARD_STREAM, Inputs, write_outputs
from damage_cli.results import JSON_SCHEMA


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
