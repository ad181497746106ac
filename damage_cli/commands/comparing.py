"""The options that say how printouts are compared, for `compare` and `batch --golden`."""

import argparse

from damage_cli.comparison.goldens import tolerances_for
from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import FORMS, Tolerances, parse_tolerance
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
