"""The empirical model against the report's instrumented buildings, and its participation factor."""

from dataclasses import replace

import pytest

import damage_cli as dmg
from benchmarks.measured_buildings import agreements
from tests.damage1980.support import edited, model_in, shipped


@pytest.mark.parametrize(
    ("participation", "concrete", "steel"), [(None, 1.52, 1.41), (1.05, 1.13, 1.04)]
)
def test_the_published_figures(participation, concrete, steel):
    found = agreements(participation)
    assert found["concrete"] == pytest.approx((33, concrete, 1.63), abs=0.005)
    assert found["steel"] == pytest.approx((17, steel, 1.66), abs=0.005)


def test_a_given_factor_is_that_of_equation_2_1():
    job = model_in(shipped("empirical"))
    job = replace(job, structure=replace(job.structure, participation=1.05))
    assert model_in(dmg.deck_text(job)) == job
    results = dmg.run(job)
    last, height = results[0].earthquake.iterations[-1], results[0].structure.heights.sum()
    displacement = last.periods[0] * last.velocity_for_displacement[0] / 6.283185307
    assert last.drift == pytest.approx(1.05 * displacement / height)
    assert "USERS VALUE OF PARTICIPATION FACTOR" in results.printout()


def test_the_other_models_warn_of_a_factor():
    deck = edited("braced-frame", "1440.               1", "1440.               1            1.05")
    assert "participation is not used by model 1" in dmg.run(dmg.parse_deck(deck))[0].notes[0]
