"""What the benchmarks share: a quick mode, a verdict, and a command's time and memory."""

import os
import resource
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

QUICK = "--quick" in sys.argv
"""Small sizes, to show that a benchmark still runs. Its figures then mean nothing."""

# Every timed process keeps its bytecode, as an installed package does.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# A child starts with its parent's peak, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def peak_megabytes(command, build=ROOT):
    """Of its largest process."""
    return float(python_in(build, "-c", _MEASURE, *command))


def process_seconds(*arguments, cache=None, build=ROOT):
    """The CPU time of `python -m` with these arguments. `cache` is a folder for the kernels."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(build)}
    environment |= {"NUMBA_CACHE_DIR": cache} if cache else {}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", *map(str, arguments)]
    subprocess.run(command, cwd=build, env=environment, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def python_in(build, *arguments):
    """What Python prints when it takes the packages from the folder `build`."""
    environment = os.environ | {"PYTHONPATH": str(build)}
    return subprocess.check_output(
        [sys.executable, *map(str, arguments)], cwd=build, env=environment, text=True
    )


def finish(*met):
    """Exits 1 if a target was missed."""
    if not QUICK:
        print("Targets met" if all(met) else "A target was MISSED")
        sys.exit(not all(met))
