"""The reconstructed office frame of Chung and Jeon, and its automatic design."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from benchmarks.office_frame import TABLE_1, by_story
from damage_cli.api import run
from damage_cli.reports.frame.report import FrameReport
from tests.concrete.decks import OFFICE, job_of, parsed
from tests.support import DECKS

DESIGN = DECKS / "sarcf-design.dck"


@pytest.fixture(scope="module")
def results():
    return run(DESIGN)


@pytest.fixture(scope="module")
def job(results):
    return results.to_dict()["jobs"][0]


def test_it_has_the_papers_weight_and_period(results, job):
    assert results[0].studies["concrete"].weight == pytest.approx(656, abs=0.01)
    assert job["periods"][0] == pytest.approx(0.87, rel=0.03)


def test_its_beams_carry_that_weight_and_its_damping_is_5_percent(results):
    response = results[0].response
    (gravity,) = response.analyses
    upward = [way == 1 for _, way in gravity.supports]
    assert gravity.reactions.final[upward].sum() == pytest.approx(656, abs=0.01)
    assert response.initial.damping_ratios[[0, 2]] == pytest.approx(0.05, abs=0.0005)


def test_the_design_deck_is_the_office_deck_with_one_more_block():
    assert DESIGN.read_text().startswith(OFFICE.removesuffix("*STOP\n") + "*DESIGN\n")


def test_its_damage_has_the_pattern_that_it_was_fitted_to(job):
    ours = by_story(np.array(job["ensemble"]["mean"]))
    assert np.corrcoef(ours.ravel(), TABLE_1.ravel())[0, 1] == pytest.approx(0.86, abs=0.01)
    assert ours[2:, 3:].max() > 0.1  # the upper columns


def test_the_design_is_accepted_by_the_papers_criteria(job):
    design = job["design"]
    first, *_, last = design["iterations"]
    assert design["accepted"] and first["not_accepted_for"] == ["scatter", "columns"]
    assert first["beam_mean"] == job["ensemble"]["beam_mean"]
    index = np.array(last["mean"])
    beams = index[:12].mean(axis=1)
    assert abs(beams.mean() - 0.1) <= 0.05 and abs(beams - beams.mean()).max() <= 0.05
    assert max(index[12:16, 1].max(), index[16:].max()) <= 0.05 < first["column_max"]
    assert last["period"] == pytest.approx(0.87, rel=0.03)
    assert 1 - last["beam_std"] / first["beam_std"] == pytest.approx(0.64, abs=0.02)


def test_a_beam_at_the_least_steel_is_reported(job):
    middle = job["design"]["concrete_members"][7]
    assert middle["bottom_steel"] == pytest.approx([200 / 60000 * 12 * (35.9 - 2.5)] * 2)
    (held,) = (note for note in job["notes"] if note.startswith("Held at the least steel"))
    assert "group 1, element 8" in held


def test_the_written_deck_reproduces_the_last_iteration(results, job):
    again = job_of(results.files()["office-final.dck"])
    assert "design" not in again
    assert again["ensemble"]["mean"] == job["design"]["iterations"][-1]["mean"]
    assert again["scaling"][0]["original"] == job["scaling"][0]["final"]


@pytest.mark.slow
def test_one_worker_and_two_give_identical_results(results):
    shared = run(DESIGN, jobs=2)
    assert shared.to_json() == results.to_json()
    assert shared.files() == results.files()


def test_the_energy_balance_closes_in_every_run(results):
    responses = results[0].studies["concrete"].findings.responses()
    assert max(each.energy_error for each in responses) < 0.01


def test_the_map_shows_each_index_at_its_own_end(results, job):
    lines = results.printout().splitlines()
    top = next(at for at, line in enumerate(lines) if "DAMAGE MAP OF THE MEAN INDEX (" in line)
    first_floor, feet = lines[top + 13], lines[top + 16]
    mean = np.array(job["ensemble"]["mean"])
    shown = [float(word) for word in first_floor.replace("-", " ").replace("+", " ").split()]
    assert shown == pytest.approx(mean[:3].ravel(), abs=0.0005)
    assert [float(word[1:]) for word in feet.split()] == pytest.approx(mean[12:16, 0], abs=0.0005)
    assert max(map(len, lines)) <= 132


def test_its_loops_end_on_the_curvatures_that_the_hinges_recorded(results):
    given = results[0].studies["concrete"].findings.given
    for loop in given.loops:
        (response,) = (each for each in given.ensemble.responses if each.motion == loop.motion)
        made = loop.member.mechanics()
        sagging, hogging = made.backbones(made.end_i)
        reach = max(
            loop.curvature.max() / sagging.yield_curvature,
            -loop.curvature.min() / hogging.yield_curvature,
        )
        row = given.members.index(loop.member)
        # A column's ductility leaves out the elastic curvature that its axial force adds or takes.
        elastic = 0 if loop.member.is_beam else 0.1
        assert reach == pytest.approx(response.damage.ductility[row, loop.end], 1e-6, elastic)


def test_every_plot_draws_its_data(results):
    plots = FrameReport(results[0]).plots()
    assert {"Mean damage index", "Design iterations"} <= {plot.caption for plot in plots}
    for plot in plots:
        figure = Figure()
        plot.draw(figure)
        assert figure.axes[0].has_data()


def test_formatting_the_deck_changes_no_value():
    deck = parsed(DESIGN.read_text())
    (before,), (after,) = deck.jobs, parsed(deck.formatted()).jobs
    assert after.model.frame == before.model.frame
    assert after.model.plan.study == before.model.plan.study
