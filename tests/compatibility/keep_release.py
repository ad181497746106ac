"""Keeps what users of a release store and call, for test_releases.py to hold later code to.

With that release installed:  python tests/compatibility/keep_release.py CHECKOUT FOLDER
"""

import contextlib
import enum
import json
import re
import shutil
import sys
from pathlib import Path

import surface

import damage_cli
from damage_cli.main import main

LONG_STUDIES = ("aftershock-study", "sarcf-design", "sarcf-office")


def keep_decks(checkout):
    Path("decks").mkdir()
    for path in [*checkout.glob("decks/*.dck"), *checkout.glob("decks/*.csv")]:
        if path.stem not in LONG_STUDIES:
            shutil.copy(path, "decks")
    # Every concrete study, cut down to run in a second.
    design = (checkout / "decks/sarcf-design.dck").read_text()
    for long, short in {
        "K        1        10        1.       10.": "K        1         2        1.        3.",
        "M        1       .05        .1       .25      .342        .5       .75        1.": (
            "M        1       .25        1."
        ),
        ".05       .05        12": ".05       .05         1",
    }.items():
        design = design.replace(long, short)
    Path("decks/concrete.dck").write_text(design)
    shutil.copytree(checkout / "decks/templates", "decks/templates")


def keep_results():
    kept = {}
    Path("results").mkdir()
    for deck in sorted(Path("decks").glob("*.dck")):
        results = damage_cli.run(deck)
        Path(f"results/{deck.stem}.out").write_text(results.printout())
        Path(f"results/{deck.stem}.json").write_text(results.to_json())
        kept[deck.stem] = {
            "attributes": surface.attributes(results, "results")
            | surface.attributes(damage_cli.read(deck), "models"),
            "csv": surface.csv_headings(results),
        }
    return kept


def keep_batches():
    main(["batch", "decks/tornado.dck", "decks/residual-school.dck", "--out", "batches/decks"])
    for name in ("screening", "survey"):
        sheet, template = f"decks/templates/{name}.csv", f"decks/templates/{name}.j2"
        main(["batch", sheet, "--template", template, "--out", f"batches/{name}"])


def public_names():
    names = {}
    for name in damage_cli.__all__:
        value = getattr(damage_cli, name)
        if isinstance(value, enum.EnumType):
            names[name] = {"members": [member.name for member in value]}
        else:
            names[name] = {"parameters": surface.parameters(value)}
    return names


if __name__ == "__main__":
    checkout, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir()
    with contextlib.chdir(folder):
        keep_decks(checkout)
        keep_batches()
        manual = (checkout / "docs/python.md").read_text()
        kept = {
            "flags": {command: surface.flags(command) for command in surface.COMMANDS},
            "names": public_names(),
            "scripts": re.findall(r"^```python\n(.*?)^```", manual, re.M | re.S),
            "decks": keep_results(),
        }
        Path("surface.json").write_text(json.dumps(kept, indent=1) + "\n")
