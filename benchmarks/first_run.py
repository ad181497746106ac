"""What a user waits for: a frame's first run, which compiles the kernels, and a short run after it.

python -m benchmarks.first_run [--quick] [OTHER_CHECKOUT]

Times are CPU seconds of the whole process, and the least of several. Given another checkout, such
as the last release, it runs the same decks there in turn, and exits 1 if this one is slower.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import QUICK, ROOT, finish, process_seconds

DECKS = ROOT / "tests/compatibility/release2/decks"
FIRST_RUNS, SHORT_RUNS = (1, 1) if QUICK else (2, 5)


def seconds(deck, checkouts):
    """By checkout: of the first run, and of a later one."""
    arguments = "damage_cli", "run", deck, "--jobs", 1
    first, later = [], []
    for _ in range(FIRST_RUNS):
        with tempfile.TemporaryDirectory() as folder:
            cache = None if QUICK else folder  # the usual cache spares the compiling
            for times in (first, *[later] * SHORT_RUNS):
                times.append([process_seconds(*arguments, cache=cache, build=b) for b in checkouts])
    return np.min(first, axis=0), np.min(later, axis=0)


def main():
    others = [Path(each).resolve() for each in sys.argv[1:] if each != "--quick"]
    met = []
    for name in ("frame-earthquake", "sarcf-column"):
        found = seconds(DECKS / f"{name}.dck", [ROOT, *others])
        for run, (ours, *theirs) in zip(("first run", "later run"), found, strict=True):
            ratios = "".join(f", {ours / each:.2f} of the other's {each:.2f} s" for each in theirs)
            print(f"{name}, {run}: {ours:.2f} s{ratios}")
            met += [ours <= each for each in theirs]
    finish(*met)


if __name__ == "__main__":
    main()
