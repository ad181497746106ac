"""The options that say how printouts are compared, for `compare` and `batch --golden`."""

import argparse

from damage_cli.comparison.goldens import tolerances_for
from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import FORMS, parse_tolerance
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


def compare_as_asked(
    arguments: argparse.Namespace, reference: Source, candidate: Source
) -> Comparison:
    tolerances = tolerances_for(reference.name, arguments.tolerance, arguments.tolerances)
    return compare_printouts(reference, candidate, tolerances)


def _tolerance(text: str) -> str:
    try:
        parse_tolerance(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text
