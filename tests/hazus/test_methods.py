"""The formulas, against worked values and against integration."""

import numpy as np
import pytest
from scipy import integrate, stats

from parser.hazus.tables import HAZUS_FOLDER, hazus_tables
from solver.errors import ModelError
from solver.hazus.annual import annual_loss
from solver.hazus.by_ground import ground_curve
from solver.hazus.by_story import collapse_loss, loss_by_story, mean_loss
from solver.hazus.model import Asset
from tests.hazus.samples import run_hazus, story_model
from tests.support import shared

OFFICE = story_model("C1", "MC", "COM4")


def test_the_worked_loss_by_story():
    loss = loss_by_story(OFFICE, [0.005, 0.01], [0.4, 0.2])
    parts = loss.structural, loss.drift_sensitive, loss.acceleration_sensitive
    assert parts == pytest.approx((1.1245, 2.2631, 2.2185), abs=5e-5)
    assert loss.total == pytest.approx(sum(parts))
    assert (loss.worst_story, loss.worst_story_loss) == (1, loss.stories[1].total)


@pytest.mark.parametrize(("building", "loss"), [("URM,PC,COM1", 64.867), ("W1,HC,RES1", 5.500)])
def test_the_worked_losses_by_ground_acceleration(building, loss):
    assert run_hazus(building, "0.4,1").total == pytest.approx(loss, abs=5e-4)


def test_the_worked_annual_loss():
    assert annual_loss([(500, 10), (100, 2), (2500, 40)]) == pytest.approx(0.104)
    assert annual_loss([(500, 10)]) == pytest.approx(0.02)


@pytest.mark.parametrize("losses", [[], [(0, 1)], [(float("nan"), 1)], [(100, 1), (100, 2)]])
def test_an_annual_loss_needs_distinct_return_periods(losses):
    with pytest.raises(ModelError, match="return period"):
        annual_loss(losses)


def test_the_dispersion_is_that_of_a_lognormal_demand():
    certain = story_model("C1", "MC", "COM4", dispersion=0).structural
    density = stats.lognorm(0.4, scale=0.012).pdf
    mean, _ = integrate.quad(lambda x: certain.expected_loss(x) * density(x), 0, 0.2, points=[0.01])
    assert OFFICE.structural.expected_loss(0.012) == pytest.approx(mean, rel=1e-7)


def test_every_curve_rises_from_nothing_to_the_whole_cost():
    tables = hazus_tables()
    rows = [name.split(".") for name in tables.fragilities if name.startswith("LF.")]
    assert len(rows) == 128
    for _, building_type, *height, code in rows:
        stories = {"M": 5, "H": 10}.get("".join(height), 1)
        curve = ground_curve(tables, Asset(building_type, code, "COM1"), stories)
        assert curve.fragility.id == ".".join(["LF", building_type, *height, code])
        losses = [curve.expected_loss(pga) for pga in (0, *np.geomspace(0.01, 100, 12))]
        assert losses == sorted(losses) and losses[0] == 0 and losses[-1] == pytest.approx(100)


def test_a_collapse_costs_the_whole_building_whatever_its_use():
    occupancies = [name[4:] for name in hazus_tables().costs if name.startswith("STR.")]
    assert len(occupancies) == 28
    for occupancy in occupancies:
        loss = collapse_loss(story_model("S1", "HC", occupancy), [0.001, 0.1, 0.002], [0.1] * 3)
        assert loss.total == pytest.approx(100) and loss.worst_story == 2


def test_motions_are_priced_before_they_are_averaged():
    light, heavy = (loss_by_story(OFFICE, [drift], [0.3]) for drift in (0.001, 0.019))
    mean = mean_loss([light, heavy])
    assert mean.total == pytest.approx((light.total + heavy.total) / 2)
    assert mean.drifts == pytest.approx([0.01])


@pytest.mark.parametrize("demands", [([], []), ([0.01], [0.1, 0.2]), ([float("nan")], [0.1])])
def test_demands_that_cannot_be_priced(demands):
    with pytest.raises(ModelError):
        loss_by_story(OFFICE, *demands)


@pytest.mark.parametrize("name", ["fragility.tsv", "repair-cost.tsv"])
def test_the_shipped_tables_are_the_published_ones(name):
    assert (HAZUS_FOLDER / name).read_text() == shared(f"hazus/{name}").read_text()
