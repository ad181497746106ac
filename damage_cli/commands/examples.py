"""damage examples: copy out the shipped decks, templates and goldens."""

import argparse
from pathlib import Path

import damage_cli
import decks
from damage_cli.commands import common
from damage_cli.output import refuse_clashes, write_outputs
from damage_cli.ownership import Claims, Standing, standing_of
from parser.errors import InputError, Message

_SUFFIXES = (".dck", ".out", ".tol", ".j2", ".csv")
_SHIPPED = {
    "": Path(decks.__file__).parent,
    "report-templates": Path(damage_cli.__file__).with_name("templates"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to copy them")
    common.add_force_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    files = {
        Path(arguments.folder, subfolder) / path.relative_to(shipped): path.read_bytes()
        for subfolder, shipped in _SHIPPED.items()
        for path in sorted(shipped.rglob("*"))
        if path.suffix in _SUFFIXES
    }
    standings = {path: standing_of(path, (), (), data) for path, data in files.items()}
    changed = [path for path, standing in standings.items() if standing is Standing.FOREIGN]
    if changed and not arguments.force:
        text = "differs from the shipped file, so nothing was copied; --force keeps it as a .bak"
        raise InputError(*(Message(str(path), text) for path in changed))
    lacking = [path for path, standing in standings.items() if standing is not Standing.OURS]
    refuse_clashes(lacking)
    claims = Claims(force=True)
    for path in changed:
        claims.add(path, standings[path])
    common.show(claims.make_way())
    write_outputs({path: files[path].decode() for path in lacking})
    print(f"Copied {len(files)} files to {arguments.folder}")
    return 0
