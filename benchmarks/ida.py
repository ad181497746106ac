"""An incremental dynamic analysis beside the same runs in OpenSeesPy, and its memory.

python -m benchmarks.ida [--quick]

The frame has 4 stories, 3 bays, capped springs and a leaning column. Times are of the CPU, for a
whole process on one core with the compiled cache warm. The peer is given the intensities that our
search ran, takes the same step, stops at collapse, and writes no report. Its set-up is the fastest
in a trial, of those that converge. Its fastest model condenses each member with its springs, which
changes the damping a little. It exits 1 if a target is missed.
"""

import json
import pickle
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

import damage_cli
from benchmarks.frame_speed import process_seconds
from benchmarks.harness import QUICK, finish, peak_megabytes
from benchmarks.ida_peer import drifts
from tests.frame.spring_frames import capped_frame
from tests.studies.ida_decks import capped_cards, deck, generated, ida_block
from tests.studies.ida_peer import SetUp

FRAME = capped_frame(4, 3)
MOTIONS, SECONDS, STEP_G, LARGEST_G = (1, 0.5, 0.2, 0.2) if QUICK else (20, 15.0, 0.2, 8.0)
TARGET, AIM, MEMORY_TARGET = 12, 20, 1.05
REPEATS = 1 if QUICK else 3
"""Of our run, before the peer's and after it. That one is long enough to even out the machine."""
CONVERGED = 0.005
"""A set-up's drifts must be this close to those of the same model under a tight test."""
TIGHT = ("NormDispIncr", 1e-7)
CHOICES = {
    "test": [
        *(("NormDispIncr", 10.0**-power) for power in range(1, 7)),
        *(("NormUnbalance", 10.0**-power) for power in range(-1, 3)),
    ],
    "algorithm": ["KrylovNewton", "Newton", "NewtonLineSearch", "ModifiedNewton"],
    "system": ["BandSPD", "ProfileSPD", "BandGeneral"],
}


def fastest_set_up(runs, dt):
    """Each choice is tried in turn, with the best of the others so far."""
    best = SetUp(True, "BandSPD", test=TIGHT, constraints="Plain")
    exact, times = drifts(FRAME, runs, dt, best), {}
    for _, (name, choices) in product(range(2), () if QUICK else CHOICES.items()):
        for set_up in (best, *(best._replace(**{name: each}) for each in choices)):
            if set_up not in times:
                start = time.process_time()
                found = drifts(FRAME, runs, dt, set_up)
                agrees = None not in found and np.allclose(found, exact, rtol=CONVERGED, atol=0)
                times[set_up] = time.process_time() - start if agrees else np.inf
        best = min(times, key=times.get)
    return best


def compare(folder):
    path = folder / "ida.dck"
    blocks = generated(MOTIONS, SECONDS), ida_block(STEP_G, STEP_G, LARGEST_G)
    path.write_text(deck(*blocks, frame=capped_cards(FRAME)))
    found = damage_cli.run(path)[0].studies["ida"].findings
    print(f"{MOTIONS} motions, {found.runs} runs in steps of {found.time_step} s")

    def our_seconds():
        return [process_seconds("damage_cli", "run", path, "--jobs", 1) for _ in range(REPEATS)]

    curves = list(zip(found.request.motions, found.curves, strict=True))
    runs = [(m, each.intensity / c.unscaled_intensity) for m, c in curves for each in c.trials]
    our_drifts = np.array([each.drift for curve in found.curves for each in curve.trials])
    # One run that yields, and one that passes the caps.
    samples = [runs[np.abs(our_drifts - drift).argmin()] for drift in (0.02, 0.05)]
    set_up, given = fastest_set_up(samples, found.time_step), folder / "runs.pickle"
    given.write_bytes(pickle.dumps((FRAME, runs, found.time_step, set_up)))
    before, theirs = our_seconds(), process_seconds("benchmarks.ida_peer", given)
    ours = np.array(before + our_seconds())
    peer = np.array(json.loads(given.with_suffix(".json").read_text()), float)
    ratio = theirs / ours.mean()
    print(
        f"Ours: a mean of {ours.mean():.1f} s, from {ours.min():.1f} to {ours.max():.1f}\n"
        f"OpenSeesPy, {set_up[1:]}: {theirs:.1f} s, {ratio:.1f} times as long\n"
        f"  {np.isnan(peer).sum()} runs did not converge; the median gap in peak drift is "
        f"{np.nanmedian(abs(peer / our_drifts - 1)):.2%}\n"
        f"The target is {TARGET} times, and the aim {AIM}"
    )
    return ratio >= TARGET


def memory(folder):
    path, small, sizes = folder / "memory.dck", capped_cards(capped_frame(1, 1)), []
    for step in (4.0, 2.0) if QUICK else (0.5, 0.005):
        path.write_text(deck(generated(MOTIONS, 4.0), ida_block(step, step, 4.0), frame=small))
        runs = damage_cli.run(path)[0].studies["ida"].findings.runs
        command = ("damage_cli", "run", path, "--jobs", 1)
        if not sizes and not QUICK:
            process_seconds(*command)  # the first process compiles, and is larger
        sizes.append(peak_megabytes([sys.executable, "-m", *command]))
        print(f"peak memory with {runs:,} runs: {sizes[-1]:.1f} MB")
    return sizes[1] <= MEMORY_TARGET * sizes[0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        finish(memory(Path(name)), compare(Path(name)))
