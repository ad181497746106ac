"""What the benchmarks share: a quick mode, a verdict, and the peak memory of a command."""

import subprocess
import sys

QUICK = "--quick" in sys.argv
"""Small sizes, to show that a benchmark still runs. Its figures then mean nothing."""

# A child starts with its parent's peak, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def peak_megabytes(command):
    """Of its largest process."""
    return float(subprocess.check_output([sys.executable, "-c", _MEASURE, *command]))


def finish(*met):
    """Exits 1 if a target was missed."""
    if not QUICK:
        print("Targets met" if all(met) else "A target was MISSED")
        sys.exit(not all(met))
