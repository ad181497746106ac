"""DAMAGE jobs: structure and modes against OpenSeesPy; the whole job warm, cold and at scale.

python -m benchmarks.building
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import openseespy.opensees as ops

import damage_cli as dmg
from benchmarks.harness import QUICK, finish, peak_megabytes
from solver.damage1980.modes import build_structure
from tests.damage1980 import opensees_frames
from tests.support import DECKS

EXAMPLE_1 = DECKS / "bank-of-california.dck"
DAMAGE = [sys.executable, "-m", "damage_cli", "run"]
SYSTEMS = ("ProfileSPD", "BandSPD", "BandGeneral", "SparseGeneral", "UmfPack")
NUMBERERS = ("RCM", "Plain", "AMD")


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


def against_opensees(deck, rounds):
    """From a model in memory to six modes. Both merge equal frames; the peer is given weights."""
    (job,) = dmg.read(deck)
    solve = partial(build_structure, job.structure, is_steel_frame=False)
    structure = solve()
    weights, modes = structure.weights.tolist(), len(structure.periods)
    peers = {
        system: partial(opensees_frames.periods, ops, job.structure, weights, modes, True, system)
        for system in product(SYSTEMS, NUMBERERS)
    }
    for peer in peers.values():
        np.testing.assert_allclose(peer(), structure.periods, rtol=1e-6)
    _, fastest = min(zip(best_seconds(rounds, *peers.values()), peers, strict=True))
    ours, theirs, whole = best_seconds(20 * rounds, solve, peers[fastest], whole_job(deck))
    print(f"{deck.stem}: OpenSeesPy {theirs * 1e3:.2f} ms, with {' and '.join(fastest)}")
    print(f"  structure and modes: {ours * 1e3:.2f} ms, ratio {ours / theirs:.2f}")
    print(f"  the whole job, deck to printout: {whole * 1e3:.2f} ms, ratio {whole / theirs:.2f}")


def main(rounds, stories):
    against_opensees(EXAMPLE_1, rounds)

    imports = process(sys.executable, "-c", "import numpy, scipy.linalg, lark, jinja2")
    ours, theirs = best_seconds(3 * rounds, process(*DAMAGE, EXAMPLE_1), imports)
    print(f"Cold: {ours:.3f} s; the imports: {theirs:.3f} s")
    cold = ours / theirs
    print(f"  ratio {cold:.2f} (target 1.3)")

    with tempfile.TemporaryDirectory() as folder:
        low, high = Path(folder, "low.dck"), Path(folder, "high.dck")
        dmg.write(tall_frame(stories // 10), low)
        dmg.write(tall_frame(stories), high)
        short, tall = best_seconds(rounds, whole_job(low), whole_job(high))
        megabytes = peak_megabytes([*DAMAGE, high])
    print(f"{stories} stories by 30 bays: {tall:.2f} s in {megabytes:.0f} MB (target 500)")
    print(f"  {tall / short:.0f} times a tenth of the stories (target 100)")
    finish(cold <= 1.3, megabytes < 500, tall <= 100 * short)


if __name__ == "__main__":
    main(*((1, 20) if QUICK else (5, 200)))
