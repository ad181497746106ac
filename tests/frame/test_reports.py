"""Frame jobs through the commands."""

import csv
import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import damage_cli
from damage_cli.main import main
from damage_cli.reports.frame.report import FrameReport
from tests.frame.decks import PORTAL, edited
from tests.support import DECKS, ROOT

SHIPPED = sorted(DECKS.glob("frame-*.dck"))
PLOTS = {"frame-aftershocks": 11, "frame-earthquake": 6, "frame-pushover": 6}


def command(folder, text, *arguments):
    (folder / "frame.dck").write_text(text)
    return main([arguments[0], str(folder / "frame.dck"), *map(str, arguments[1:])])


@pytest.mark.parametrize("deck", SHIPPED, ids=lambda path: path.stem)
def test_shipped_decks_yield_finish_balance_and_draw(deck):
    results = damage_cli.run(deck)
    analyses = results.to_dict()["jobs"][0]["analyses"]
    assert all(each["completed"] and each["energy_error"] < 0.01 for each in analyses)
    assert any(group["dissipated"] > 0 for group in analyses[-1]["groups"])
    assert not [message for message in results.messages if message.severity == "warning"]
    assert max(map(len, results.printout().splitlines())) <= 132
    plots = FrameReport(results[0]).plots()
    assert len(plots) == PLOTS[deck.stem]
    for plot in plots:
        figure = Figure(plot.inches)
        plot.draw(figure)
        assert all(axes.has_data() for axes in figure.axes)


def test_json_csv_and_printout_tell_the_same_peak(folder, capsys):
    text = edited("*GRAV\n", "*RESULTS\nNSD    001        11\n*GRAV\n")
    assert command(folder, text, "run", "--json", folder / "out.json", "--csv", folder / "csv") == 0
    (job,) = json.loads((folder / "out.json").read_text())["jobs"]
    assert [each["kind"] for each in job["analyses"]] == ["gravity", "pushover", "time_history"]
    assert job["analyses"][1]["curve"]["base_shear"] == pytest.approx([0, 10, 20], abs=1e-9)
    node = job["analyses"][2]["nodes"]["11"]
    (history,) = (folder / "csv").glob("*3*history*node*11*")
    with history.open() as file:
        sway = np.array([row[1] for row in csv.reader(file)][1:], float)
    assert [sway.max(), sway.min(), sway[-1]] == [node["x_max"], node["x_min"], node["x_final"]]
    page = capsys.readouterr().out.split("NODE DISPLACEMENTS")[-1]
    row = next(line.split() for line in page.splitlines() if line.split()[:1] == ["11"])
    assert [float(cell) for cell in row[1:3]] == pytest.approx([sway.max(), sway.min()], abs=1e-5)


def test_a_collapse_exits_1_and_reports_what_it_has(folder, capsys):
    text = edited("L      10.       20.", "L     100.     2000.")
    assert command(folder, text, "run", "--json", folder / "out.json") == 1
    printout = capsys.readouterr().out
    assert "COLLAPSE AT LOAD FACTOR" in printout
    assert "PLASTIC ROTATIONS" in printout
    assert "ANALYSIS 3 (TIME HISTORY) WAS NOT RUN" in printout
    analyses = json.loads((folder / "out.json").read_text())["jobs"][0]["analyses"]
    assert [each["outcome"] for each in analyses] == ["completed", "collapsed", "not run"]


def test_execution_code_1_runs_no_analysis(folder, capsys):
    assert command(folder, edited("0 1 0 1", "1 1 0 1"), "run") == 0
    printout = capsys.readouterr().out
    assert "NO ANALYSIS WAS RUN" in printout
    assert "OUTCOME" not in printout


def test_compare_passes_a_rerun_and_finds_a_changed_member(folder, capsys):
    texts = {"a": PORTAL, "b": "! again\n" + PORTAL, "c": edited("      900.", "      950.")}
    for name, text in texts.items():
        assert command(folder, text, "run", "-o", folder / name) == 0
    assert main(["compare", str(folder / "a"), str(folder / "b")]) == 0
    assert main(["compare", str(folder / "a"), str(folder / "c")]) == 1
    assert "GRAVITY, END FORCES OF GROUP" in capsys.readouterr().out


def test_check_and_cards(folder, capsys):
    assert command(folder, PORTAL, "check") == 0
    assert "buckling = 1 (buckles elastically)" in capsys.readouterr().out
    assert main(["cards", "BEAM YIELD"]) == 0
    assert "positive_corner_force" in capsys.readouterr().out


def test_it_says_it_is_compiling_and_runs_where_no_cache_can_be_written(tmp_path):
    """A file stands where each cache folder would go: that stops even the superuser."""
    for package in ("damage_cli", "parser", "solver", "decks"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__py*"))
    for place in [path for path in tmp_path.rglob("*") if path.is_dir()]:
        (place / "__pycache__").touch()
    (tmp_path / "home").touch()
    homeless = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    done = subprocess.run(
        [sys.executable, "-m", "damage_cli", "run", "decks/frame-pushover.dck"],
        cwd=tmp_path,
        env=os.environ | homeless | {"PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("compiling") == 1
    assert done.stdout == damage_cli.run(DECKS / "frame-pushover.dck").printout()
    assert not list(tmp_path.rglob("*.nbi"))


def test_floor_motion_is_in_json_and_csv_and_printed_on_request(folder, capsys):
    assert command(folder, PORTAL, "run", "--json", folder / "o.json", "--csv", folder / "c") == 0
    assert "FLOOR MOTION" not in capsys.readouterr().out
    history = json.loads((folder / "o.json").read_text())["jobs"][0]["analyses"][-1]
    (table,) = (folder / "c").rglob("*floor-motion.csv")
    _, row = csv.reader(table.read_text().splitlines())
    (acceleration,), (velocity,) = history["floor_acceleration"], history["floor_velocity"]
    expected = [1, acceleration, velocity, 100 * history["residual_drift"][0]]
    assert list(map(float, row)) == pytest.approx(expected)
    assert command(folder, edited("*GRAV\n", "*RESULTS\nFLR\n*GRAV\n"), "run") == 0
    assert f"{acceleration:.3f}" in capsys.readouterr().out.split("FLOOR MOTION")[1]


def test_the_legs_of_a_cyclic_test_are_one_curve(folder):
    (folder / "frame.dck").write_text(
        edited("L      10.       20.\n", "L      10.       20.\nL      10.      -40.\n")
    )
    plots = FrameReport(damage_cli.run(folder / "frame.dck")[0]).plots()
    (curve,) = (each for each in plots if each.caption.startswith("Pushover curve"))
    curve.draw(figure := Figure())
    shear = figure.axes[0].lines[0].get_ydata()
    assert shear == pytest.approx([0, 10, 20, 20, 10, 0, -10, -20], abs=1e-6)


def test_each_run_of_a_study_has_its_floor_motion(folder):
    study = "*RESULTS\nFLR\n*ENSEMBLE\nK        1         2        1.        4.\n*STOP"
    (folder / "frame.dck").write_text(edited("400.        .3", "386.        .3", "*STOP", study))
    results = damage_cli.run(folder / "frame.dck")
    printed = results.printout().split("FLOOR MOTION UNDER EACH MOTION")[1]
    first, second = results.to_dict()["jobs"][0]["ensemble"]["motions"]
    assert all(f"{each['floor_acceleration'][0]:.3f}" in printed for each in (first, second))
