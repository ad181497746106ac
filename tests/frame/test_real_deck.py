"""A DRAIN-2DX deck that someone else wrote, run unchanged under El Centro."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

import damage_cli
from parser.deck import read_deck
from parser.source import open_source
from solver.frame.elements.beam_column import NEVER_YIELDS
from solver.frame.plausibility import plausibility_remarks
from solver.frame.simulation import analyse
from tests.frame.peer import Peer
from tests.frame.running import last
from tests.support import opensees, shared

ROOF = 7010


@pytest.fixture
def path(tmp_path):
    times, values = np.loadtxt(shared("records/elcentro1940_ns_2688pt_g.dat")).T
    resampled = np.interp(np.arange(7818) * 0.005, times, values)
    np.savetxt(tmp_path / "NF2_IMPVAL.dat", resampled, "%10.7f")
    return shutil.copy(shared("drain/drain.inp"), tmp_path)


def model(path):
    return read_deck(open_source(path)).jobs[0].model


def scaled(quake, strength):
    (excitation,) = quake.excitations
    return replace(quake, excitations=(replace(excitation, factor=strength * excitation.factor),))


def test_runs_unchanged_with_the_stated_periods(path):
    results = damage_cli.run(path)
    (job,) = json.loads(results.to_json())["jobs"]
    assert job["periods"][:3] == pytest.approx([0.96806, 0.32056, 0.18784], abs=5e-6)
    assert [each["kind"] for each in job["analyses"]] == ["gravity", "time_history"]
    assert all(each["completed"] and each["energy_error"] < 0.01 for each in job["analyses"])
    assert job["analyses"][1]["reached"] == pytest.approx(45)
    assert any("variable stepping is not used" in note for note in job["notes"])
    kept = results[0].response.analyses[1].histories
    assert (len(kept.nodes), len(kept.members), len(kept.gauges)) == (28, 54, 7)
    assert np.diff(kept.frame["position"]) == pytest.approx(0.01)


def test_finishes_at_three_times_the_strength(path):
    deck = model(path)
    response = last(deck.frame, deck.analyses[0], scaled(deck.analyses[1], 3))
    print(f" drift {response.story_drifts.peak.max():.2%}, energy {response.energy.error:.1e}")
    assert response.story_drifts.peak.max() == pytest.approx(0.026, abs=5e-4)
    assert response.completed
    assert response.reached == pytest.approx(45)
    assert all(group.dissipated > 0 for group in response.groups)


def unyielding(frame, *group_numbers):
    def elastic(member):
        beam = replace(member.behaviour, yield_i=NEVER_YIELDS, yield_j=NEVER_YIELDS)
        return replace(member, behaviour=beam)

    groups = list(frame.groups)
    for at in (number - 1 for number in group_numbers):
        groups[at] = replace(groups[at], members=tuple(map(elastic, groups[at].members)))
    return replace(frame, groups=tuple(groups))


def assert_same_roof_sway(frame, weight, quake, ours, seconds):
    peer = Peer(opensees(), frame)
    peer.gravity(weight)
    theirs = np.abs(peer.shake(replace(quake, duration=seconds), [ROOF], 0.005)).max()
    sway = ours.nodes[[node.number for node in frame.nodes].index(ROOF), 0]
    print(f" roof sway {sway.peak:.4f} against {theirs:.4f}")
    assert sway.peak_at < seconds
    assert sway.peak == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize("strength", [1, 2])
def test_roof_sway_agrees_with_opensees_when_only_the_braces_are_nonlinear(path, strength):
    """As the deck stands its beams yield before its braces, so here they are kept elastic."""
    deck = model(path)
    frame, weight = unyielding(deck.frame, 1, 2), deck.analyses[0]
    quake = scaled(deck.analyses[1], strength)
    ours = last(frame, weight, quake)
    braces = ours.groups[2].envelopes["axial_i"]
    assert min(braces.highest.max(), -braces.lowest.min()) > 32.5 * 41
    assert_same_roof_sway(frame, weight, quake, ours, 15)


def test_roof_sway_agrees_with_opensees_when_only_the_beams_yield(path):
    """OpenSees has no hinge with the columns' yield surface, so they must stay inside it."""
    deck = model(path)
    weight, quake = deck.analyses[0], scaled(deck.analyses[1], 0.5)
    ours = last(deck.frame, weight, quake)
    columns, beams, braces = ours.groups
    assert columns.dissipated == 0 < beams.dissipated
    assert braces.envelopes["axial_i"].peak.max() < 32.5 * 41
    assert_same_roof_sway(unyielding(deck.frame, 1), weight, quake, ours, 7)


def test_formatting_changes_no_value(path, tmp_path):
    tidy = tmp_path / "tidy.inp"
    tidy.write_text(read_deck(open_source(path)).formatted())
    assert model(tidy) == model(path)
    assert read_deck(open_source(tidy)).formatted() == tidy.read_text()


def test_its_masses_and_period_raise_no_doubt(path):
    (job,) = read_deck(open_source(path)).jobs
    assert not [each for each in job.remarks if each.text.startswith("MASSES")]
    assert list(plausibility_remarks(analyse(job.model.frame, []), job.model.gravity)) == []
