"""Arguments, messages and progress that several commands share."""

import argparse
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from typing import Any

from damage_cli.files import Inputs
from damage_cli.render.report import PrintOptions
from damage_cli.render.styles import DEFAULT, STYLES
from damage_cli.workers.local import MAX_WORKERS, available_cores, local_runtime
from parser.deck import ParsedDeck, read_deck
from parser.errors import Message
from parser.text import encoding_named
from solver.runtime import Runtime


def add_deck_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="the deck, or - for standard input")
    add_layout_argument(parser)
    add_encoding_argument(parser)


def add_encoding_argument(parser: argparse.ArgumentParser) -> None:
    help_text = "of the input files, such as cp932, gbk or cp1252 (default: found from each file)"
    parser.add_argument("--encoding", type=_encoding, metavar="NAME", help=help_text)


def add_force_argument(parser: argparse.ArgumentParser) -> None:
    help_text = "where a file of your own is in an output's way, rename it NAME.bak and go on"
    parser.add_argument("--force", action="store_true", help=help_text)


def add_layout_argument(parser: argparse.ArgumentParser) -> None:
    help_text = "a table that moves DAMAGE fields to other columns; see: damage cards --layout"
    parser.add_argument("--layout", metavar="FILE", help=help_text)


def add_output_argument(parser: argparse.ArgumentParser, what: str) -> None:
    help_text = f"write {what} here, not to standard output"
    parser.add_argument("-o", "--output", metavar="FILE", help=help_text)


def add_print_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--style",
        choices=STYLES,
        help="1980 prints a DAMAGE job as the original program did, with notes on standard error",
    )
    parser.add_argument(
        "--no-summary",
        action="store_true",
        help="leave out the last page of a DAMAGE printout, which 1980 did not print",
    )
    parser.add_argument(
        "--damage-limit",
        type=_percent,
        metavar="PERCENT",
        help="on that page, give the chance that the damage passes this limit",
    )
    parser.add_argument(
        "--templates",
        metavar="DIR",
        help="report templates that replace the shipped ones of the same name",
    )
    parser.add_argument(
        "--excel", action="store_true", help="start CSV files with a byte-order mark, for Excel"
    )


def print_options(arguments: argparse.Namespace, inputs: Inputs) -> PrintOptions:
    templates: Mapping[str, str] = {}
    if arguments.templates:
        from damage_cli.render.user_templates import read_templates

        templates, warnings = read_templates(arguments.templates, inputs.open_file)
        show(warnings)
    style = arguments.style or DEFAULT
    if style != DEFAULT and arguments.damage_limit:
        text = f"the {style} style has no summary page, so --damage-limit prints nothing"
        show([Message("damage", text, severity="warning")])
    return PrintOptions(not arguments.no_summary, arguments.damage_limit, templates, style)


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=_worker_count, metavar="N", help="local processes (default: one a core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def open_deck(arguments: argparse.Namespace, inputs: Inputs) -> ParsedDeck:
    """Read the deck, and show the reader's warnings and notes."""
    syntax = None
    if arguments.layout:
        from parser.damage1980.syntax import syntax_with_layout

        syntax = syntax_with_layout(inputs.open(arguments.layout))
    deck = read_deck(inputs.open(arguments.deck), syntax)
    show(remark for job in deck.jobs for remark in job.remarks)
    return deck


def show(messages: Iterable[Message | str]) -> None:
    for message in messages:
        print(message, file=sys.stderr)


@contextmanager
def runtime_for(arguments: argparse.Namespace) -> Iterator[Runtime]:
    with closing(ProgressBar()) as progress:
        if arguments.scheduler:
            from damage_cli.workers.cluster import ClusterWorkers

            with closing(ClusterWorkers(arguments.scheduler)) as cluster:
                yield Runtime(cluster.map, progress)
        else:
            with local_runtime(arguments.jobs or available_cores(), progress) as runtime:
                yield runtime


class ProgressBar:
    """A bar for each stage of long work, where standard error is a terminal."""

    def __init__(self) -> None:
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if done == 0 and total > 1 and sys.stderr.isatty():
            from tqdm import tqdm

            self.close()
            tqdm.monitor_interval = 0  # its thread would not survive a fork
            self._bar = tqdm(desc=stage, total=total, leave=False)
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        if done == total:
            self.close()

    def write(self, messages: Sequence[Message]) -> None:
        """Show messages without breaking into the bar."""
        if messages and self._bar is not None:
            self._bar.clear()
        show(messages)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _encoding(name: str) -> str:
    try:
        return encoding_named(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _percent(text: str) -> float:
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        value = 0.0
    if not 0 < value <= 100:
        raise argparse.ArgumentTypeError(f"{text!r}: expected a percentage above 0, up to 100")
    return value


def _worker_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= MAX_WORKERS):
        raise argparse.ArgumentTypeError(f"{text!r}: expected 1 to {MAX_WORKERS}")
    return int(text)
