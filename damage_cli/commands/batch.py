"""damage batch: many decks, or an inventory, into one folder with a summary."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import decks
from damage_cli.batch import items
from damage_cli.batch.buildings import Buildings
from damage_cli.batch.goldens import GOOD_VERDICTS, Goldens
from damage_cli.batch.items import DECK_PATTERNS, InventoryItems, Item
from damage_cli.batch.jobs import Jobs
from damage_cli.batch.loop import Loop
from damage_cli.batch.page import batch_page
from damage_cli.batch.portfolio import Portfolio
from damage_cli.batch.preflight import Preflight, refuse_shared_faults
from damage_cli.batch.receipts import WRITTEN, Receipts, locked
from damage_cli.batch.recorder import Recorder
from damage_cli.batch.summary import BUILDINGS, POINTS, SUMMARY, TOTALS, summary_csv
from damage_cli.batch.task import OK, Settings
from damage_cli.batch.totals import Totals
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
from damage_cli.workers import Workers
from damage_cli.workers.cluster import ClusterWorkers
from damage_cli.workers.local import LocalWorkers, available_cores
from parser.damage1980.syntax import syntax_with_layout
from parser.errors import InputError, Message
from parser.inventory.filling import Inventory
from parser.sheet.grid import DECIMAL_MARKS, SheetOptions
from parser.source import MAX_TABLE_BYTES
from solver.runtime import SERIAL

_SHIPPED_TEMPLATES = Path(decks.__file__).with_name("templates")
_INVENTORY_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".geojson")
_INVENTORY_OPTIONS = ("scenarios", "shakemap", "column", "set", "sheet", "decimal_mark")
_LARGE_BATCH = 100_000
"""Above this many decks, workers help to write the tables, and they are not forked: each would come
to hold a copy of this process's memory."""
_MOST_WRITERS = 4  # This process cannot feed more.


@dataclass(frozen=True)
class _Work:
    items: Callable[[], Iterable[Item]]
    count: int
    summaries: tuple[str, ...] = (SUMMARY,)
    inventory: InventoryItems | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="decks, folders, or one inventory")
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder for the results")
    parser.add_argument(
        "--pattern",
        action="append",
        help=f"which files in a folder are decks (default: {' '.join(DECK_PATTERNS)})",
    )
    _add_inventory_arguments(parser)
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


def _add_inventory_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for an inventory").add_argument
    add(
        "--template",
        metavar="FILE",
        help="PATH is an inventory that fills this template; shipped: city, screening, survey",
    )
    add("--shakemap", metavar="FILE", help="take each building's shaking from this USGS grid.xml")
    add("--scenarios", metavar="FILE", help="run every building under each row of this sheet")
    add(
        "--column",
        metavar="NAME=HEADING",
        action="append",
        help="read the template's column NAME under this heading; it may be repeated",
    )
    add(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        help="give every row this value; it may be repeated",
    )
    add("--sheet", metavar="NAME", help="the worksheet that holds the inventory")
    add("--scenarios-sheet", metavar="NAME", help="the worksheet that holds the scenarios")
    add("--decimal-mark", choices=DECIMAL_MARKS, help="how to read a number such as 1,234")


def execute(arguments: argparse.Namespace) -> int:
    out, inputs = Path(arguments.out), Inputs(arguments.encoding)
    settings, paths = _settings(arguments, inputs), items.expanded(arguments.paths)
    _check_inventory_arguments(arguments)
    if arguments.template:
        work = _inventory(paths, arguments, settings, inputs)
    else:
        work = _decks(paths, arguments.pattern or DECK_PATTERNS, out, inputs)
    _check_golden_arguments(arguments, out, inputs)
    require_writable_folder(out, out)
    if arguments.html:
        _check_page_name(arguments, inputs)

    with locked(out) as notes:
        common.show(notes)
        files = Ownership(out, inputs, arguments.force, WRITTEN)
        goldens, writes_files = _goldens(arguments, files, inputs), not arguments.summary_only
        # An inventory may itself be called buildings.csv.
        optional = () if arguments.scenarios else (BUILDINGS, POINTS)
        preflight = Preflight(
            files, settings, work.items, goldens, arguments.force, writes_files, optional
        )
        common.show(preflight.clear(work.summaries))
        recorder, skipped = _run(arguments, work, files, settings, goldens)
        jobs, totals = recorder.collector.jobs(), None
        if work.inventory and recorder.annual:
            totals = Totals(Portfolio(work.inventory.inventory, jobs, recorder.annual))
        names = set(work.summaries) - preflight.unwritten
        _write_summaries(jobs, totals, files, names, arguments)
        common.show(files.left_over_warning(files.left_over()))
        files.compact()
        if goldens and goldens.renews:
            goldens.goldens.compact()
    if arguments.html:
        title = ", ".join(Path(path).name or path for path in arguments.paths[:3])
        title += f" under {Path(arguments.shakemap).name}" if arguments.shakemap else ""
        page = batch_page(title, jobs, totals, settings.print_options.templates)
        write_outputs({arguments.html: page}, inputs.paths)

    common.show(work.inventory.inventory.remarks() if work.inventory else ())
    common.show(goldens.notes if goldens else ())
    print(f"{work.count} decks, {skipped} skipped as done. Jobs: {_counts(jobs.statuses)}.")
    if goldens:
        print(f"Goldens: {_counts(goldens.verdicts)}.")
    for total in totals.rows if totals else ():
        print(total)
    print(f"Summary: {out / SUMMARY}")
    if arguments.html:
        print(f"Page: {arguments.html}")
    differs = goldens is not None and not set(goldens.verdicts) <= set(GOOD_VERDICTS)
    lacks_annual_loss = recorder.annual is not None and recorder.annual.failed.any()
    return int(set(jobs.statuses) != {OK} or differs or lacks_annual_loss)


def _run(
    arguments: argparse.Namespace,
    work: _Work,
    files: Ownership,
    settings: Settings,
    goldens: Goldens | None,
) -> tuple[Recorder, int]:
    """Also gives the count of decks that were already done."""
    with (
        closing(_workers(arguments, work)) as workers,
        closing(common.ProgressBar()) as progress,
        closing(Receipts(files)) as receipts,
    ):
        for name in (SUMMARY, TOTALS, BUILDINGS, POINTS):
            files.remove(name)  # A summary exists only for a batch that ran to its end.
        recorder = Recorder(work.inventory, goldens, progress, progress.write)
        if work.inventory:
            numbers = recorder.price_what_needs_no_deck(arguments.summary_only)
            to_run, count = work.inventory.numbered(numbers), len(numbers)
        else:
            to_run, count = iter(work.items()), work.count
        recorder.expect(count)
        loop = Loop(files, receipts, settings, goldens, not arguments.summary_only, recorder.record)
        loop.run(to_run, count, workers)
        common.show(loop.retire_other_builds())
        receipts.compact()
    return recorder, loop.skipped


def _write_summaries(
    jobs: Jobs,
    totals: Totals | None,
    files: Ownership,
    names: set[str],
    arguments: argparse.Namespace,
) -> None:
    """summary.csv comes last, for it shows that the batch is done."""
    excel, cores = arguments.excel, min(arguments.jobs or available_cores(), _MOST_WRITERS)
    with closing(LocalWorkers(cores, may_fork=False)) as writers:
        share = writers.map if cores > 1 and jobs.columns.size > _LARGE_BATCH else SERIAL.map
        if totals:
            buildings = Buildings(totals.portfolio)
            if TOTALS in names and totals.rows:
                files.write(TOTALS, totals.csv(excel))
            if BUILDINGS in names:
                files.write(BUILDINGS, buildings.csv(excel, share))
            if POINTS in names:
                files.write(POINTS, buildings.geojson(share))
        files.write(SUMMARY, summary_csv(jobs, totals.portfolio if totals else None, excel, share))


def _check_inventory_arguments(arguments: argparse.Namespace) -> None:
    for option in () if arguments.template else _INVENTORY_OPTIONS:
        if getattr(arguments, option):
            problem = f"--{option.replace('_', '-')} needs an inventory and --template"
            raise InputError(Message("damage batch", problem))
    if arguments.scenarios_sheet and not arguments.scenarios:
        raise InputError(Message("damage batch", "--scenarios-sheet needs --scenarios FILE"))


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


def _workers(arguments: argparse.Namespace, work: _Work) -> Workers:
    if arguments.scheduler:
        return ClusterWorkers(arguments.scheduler)
    return LocalWorkers(arguments.jobs or available_cores(), work.count <= _LARGE_BATCH)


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
    if sheet := next((path for path in paths if path.lower().endswith(_INVENTORY_SUFFIXES)), None):
        raise InputError(Message(sheet, "is an inventory; expected --template with it"))
    found = items.find_decks(paths, patterns, out)
    for deck in found:
        inputs.add(deck)
    return _Work(partial(items.file_items, paths, found, inputs), len(found))


def _inventory(
    paths: list[str], arguments: argparse.Namespace, settings: Settings, inputs: Inputs
) -> _Work:
    if len(paths) > 1:
        raise InputError(Message(paths[1], "--template takes one inventory; this is a second"))
    template = arguments.template
    shipped = _SHIPPED_TEMPLATES / f"{template.removesuffix('.j2')}.j2"
    template = template if Path(template).is_file() or not shipped.is_file() else str(shipped)
    scenarios = inputs.open_file(arguments.scenarios) if arguments.scenarios else None
    inventory = Inventory(
        inputs.open_file(paths[0], MAX_TABLE_BYTES),
        inputs.open_file(template),
        scenarios,
        SheetOptions(arguments.sheet, arguments.decimal_mark),
        SheetOptions(
            arguments.scenarios_sheet, arguments.decimal_mark, worksheet_option="--scenarios-sheet"
        ),
        shakemap=inputs.open_file(arguments.shakemap, MAX_TABLE_BYTES)
        if arguments.shakemap
        else None,
        columns=arguments.column or (),
        settings=arguments.set or (),
    )
    if len(inventory) > (limit := items.MAX_JOBS_OF_AN_INVENTORY):
        problem = f"gives more than the limit of {limit:,} jobs with these scenarios"
        raise InputError(Message(paths[0], problem))
    filled = InventoryItems(inventory, inputs)
    if scenarios or arguments.set:
        refuse_shared_faults(
            filled.listed(), len(inventory.scenarios), arguments.scenarios, settings
        )
    summaries = [SUMMARY, BUILDINGS]
    if inventory.has_costs or inventory.is_city:
        summaries.append(TOTALS)
    if inventory.coordinates.columns:
        summaries.append(POINTS)
    return _Work(filled.listed, len(inventory), tuple(summaries), filled)
