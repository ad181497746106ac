"""A steel frame's median collapse intensity under a folder of records, beside OpenSeesPy's.

python -m benchmarks.steel_collapse FOLDER
python -m benchmarks.steel_collapse --quick

The frame has 3 stories, 1 bay and a leaning column. The peer has the same hinges, damping and time
step, and makes its own search: up by the same steps to the first collapse, then by bisection to
1 %. Where it does not converge, the run is counted and taken as a collapse. The script exits 1 if
the medians are over 5 % apart.
"""

import sys
from pathlib import Path

import numpy as np

import damage_cli
from benchmarks.harness import QUICK, finish
from tests.frame.decks import card
from tests.frame.steel_frames import CondensedSteelPeer, loaded_peer, steel_cards

STEP_G, LARGEST_G, TIME_STEP = 0.5, 12.0, 0.01
TARGET = 0.05


def peer_collapse(ops, deck, motion, unscaled):
    """The lowest intensity found to collapse, and the count of runs that did not converge."""
    failed = 0

    def collapses(intensity):
        nonlocal failed
        peer = loaded_peer(ops, deck, CondensedSteelPeer)
        drift = peer.peak_drift(motion, intensity / unscaled, TIME_STEP)
        failed += drift is None
        return drift is None or drift > deck.frame.collapse_drift

    high = STEP_G
    while not collapses(high):
        high += STEP_G
    low = high - STEP_G
    while low < 0.99 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if collapses(middle) else (middle, high)
    return high, failed


def compare():
    import openseespy.opensees as ops

    folder = Path("." if QUICK else sys.argv[1]).resolve()
    motions = card("ENSEMBLE_K", 1, 2, 0.4, 4.0) if QUICK else f"F {folder.name}"
    blocks = ["*ENSEMBLE", motions, "*SHAKING", card("SHAKING_CONTROL", time_step=TIME_STEP)]
    blocks += ["*IDA", card("IDA_CONTROL", STEP_G, STEP_G, LARGEST_G), "*STOP", ""]
    text = steel_cards(3, 1) + "\n".join(blocks)
    result = damage_cli.run(damage_cli.parse_deck(text, folder=folder.parent))[0]
    found = result.studies["ida"].findings
    ours = np.array([curve.collapse.intensity for curve in found.curves])
    pairs = zip(found.request.motions, found.curves, strict=True)
    searched = [peer_collapse(ops, result.deck, m, c.unscaled_intensity) for m, c in pairs]
    theirs, failed = np.array(searched).T
    for name, each in (("Ours", ours), ("OpenSeesPy", theirs)):
        print(f"{name}: median {np.exp(np.log(each).mean()):.3f} g, beta {np.log(each).std():.3f}")
    gap, apart = np.expm1(np.log(ours / theirs).mean()), np.abs(ours / theirs - 1)
    print(f"{len(ours)} motions, a period of {found.period:.2f} s; the medians differ by {gap:.1%}")
    print(f"{np.sum(apart <= 0.02)} motions agree within 2 %; the worst within {apart.max():.1%}")
    print(f"Runs that did not converge: ours {found.unconverged}, the peer's {failed.sum():.0f}")
    return abs(gap) <= TARGET


if __name__ == "__main__":
    finish(compare())
