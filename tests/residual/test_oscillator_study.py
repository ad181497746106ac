"""The search for R_dyn, and SDF decks."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from damage_cli.render.report import PrintOptions
from damage_cli.reports.residual.oscillator import OscillatorReport
from parser.deck import read_deck
from parser.errors import InputError
from parser.source import open_source, text_source
from solver.motion.model import GroundMotion
from solver.residual.oscillator import HistoryRequest
from solver.residual.oscillator_response import Shaker
from solver.residual.oscillator_study import capacities, history, run_sdf
from solver.runtime import Runtime
from tests.residual.oscillators import case_of, peak_bytes
from tests.support import DECKS

SMALL = "*PERIODS\n.3,.5\n*SYSTEMS\n2,\n5,\n*KANAI-TAJIMI\n4,\n"


def job(cards, **where):
    return read_deck(text_source("*SDF\nTITLE\n" + cards, **where)).jobs[0].model


def test_the_lowest_factor_is_found_where_the_response_falls_again():
    shaker = Shaker(case_of(0.3, seed=0))
    factors = np.geomspace(0.05, 1.5, 1500)
    peaks = np.array([shaker.ductility(shaker.run(factor)) for factor in factors])
    fall = np.maximum.accumulate(peaks) - peaks
    trough = fall.argmax()
    assert fall[trough] > 0.05
    target = peaks[trough] + fall[trough] / 2
    (found,) = shaker.lowest_factors([target])
    assert found == pytest.approx(factors[(peaks >= target).argmax()], rel=0.003)
    assert found < factors[trough]


def test_r_dyn_holds_for_one_joined_record():
    case = case_of()
    found = capacities(case)
    assert [s.main_ductility for s in found.damaged] == pytest.approx([1, 1.5, 2, 2.5], rel=1e-3)
    for state in found.damaged:
        assert state.r_dyn == state.ultimate_factor / found.ultimate_factor
        for nudge, fails in ((0.999, False), (1.001, True)):
            shock = case.motion.acceleration
            parts = [
                state.main_factor * shock,
                np.zeros(499),
                nudge * state.ultimate_factor * shock,
            ]
            joined = Shaker(replace(case, motion=GroundMotion("both", 0.01, np.concatenate(parts))))
            assert joined.has_failed(joined.run(1)) == fails


def test_a_main_shock_that_cracks_nothing_costs_nothing():
    case = case_of()
    case = replace(case, system=replace(case.system, class_ductilities=(0.02, 0.04, 0.06, 0.08)))
    assert [s.r_dyn for s in capacities(case).damaged] == pytest.approx([1] * 4, abs=1e-3)


def test_r_dyn_does_not_depend_on_the_scale_of_the_record():
    case = case_of()
    scaled = capacities(replace(case, motion=case.motion.scaled(-37)))
    expected = [state.r_dyn for state in capacities(case).damaged]
    assert [state.r_dyn for state in scaled.damaged] == pytest.approx(expected, rel=1e-4)


def test_memory_does_not_grow_with_the_number_of_runs():
    coarse, fine = (case_of(0.6, scan_step=step) for step in (0.05, 0.002))
    limit = 1.05 * peak_bytes(coarse)
    assert peak_bytes(fine) < limit
    # The measure does see a leak of one number a run.
    assert peak_bytes(fine, after_each_run=[].append) > limit


def test_a_history_keeps_its_peak_and_stops_at_ultimate():
    survived = history(case_of(), HistoryRequest(None, 0.05, damage_class=3))
    assert survived.peak_ductility == np.abs(survived.ductility).max() == pytest.approx(2, rel=1e-3)
    assert (survived.reached_ultimate, survived.times[-1]) == (False, pytest.approx(30))
    failed = history(case_of(), HistoryRequest(50, 1))
    assert (failed.reached_ultimate, failed.peak_ductility) == (True, 3)
    assert failed.times[-1] == failed.time_of_peak < 10


def test_the_aftershock_may_be_reversed():
    same = history(case_of(), HistoryRequest(0.3, -0.3))
    reverse = history(case_of(aftershock_sign=-1), HistoryRequest(0.3, 0.3))
    assert np.array_equal(same.ductility, reverse.ductility)


def test_results_do_not_depend_on_who_runs_the_tasks():
    def elsewhere(function, tasks):
        copies = pickle.loads(pickle.dumps((function, list(tasks))))
        return pickle.loads(pickle.dumps([copies[0](task) for task in copies[1][::-1]][::-1]))

    told = []
    result = run_sdf(job(SMALL), Runtime(elsewhere, lambda *progress: told.append(progress)))
    assert result.capacities == run_sdf(job(SMALL)).capacities
    assert told[-1] == ("aftershock study", 4, 4)
    cases = OscillatorReport(result).json_keys()["cases"]
    assert [(c["ultimate_ductility"], c["damage_class"], c["eta"]) for c in cases[::5]] == [
        (2, 1, 0.95),
        (2, 2, 0.6),
        (5, 3, 0.5),
        (5, 4, 0.1),
    ]


def test_every_constant_on_a_card_reaches_the_model():
    read = job(SMALL + "*HYSTERESIS\n.4,.25,.5,.02,.7,.3,.6\n*PROCEDURE\n2,8,150,1,-1\n")
    assert list(vars(read.procedure).values()) == [0.4, 0.02, 8, 150, 0.01, -1]
    assert list(vars(read.systems[1].shape).values()) == [3, 5, 0.25, 0.5, 0.02, 0.7, 0.3, 0.6]


def test_every_output_of_a_job_with_every_analysis():
    result = run_sdf(job(SMALL + "*STUDY\n*HISTORY\n.2,.2\n*DUCTILITY CURVE\n0,4\n2,4\n"))
    undamaged, damaged = result.curves[:2]
    assert undamaged.factors[-1] == pytest.approx(result.capacities[0].ultimate_factor, rel=1e-4)
    assert undamaged.ductility[-1] == damaged.ductility[-1] == 2
    printed = OscillatorReport(result).printout(PrintOptions())
    assert f"{result.capacities[0].ultimate_factor:.4f}".lstrip("0") in printed
    assert max(map(len, printed.splitlines())) <= 132
    assert len({table.name for table in OscillatorReport(result).csv_tables()}) == 5 + 8 + 4
    for plot in OscillatorReport(result).plots():
        plot.draw(figure := Figure())
        assert figure.axes[0].lines


def test_saved_motions_can_be_named_by_another_deck(tmp_path):
    first = job("*KANAI-TAJIMI\n,\n*SCALE\n,.4\n*KANAI-TAJIMI\n,\n*SAVE MOTIONS\n")
    files = OscillatorReport(run_sdf(first)).files
    assert list(files) == ["KT-1-1-saved.at2", "KT-1-1-2-saved.at2"]
    (tmp_path / "a.at2").write_text(files["KT-1-1-saved.at2"])
    cards = "*RECORD\na.at2\n*SCALE\n-2,\n*MOTION NAME\nAGAIN\n*SAVE MOTIONS\n"
    (again,) = job(cards, folder=tmp_path).motions
    assert (again.name, abs(again.peak)) == ("AGAIN", 0.8)
    assert np.array_equal(again.acceleration, -2 * first.motions[0].acceleration)


def test_a_deck_chooses_a_channel_or_a_format(tmp_path):
    (tmp_path / "two.txt").write_text("0 .1 .5\n.01 -.2 .3\n.02 .1 .4\n")
    (tmp_path / "cards").write_text("TITLE\n  12-345\n")
    cards = "*RECORD\ntwo.txt\n*RECORD OPTIONS\n2,g\n*RECORD\ncards\n*RECORD OPTIONS\n,g,.02,1\n"
    motions = job(cards + "*RECORD FORMAT\n(2F4.3)\n*SAVE MOTIONS\n", folder=tmp_path).motions
    assert [motion.peak for motion in motions] == [0.5, -0.345]
    with pytest.raises(InputError, match="number of a channel"):
        job(SMALL + "*RECORD\ntwo.txt\n*RECORD OPTIONS\n,g\n", folder=tmp_path)


@pytest.mark.parametrize(
    ("cards", "complaint"),
    [
        ("*PERIODS\n.3\n*SYSTEMS\n3,\n", r"expected \*RECORD"),
        ("*KANAI-TAJIMI\n,\n", r"expected \*PERIODS"),
        (SMALL + "*PERIODS\n.3\n", "repeated"),
        (SMALL + "*SYSTEMS\n2,3\n", "must pass"),
        (SMALL + "*SYSTEMS\n3,2,,1,1.5,2,3\n", "below the ultimate"),
        (SMALL + "*SCALE\n2,.3\n", "not both"),
        (SMALL + "*HISTORY\n1,,2\n", "not both"),
        (SMALL + "*RECORD\nabsent.at2\n", "cannot be read"),
        (SMALL + "*PROCEDURE\n,\n*PROCEDURE\n,\n", "one a job"),
        (SMALL + "*PERIODS\n.01\n*PROCEDURE\n,,10000\n", "a run takes"),
        (SMALL + "*HISTORY\n" + "1,\n" * 51, "204 histories"),
        (SMALL + "*KANAI-TAJIMI\n,,,,,,80\n", "cut-off"),
    ],
)
def test_faulty_decks(cards, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        job(cards)
    assert caught.value.messages[0].line


def test_the_shipped_study_is_the_papers():
    study = read_deck(open_source(DECKS / "aftershock-study.dck")).jobs[0].model
    assert study.periods == (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    assert [system.shape.ultimate_ductility for system in study.systems] == [2, 3, 5]
    assert ([motion.name for motion in study.motions], study.study) == (["WAVE-S", "WAVE-L"], True)
