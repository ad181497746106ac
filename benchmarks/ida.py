"""An incremental dynamic analysis beside the same runs in OpenSeesPy, and its memory.

python -m benchmarks.ida [--quick] [--default-step]

The steel frame has 4 stories, 3 bays and a leaning column. Its time step is 0.005 s, or with
`--default-step` the study's own. Our time is that of a whole process on one core, with the kernels'
cache warm. The peer is given the intensities that our search ran, takes the same step, stops at
collapse, writes no report, and is not charged for starting. Each of its members is one element, and
its set-up is the fastest in a trial, of those that converge. It exits 1 if a target is missed.
"""

import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

import damage_cli
from benchmarks.harness import QUICK, finish, peak_megabytes, process_seconds
from tests.frame.decks import card
from tests.frame.steel_frames import CondensedSteelPeer, loaded_peer, steel_cards
from tests.studies.ida_decks import deck, generated, ida_block
from tests.studies.ida_peer import SetUp, peak_drift

MOTIONS, SECONDS, STEP_G, LARGEST_G = (1, 0.5, 0.2, 0.2) if QUICK else (20, 15.0, 0.2, 8.0)
SHAKING = [] if "--default-step" in sys.argv else ["*SHAKING", card("SHAKING_CONTROL", 0.005)]
TARGET, AIM, MEMORY_TARGET = 20, 40, 1.05
ROUNDS = 1 if QUICK else 6
"""In each, our whole study runs once and the peer makes a part of its runs. Taking turns evens out
the machine's changes of speed."""
CONVERGED = 0.005
"""A set-up's drifts must be this close to those of the same model under a tight test."""
TIGHT = ("NormDispIncr", 1e-7)
CHOICES = {
    "test": [
        *(("NormDispIncr", 10.0**-power) for power in range(6)),
        *(("NormUnbalance", 10.0**-power) for power in range(-3, 2)),
    ],
    "algorithm": ["KrylovNewton", "Newton", "NewtonLineSearch", "ModifiedNewton"],
    "system": ["BandSPD", "ProfileSPD", "BandGeneral"],
}


def peer_drifts(model, runs, dt, set_up):
    """`runs` are pairs of a motion and its factor. A run that does not converge gives NaN."""
    found = []
    for motion, factor in runs:
        loaded_peer(ops, model, CondensedSteelPeer)
        found.append(peak_drift(ops, model.frame, motion, factor, dt, set_up))
    return np.array(found, float)


def fastest_set_up(model, runs, dt):
    """Each choice is tried in turn, with the best of the others so far."""
    best = SetUp("BandSPD", test=TIGHT, constraints="Plain")
    exact, times = peer_drifts(model, runs, dt, best), {}
    for _, (name, choices) in product(range(2), () if QUICK else CHOICES.items()):
        for set_up in (best, *(best._replace(**{name: each}) for each in choices)):
            if set_up not in times:
                start = time.process_time()
                found = peer_drifts(model, runs, dt, set_up)
                agrees = np.allclose(found, exact, rtol=CONVERGED, atol=0)
                times[set_up] = time.process_time() - start if agrees else np.inf
        best = min(times, key=times.get)
    return best


def compare(folder):
    path = folder / "ida.dck"
    blocks = *SHAKING, generated(MOTIONS, SECONDS), ida_block(STEP_G, STEP_G, LARGEST_G)
    path.write_text(deck(*blocks, frame=steel_cards(4, 3)))
    (result,) = damage_cli.run(path)
    model, found = result.deck, result.studies["ida"].findings
    print(f"{MOTIONS} motions, {found.runs} runs in steps of {found.time_step} s")

    curves = list(zip(found.request.motions, found.curves, strict=True))
    runs = [(m, each.intensity / c.unscaled_intensity) for m, c in curves for each in c.trials]
    our_drifts = np.array([each.drift for curve in found.curves for each in curve.trials])
    # One run that yields, and one that passes the caps.
    samples = [runs[np.abs(our_drifts - drift).argmin()] for drift in (0.02, 0.05)]
    set_up = fastest_set_up(model, samples, found.time_step)

    ours, theirs, drifts = [], [], np.zeros(len(runs))  # times are of the CPU, then of the clock
    for turn in range(ROUNDS):
        start = time.perf_counter()
        seconds = process_seconds("damage_cli", "run", path, "--jobs", 1)
        middle, cpu = time.perf_counter(), time.process_time()
        drifts[turn::ROUNDS] = peer_drifts(model, runs[turn::ROUNDS], found.time_step, set_up)
        ours.append((seconds, middle - start))
        theirs.append((time.process_time() - cpu, time.perf_counter() - middle))
    ours, theirs = np.array(ours), np.sum(theirs, axis=0)
    ratios = theirs / ours.mean(axis=0)
    print(f"OpenSeesPy's set-up: {tuple(set_up)}")
    for name, our, their, ratio in zip(("CPU", "Wall"), ours.T, theirs, ratios, strict=True):
        print(
            f"{name} time: OpenSeesPy's {their:.1f} s is {ratio:.1f} times ours, a mean of "
            f"{our.mean():.2f} s, from {our.min():.2f} to {our.max():.2f}"
        )
    print(
        f"{np.isnan(drifts).sum()} of its runs did not converge; the median gap in peak drift is "
        f"{np.nanmedian(abs(drifts / our_drifts - 1)):.2%}\n"
        f"The target is {TARGET} times in CPU time, and the aim {AIM}"
    )
    return ratios[0] >= TARGET


def memory(folder):
    path, sizes = folder / "memory.dck", []
    for step in (4.0, 2.0) if QUICK else (0.5, 0.005):
        blocks = generated(MOTIONS, 4.0), ida_block(step, step, 4.0)
        path.write_text(deck(*blocks, frame=steel_cards(1, 1)))
        runs = damage_cli.run(path)[0].studies["ida"].findings.runs  # this also fills the cache
        sizes.append(peak_megabytes([sys.executable, "-m", "damage_cli", "run", path, "--jobs", 1]))
        print(f"peak memory with {runs:,} runs: {sizes[-1]:.1f} MB")
    return sizes[1] <= MEMORY_TARGET * sizes[0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        finish(memory(Path(name)), compare(Path(name)))
