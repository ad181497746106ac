"""A concrete frame's time step beside OpenSeesPy's, and two workers beside one.

python -m benchmarks.concrete_speed

Run it on a quiet machine: the second figure is by the clock. It exits 1 if a target is missed.
"""

import math
import multiprocessing
import os
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import openseespy.opensees as ops

from benchmarks.harness import QUICK, finish
from damage_cli.api import read, run
from solver.concrete.layout import concrete_members
from solver.concrete.run_readouts import MemberDamage
from solver.frame.results import Outcome
from solver.frame.stories import StoryLines
from solver.runtime import SERIAL
from solver.studies.runs import Run, shake, shake_all
from tests.concrete import decks
from tests.concrete.frames import opensees_gravity_then_motion, opensees_nodes

OFFICE = Path(__file__).resolve().parent.parent / "decks/sarcf-office.dck"
TEN_SECONDS = "*ENSEMBLE\nK        1         3        1.       10."
STEP_TARGET, WORKER_TARGET = 10.0, 1.7
TIME_STEP = 0.005
MOTIONS, REPEATS = (1, 1) if QUICK else (3, 3)
SPRING = 10  # times the 6 EI / L of its member
ALGORITHMS = ("Newton", "ModifiedNewton", "KrylovNewton", "NewtonLineSearch")
SYSTEMS = ("BandSPD", "ProfileSPD")
SHARED_MOTIONS, ROUNDS = (4, 1) if QUICK else (300, 7)


def steps_of(motion):
    return round(motion.duration / TIME_STEP)


def seconds_of(work, clock):
    start = clock()
    work()
    return clock() - start


def component_frame(frame):
    """Peak-oriented springs, condensed into each member. They keep no damage and cycles take
    none of their strength, so the peer has the less to do."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    opensees_nodes(ops, frame)
    for tag, member in enumerate(concrete_members(frame), start=1):
        made = member.mechanics()
        spring = SPRING * 6 * made.stiffness / made.length
        points = []
        for sign, curve in zip((1, -1), made.backbones(made.end_i), strict=True):
            points += [sign * curve.yield_moment, sign * curve.yield_moment / spring]
            for curvature in (curve.peak_curvature, curve.residual_curvature):
                moment = curve.moment(curvature)
                plastic = made.end_i.hinge_length * (curvature - moment / made.stiffness)
                points += [sign * moment, sign * (moment / spring + plastic)]
        ops.uniaxialMaterial("Hysteretic", tag, *points, 1, 1, 0, 0)
        nodes = [joint.number for joint in member.joints]
        section = (member.axial_stiffness, 1.0, made.stiffness * SPRING / (SPRING - 1))
        ops.element("componentElement2d", tag, *nodes, *section, 1, tag, tag)


def ready_peer(deck, motion, algorithm, system):
    component_frame(deck.frame)
    opensees_gravity_then_motion(ops, deck.frame, deck.analyses[0], motion, system)
    ops.rayleigh(deck.frame.masses[0].damping, 0.0, deck.frame.groups[0].damping, 0.0)
    ops.test("NormDispIncr", 1e-6, 200)
    ops.algorithm(algorithm)


def peer_seconds(deck, motion, choice):
    """Of the one `analyze` call alone; infinite if it does not converge."""
    ready_peer(deck, motion, *choice)
    start = time.process_time()
    return math.inf if ops.analyze(steps_of(motion), TIME_STEP) else time.process_time() - start


def peer_roof_sway(deck, motion, choice):
    ready_peer(deck, motion, *choice)
    roof = deck.frame.nodes[-1].number
    return max(
        math.inf if ops.analyze(1, TIME_STEP) else abs(ops.nodeDisp(roof, 1))
        for _ in range(steps_of(motion))
    )


def step_ratio():
    """On the tests' four-story frame, which has strong columns. On the example's frame, whose
    columns yield too, no set-up of the peer converges."""
    deck = decks.parsed(decks.deck(TEN_SECONDS)).jobs[0].model
    study = deck.plan.study
    motions = study.motions[:MOTIONS]
    per_step = 1e6 / sum(map(steps_of, motions))
    peers = {
        choice: sum(min(peer_seconds(deck, m, choice) for _ in range(REPEATS)) for m in motions)
        for choice in product(ALGORITHMS, SYSTEMS)
    }
    for choice, seconds in peers.items():
        shown = (
            f"{seconds * per_step:6.1f} us a step" if seconds < math.inf else "does not converge"
        )
        print(f"OpenSeesPy, {' and '.join(choice):<32} {shown}")
    if min(peers.values()) == math.inf:
        sys.exit("no set-up of OpenSeesPy converged, so there is nothing to compare with")

    runs = [
        Run(deck.frame, deck.analyses, each, study.gravity, TIME_STEP, readouts=(MemberDamage(),))
        for each in motions
    ]
    if any(each.outcome != Outcome.COMPLETED for each in shake_all(SERIAL, "", runs)):
        sys.exit("a run stopped short, so the two programs would not take the same steps")
    nodes = deck.frame.nodes
    whole = StoryLines(1, nodes[0].y, nodes[-1].y, ((nodes[0].number, nodes[-1].number),))
    sway = shake(replace(runs[0], stories=(whole,))).drifts[0] * whole.height
    theirs = peer_roof_sway(deck, motions[0], min(peers, key=peers.get))
    print(f"Peak roof sway, to show that the frames are alike: {sway:.2f} in and {theirs:.2f} in")
    ratios = []
    for softening in (False, True):
        tasks = [replace(each, softening=softening) for each in runs]
        seconds = min(
            seconds_of(partial(shake_all, SERIAL, "", tasks), time.process_time)
            for _ in range(REPEATS)
        )
        ratios.append(min(peers.values()) / seconds)
        what = "member damage" + " and softening" * softening
        print(
            f"Ours, with set-up, gravity and {what}: {seconds * per_step:.1f} us a step, "
            f"{ratios[-1]:.1f} times as fast"
        )
    return ratios[0]


def twice_at_once(path):
    other = multiprocessing.Process(target=run, args=(path,))
    other.start()
    run(path)
    other.join()


def worker_ratio():
    """The whole of `run`: reading the deck, starting the workers, and the results."""
    text = OFFICE.read_text().replace("K        1        10", f"K        1{SHARED_MOTIONS:10}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "many.dck")
        path.write_text(text)
        assert len(read(path)[0].plan.study.motions) == SHARED_MOTIONS
        works = (lambda: run(path, jobs=1), lambda: run(path, jobs=2), lambda: twice_at_once(path))
        rounds = [[seconds_of(work, time.perf_counter) for work in works] for _ in range(ROUNDS)]
    # A shared machine's speed drifts, so each time is set against its neighbour's.
    gains = [one / two for one, two, _ in rounds]
    ceiling = median(2 * one / pair for one, _, pair in rounds)
    print(
        f"{SHARED_MOTIONS} motions on two workers: {median(gains):.2f} times as fast as on one "
        f"(the median of {ROUNDS} rounds, from {min(gains):.2f} to {max(gains):.2f})"
    )
    print(f"Two separate jobs at once, which is all that this machine has: {ceiling:.2f} times")
    return median(gains)


if __name__ == "__main__":
    finish(step_ratio() >= STEP_TARGET, worker_ratio() >= WORKER_TARGET)
