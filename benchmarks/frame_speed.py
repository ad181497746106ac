"""The frame engine beside OpenSeesPy, on one core: a step, a whole process, growth and memory.

python -m benchmarks.frame_speed

Times are of the CPU, and the best of several. It exits 1 if a target is missed.
"""

import resource
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.frame_peer import SET_UPS, earthquake, run_peer
from benchmarks.harness import QUICK, finish, process_seconds
from solver.frame.simulation import Simulation
from tests.frame.decks import earthquake_deck
from tests.frame.frames import joint, noise_motion, regular_frame, renumbered, shaking

FRAMES = ((4, 3),) if QUICK else ((4, 3), (20, 5))
SECONDS, TRIAL_SECONDS, REPEATS = (2, 1, 1) if QUICK else (40, 4, 3)
STEP_TARGET = 8
STORIES = (2, 4) if QUICK else (10, 20, 40, 70, 100)
GROWTH_TARGET = 1.15  # the power of the number of stories
MEMORY_TARGET = 1.01


def our_step(frame, quake):
    simulation = Simulation(frame)
    start = time.thread_time()
    response = simulation.run(quake)
    seconds = time.thread_time() - start
    assert response.completed, response.stop
    return seconds / response.steps, response


def converging_set_ups(frame, roof):
    """The fastest first."""
    trials = [(run_peer(frame, earthquake(TRIAL_SECONDS), each, roof), each) for each in SET_UPS]
    return [set_up for _, set_up in sorted((run[0], each) for run, each in trials if run)]


def compare(stories, bays):
    frame, quake, roof = regular_frame(stories, bays), earthquake(SECONDS), joint(stories, 0)
    leaders = converging_set_ups(frame, roof)[:3]
    ours, theirs = [], []
    for _ in range(REPEATS):
        for set_up in leaders:
            seconds, response = our_step(frame, quake)
            ours.append(seconds)
            if run := run_peer(frame, quake, set_up, roof):
                theirs.append((*run, set_up))
    peer, sway, set_up = min(theirs)
    print(
        f"{stories} stories, {bays} bays: {response.steps} steps, peak drift "
        f"{response.story_drifts.peak.max():.1%}, last roof sway "
        f"{response.nodes.final[-bays - 1, 0]:.3f} against {sway:.3f}\n"
        f"  a step: {min(ours) * 1e6:.1f} us against {peer * 1e6:.1f} us with {set_up}: "
        f"{peer / min(ours):.1f} times faster"
    )
    compare_processes(frame, quake, (stories, bays, SET_UPS.index(set_up), SECONDS))
    return peer / min(ours) >= STEP_TARGET


def compare_processes(frame, quake, peer_arguments):
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "frame.dck")
        np.savetxt(Path(folder, "quake.txt"), quake.excitations[0].motion.acceleration)
        deck.write_text(earthquake_deck(frame, "quake.txt", quake.dt))
        cache = None if QUICK else folder
        first, *later = (
            process_seconds("damage_cli", "run", deck, cache=cache) for _ in range(1 + REPEATS)
        )
    peer = min(process_seconds("benchmarks.frame_peer", *peer_arguments) for _ in range(REPEATS))
    print(
        f"  a process: {min(later):.2f} s from deck to printout ({first:.1f} s when it compiles) "
        f"against {peer:.2f} s with no output"
    )


def power_of_stories(values):
    return np.polyfit(np.log(STORIES), np.log(values), 1)[0]


def growth():
    """A taller frame has more hinges, so more of its steps need a second iteration. The target is
    for the time of one iteration, which is the part that the engine answers for."""
    met = True
    print(f"us a step at {STORIES} stories of 5 bays")
    for name, peak in (("elastic", 0.02), ("yielding", 0.5)):
        quake = shaking(noise_motion(1, peak, 10), dt=0.01)
        for order, seed in (("in order", None), ("at random", 1)):
            frames = [regular_frame(stories, 5) for stories in STORIES]
            frames = [renumbered(frame, seed)[0] if seed else frame for frame in frames]
            rounds = [[our_step(frame, quake) for frame in frames] for _ in range(5)]
            times = np.min([[seconds for seconds, _ in each] for each in rounds], axis=0)
            iterations = np.array([each.iterations / each.steps for _, each in rounds[0]])
            power = power_of_stories(times / iterations)
            print(
                f"  {name}, numbered {order}: {np.round(times * 1e6)}, power "
                f"{power_of_stories(times):.2f}; iterations {iterations.round(2)}, power of the "
                f"time of one {power:.2f}"
            )
            met &= power <= GROWTH_TARGET
    return met


def memory():
    frame, sizes = regular_frame(4, 3), []
    for seconds in (10, 20 if QUICK else 10_000):
        our_step(frame, shaking(noise_motion(1, 0.5), duration=seconds, dt=0.01))
        sizes.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
    print(f"peak memory: {sizes[0]:.1f} MB after 1,000 steps, {sizes[1]:.1f} MB after 1,000,000")
    return sizes[1] <= MEMORY_TARGET * sizes[0]


if __name__ == "__main__":
    # Memory goes first, before anything larger has raised the peak.
    finish(memory(), *(compare(*size) for size in FRAMES), growth())
