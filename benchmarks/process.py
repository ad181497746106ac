"""The peak memory of a command."""

import subprocess
import sys

# A child starts with its parent's peak, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def peak_megabytes(command):
    """Of its largest process."""
    return float(subprocess.check_output([sys.executable, "-c", _MEASURE, *command]))
