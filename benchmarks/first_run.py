"""The first run of a concrete deck, which compiles the kernels: against release 1, and on workers.

Times are CPU seconds of the whole process and its workers. Each run has an empty cache of its own.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import QUICK, RELEASE_1, ROOT, exported, finish

RELEASED_DECKS = ROOT / "tests/compatibility/release1/decks"
REPEATS = 1 if QUICK else 3
WORKERS = 2 if QUICK else 3

# The pool forks on Linux alone. This has it spawn its workers, as on macOS and Windows.
SPAWNING = """
import sys, types
from damage_cli.main import main
from damage_cli.workers import local

local.sys = types.SimpleNamespace(platform="darwin")
sys.exit(main(sys.argv[1:]))
"""


def first_run(build, folder, *arguments, launch=("-m", "damage_cli")):
    """Its CPU time, and how often a kernel was compiled again after its first time."""
    with tempfile.TemporaryDirectory() as cache:
        settings = {"NUMBA_CACHE_DIR": cache, "NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
        if QUICK:  # with the usual cache, which spares the compiling
            del settings["NUMBA_CACHE_DIR"]
        environment = os.environ | settings | {"PYTHONPATH": str(build)}
        command = [sys.executable, *launch, *map(str, arguments)]
        before = children_seconds()
        log = subprocess.check_output(
            command, cwd=folder, env=environment, text=True, stderr=subprocess.DEVNULL
        )
    saved = [line for line in log.splitlines() if line.startswith("[cache] data saved")]
    if not saved and not QUICK:
        raise RuntimeError("numba logged no compilation, so none can be counted")
    return children_seconds() - before, len(saved) - len(set(saved))


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def against_release_1(folder, run):
    with exported() as old:
        if old is None:
            return True
        pairs = [[first_run(each, folder, *run)[0] for each in (ROOT, old)] for _ in range(REPEATS)]
    now, then = map(min, zip(*pairs, strict=True))
    print(
        f"One process: {now:.1f} s; {RELEASE_1}: {then:.1f} s; ratio {now / then:.2f} (at most 1)"
    )
    return now <= then


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "decks").mkdir()
        text = (RELEASED_DECKS / "concrete.dck").read_text()
        study = "*ENSEMBLE\nK        1         4        1.        4.\n*STOP\n"
        for number in range(WORKERS):
            (folder / f"decks/{number}.dck").write_text(text[: text.index("*ENSEMBLE")] + study)
        run = ("run", "decks/0.dck", "-o", "run.out", "--jobs")
        batch = ("batch", "decks", "--out", "batch", "--jobs")
        met = [QUICK or against_release_1(folder, (*run, 1))]
        cases = {
            "A run": (run, {}),
            "A batch": (batch, {}),
            "A run, spawned": (run, {"launch": ("-c", SPAWNING)}),
            "A batch, spawned": (batch, {"launch": ("-c", SPAWNING)}),
        }
        for label, (command, how) in list(cases.items())[-1 if QUICK else 0 :]:
            shutil.rmtree(folder / "batch", ignore_errors=True)
            seconds, again = first_run(ROOT, folder, *command, WORKERS, **how)
            print(
                f"{label}, on {WORKERS} workers: {seconds:.1f} s; kernels compiled again: {again}"
            )
            met.append(not again)
    finish(*met)


if __name__ == "__main__":
    main()
