"""A million buildings under one ShakeMap with --summary-only: time, memory, and a kill.

python -m benchmarks.portfolio

Each run writes all four tables and the page.
"""

import csv
import filecmp
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.batch import cost_of
from benchmarks.harness import QUICK, ROOT, finish
from benchmarks.made_up_city import town_rows
from tests.support import DECKS

MOST_MEGABYTES, MOST_GROWTH, AIM_SECONDS = 2000, 1.2, 60


def save(rows, path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def arguments(sheet, out):
    shaking = ("--shakemap", DECKS / "templates/town-grid.xml", "--set", "seismic_zone=4")
    outputs = ("--summary-only", "--out", out, "--html", out / "page.html")
    return [*map(str, (sheet, "--template", "city", *shaking, *outputs, "--jobs", 2))]


def measured(folder, count):
    sheet = save(town_rows(count), folder / f"{count}.csv")
    cost = cost_of(*arguments(sheet, folder / str(count)))
    print(
        f"{count:,} buildings: {cost.seconds:.1f} s, {cost.cpu_seconds:.1f} s of CPU, "
        f"{cost.megabytes:.0f} MB"
    )
    return cost


def resumes(folder, count):
    """It is killed between two of its tables."""
    whole, killed = folder / str(count), folder / "killed"
    again = arguments(folder / f"{count}.csv", killed)
    command = [sys.executable, "-m", "damage_cli", "batch", *again]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (killed / "buildings.csv").exists():
            time.sleep(0.01)
        process.kill()
    was_cut_short = not (killed / "summary.csv").exists()
    cost_of(*again)
    files = {p.relative_to(f) for f in (whole, killed) for p in f.rglob("*") if p.is_file()}
    same = filecmp.cmpfiles(whole, killed, files, shallow=False)[0]
    print(f"Killed and run again: {len(same)} of {len(files)} files are the same")
    return was_cut_short and len(same) == len(files)


def main(count):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        few, many = measured(folder, count // 10), measured(folder, count)
        growth = many.cpu_seconds / few.cpu_seconds / 10
        print(f"CPU time a building, over that at a tenth of the size: {growth:.2f}")
        print(f"Targets: {MOST_MEGABYTES} MB and a ratio of {MOST_GROWTH}. Aim: {AIM_SECONDS} s")
        finish(resumes(folder, count // 10), many.megabytes < MOST_MEGABYTES, growth < MOST_GROWTH)


if __name__ == "__main__":
    main(200 if QUICK else 1_000_000)
