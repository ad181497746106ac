"""Damage classes and R of a frame after a time history."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from damage_cli import run
from parser.errors import InputError
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import concrete_members
from solver.residual.frame_rating import hinge_classes
from tests.concrete.decks import edited, job_of, parsed, results_of
from tests.studies.aftershock_decks import FRAME, aftershocks, history, school
from tests.support import DECKS

DUCTILE_ETA = np.array([1, 0.95, 0.75, 0.5, 0.1, 0])


def rating_of(factor, frame=FRAME):
    return job_of(school(history(factor), "*CAPACITY", frame=frame))["residual_capacity"][0]


def classes_of(peaks, stages=(0,) * 6, collapsed=(False,) * 6, events=()):
    """Hinges that yield at a curvature of 1, peak at 5 and fail at 9."""
    members = concrete_members(parsed(school()).jobs[0].model.frame)[:6]
    peaks = np.broadcast_to(peaks, (6, 2))
    ones = np.ones_like(peaks)
    damage = SimpleNamespace(
        ductility=peaks,
        peak_curvature=peaks,
        yield_curvature=ones,
        peak_strength_curvature=5 * ones,
        failure_curvature=9 * ones,
    )
    failures = Failures(ones, ones, events, np.array(stages), np.array(collapsed))
    return hinge_classes(members, damage, failures).tolist()


def test_classes_start_at_cracking_yield_midway_the_peak_and_failure():
    peaks = [[0, 0.33], [0.34, 0.99], [1, 2.99], [3, 4.99], [5, 8.99], [9, 0.1]]
    assert classes_of(peaks) == [[0, 0], [1, 1], [2, 2], [3, 3], [4, 4], [5, 0]]


def test_classes_follow_the_stages_of_shear():
    sheared = Failure(1, 2, "J", "beam", "shear", 1.0, True)
    broken = Failure(1, 1, "J", "beam", "flexure", 1.0, True)
    peaks = [[0.5], [0.5], [0.5], [0.5], [6.0], [0.5]]
    found = classes_of(peaks, (0, 1, 2, 3, 1, 0), [0, 0, 0, 1, 0, 1], (sheared, broken))
    assert found == [[1, 5], [3, 3], [4, 4], [5, 5], [4, 4], [5, 5]]


def test_both_Rs_are_the_weighted_means_of_eta():
    text = school(history(2.5), "*CAPACITY")
    (rated,), frame = job_of(text)["residual_capacity"], parsed(text).jobs[0].model.frame
    classes, beams = (
        np.array(rated["hinge_classes"]),
        [e.mechanics() for e in concrete_members(frame)],
    )
    assert len(set(classes.ravel())) > 2
    assert rated["member_classes"] == classes.max(axis=1).tolist()
    moments = np.array([np.mean([s.yield_moment for s in e.backbones(e.end_i)]) for e in beams])
    over_hinges = np.average(DUCTILE_ETA[classes].mean(axis=1), weights=moments)
    assert rated["hinge_R"] == pytest.approx(100 * over_hinges)
    for story, rows in zip(rated["stories"], (slice(7, 10), slice(4, 7)), strict=True):
        assert story["R"] == pytest.approx(100 * DUCTILE_ETA[classes[rows].max(axis=1)].mean())
        strengths = [each["strength"] for each in story["members"]]
        assert strengths == pytest.approx(2 * moments[rows] / 3.5, rel=1e-5)


def test_a_column_in_two_elements_counts_once():
    divided = edited(FRAME, "*RESTRAINTS", "C       99        0.      1.75\n*RESTRAINTS")
    divided = edited(divided, "    1         1        11", "    1         1        99")
    divided = edited(divided, "*NODALOAD", "    7        99        11              2\n*NODALOAD")
    whole, parts = rating_of(1.0), rating_of(1.0, divided)
    assert parts["stories"] == whole["stories"] and whole["R"] < 100
    assert parts["hinge_R"] == pytest.approx(whole["hinge_R"])


def test_a_column_that_is_weak_in_shear_is_brittle():
    strong = edited(FRAME, ".0011     .0011      .008", ".0040     .0040      .001")
    upper, lower = rating_of(0.1, strong)["stories"]
    assert list(lower["counts"]) == ["S"] and list(upper["counts"]) == ["F"]


def test_the_written_deck_gives_the_same_R(damage):
    blocks = (history(1.0), history(2.0), history(9.0), "*CAPACITY\nF survey.dck")
    Path("a.dck").write_text(school(*blocks))
    assert damage("run", "a.dck", "--json", "a.json").status == 1  # the last one collapses
    rated = json.loads(Path("a.json").read_text())["jobs"][0]["residual_capacity"]
    surveyed = run("survey.dck").to_dict()["jobs"]
    assert [each["stories"] for each in surveyed] == [each["stories"] for each in rated]
    assert [each["R"] for each in surveyed] == [each["R"] for each in rated]
    assert rated[0]["R"] > rated[1]["R"] > rated[2]["R"] == rated[2]["hinge_R"] == 0
    assert rated[2]["level"] == "collapse"


def test_a_users_file_in_the_way_is_found_before_solving(damage):
    Path("a.dck").write_text(school(history(1.0), "*CAPACITY\nF survey.dck"))
    Path("survey.dck").write_text("mine")
    ran = damage("run", "a.dck")
    assert (ran.status, ran.out) == (2, "") and Path("survey.dck").read_text() == "mine"
    Path("survey.dck").unlink()
    assert [damage("run", "a.dck").status for _ in range(2)] == [0, 0]


def test_nothing_is_added_unless_it_is_asked_for():
    assert "residual_capacity" not in results_of(school(history(1.0))).to_dict()["jobs"][0]


STEEL = (DECKS / "frame-earthquake.dck").read_text().replace("*STOP\n", "")
DESIGN = "*ENSEMBLE\nR       KT\n*DESIGN\n"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (school("*CAPACITY"), "no damage to rate"),
        (school("*CAPACITY", frame=STEEL), "no concrete column"),
        (school(history(1.0), "*CAPACITY\nF ../survey.dck"), "a plain file name"),
        (school(history(1.0), DESIGN, "*CAPACITY\nF School-final.dck"), "final design's file"),
        (school(aftershocks(1.0, first=2.0, largest=1.0)), "must be above the first"),
        (school(aftershocks(1.0).replace("KT", "NO")), "there is no record NO"),
        (school("*AFTERSHOCK\nM        1        1."), "there is no motion 1"),
        (school(aftershocks(1.0, step=0.001) + "R       KT        1.\n" * 20), "the limit is"),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_a_faulty_request_is_refused(text, problem):
    with pytest.raises(InputError, match=problem):
        parsed(text)
