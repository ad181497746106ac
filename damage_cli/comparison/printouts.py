"""Compares two whole printouts. A golden's tolerances lie beside it, as NAME.tol."""

from contextlib import suppress
from pathlib import Path

from damage_cli.comparison import clean, scan
from damage_cli.comparison.align import Pairs, unpaired
from damage_cli.comparison.blocks import Block, words_of
from damage_cli.comparison.outcome import CellChecker, Comparison
from damage_cli.comparison.reader import blocks_of, read_printout
from damage_cli.comparison.tolerances import Tolerances, parse_tolerance, read_rules
from damage_cli.render.styles import DEFAULT, style_of
from damage_cli.results import Results
from parser.errors import InputError, Message
from parser.source import AnyPath, Source, open_source, text_source

MAX_SCAN_ROWS = 400  # in one table
_OPTIONAL_SECTION = words_of("SUMMARY AND NOTES")


def compare_printouts(
    reference: Source,
    candidate: Source,
    tolerances: Tolerances,
    is_scan: bool = False,
    is_subset: bool = False,
) -> Comparison:
    comparison = Comparison(is_scan, is_subset=is_subset)
    texts = read_printout(reference), read_printout(candidate)
    comparison.notes += dict.fromkeys(str(text.note) for text in texts if text.note)
    ours, theirs = map(blocks_of, texts)
    # A subset may have been cut from the summary page, without its heading.
    if _has_summary(ours) != _has_summary(theirs) and not (is_subset and _has_summary(theirs)):
        ours, theirs = _without_summary(ours), _without_summary(theirs)
        comparison.notes.append("note: only one side has the summary page, so it is left out")
    if is_scan:
        pairs = _pair_scanned(reference, ours, theirs)
    else:
        pairs = clean.pair_blocks(ours, theirs, is_subset)
    for a, b in pairs:
        check = CellChecker(comparison, tolerances, theirs[b] if is_scan else ours[a])
        if is_scan:
            scan.compare_block(ours[a], theirs[b], check)
        elif ours[a].is_note:
            clean.compare_note(ours[a], theirs[b], check, comparison)
        else:
            clean.compare_block(ours[a], theirs[b], check, comparison)
    left, right = unpaired(pairs, len(ours), len(theirs))
    for at in left:
        comparison.add_gap("reference", _described(ours[at]), ours[at].line, ours[at].name)
    for block in (theirs[at] for at in right):
        if is_scan or not _may_be_added(block):
            comparison.add_gap("candidate", _described(block), block.line, block.name)
        elif not is_subset:
            added = " ".join(block.headings) if block.is_note else _described(block)
            comparison.notes.append(f"note: the candidate adds (line {block.line}): {added}")
    wanted, printed = (style_of(text.text) for text in texts)
    if wanted != printed and not (is_scan or is_subset):
        advice = f"print the candidate with --style {wanted}"
        comparison.notes.append(f"note: the reference is in the {wanted} style; {advice}")
        # Notes about unused tolerances would bury this one, so they are left out.
        return comparison
    unused = [rule for rule in tolerances.rules if rule not in tolerances.used]
    comparison.notes += [
        f"note: {rule.file}:{rule.line}: this tolerance meets no cell" for rule in unused
    ]
    return comparison


def _described(block: Block) -> str:
    return f"{'table' if block.is_table else 'line'} {block.name}"


def _may_be_added(block: Block) -> bool:
    """Whether a candidate may add this block: a note or part of the summary page, with no NaN."""
    is_explanation = block.is_note or words_of(block.section) == _OPTIONAL_SECTION
    return is_explanation and not any(each.is_failure for row in block.rows for each in row.cells)


def _has_summary(blocks: list[Block]) -> bool:
    return any(words_of(block.section) == _OPTIONAL_SECTION for block in blocks)


def _without_summary(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if words_of(block.section) != _OPTIONAL_SECTION]


def _pair_scanned(reference: Source, ours: list[Block], theirs: list[Block]) -> Pairs:
    sizes = (max(len(b.rows), len(row.cells)) for b in (*ours, *theirs) for row in b.rows)
    if max(sizes, default=0) <= MAX_SCAN_ROWS:
        with suppress(scan.TooLargeError):
            return scan.pair_blocks(ours, theirs)
    problem = (
        f"this or the candidate is too large for --scan; expected at most {scan.MAX_BLOCKS} "
        f"tables and figures a job, and {MAX_SCAN_ROWS} rows or columns a table"
    )
    raise InputError(Message(reference.name, problem))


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
