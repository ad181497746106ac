"""The search on made-up responses, and the fit on simulated intensities."""

import math

import numpy as np
import pytest
from scipy import stats

from solver.frame.results import Outcome
from solver.search import Bracket
from solver.studies.fragility import fit_fragility, obstacle_to_fit
from solver.studies.ida import IdaCurve, percentile_intensities
from solver.studies.ida_search import COLLAPSE, LimitState, Trial, search_states

LEVELS = [0.5, 1.0, 1.5, 2.0, 2.5]


def curve(*collapses, lost=(), states=(COLLAPSE,)):
    """A drift of 2 % a g. It collapses in some ranges of intensity, and is lost in others."""

    def run(intensity):
        outcome = Outcome.COMPLETED
        for ranges, ending in ((collapses, Outcome.COLLAPSED), (lost, Outcome.NOT_CONVERGED)):
            outcome = ending if any(low <= intensity <= high for low, high in ranges) else outcome
        return Trial(intensity, 0.02 * intensity, 1, outcome)

    return IdaCurve("made", 1.0, search_states(run, LEVELS, states))


def test_the_lowest_collapse_counts_and_is_found_to_one_percent():
    found = curve((0.93, 1.1), (2.2, 9))
    assert 0.93 <= found.collapse.intensity <= 0.93 / 0.99
    assert max(each.intensity for each in found.trials) == 1.0


def test_a_collapse_met_in_the_search_for_a_drift_counts():
    found = curve((0.7, 0.8), (2.2, 9), states=(COLLAPSE, LimitState(drift=0.018)))
    assert found.collapse.intensity == pytest.approx(0.7, rel=0.01)
    assert max(each.intensity for each in found.points) < 0.7


def test_a_run_that_does_not_converge_is_neither_collapse_nor_survival():
    passed = curve((1.9, 9), lost=[(0.9, 1.1), (1.74, 1.76)])
    assert passed.collapse.intensity == pytest.approx(1.9, rel=0.01)
    assert [each.intensity for each in passed.unconverged] == [1.0, 1.75]
    assert curve(lost=[(1.6, 9)]).bracket(COLLAPSE) == (1.5, None)
    hidden = curve((1.9, 9), lost=[(1.51, 1.99)]).bracket(COLLAPSE)
    assert hidden == (1.5, 2.0) and not hidden.is_resolved


def test_a_collapse_at_the_first_intensity_is_sought_below_it_but_not_for_ever():
    assert curve((0.07, 9)).collapse.intensity == pytest.approx(0.07, rel=0.01)
    always = curve((0, 9))
    assert len(always.trials) == 11 and always.bracket(COLLAPSE).withstood == 0


def test_percentiles_are_left_out_where_they_hang_on_a_motion_that_never_got_there():
    curves = [curve((1.0, 9)), curve((2.0, 9)), curve()]
    early, late = percentile_intensities(curves, np.array([0.01, 0.09])).T
    assert early == pytest.approx([0.5] * 3)
    assert late[:2] == pytest.approx([1.32, 2.0]) and np.isnan(late[2])


def brackets(intensities, largest=math.inf):
    return [Bracket(0.995 * x, x) if x <= largest else Bracket(largest, None) for x in intensities]


def test_with_no_bounds_the_fit_is_the_moments_and_the_interval_is_students():
    logs = np.random.default_rng(1).normal(0.3, 0.4, 7)
    fit = fit_fragility(brackets(np.exp(logs)))
    assert (math.log(fit.median), fit.beta) == pytest.approx((logs.mean(), logs.std()), rel=1e-6)
    interval = stats.t.interval(0.95, 6, logs.mean(), stats.sem(logs))
    assert np.log([fit.median_low, fit.median_high]) == pytest.approx(interval, abs=1e-6)


def test_with_bounds_and_ranges_the_fit_is_scipys():
    known, low = [0.8, 1.1, 1.25, 1.6, 1.9], [2.0, 2.0, 1.4]
    fit = fit_fragility([*brackets(known), *(Bracket(x, None) for x in low), Bracket(1.0, 1.5)])
    data = stats.CensoredData(np.log(known), right=np.log(low), interval=np.log([[1.0, 1.5]]))
    assert (math.log(fit.median), fit.beta) == pytest.approx(stats.norm.fit(data), abs=2e-4)


@pytest.mark.parametrize("largest", [2.0, 1.3])
def test_the_fit_recovers_known_parameters_though_many_motions_never_collapse(largest):
    intensities = np.random.default_rng(2).lognormal(math.log(1.5), 0.45, 4000)
    fit = fit_fragility(brackets(intensities, largest))
    assert (intensities > largest).mean() > 0.25
    assert fit.median == pytest.approx(1.5, rel=0.02)
    assert fit.beta == pytest.approx(0.45, rel=0.05)


@pytest.mark.slow
def test_the_interval_holds_the_true_median_in_nineteen_of_twenty_censored_samples():
    samples = np.random.default_rng(3).lognormal(0.0, 0.4, (100, 20))
    fits = [fit_fragility(brackets(each, 1.2)) for each in samples]
    assert 0.92 <= np.mean([fit.median_low < 1 < fit.median_high for fit in fits]) <= 0.99


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (brackets([3, 4, 5], 2), "no motion"),
        (brackets([1]), "one motion shows no scatter"),
        (brackets([1, 4, 5], 2), "only one motion"),
        (brackets([1, 1, 1.004]), "cannot be told apart"),
        ([*brackets([1, 1]), Bracket(0.5, None)], "cannot be told apart"),
        ([*brackets([1, 2]), Bracket(0.0, 0.001)], "withstood no weaker run"),
    ],
)
def test_nothing_is_fitted_to_what_shows_no_scatter(given, said):
    assert fit_fragility(given) is None and said in obstacle_to_fit(given)
