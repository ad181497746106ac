"""damage examples: copy out the shipped decks, templates and goldens."""

import argparse
from pathlib import Path

import decks
from damage_cli.commands import common
from damage_cli.files import refuse_clashes, write_outputs
from damage_cli.ownership import Claims, Standing, standing_of
from damage_cli.render.templates import shipped_templates
from parser.errors import InputError, Message

_SUFFIXES = (".dck", ".out", ".tol", ".j2", ".csv", ".xlsx")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to copy them")
    common.add_force_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    folder, shipped = Path(arguments.folder), Path(decks.__file__).parent
    files = {
        folder / path.relative_to(shipped): path.read_bytes()
        for path in sorted(shipped.rglob("*"))
        if path.suffix in _SUFFIXES
    }
    for name, text in shipped_templates().items():
        files[folder / "report-templates" / name] = text.encode()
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
    write_outputs({path: files[path] for path in lacking})
    print(f"Copied {len(files)} files to {arguments.folder}")
    return 0
