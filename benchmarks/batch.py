"""10,000 different DAMAGE decks in one batch: its memory, and two workers against one.

python -m benchmarks.batch
"""

import random
import resource
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.harness import QUICK, ROOT, finish, peak_megabytes

DECKS = ROOT / "tests/compatibility/release1/decks"  # These never change.
# Each deck with a number that is drawn afresh for every copy.
VARIED = {
    "bank-of-california": ("   9.252", 6, 12),
    "long-beach-steel": ("  11.187", 11, 30),
    "story-stiffness": ("     22.", 10, 25),
    "empirical": ("     20.", 15, 40),
    "braced-frame": ("     15.", 8, 20),
    "wall-frame": ("   1100.", 900, 1400),
    "tornado": ("    180.", 120, 250),
}


def write_decks(folder, count):
    draw, texts = random.Random(1), {name: (DECKS / f"{name}.dck").read_text() for name in VARIED}
    folder.mkdir()
    for number in range(count):
        name, (old, low, high) = draw.choice(list(VARIED.items()))
        assert old in texts[name], name
        text = texts[name].replace(old, f"{draw.uniform(low, high):8.6g}", 1)
        (folder / f"{number:05}.dck").write_text(f"! Deck {number}\n{text}")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def batch(decks, workers):
    out = decks.with_name("out")
    cost = cost_of(decks, "--out", out, "--jobs", workers)
    shutil.rmtree(out)
    return cost


def cost_of(*arguments):
    command = [sys.executable, "-m", "damage_cli", "batch", *arguments]
    start, cpu_start = time.perf_counter(), children_cpu_seconds()
    megabytes = peak_megabytes(command)
    return Cost(time.perf_counter() - start, children_cpu_seconds() - cpu_start, megabytes)


def scales(folder, count, rounds):
    few, many = folder / "few", folder / "many"
    write_decks(few, count // 10)
    write_decks(many, count)
    small = batch(few, 2).megabytes
    pairs = [(batch(many, 1), batch(many, 2)) for _ in range(rounds)]
    large = max(two.megabytes for _, two in pairs)
    print(f"Peak memory: {small:.0f} MB for {count // 10:,} decks, {large:.0f} MB for {count:,}")
    # A shared machine's speed drifts, so each time is set against its neighbour's.
    gains = [one.seconds / two.seconds for one, two in pairs]
    for (one, two), gain in zip(pairs, gains, strict=True):
        print(f"One worker {one.seconds:.1f} s, two {two.seconds:.1f} s: {gain:.2f} times")
    print(f"Median: {median(gains):.2f} times (target 1.7)")
    return median(gains) >= 1.7


def main(count, rounds):
    with tempfile.TemporaryDirectory() as folder:
        finish(scales(Path(folder), count, rounds))


if __name__ == "__main__":
    main(*((20, 1) if QUICK else (10_000, 3)))
