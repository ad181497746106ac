"""Reading the longest record, as CSV, against numpy.loadtxt: time, and a whole command's memory."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import QUICK, finish, peak_megabytes
from damage_cli.records import read_record

POINTS = 20_000 if QUICK else 2_000_000
MOST_RATIO, MOST_MEGABYTES = 5, 400


def timed(program):
    start = time.process_time()
    result = program()
    return time.process_time() - start, result


def write(path, seed):
    values = np.random.default_rng(seed).normal(0, 0.1, POINTS)
    table = np.column_stack([0.002 * np.arange(POINTS), values])
    np.savetxt(path, table, ("%.3f", "%.6e"), ",", header="time (s),acc (g)", comments="")


def compare(folder):
    path = Path(folder, "long.csv")
    write(path, seed=1)
    ours, peer = [], []
    for turn in range(3):
        # A record that was just read is kept, so each turn reads it under another name.
        path = path.rename(path.with_name(f"long-{turn}.csv"))
        seconds, (channel,) = timed(lambda at=path: read_record(at))
        ours.append(seconds)
        seconds, table = timed(lambda at=path: np.loadtxt(at, delimiter=",", skiprows=1))
        peer.append(seconds)
    is_same = np.array_equal(channel.acceleration, table[:, 1])
    ratio = min(ours) / min(peer)
    megabytes = peak_megabytes([sys.executable, "-m", "damage_cli", "record", str(path)])
    print(
        f"{POINTS:,} points: damage {min(ours):.2f} s, numpy.loadtxt {min(peer):.2f} s, "
        f"ratio {ratio:.1f} (wanted: {MOST_RATIO} or less); same values: {is_same}\n"
        f"damage record, with its spectrum: {megabytes:.0f} MB (wanted: {MOST_MEGABYTES} or less)"
    )
    return is_same and ratio <= MOST_RATIO and megabytes <= MOST_MEGABYTES


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        met = compare(scratch)
    finish(met)
