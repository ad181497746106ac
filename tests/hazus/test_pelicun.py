"""Both methods against pelicun's Monte Carlo simulation, on its own copy of the Hazus tables."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from solver.hazus.by_story import loss_by_story
from tests.hazus.samples import run_hazus, story_model

pytestmark = pytest.mark.slow

SAMPLES = 20_000
STANDARD_ERRORS = 3.5  # chance alone takes one of the 50 figures past this in 2 % of seeds

# Type, code, occupancy; then the drifts and the floor accelerations, from the top.
BY_STORY = [
    ("W1", "HC", "RES1", [0.006], [0.7]),
    ("W2", "PC", "EDU1", [0.008, 0.02], [0.6, 0.45]),
    ("S1", "HC", "COM4", [0.008, 0.012, 0.015], [0.8, 0.5, 0.4]),
    ("S2", "MC", "GOV1", [0.004, 0.03], [1.1, 0.6]),
    ("S5", "PC", "IND2", [0.035], [0.5]),
    ("C1", "MC", "COM4", [0.005, 0.01], [0.4, 0.2]),
    ("C2", "HC", "COM6", [0.006, 0.005, 0.003], [1.5, 1.0, 0.6]),
    ("PC1", "LC", "COM2", [0.015], [0.9]),
    ("RM2", "LC", "RES3", [0.002, 0.004], [0.3, 0.25]),
    ("URM", "PC", "REL1", [0.01, 0.04], [0.7, 0.4]),
]
# The row that must be chosen, then occupancy, stories and peak ground acceleration.
BY_GROUND = [
    ("LF.W1.HC", "RES1", 1, 0.4),
    ("LF.MH.LC", "RES2", 1, 0.25),
    ("LF.S1.H.HC", "COM4", 20, 0.6),
    ("LF.S3.MC", "IND2", 1, 0.15),
    ("LF.S4.M.LC", "GOV1", 4, 0.3),
    ("LF.C1.M.MC", "RES4", 7, 0.35),
    ("LF.C2.H.PC", "RES3", 8, 0.2),
    ("LF.C3.L.LC", "EDU1", 3, 0.8),
    ("LF.RM1.M.HC", "COM1", 9, 0.5),
    ("LF.URM.L.PC", "COM1", 2, 0.4),
]


def story_case(building_type, code, occupancy, drifts, accelerations):
    rows = (f"STR.{building_type}.{code}", "NSD", f"NSA.{code}")
    return {
        "method": "story",
        "dispersion": 0.4,
        "stories": len(drifts),
        "components": {row: f"{row[:3]}.{occupancy}" for row in rows},
        "demands": [
            (kind, story, peak)
            for kind, peaks in (("PID", drifts), ("PFA", accelerations))
            for story, peak in enumerate(peaks[::-1], start=1)
        ],
    }


def ground_case(row, occupancy, _, pga):
    return {
        "method": "ground",
        "dispersion": 0.5,
        "stories": 1,
        "components": {row: f"LF.{occupancy}"},
        "demands": [("PGA", 1, pga)],
    }


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """pelicun holds SciPy to an older release, so it may have a Python of its own."""
    python = os.environ.get("PELICUN_PYTHON") or (find_spec("pelicun") and sys.executable)
    if not python:
        pytest.skip("pelicun is not installed, and PELICUN_PYTHON names no Python that has it")
    cases = [story_case(*each) for each in BY_STORY] + [ground_case(*each) for each in BY_GROUND]
    results = tmp_path_factory.mktemp("pelicun") / "results.json"
    subprocess.run(
        [python, "-I", Path(__file__).with_name("pelicun_peer.py"), results],
        input=json.dumps([case | {"samples": SAMPLES} for case in cases]),
        text=True,
        check=True,
    )
    return json.loads(results.read_text())


def assert_agrees(ours, mean, standard_error):
    assert abs(ours - mean) < STANDARD_ERRORS * standard_error
    assert standard_error < 0.025 * ours, "so loose a simulation would show nothing"


def test_by_story(simulated):
    for (*building, drifts, accelerations), peer in zip(BY_STORY, simulated, strict=False):
        loss = loss_by_story(story_model(*building), drifts, accelerations)
        assert_agrees(loss.structural, *peer["STR"])
        assert_agrees(loss.drift_sensitive, *peer["NSD"])
        assert_agrees(loss.acceleration_sensitive, *peer["NSA"])
        assert_agrees(loss.total, *peer["total"])


def test_by_ground_acceleration(simulated):
    peers = simulated[len(BY_STORY) :]
    for (row, occupancy, stories, pga), peer in zip(BY_GROUND, peers, strict=True):
        _, building_type, *_, code = row.split(".")
        result = run_hazus(f"{building_type},{code},{occupancy}", f"{pga},{stories}")
        assert_agrees(result.total, *peer["total"])
