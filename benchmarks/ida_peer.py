"""The runs of the IDA benchmark in OpenSeesPy, as a whole process.

python -m benchmarks.ida_peer FILE, where the file is a pickle of the arguments of `drifts`.
"""

import json
import pickle
import sys
from pathlib import Path

from tests.studies.ida_peer import peak_drift


def drifts(frame, runs, dt, set_up):
    """`runs` are pairs of a motion and its factor."""
    import openseespy.opensees as ops

    return [peak_drift(ops, frame, motion, factor, dt, set_up) for motion, factor in runs]


if __name__ == "__main__":
    file = Path(sys.argv[1])
    file.with_suffix(".json").write_text(json.dumps(drifts(*pickle.loads(file.read_bytes()))))
