"""The empirical model against the report's instrumented buildings, and its participation factor."""

from dataclasses import replace

import pytest

import damage_cli as dmg
from benchmarks.measured_buildings import agreements
from tests.damage1980.support import edited, model_in, shipped


@pytest.mark.parametrize(
    ("rules", "ratios"), [(None, [1.13, 1.04, 1.10]), (1980, [1.52, 1.41, 1.48])]
)
def test_the_published_figures(rules, ratios):
    found = agreements(rules).values()
    assert [each.buildings for each in found] == [33, 17, 50]
    assert [each.ratio for each in found] == pytest.approx(ratios, abs=0.005)
    assert [each.scatter for each in found][:2] == pytest.approx([1.63, 1.66], abs=0.005)


@pytest.mark.parametrize(
    ("stories", "rules", "factor"), [(1, None, 1.0), (15, None, 1.05), (15, 1980, 45 / 31)]
)
def test_the_participation_factor(stories, rules, factor):
    """A straight line through n equal floors has a factor of 3 n / (2 n + 1)."""
    model = dmg.EmpiricalModel((dmg.Story(144, 900),) * stories)
    job = replace(
        model_in(shipped("empirical")), structure=model, wind=None, windows=(), rules=rules
    )
    assert dmg.run(job)[0].structure.participation == pytest.approx([factor])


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
