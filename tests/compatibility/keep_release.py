"""Stores what the users of a release keep, for test_releases.py to hold later code to.

With that release installed:  python tests/compatibility/keep_release.py CHECKOUT FOLDER
"""

import contextlib
import json
import re
import shutil
import sys
from pathlib import Path

import damage_cli
from damage_cli.main import main

BATCHES = {
    "decks": ["decks/tornado.dck", "decks/residual-school.dck"],
    "screening": ["decks/templates/screening.csv", "--template", "decks/templates/screening.j2"],
    "survey": ["decks/templates/survey.csv", "--template", "decks/templates/survey.j2"],
    "city": ["decks/town.csv", "--template", "decks/templates/city.j2"],
    "city-summary": ["decks/town.csv", "--template", "decks/templates/city.j2", "--summary-only"],
}
TOWN = """building_id,type,code,occupancy,stories,replacement_cost,pga_g
a,W1,HC,RES1,1,300000,0.3
b,URM,PC,COM1,3,900000,0.3
c,C1,MC,COM4,6,5000000,0.25
"""


def csv_headings(results):
    return {name: text.partition("\n")[0] for name, text in results.to_csv().items()}


def keep_decks(checkout):
    ignored = shutil.ignore_patterns("goldens", "__*")
    shutil.copytree(checkout / "decks", "decks", ignore=ignored)
    Path("decks/town.csv").write_text(TOWN)


def keep_results():
    Path("results").mkdir()
    headings = {}
    for deck in sorted(Path("decks").glob("*.dck")):
        results = damage_cli.run(deck)
        Path(f"results/{deck.stem}.out").write_text(results.printout())
        Path(f"results/{deck.stem}.json").write_text(json.dumps(results.to_dict()))
        headings[deck.stem] = csv_headings(results)
    Path("csv-headings.json").write_text(json.dumps(headings, indent=1) + "\n")


def keep_manual(checkout):
    """Keep the Python scripts and the `damage` commands that the manual shows."""
    Path("scripts").mkdir()
    commands = []
    for page in [checkout / "README.md", *sorted(checkout.glob("docs/*.md"))]:
        text = page.read_text("utf-8")
        for number, script in enumerate(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)):
            Path(f"scripts/{page.stem}-{number + 1}.py").write_text(script, "utf-8")
        for block in re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S):
            commands += [line for line in block.splitlines() if line.startswith("damage ")]
    Path("commands.txt").write_text("\n".join(commands) + "\n")


if __name__ == "__main__":
    checkout, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir()
    with contextlib.chdir(folder):
        keep_decks(checkout)
        keep_manual(checkout)
        for name, inputs in BATCHES.items():
            main(["batch", *inputs, "--out", f"batches/{name}"])
        keep_results()
