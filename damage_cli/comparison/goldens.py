"""Comparison from Python and pytest. A golden's tolerances lie beside it, as NAME.tol."""

from pathlib import Path

from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.outline import read_printout
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.comparison.tolerances import Tolerances, parse_tolerance, read_rules
from damage_cli.report.styles import DEFAULT, style_of
from damage_cli.results import Results
from parser.source import AnyPath, open_source, text_source


def compare(
    reference: AnyPath,
    candidate: AnyPath | Results,
    *,
    scan: bool = False,
    tolerance: str | float | None = None,
    tolerances: AnyPath | None = None,
    subset: bool = False,
    encoding: str | None = None,
    style: str | int | None = None,
) -> Comparison:
    """Compare a printout file with another, or with the printout of some results.

    `tolerance` is overall, as 0.01, "2%" or "3u"; `tolerances` is a file of them by table and cell.
    With `subset`, the candidate may hold more than the reference.
    Results are printed in `style`, or else in the reference's own; for a scan, in the default.
    """
    expected = open_source(reference, encoding)
    if isinstance(candidate, Results):
        style = style or (DEFAULT if scan else style_of(read_printout(expected).text))
        printed = text_source(candidate.printout(style=style), "<results>")
    else:
        printed = open_source(candidate, encoding)
    allowed = tolerances_for(reference, tolerance, tolerances, encoding)
    return compare_printouts(expected, printed, allowed, scan, subset)


def assert_printout(
    deck: AnyPath | Results,
    golden: AnyPath,
    *,
    tolerance: str | float | None = None,
    style: str | int | None = None,
) -> None:
    """Run a deck, and raise AssertionError with the differing cells unless it matches a golden.

    It is printed in the golden's own style, unless `style` names one.
    """
    __tracebackhide__ = True
    from damage_cli.api import run

    results = deck if isinstance(deck, Results) else run(deck)
    comparison = compare(golden, results, tolerance=tolerance, style=style)
    if not comparison.passed:
        raise AssertionError(f"the printout does not match {golden}:\n{comparison}")


def tolerance_file(reference: AnyPath, named: AnyPath | None) -> AnyPath | None:
    beside = Path(f"{Path(reference).parent / Path(reference).stem}.tol")
    return named or (beside if beside.is_file() else None)


def tolerances_for(
    reference: AnyPath,
    overall: str | float | None = None,
    table: AnyPath | None = None,
    encoding: str | None = None,
) -> Tolerances:
    table = tolerance_file(reference, table)
    return Tolerances(
        None if overall is None else parse_tolerance(str(overall)),
        read_rules(open_source(table, encoding)) if table else [],
    )
