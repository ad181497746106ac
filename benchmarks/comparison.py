"""`compare` against the time to run the same jobs, and how `compare --scan` grows with the jobs."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import QUICK, finish
from damage_cli import compare

DECK = Path(__file__).parent.parent / "decks/long-beach-steel.dck"
JOBS, SCANNED_JOBS = (4, 1) if QUICK else (200, 8)
MOST_RATIO, MOST_GROWTH = 3, 5


def cpu_seconds(*arguments):
    """Of a whole command, which must succeed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "damage_cli", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_jobs(folder, count):
    """Each job has its own magnitude. Gives the printout, and the time to make it."""
    text = DECK.read_text()
    assert text.count("     6.5") == 1
    deck, printout = folder / f"{count}.dck", folder / f"{count}.out"
    deck.write_text("".join(text.replace("     6.5", f"{6 + n / 200:8.3f}") for n in range(count)))
    return printout, cpu_seconds("run", deck, "-o", printout)


def against_running(folder):
    printout, running = run_jobs(folder, JOBS)
    # Other spacing, so that no line of the reference is a line of the candidate.
    reference = folder / "reference.out"
    reference.write_text(printout.read_text().replace("\n ", "\n  "))
    comparing = cpu_seconds("compare", reference, printout)
    print(
        f"{JOBS} jobs: run {running:.1f} s, compare {comparing:.1f} s, "
        f"ratio {comparing / running:.1f} (wanted: at most {MOST_RATIO})"
    )
    return comparing <= MOST_RATIO * running


def scan_seconds(folder, count):
    """Without the program's start, which would flatter the ratio."""
    printout, _ = run_jobs(folder, count)
    lines = printout.read_text().split("\n")
    kept = [line for line in lines if "PAGE" not in line and not line.lstrip().startswith("---")]
    scan = folder / "scan.txt"
    scan.write_text("\n".join(kept).replace("48", "88"))
    start = time.process_time()
    assert compare(scan, printout, scan=True).cells
    return time.process_time() - start


def scan_growth(folder):
    few, many = (scan_seconds(folder, count) for count in (SCANNED_JOBS, 4 * SCANNED_JOBS))
    print(
        f"--scan: {SCANNED_JOBS} jobs {few:.2f} s, {4 * SCANNED_JOBS} jobs {many:.2f} s, "
        f"ratio {many / few:.1f} (wanted: at most {MOST_GROWTH})"
    )
    return many <= MOST_GROWTH * few


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        finish(against_running(Path(scratch)), scan_growth(Path(scratch)))
