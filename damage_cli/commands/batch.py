"""damage batch: many decks, or an inventory, into one folder with a summary."""

import argparse
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

import decks
from damage_cli.batch.goldens import GOOD_VERDICTS, Goldens
from damage_cli.batch.items import DECK_PATTERNS, Item, file_items, find_decks, inventory_items
from damage_cli.batch.runner import Runner
from damage_cli.batch.store import Store
from damage_cli.batch.summary import SUMMARY, TOTALS, Summary
from damage_cli.batch.task import OK, Settings
from damage_cli.commands import common
from damage_cli.kinds import PrintOptions
from damage_cli.workers.cluster import ClusterWorkers
from damage_cli.workers.local import LocalWorkers, available_cores
from parser.building.syntax import syntax_with_layout
from parser.errors import InputError, Message
from parser.source import open_source

_SHIPPED_TEMPLATES = Path(decks.__file__).with_name("templates")
_OUTPUT_SUFFIXES = (".out", ".json", ".diff")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="decks, folders, or one CSV file")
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
    common.add_layout_argument(parser)
    common.add_print_arguments(parser)
    common.add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    out = Path(arguments.out)
    goldens, settings = _goldens(arguments, out), _settings(arguments)
    items, total = _items(arguments, out)
    store, progress, done = Store(out, settings), common.ProgressBar(), 0

    def report(messages: list[Message]) -> None:
        nonlocal done
        done += 1
        progress.write(messages)
        progress("decks", done, total)

    with (
        store.held(),
        closing(_workers(arguments)) as workers,
        closing(progress),
        tempfile.TemporaryFile(dir=out) as spool,
    ):
        # A summary stands only for a batch that ran to its end.
        (out / SUMMARY).unlink(missing_ok=True)
        (out / TOTALS).unlink(missing_ok=True)
        summary = Summary(spool, by_rank=bool(arguments.template))
        runner = Runner(store, settings, summary, goldens, report)
        progress("decks", 0, total)
        runner.run(items, workers)
        summary.write(out)

    print(f"{total} decks, {runner.skipped} skipped as done. Jobs: {_counts(summary.statuses)}.")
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


def _settings(arguments: argparse.Namespace) -> Settings:
    layout = open_source(arguments.layout) if arguments.layout else None
    if layout:
        syntax_with_layout(layout)  # a bad layout is refused once, not in every row
    options = PrintOptions(not arguments.no_summary, arguments.damage_limit)
    return Settings(options, layout.data if layout else None)


def _goldens(arguments: argparse.Namespace, out: Path) -> Goldens | None:
    if not arguments.golden:
        if arguments.renew:
            raise InputError(Message("damage batch", "--renew needs --golden DIR"))
        return None
    folder = Path(arguments.golden)
    if folder.resolve() == out.resolve():
        raise InputError(Message(str(out), "holds the goldens; expected another folder for --out"))
    if not folder.is_dir() and not arguments.renew:
        raise InputError(Message(str(folder), "is no folder; expected the goldens' folder"))
    return Goldens(folder, arguments.renew)


def _items(arguments: argparse.Namespace, out: Path) -> tuple[Iterable[Item], int]:
    paths, template = arguments.paths, arguments.template
    if not template:
        if sheet := next((path for path in paths if path.lower().endswith(".csv")), None):
            raise InputError(Message(sheet, "is an inventory; expected --template with it"))
        found = find_decks(paths, arguments.pattern or DECK_PATTERNS, out)
        _refuse_inputs_among_outputs([*found, arguments.layout], out, _OUTPUT_SUFFIXES)
        return file_items(paths, found), len(found)
    from parser.inventory.filling import Inventory

    if len(paths) > 1:
        raise InputError(Message(paths[1], "--template takes one inventory; this is a second"))
    shipped = _SHIPPED_TEMPLATES / f"{template.removesuffix('.j2')}.j2"
    template = template if Path(template).is_file() or not shipped.is_file() else str(shipped)
    inputs = [*paths, template, arguments.layout]
    _refuse_inputs_among_outputs(inputs, out, (*_OUTPUT_SUFFIXES, ".dck"))
    inventory = Inventory(open_source(paths[0]), open_source(template))
    next(inventory.buildings())  # a missing column is refused before anything is written

    def items() -> Iterator[Item]:
        yield from inventory_items(inventory)
        common.show(inventory.remarks())

    return items(), len(inventory)


def _refuse_inputs_among_outputs(
    inputs: Iterable[str | None], out: Path, suffixes: tuple[str, ...]
) -> None:
    inside = os.path.realpath(out) + os.sep
    for name in filter(None, inputs):
        if name.lower().endswith((*suffixes, SUMMARY, TOTALS)) and os.path.realpath(
            name
        ).startswith(inside):
            problem = (
                "is an input that the batch could overwrite; expected another folder for --out"
            )
            raise InputError(Message(name, problem))
