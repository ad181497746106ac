"""damage batch: many decks, or an inventory, into one folder with a summary."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import decks
from damage_cli.batch import items
from damage_cli.batch.goldens import GOOD_VERDICTS, Goldens
from damage_cli.batch.items import DECK_PATTERNS, Item
from damage_cli.batch.loop import Loop
from damage_cli.batch.preflight import Preflight, refuse_bad_scenarios
from damage_cli.batch.receipts import RECEIPTS, WRITTEN, Receipts, locked
from damage_cli.batch.summary import BUILDINGS, POINTS, SUMMARY, TOTALS, Summary
from damage_cli.batch.task import ERROR, OK, JobRow, Settings
from damage_cli.commands import common
from damage_cli.commands.compare import add_tolerance_arguments, compare_as_asked
from damage_cli.comparison.printouts import tolerances_for
from damage_cli.files import (
    STANDARD_STREAM,
    Inputs,
    refuse_clashes,
    require_writable_folder,
    write_outputs,
)
from damage_cli.ownership import Ownership
from damage_cli.workers.cluster import ClusterWorkers
from damage_cli.workers.local import LocalWorkers, available_cores
from parser.damage1980.syntax import syntax_with_layout
from parser.errors import InputError, Message

if TYPE_CHECKING:  # a batch of decks does not wait for what reads an inventory
    from damage_cli.batch.portfolio import Portfolio
    from damage_cli.batch.totals import Total

_SHIPPED_TEMPLATES = Path(decks.__file__).with_name("templates")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


@dataclass(frozen=True)
class _Work:
    items: Callable[[], Iterable[Item]]
    count: int
    summaries: tuple[str, ...] = (SUMMARY,)
    portfolio: "Portfolio | None" = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="decks, folders, or one inventory")
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder for the results")
    parser.add_argument(
        "--pattern",
        action="append",
        help=f"which files in a folder are decks (default: {' '.join(DECK_PATTERNS)})",
    )
    parser.add_argument(
        "--template",
        metavar="FILE",
        help="PATH is an inventory that fills this template; shipped: city, screening, survey",
    )
    parser.add_argument(
        "--scenarios", metavar="FILE", help="run every building under each row of this sheet"
    )
    parser.add_argument(
        "--summary-only", action="store_true", help="write no deck, printout or JSON for each job"
    )
    parser.add_argument("--html", metavar="FILE", help="write a page of totals, ranks and a map")
    parser.add_argument("--golden", metavar="DIR", help="compare each printout with its golden")
    parser.add_argument("--renew", action="store_true", help="rewrite the goldens with no masks")
    add_tolerance_arguments(parser)
    common.add_force_argument(parser)
    common.add_layout_argument(parser)
    common.add_encoding_argument(parser)
    common.add_print_arguments(parser)
    common.add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    out, inputs = Path(arguments.out), Inputs(arguments.encoding)
    settings, paths = _settings(arguments, inputs), items.expanded(arguments.paths)
    if arguments.template:
        work = _inventory(paths, arguments, settings, inputs)
    elif arguments.scenarios:
        raise InputError(Message("damage batch", "--scenarios needs an inventory and --template"))
    else:
        work = _decks(paths, arguments.pattern or DECK_PATTERNS, out, inputs)
    _check_golden_arguments(arguments, out, inputs)
    require_writable_folder(out, out)
    if arguments.html:
        _check_page_name(arguments, inputs)

    with locked(out) as notes, tempfile.TemporaryFile(dir=out / RECEIPTS) as spool:
        common.show(notes)
        files = Ownership(out, inputs, arguments.force, WRITTEN)
        goldens, writes_files = _goldens(arguments, files, inputs), not arguments.summary_only
        # An inventory may itself be called buildings.csv.
        optional = () if arguments.scenarios else (BUILDINGS, POINTS)
        preflight = Preflight(
            files, settings, work.items, goldens, arguments.force, writes_files, optional
        )
        common.show(preflight.clear(work.summaries))
        summary = Summary(spool, work.portfolio)
        with (
            closing(_workers(arguments)) as workers,
            closing(common.ProgressBar()) as progress,
            closing(Receipts(files)) as receipts,
        ):
            for name in (SUMMARY, TOTALS, BUILDINGS, POINTS):
                files.remove(name)  # A summary exists only for a batch that ran to its end.
            record = _recorder(summary, goldens, progress, work)
            loop = Loop(files, receipts, settings, goldens, writes_files, record)
            loop.run(work.items(), work.count, workers)
            common.show(loop.retire_other_builds())
            receipts.compact()
        names = set(work.summaries) - preflight.unwritten
        totals = _write_summaries(arguments, summary, files, names, settings, inputs)
        common.show(files.left_over_warning(files.left_over()))
        files.compact()
        if goldens and goldens.renews:
            goldens.goldens.compact()

    common.show(work.portfolio.inventory.remarks() if work.portfolio else ())
    common.show(goldens.notes if goldens else ())
    statuses = _counts(summary.statuses)
    print(f"{work.count} decks, {loop.skipped} skipped as done. Jobs: {statuses}.")
    if goldens:
        print(f"Goldens: {_counts(goldens.verdicts)}.")
    for total in totals:
        print(total)
    print(f"Summary: {out / SUMMARY}")
    if arguments.html:
        print(f"Page: {arguments.html}")
    verdicts = goldens.verdicts if goldens else {}
    return int(set(summary.statuses) != {OK} or not set(verdicts) <= set(GOOD_VERDICTS))


def _recorder(
    summary: Summary, goldens: Goldens | None, progress: common.ProgressBar, work: _Work
) -> Callable[[Item, list[JobRow]], None]:
    """Shows each deck's messages, but not again for the next scenario of the same building."""
    done, last = 0, list[Message]()
    progress("decks", 0, work.count)

    def record(item: Item, rows: list[JobRow]) -> None:
        nonlocal done, last
        golden = {}
        if goldens and all(row.status != ERROR for row in rows):
            golden["golden"] = goldens.check(item.stem)
        messages: list[Message] = []
        for job, row in enumerate(rows, start=1):
            located = [*item.warnings, *map(item.locate, row.messages)]
            first_lines = [str(m).partition("\n")[0] for m in located if m.severity != "note"]
            opening = {"deck": item.label, "job": job, "status": row.status}
            ending = golden | {"message": " | ".join(first_lines)}
            summary.add(item.number, opening | item.columns | row.figures | ending)
            messages += located
        if messages:
            progress.write([each for each in messages if not (work.portfolio and each in last)])
            last = messages
        done += 1
        progress("decks", done, work.count)

    return record


def _write_summaries(
    arguments: argparse.Namespace,
    summary: Summary,
    folder: Ownership,
    names: set[str],
    settings: Settings,
    inputs: Inputs,
) -> "list[Total]":
    """summary.csv comes last of those in the folder, for it shows that the batch is done."""
    totals, buildings = [], None
    if summary.portfolio:
        from damage_cli.batch.buildings import Buildings
        from damage_cli.batch.totals import totals_csv, totals_of

        totals, buildings = totals_of(summary.portfolio), Buildings(summary.portfolio)
        if totals:
            folder.write(TOTALS, totals_csv(totals, arguments.excel))
        if BUILDINGS in names:
            folder.write(BUILDINGS, buildings.csv(arguments.excel))
        if POINTS in names:
            folder.write(POINTS, buildings.geojson())
    folder.write(SUMMARY, summary.csv(arguments.excel))
    if arguments.html:
        from damage_cli.batch.page import batch_page

        title = ", ".join(Path(path).name or path for path in arguments.paths[:3])
        page = batch_page(title, summary, buildings, totals, settings.print_options.templates)
        write_outputs({arguments.html: page}, inputs.paths)
    return totals


def _check_page_name(arguments: argparse.Namespace, inputs: Inputs) -> None:
    """Among the batch's outputs, only its suffix can keep the page off all that are to come."""
    page = Path(arguments.html)
    folders = [Path(each).resolve() for each in (arguments.out, arguments.golden) if each]
    if arguments.html == STANDARD_STREAM:
        raise InputError(Message("damage batch", "--html is -; expected the name of a file"))
    if any(each.is_relative_to(page.resolve()) for each in folders):
        raise InputError(Message(str(page), "is a folder; expected the name of a file to write"))
    is_among_outputs = any(page.resolve().is_relative_to(each) for each in folders)
    if is_among_outputs and page.resolve().suffix.lower() not in (".html", ".htm"):
        problem = "lies among the batch's own files; expected a name that ends in .html"
        raise InputError(Message(str(page), problem))
    refuse_clashes([page], inputs.paths)


def _workers(arguments: argparse.Namespace) -> ClusterWorkers | LocalWorkers:
    if arguments.scheduler:
        return ClusterWorkers(arguments.scheduler)
    return LocalWorkers(arguments.jobs or available_cores())


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in sorted(counts.items())) or "none"


def _settings(arguments: argparse.Namespace, inputs: Inputs) -> Settings:
    layout = inputs.open_file(arguments.layout) if arguments.layout else None
    if layout:
        syntax_with_layout(layout)  # a bad layout is refused once, not in every row
    options = common.print_options(arguments, inputs)
    return Settings(options, layout.data if layout else None, inputs.encoding)


def _check_golden_arguments(arguments: argparse.Namespace, out: Path, inputs: Inputs) -> None:
    if not arguments.golden:
        for option in ("renew", "tolerance", "tolerances", "subset"):
            if getattr(arguments, option):
                raise InputError(Message("damage batch", f"--{option} needs --golden DIR"))
        return
    if arguments.summary_only:
        raise InputError(Message("damage batch", "--golden needs printouts; drop --summary-only"))
    folder = Path(arguments.golden)
    if folder.resolve() == out.resolve():
        raise InputError(Message(str(out), "holds the goldens; expected another folder for --out"))
    if arguments.renew:
        require_writable_folder(folder, folder)
    elif not folder.is_dir():
        raise InputError(Message(str(folder), "is no folder; expected the goldens' folder"))
    elif out.resolve() in folder.resolve().parents:  # no other golden can be in an output's way
        for golden in folder.rglob("*.out"):
            inputs.add(golden)
    if arguments.tolerances:
        inputs.add(arguments.tolerances)
        tolerances_for(folder, None, arguments.tolerances)  # a bad table is refused once


def _goldens(arguments: argparse.Namespace, out: Ownership, inputs: Inputs) -> Goldens | None:
    if not arguments.golden:
        return None
    folder = Ownership(Path(arguments.golden), inputs, force=True)
    compare = partial(compare_as_asked, arguments)
    return Goldens(folder, out, inputs, compare, arguments.renew, arguments.style is None)


def _decks(paths: list[str], patterns: Sequence[str], out: Path, inputs: Inputs) -> _Work:
    if sheet := next((path for path in paths if path.lower().endswith(_SHEET_SUFFIXES)), None):
        raise InputError(Message(sheet, "is an inventory; expected --template with it"))
    found = items.find_decks(paths, patterns, out)
    for deck in found:
        inputs.add(deck)
    return _Work(partial(items.file_items, paths, found, inputs), len(found))


def _inventory(
    paths: list[str], arguments: argparse.Namespace, settings: Settings, inputs: Inputs
) -> _Work:
    from damage_cli.batch.portfolio import Portfolio
    from parser.inventory.filling import Inventory

    if len(paths) > 1:
        raise InputError(Message(paths[1], "--template takes one inventory; this is a second"))
    template = arguments.template
    shipped = _SHIPPED_TEMPLATES / f"{template.removesuffix('.j2')}.j2"
    template = template if Path(template).is_file() or not shipped.is_file() else str(shipped)
    scenarios = inputs.open_file(arguments.scenarios) if arguments.scenarios else None
    inventory = Inventory(inputs.open_file(paths[0]), inputs.open_file(template), scenarios)
    if len(inventory) > items.MAX_DECKS:
        problem = f"gives more than the limit of {items.MAX_DECKS:,} jobs with these scenarios"
        raise InputError(Message(paths[0], problem))
    opened = partial(items.inventory_items, inventory, inputs)
    next(opened())  # a missing column is refused before anything is written
    if scenarios:
        refuse_bad_scenarios(opened(), len(inventory.scenarios), scenarios.name, settings)
    summaries = [SUMMARY, BUILDINGS]
    summaries += [TOTALS] * inventory.has_costs + [POINTS] * bool(inventory.coordinates.columns)
    return _Work(opened, len(inventory), tuple(summaries), Portfolio(inventory))
