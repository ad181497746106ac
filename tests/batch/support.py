"""Folders of decks, and the batch command as a process of its own."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

from tests.concrete.decks import TWO_MOTIONS, card, deck
from tests.damage1980.support import edited
from tests.support import DECKS, ROOT

ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


def make_decks(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        deck = edited("empirical", "     20.", f"{15 + number / 100:8.2f}")
        (folder / f"deck{number:04}.dck").write_text(deck)
    return folder


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def totals(scenario=None):
    rows = table("s/totals.csv")
    return {row["total"]: float(row["value"]) for row in rows if row.get("scenario") == scenario}


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def start(*arguments, **options):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.Popen(command, env=ENVIRONMENT, text=True, **options)


def wait_until(condition, process=None):
    deadline = time.monotonic() + 120
    while not condition():
        assert not process or process.poll() is None, "the process ended too soon"
        assert time.monotonic() < deadline
        time.sleep(0.005)


SCREENING = (DECKS / "templates/screening.csv").read_text()


def screen(damage, *options, out="s", sheet=SCREENING):
    """Run an inventory, kept as stock.csv in the current folder."""
    Path("stock.csv").write_text(sheet, encoding="utf-8")
    arguments = ("stock.csv", "--template", "screening", "--out", out, "--jobs", 1)
    return damage("batch", *arguments, *options)


def design_deck(final, target=".1"):
    """A quick *DESIGN job whose final deck has this name."""
    return deck(TWO_MOTIONS, f"*DESIGN\n{card('C', target, '.05', '.05', '', 1)}\nF {final}")
