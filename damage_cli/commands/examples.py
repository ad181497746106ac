"""damage examples: copy out the shipped decks, templates and goldens."""

import argparse
from pathlib import Path

import decks
from damage_cli.output import write_outputs
from parser.errors import InputError, Message

_SUFFIXES = (".dck", ".out", ".tol", ".j2", ".csv")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to copy them")
    parser.add_argument("--force", action="store_true", help="overwrite copies that were changed")


def execute(arguments: argparse.Namespace) -> int:
    shipped = Path(decks.__file__).parent
    files = {
        Path(arguments.folder) / path.relative_to(shipped): path.read_bytes()
        for path in sorted(shipped.rglob("*"))
        if path.suffix in _SUFFIXES
    }
    changed = [path for path, data in files.items() if path.is_file() and path.read_bytes() != data]
    if changed and not arguments.force:
        text = "differs from the shipped file, so nothing was copied; --force overwrites it"
        raise InputError(*(Message(str(path), text) for path in changed))
    write_outputs({path: data.decode() for path, data in files.items()})
    print(f"Copied {len(files)} files to {arguments.folder}")
    return 0
