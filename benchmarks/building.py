"""DAMAGE jobs: warm against OpenSeesPy, cold against its imports, and at scale.

python -m benchmarks.building
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import openseespy.opensees as ops

import damage_cli as dmg
from benchmarks.process import peak_megabytes
from tests.building import opensees_frames
from tests.support import DECKS

EXAMPLE_1 = DECKS / "bank-of-california.dck"
DAMAGE = [sys.executable, "-m", "damage_cli", "run"]


def best_seconds(rounds, *works):
    """The works take turns, so that a busy spell slows them alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for at, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[at] = min(best[at], time.perf_counter() - start)
    return best


def whole_job(deck):
    return lambda: dmg.run(deck).printout()


def process(*command):
    return lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def tall_frame(stories, bays=30):
    """No two stories are alike, so none shares another's matrix."""
    concrete = dmg.Material(4000, 1700, 150)
    section = (dmg.GeneralSection(1, 1600, 300_000, 1.2),)
    floors = [
        dmg.FrameStory(140 + at / 10, (1,) * bays, (1,) * (bays + 1)) for at in range(stories)
    ]
    frame = dmg.GeneralFrame(
        concrete, concrete, section, section, (dmg.Bay(300, 15, 15),) * bays, tuple(floors)
    )
    return dmg.DamageJob(
        "TALL",
        dmg.DetailedModel((frame,), (2000.0,) * stories),
        dmg.Construction(frame=dmg.System.CONCRETE_FRAME),
        dmg.Earthquake(6.5, 20),
    )


def main():
    (result,) = dmg.run(EXAMPLE_1)
    model, weights = result.job.structure, result.structure.weights.tolist()
    ours, theirs = best_seconds(
        100, whole_job(EXAMPLE_1), lambda: opensees_frames.periods(ops, model, weights, 6)
    )
    print(
        f"Example 1, warm: {ours * 1e3:.1f} ms; OpenSeesPy's build and six modes {theirs * 1e3:.1f} ms; "
        f"ratio {ours / theirs:.2f} (target 1)"
    )

    imports = process(sys.executable, "-c", "import numpy, scipy.linalg, lark, jinja2")
    ours, theirs = best_seconds(15, process(*DAMAGE, EXAMPLE_1), imports)
    print(f"Cold: {ours:.3f} s; the imports {theirs:.3f} s; ratio {ours / theirs:.2f} (target 1.3)")

    with tempfile.TemporaryDirectory() as folder:
        low, high = Path(folder, "20.dck"), Path(folder, "200.dck")
        dmg.write(tall_frame(20), low)
        dmg.write(tall_frame(200), high)
        short, tall = best_seconds(5, whole_job(low), whole_job(high))
        print(
            f"200 by 30: {tall:.2f} s, {tall / short:.0f} times 20 by 30 (target 100); "
            f"{peak_megabytes([*DAMAGE, high]):.0f} MB (target 500)"
        )


if __name__ == "__main__":
    main()
