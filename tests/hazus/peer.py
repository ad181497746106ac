"""Runs pelicun_peer.py. pelicun holds SciPy to an older release, so it may have its own Python."""

import json
import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

PYTHON = os.environ.get("PELICUN_PYTHON") or (find_spec("pelicun") and sys.executable)
ABSENT = "pelicun is not installed, and PELICUN_PYTHON names no Python that has it"


def simulate(cases):
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.json")
        command = [PYTHON, "-I", Path(__file__).with_name("pelicun_peer.py"), results]
        subprocess.run(command, input=json.dumps(cases), text=True, check=True)
        return json.loads(results.read_text())


def spectrum_case(building_class, occupancy, points, samples, as_locations=False):
    """`points` are the buildings' displacements and accelerations."""
    return {
        "method": "spectrum",
        "curves": {part: (x.medians, x.beta) for part, x in building_class.fragilities.items()},
        "occupancy": occupancy,
        "points": points,
        "samples": samples,
        "as_locations": as_locations,
    }
