"""damage examples: copy out the shipped decks, templates and goldens."""

import argparse
from pathlib import Path

import decks
from damage_cli.commands import common
from damage_cli.files import refuse_clashes, write_outputs
from damage_cli.ownership import Occupant, Ownership, digest
from damage_cli.render.templates import shipped_templates
from parser.errors import InputError, Message

_SUFFIXES = (".dck", ".out", ".tol", ".j2", ".csv", ".xlsx", ".xml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to copy them")
    common.add_force_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    folder, shipped = Path(arguments.folder), Path(decks.__file__).parent
    files = {
        path.relative_to(shipped).as_posix(): path.read_bytes()
        for path in sorted(shipped.rglob("*"))
        if path.suffix in _SUFFIXES
    }
    for name, text in shipped_templates().items():
        files[f"report-templates/{name}"] = text.encode()
    copies = Ownership(folder, force=True)
    occupants = {name: copies.occupant(name, digest(data)) for name, data in files.items()}
    changed = [n for n, each in occupants.items() if each in (Occupant.FOREIGN, Occupant.CHANGED)]
    if changed and not arguments.force:
        text = "differs from the shipped file, so nothing was copied; --force keeps it as a .bak"
        raise InputError(*(Message(str(folder / name), text) for name in changed))
    lacking = [name for name, each in occupants.items() if each is not Occupant.OURS]
    refuse_clashes(folder / name for name in lacking)
    for name in changed:
        copies.claim(name)
    common.show(copies.make_way())
    write_outputs({folder / name: files[name] for name in lacking})
    print(f"Copied {len(files)} files to {arguments.folder}")
    return 0
