"""R_dyn of a frame: the restart, the search, and each way in which there is no answer."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.frame_aftershocks import cell, main_shocks
from damage_cli.render.drawing import drawn
from damage_cli.reports.frame.report import FrameReport
from solver.concrete.layout import concrete_members
from solver.concrete.run_readouts import frame_damage, frame_failures
from solver.frame.analyses import Excitation, TimeHistory
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from solver.search import Scan, search
from solver.studies.aftershock import ShockedFrame
from solver.studies.runs import under_gravity
from tests.concrete.decks import results_of
from tests.studies.aftershock_decks import aftershocks, history, school, study_run
from tests.support import ROOT


def in_one(run, main, after):
    """Both shocks and their rests as one record, with no restart."""
    unit = run.motion.acceleration / abs(run.motion.peak)
    rest = np.zeros(round(run.quiet_time / run.motion.dt) - 1)
    joined = replace(run.motion, acceleration=np.concatenate([main * unit, rest, after * unit]))
    both = TimeHistory((Excitation(joined, run.gravity),), 2 * run.duration, run.time_step)
    return under_gravity(run).shake(both)


def studied(*blocks):
    results = results_of(school(*blocks))
    (motion,) = results.to_dict()["jobs"][0]["aftershocks"]["motions"]
    return motion, {each.code for each in results[0].remarks}, results[0]


@pytest.mark.parametrize("rest", [0.2, 5.0])  # the first leaves the frame swaying
def test_a_restart_equals_the_two_shocks_in_one(rest):
    run = replace(study_run(), quiet_time=rest)
    frame, members = ShockedFrame(run), concrete_members(run.frame)
    main = frame_damage(members, frame.main_shock(1.2))
    assert frame.failure(frame.aftershock(8.0))  # and must leave no trace
    restarted, whole = frame.aftershock(-1.3), in_one(run, 1.2, -1.3)
    assert run.frame.groups[1].p_delta and whole.completed
    assert restarted.nodes.final == pytest.approx(whole.nodes.final, rel=1e-7, abs=1e-11)
    after, expected = (frame_damage(members, each) for each in (restarted, whole))
    assert main.ductility.max() > 3 and after.index.max() > 1.2 * main.index.max()
    for name, values in vars(expected).items():
        assert getattr(after, name) == pytest.approx(values, rel=1e-7, nan_ok=True), name


def test_an_aftershock_stops_soon_after_a_column_fails():
    run = replace(study_run(), quiet_time=20.0)
    frame = ShockedFrame(replace(run, frame=replace(run.frame, collapse_drift=0.5)))
    stopped = frame.aftershock(frame.capacity(Scan(1.0, 1.1, 10.0, 0.01), 1).peak)
    failure = frame_failures(concrete_members(run.frame), stopped).first_column
    assert stopped.completed and failure.time <= stopped.reached <= failure.time + 1 < run.duration


def test_the_search_finds_the_lowest_of_two_failing_ranges():
    def peak_of(factor):
        return float(1.0 <= factor <= 1.03 or factor >= 2)

    limits = [lambda peak: peak >= 2, lambda peak: peak >= 1]
    never, lowest = search(peak_of, Scan(0.1, 1.02, 10.0, 1e-6).factors(), limits, 1e-6)
    assert lowest.reached == pytest.approx(1.0, rel=1e-6) and never.reached is None


def test_the_peaks_found_are_the_limits_of_unbroken_runs():
    motion, codes, _ = studied(aftershocks(0.05, 1.7))
    elastic, damaged = motion["main_shocks"]
    assert elastic["R"] == 100 and elastic["R_dyn"] == pytest.approx(100, abs=0.2)
    run = replace(study_run(), quiet_time=1.0)
    sound, left = motion["undamaged"]["peak_g"], damaged["aftershock"]["peak_g"]
    for main, peak in ((0.0, sound), (1.7, left)):
        fails = [ShockedFrame(run).failure(in_one(run, main, s * peak)) for s in (0.998, 1.0001)]
        assert [bool(each) for each in fails] == [False, True]
    assert damaged["R_dyn"] == pytest.approx(100 * left / sound) and "not-converged" not in codes


def test_a_main_shock_that_fails_a_column_has_R_and_no_R_dyn():
    motion, codes, result = studied(aftershocks(6.0))
    (shock,) = motion["main_shocks"]
    assert (shock["R_dyn"], shock["aftershock"]["ending"]) == (None, "already failed")
    assert shock["R"] < 60 and "failed-before-aftershock" in codes and FrameReport(result).finished


def test_a_frame_that_never_fails_has_no_R_dyn():
    motion, codes, _ = studied(aftershocks(0.5, first=0.5, largest=0.6))
    assert motion["undamaged"] == {
        "ending": "never failed",
        "peak_g": None,
        "cause": None,
        "runs": 3,
    }
    assert motion["main_shocks"][0]["R_dyn"] is None and "never-failed" in codes


def test_a_scan_that_starts_too_high_says_so():
    assert "scan-starts-too-high" in studied(aftershocks(0.5, first=8.0))[1]


def test_a_run_that_does_not_converge_gives_no_number(monkeypatch):
    shake = Simulation.shake

    def failing_between(self, analysis, stop_when=None):
        (ground,), response = analysis.excitations, shake(self, analysis, stop_when)
        if 1.15 < abs(ground.factor * ground.motion.peak) / 9.81 < 1.25:
            return replace(response, outcome=Outcome.NOT_CONVERGED, stop="no equilibrium")
        return response

    monkeypatch.setattr(Simulation, "shake", failing_between)
    motion, codes, result = studied(aftershocks(0.5, 1.2))
    small, stuck = motion["main_shocks"]
    assert motion["undamaged"]["peak_g"] is small["R_dyn"] is stuck["R_dyn"] is stuck["R"] is None
    assert small["R"] and "1.21 g" in small["aftershock"]["cause"]
    assert "not-converged" in codes and not FrameReport(result).finished


def test_every_output_and_any_number_of_workers(damage):
    Path("a.dck").write_text(school(history(1.0), "*CAPACITY", aftershocks(1.0, 6.0, sign=-1)))
    one, two = (
        damage("run", "a.dck", "--json", f"{n}.json", "--csv", f"csv{n}", "--jobs", n)
        for n in (1, 2)
    )
    assert one.status == 0 and one.out == two.out and max(map(len, one.out.splitlines())) <= 132
    assert Path("1.json").read_text() == Path("2.json").read_text()
    (job,) = json.loads(Path("1.json").read_text())["jobs"]
    r_dyn = job["aftershocks"]["motions"][0]["main_shocks"][0]["R_dyn"]
    assert f"{r_dyn:.1f}" in one.out
    for name in ("aftershock-capacity", "headlines"):
        assert f"{r_dyn:.6f}"[:-1] in Path(f"csv1/{name}.csv").read_text()


@pytest.mark.slow
def test_the_plots_draw():
    plots = FrameReport(studied(aftershocks(1.0, 6.0))[2]).plots()
    own = [each for each in plots if each.caption.startswith(("R beside", "Damage classes"))]
    assert len(own) == 3 and all(map(drawn, own))


@pytest.mark.slow
def test_R_and_R_dyn_are_as_the_manual_gives_them():
    motion = main_shocks("two-story", 3, peaks=(0.8,))
    manual = (ROOT / "docs/residual-capacity.md").read_text("utf-8")
    (row,) = (line for line in manual.splitlines() if line.startswith("| two-story, 3 |"))
    _, undamaged, _, second, *_ = row.strip("| ").split(" | ")
    assert undamaged == f"{motion['undamaged']['peak_g']:.2f}"
    assert second == cell(motion["main_shocks"][0])
