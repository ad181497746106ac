"""The methods against pelicun's Monte Carlo simulation, on its own copy of the Hazus tables."""

from itertools import islice

import pytest

from damage_cli import run
from solver.hazus.by_story import loss_by_story
from tests.hazus import peer
from tests.hazus.samples import hazus_deck, run_hazus, story_model

pytestmark = pytest.mark.slow

SAMPLES = 20_000
STANDARD_ERRORS = 3.5  # chance alone takes one of the 55 figures past this in 3 % of seeds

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
# Hazus's rows for lifeline facilities, as a user's own table: the id, occupancy, stories, peak
# ground acceleration and medians.
BY_GROUND = [
    ("LF.W1.HC", "RES1", 1, 0.4, (0.26, 0.55, 1.28, 2.01)),
    ("LF.MH.LC", "RES2", 1, 0.25, (0.11, 0.18, 0.31, 0.6)),
    ("LF.S1.H.HC", "COM4", 20, 0.6, (0.1, 0.21, 0.52, 1.31)),
    ("LF.S3.MC", "IND2", 1, 0.15, (0.13, 0.19, 0.33, 0.6)),
    ("LF.S4.M.LC", "GOV1", 4, 0.3, (0.12, 0.17, 0.31, 0.54)),
    ("LF.C1.M.MC", "RES4", 7, 0.35, (0.13, 0.21, 0.49, 0.89)),
    ("LF.C2.H.PC", "RES3", 8, 0.2, (0.09, 0.15, 0.31, 0.52)),
    ("LF.C3.L.LC", "EDU1", 3, 0.8, (0.12, 0.17, 0.26, 0.44)),
    ("LF.RM1.M.HC", "COM1", 9, 0.5, (0.2, 0.37, 0.81, 1.9)),
    ("LF.URM.L.PC", "COM1", 2, 0.4, (0.13, 0.17, 0.26, 0.37)),
]
# The LOSS and the SHAKING card.
BY_SPECTRUM = [
    ("W1,HC,RES1", ",1,1.0,0.6"),
    ("S1,LC,COM4", ",12,0.7,0.5,7.6"),
    ("C2,MC,COM6", ",5,1.5,0.8"),
    ("PC1,PC,IND2", ",1,0.6,0.25,5.5"),
    ("URM,PC,COM1", ",2,1.0,0.6"),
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


def ground_case(row, occupancy, stories, pga, medians):
    return {
        "method": "ground",
        "dispersion": 0.5,
        "stories": 1,
        "components": {row: f"LF.{occupancy}"},
        "demands": [("PGA", 1, pga)],
    }


@pytest.fixture(scope="module")
def simulated():
    """The results by story, by ground acceleration and by spectrum, from one start of pelicun."""
    if not peer.PYTHON:
        pytest.skip(peer.ABSENT)
    cases = [story_case(*each) for each in BY_STORY] + [ground_case(*each) for each in BY_GROUND]
    for each in BY_SPECTRUM:
        loss = run_hazus(*each).loss
        point, occupancy = (loss.displacement, loss.acceleration), loss.model.asset.occupancy
        cases.append(peer.spectrum_case(loss.building_class, occupancy, [point], SAMPLES))
    results = iter(peer.simulate([case | {"samples": SAMPLES} for case in cases]))
    return [list(islice(results, len(each))) for each in (BY_STORY, BY_GROUND, BY_SPECTRUM)]


def assert_agrees(ours, mean, standard_error):
    assert abs(ours - mean) < STANDARD_ERRORS * standard_error
    assert standard_error < 0.025 * ours, "so loose a simulation would show nothing"


def test_by_story(simulated):
    for (*building, drifts, accelerations), found in zip(BY_STORY, simulated[0], strict=True):
        loss = loss_by_story(story_model(*building), drifts, accelerations)
        assert_agrees(loss.structural, *found["STR"])
        assert_agrees(loss.drift_sensitive, *found["NSD"])
        assert_agrees(loss.acceleration_sensitive, *found["NSA"])
        assert_agrees(sum(story.total for story in loss.stories) / len(drifts), *found["total"])


def test_by_ground_acceleration(simulated, tmp_path):
    for (row, occupancy, stories, pga, medians), found in zip(BY_GROUND, simulated[1], strict=True):
        _, building_type, *_, code = row.split(".")
        cells = [row, "ground acceleration (g)", *medians, 0.4]
        table = "id,demand,slight,moderate,extensive,complete,beta\n" + ",".join(map(str, cells))
        (tmp_path / "own.csv").write_text(table)
        building, own = f"{building_type},{code},{occupancy}", "*FRAGILITY TABLE\nown.csv\n"
        (tmp_path / "own.dck").write_text(hazus_deck(building, f"{pga},{stories}", own))
        assert_agrees(run(tmp_path / "own.dck")[0].total, *found["total"])


def test_by_spectrum_from_the_performance_point(simulated):
    for cards, found in zip(BY_SPECTRUM, simulated[2], strict=True):
        loss = run_hazus(*cards).loss
        parts = loss.structural + loss.drift_sensitive + loss.acceleration_sensitive
        assert_agrees(parts, found["means"][0], found["errors"][0])
