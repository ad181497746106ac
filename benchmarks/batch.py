"""10,000 different DAMAGE decks in one batch: memory, and two workers against one.

python -m benchmarks.batch
"""

import random
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.harness import QUICK, finish, peak_megabytes
from tests.support import DECKS

# Each shipped deck with a number that is drawn afresh for every copy.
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
        text = texts[name].replace(old, f"{draw.uniform(low, high):8.6g}", 1)
        (folder / f"{number:05}.dck").write_text(f"! Deck {number}\n{text}")


def batch(decks, workers):
    out = decks.with_name("out")
    command = [sys.executable, "-m", "damage_cli", "batch", decks, "--out", out]
    start = time.perf_counter()
    megabytes = peak_megabytes([*command, "--jobs", str(workers)])
    seconds = time.perf_counter() - start
    shutil.rmtree(out)
    return seconds, megabytes


def main(count, rounds):
    with tempfile.TemporaryDirectory() as folder:
        few, many = Path(folder, "few"), Path(folder, "many")
        write_decks(few, count // 10)
        write_decks(many, count)
        _, small = batch(few, 2)
        pairs = [(batch(many, 1), batch(many, 2)) for _ in range(rounds)]
    large = max(megabytes for _, (_, megabytes) in pairs)
    print(f"Peak memory: {small:.0f} MB for {count // 10:,} decks, {large:.0f} MB for {count:,}")
    # A shared machine's speed drifts, so each time is set against its neighbour's.
    for (one, _), (two, _) in pairs:
        print(f"One worker {one:.1f} s, two {two:.1f} s: {one / two:.2f} times")
    gain = median(one / two for (one, _), (two, _) in pairs)
    print(f"Median: {gain:.2f} times (target 1.7)")
    finish(gain >= 1.7)


if __name__ == "__main__":
    main(*((20, 1) if QUICK else (10_000, 5)))
