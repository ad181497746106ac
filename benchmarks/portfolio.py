"""Inventories under --summary-only: speed against release 1, memory, and resuming after a kill.

python -m benchmarks.portfolio [--speed] [--memory]

With neither option, all is measured. A job's time is the CPU time of the whole command, on one
worker, less that of the same command on a single building.
"""

import csv
import filecmp
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.batch import children_cpu_seconds
from benchmarks.harness import QUICK, RELEASE_1, ROOT, exported, finish, peak_megabytes, python_in
from benchmarks.made_up_city import city_rows, screening_rows
from tests.support import DECKS

SCENARIOS = ("--scenarios", DECKS / "templates/scenarios.csv")
MOST_MEGABYTES = 500


def save(rows, path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def command(sheet, template, out, *options):
    arguments = (sheet, "--template", template, "--out", out, "--jobs", 1, *options)
    return ["-m", "damage_cli", "batch", *map(str, arguments)]


def seconds_a_job(folder, build, template, rows, count, *options):
    def seconds(buildings):
        sheet, start = save(rows(buildings), folder / "timed.csv"), children_cpu_seconds()
        python_in(build, *command(sheet, template, folder / "timed", *options))
        shutil.rmtree(folder / "timed")
        return children_cpu_seconds() - start

    return (seconds(count + 1) - seconds(1)) / count


def is_fast(folder, count, rounds):
    def plain(size):
        return screening_rows(size, hazus=False)

    def with_hazus(size):
        return screening_rows(size, hazus=True)

    cases = {  # each with its target
        "screening": (3, "screening", plain, 2 * count),
        "screening with Hazus by story": (3, "screening", with_hazus, 2 * count),
        "city": (10, "city", city_rows, 6 * count),
    }
    gains = {name: [] for name in cases}
    with exported() as release:
        if release is None:
            return True
        for build in (release, ROOT):  # Python compiles each module on first use
            seconds_a_job(folder, build, "screening", plain, 1)
        for _ in range(rounds):
            then = seconds_a_job(folder, release, "screening", plain, count)
            print(f"{RELEASE_1}, screening: {1000 * then:.2f} ms a job")
            for name, (_, *case) in cases.items():
                now = seconds_a_job(folder, ROOT, *case, "--summary-only")
                gains[name].append(then / now)
                print(f"  {name}: {1000 * now:.2f} ms, {then / now:.1f} times as fast")
    for name, (target, *_) in cases.items():
        print(f"Median, {name}: {median(gains[name]):.1f} times (target {target})")
    return all(median(gains[name]) >= target for name, (target, *_) in cases.items())


def is_small_and_resumes(folder, count):
    sheet = save(city_rows(count), folder / "city.csv")
    whole, killed = folder / "whole", folder / "killed"

    def run_into(out):
        page = ("--html", out / "page.html")
        return [sys.executable, *command(sheet, "city", out, "--summary-only", *SCENARIOS, *page)]

    start = children_cpu_seconds()
    megabytes = peak_megabytes(run_into(whole))
    files = [path.relative_to(whole) for path in whole.rglob("*") if path.is_file()]
    size = sum((whole / name).stat().st_size for name in files) / 2**20
    print(f"{count:,} buildings by three scenarios: {children_cpu_seconds() - start:.0f} s of CPU")
    print(f"  largest process {megabytes:.0f} MB (target {MOST_MEGABYTES}); files {size:.0f} MB")

    parts = sum(name.suffix == ".part" for name in files)
    with subprocess.Popen(run_into(killed), cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and len([*killed.glob(".receipts/*.part")]) < parts / 2:
            time.sleep(0.01 if QUICK else 0.5)
        process.kill()
    was_cut_short = not (killed / "summary.csv").exists()
    print("  after a kill:", python_in(ROOT, *run_into(killed)[1:]).partition("\n")[0])
    same = filecmp.cmpfiles(whole, killed, files, shallow=False)[0]
    print(f"  {len(same):,} of {len(files):,} files are the same as without it")
    return megabytes < MOST_MEGABYTES and was_cut_short and len(same) == len(files)


def main(timed, rounds, buildings):
    met = []
    with tempfile.TemporaryDirectory() as folder:
        if "--speed" in sys.argv or "--memory" not in sys.argv:
            met.append(is_fast(Path(folder), timed, rounds))
        if "--memory" in sys.argv or "--speed" not in sys.argv:
            met.append(is_small_and_resumes(Path(folder), buildings))
    finish(*met)


if __name__ == "__main__":
    main(*((10, 1, 50) if QUICK else (1000, 3, 100_000)))
