"""damage batch: many decks, or an inventory, into one folder with a summary."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import decks
from damage_cli.batch import items
from damage_cli.batch.goldens import GOOD_VERDICTS, Goldens
from damage_cli.batch.items import DECK_PATTERNS, Item
from damage_cli.batch.preflight import LEDGER, Preflight
from damage_cli.batch.runner import Runner
from damage_cli.batch.store import RECEIPTS, Store
from damage_cli.batch.summary import SUMMARY, TOTALS, Summary
from damage_cli.batch.task import OK, Settings
from damage_cli.commands import common
from damage_cli.commands.comparing import add_tolerance_arguments, compare_as_asked
from damage_cli.comparison.goldens import tolerances_for
from damage_cli.output import Inputs, require_writable_folder
from damage_cli.ownership import OutputFolder
from damage_cli.workers.cluster import ClusterWorkers
from damage_cli.workers.local import LocalWorkers, available_cores
from parser.building.syntax import syntax_with_layout
from parser.errors import InputError, Message

_SHIPPED_TEMPLATES = Path(decks.__file__).with_name("templates")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


@dataclass(frozen=True)
class _Work:
    items: Callable[[], Iterable[Item]]
    count: int
    summaries: tuple[str, ...] = (SUMMARY,)
    remarks: Callable[[], Iterable[Message]] = tuple
    """Known only after all the items have been made."""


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
        help="PATH is an inventory that fills this template; shipped: screening, survey",
    )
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
        work = _inventory(paths, arguments.template, inputs)
    else:
        work = _decks(paths, arguments.pattern or DECK_PATTERNS, out, inputs)
    _check_golden_arguments(arguments, out, inputs)
    require_writable_folder(out, out)
    store, progress, done = Store(out, settings), common.ProgressBar(), 0

    def report(messages: list[Message]) -> None:
        nonlocal done
        done += 1
        progress.write(messages)
        progress("decks", done, work.count)

    with store.held() as notes:
        common.show(notes)
        folder = OutputFolder(out, inputs, LEDGER)
        goldens = _goldens(arguments, folder, inputs)
        preflight = Preflight(store, folder, inputs, settings, work.items, goldens, arguments.force)
        common.show(preflight.clear(work.summaries))
        with (
            closing(_workers(arguments)) as workers,
            closing(progress),
            tempfile.TemporaryFile(dir=out / RECEIPTS) as spool,
        ):
            # A summary stands only for a batch that ran to its end.
            folder.remove(SUMMARY)
            folder.remove(TOTALS)
            summary = Summary(spool, by_rank=bool(arguments.template))
            runner = Runner(store, inputs, settings, summary, goldens, report)
            progress("decks", 0, work.count)
            runner.run(work.items(), workers)
            summary.write(folder, arguments.excel)
        folder.tidy_ledger()
        if goldens and goldens.renews:
            goldens.folder.tidy_ledger()

    common.show([*work.remarks(), *(goldens.notes if goldens else ())])
    statuses = _counts(summary.statuses)
    print(f"{work.count} decks, {runner.skipped} skipped as done. Jobs: {statuses}.")
    if goldens:
        print(f"Goldens: {_counts(goldens.verdicts)}.")
    for name, value in summary.totals().items():
        print(f"{name.capitalize()}: {value:,.0f}")
    print(f"Summary: {out / SUMMARY}")
    verdicts = goldens.verdicts if goldens else {}
    return int(set(summary.statuses) != {OK} or not set(verdicts) <= set(GOOD_VERDICTS))


def _workers(arguments: argparse.Namespace) -> ClusterWorkers | LocalWorkers:
    if arguments.scheduler:
        return ClusterWorkers(arguments.scheduler)
    return LocalWorkers(arguments.jobs or available_cores(), tasks_ahead=2)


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


def _goldens(arguments: argparse.Namespace, out: OutputFolder, inputs: Inputs) -> Goldens | None:
    if not arguments.golden:
        return None
    folder = OutputFolder(Path(arguments.golden), inputs)
    return Goldens(folder, out, inputs, partial(compare_as_asked, arguments), arguments.renew)


def _decks(paths: list[str], patterns: Sequence[str], out: Path, inputs: Inputs) -> _Work:
    if sheet := next((path for path in paths if path.lower().endswith(_SHEET_SUFFIXES)), None):
        raise InputError(Message(sheet, "is an inventory; expected --template with it"))
    found = items.find_decks(paths, patterns, out)
    for deck in found:
        inputs.add(deck)
    return _Work(partial(items.file_items, paths, found, inputs), len(found))


def _inventory(paths: list[str], template: str, inputs: Inputs) -> _Work:
    from parser.inventory.filling import Inventory

    if len(paths) > 1:
        raise InputError(Message(paths[1], "--template takes one inventory; this is a second"))
    shipped = _SHIPPED_TEMPLATES / f"{template.removesuffix('.j2')}.j2"
    template = template if Path(template).is_file() or not shipped.is_file() else str(shipped)
    inventory = Inventory(inputs.open_file(paths[0]), inputs.open_file(template))
    next(inventory.buildings())  # a missing column is refused before anything is written
    summaries = (SUMMARY, TOTALS) if items.COST_COLUMN in inventory.sheet.columns else (SUMMARY,)
    opened = partial(items.inventory_items, inventory, inputs)
    return _Work(opened, len(inventory), summaries, inventory.remarks)
