"""The formulas, against worked values, published tables and independent arithmetic."""

import csv
import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from parser.hazus.tables import HAZUS_FOLDER, hazus_tables
from solver.errors import ModelError
from solver.hazus.by_spectrum import loss_by_spectrum, spectrum_figures
from solver.hazus.by_story import loss_by_story, mean_loss
from solver.hazus.labels import code_era, code_level
from tests.hazus.samples import story_model
from tests.support import shared

OFFICE = story_model("C1", "MC", "COM4")
STORIES = {"L": 1, "M": 5, "H": 10}


def parts(loss):
    return loss.structural, loss.drift_sensitive, loss.acceleration_sensitive


def class_loss(name, occupancy, sa03, sa10, magnitude=None):
    building_type, *height, code = name.split(".")
    model = story_model(building_type, code, occupancy)
    loss = loss_by_spectrum(model, STORIES.get("".join(height), 1), sa03, sa10, magnitude)
    assert loss.building_class.id == name
    return loss


@pytest.mark.parametrize(
    ("name", "occupancy", "point", "losses", "heavy"),
    [
        ("C1.M.MC", "COM4", (4.408, 0.2913), (4.043, 4.825, 1.603, 14.707), 25.44),
        ("URM.L.PC", "COM1", (3.633, 0.4), (18.716, 11.885, 4.188, 61.319), 74.95),
        ("W1.HC", "RES1", (0.6827, 0.5037), (0.723, 3.005, 1.993, 5.816), 0.934),
    ],
)
def test_the_worked_losses_by_spectrum(name, occupancy, point, losses, heavy):
    loss = class_loss(name, occupancy, 1.0, 0.6)
    assert (loss.displacement, loss.acceleration) == pytest.approx(point, rel=2e-4)
    assert (*parts(loss), loss.total) == pytest.approx(losses, abs=5.5e-4)
    assert 100 * sum(loss.chances[-2:]) == pytest.approx(heavy, rel=5e-4)


def test_the_parts_meet_porters_tables():
    rows = list(csv.DictReader(shared("hazus/porter.tsv").read_text().splitlines(), delimiter="\t"))
    errors = []
    for row in rows:
        loss = class_loss(row["id"], row["occupancy"], float(row["sa03_g"]), float(row["sa10_g"]))
        errors.append(abs(sum(parts(loss)) / float(row["loss_percent"]) - 1))
    assert len(errors) == 384
    assert np.median(errors) < 0.01 and np.percentile(errors, 95) < 0.07


def test_the_performance_point_is_the_root_of_demand_less_capacity():
    draw = np.random.default_rng(1)
    for each in hazus_tables().classes.values():
        dy, ay = each.yield_point
        for kappa, magnitude in zip(each.kappas * 2, (5.5, 7.4, 7.5, 4, math.nan, 9), strict=True):
            sa03, sa10 = np.exp(draw.uniform(-3, 1.5, 2))

            def excess(d, each=each, dy=dy, ay=ay, kappa=kappa, sa03=sa03, sa10=sa10):
                a = float(each.capacity(d))
                b = math.log(each.elastic_damping + 200 * kappa / math.pi * (1 - a * dy / (ay * d)))
                by_velocity = sa10 * (2.31 - 0.41 * b) / (1.65 * 0.32 * math.sqrt(d / a))
                return min(sa03 * (3.21 - 0.68 * b) / 2.12, by_velocity) - a

            found = each.performance_displacement(*np.array([[sa03], [sa10], [magnitude]]))
            assert found[0] == pytest.approx(optimize.brentq(excess, 1e-6, 1e5), rel=1e-4)


def test_every_capacity_curve_is_smooth_and_ends_at_its_ultimate_point():
    for each in hazus_tables().classes.values():
        (dy, ay), (du, au) = each.yield_point, each.ultimate_point
        after_yield, *ends = each.capacity([dy * (1 + 1e-7), du, 9 * du])
        assert (after_yield - ay) / (1e-7 * dy) == pytest.approx(ay / dy, rel=1e-3)
        assert ends == pytest.approx([au, au])


def test_every_class_rises_from_nothing_to_the_whole_cost():
    classes, sa10 = hazus_tables().classes, np.array([0, *np.geomspace(0.01, 15, 40)])
    assert len(classes) == 128
    for each in classes.values():
        found = spectrum_figures(each, OFFICE.part_costs(), sa10 / 0.6, sa10, np.full(41, 7.0))
        assert found.total[0] == 0 and found.total[-1] > 95 and (np.diff(found.total) >= 0).all()
        assert found.total.max() <= 100 + 1e-9 and found.chances.min() >= 0


def test_the_worked_losses_by_story():
    loss = loss_by_story(OFFICE, [0.005, 0.01], [0.4, 0.2])
    assert parts(loss) == pytest.approx((1.1245, 2.2631, 2.2185), abs=5e-5)
    assert loss.total == pytest.approx(5.679, abs=5e-4)
    assert (loss.worst_story, loss.worst_story_loss) == (1, loss.stories[1].total)
    soft = loss_by_story(story_model("C1", "LC", "COM4"), [0.005] * 7 + [0.06], [0.4] * 8)
    assert soft.total == pytest.approx(67.05, abs=5e-3)


def test_the_dispersion_is_that_of_a_lognormal_demand():
    certain = story_model("C1", "MC", "COM4", dispersion=0).curves[0]
    density = stats.lognorm(0.4, scale=0.012).pdf
    mean, _ = integrate.quad(lambda x: certain.expected_loss(x) * density(x), 0, 0.2, points=[0.01])
    assert OFFICE.curves[0].expected_loss(0.012) == pytest.approx(mean, rel=1e-7)


def test_a_collapse_costs_the_whole_building_whatever_its_use():
    occupancies = [name[4:] for name in hazus_tables().costs if name.startswith("STR.")]
    assert len(occupancies) == 28
    for occupancy in occupancies:
        model = story_model("S1", "HC", occupancy)
        loss = loss_by_story(model, [0.001, 0.1, 0.002], [0.1] * 3, failed=True)
        assert sum(parts(loss)) == pytest.approx(100) and (loss.total, loss.worst_story) == (100, 2)


def test_motions_are_priced_before_they_are_averaged():
    light, heavy = (loss_by_story(OFFICE, [drift], [0.3]) for drift in (0.001, 0.019))
    mean = mean_loss([light, heavy])
    assert mean.total == pytest.approx((light.total + heavy.total) / 2)
    assert mean.drifts == pytest.approx([0.01])


@pytest.mark.parametrize("demands", [([], []), ([0.01], [0.1, 0.2]), ([float("nan")], [0.1])])
def test_demands_that_cannot_be_priced(demands):
    with pytest.raises(ModelError):
        loss_by_story(OFFICE, *demands)


@pytest.mark.parametrize(
    ("building_type", "levels"),
    [
        ("C1", "HC MC MC PC, MC MC MC PC, MC LC LC PC, LC LC LC PC, LC PC PC PC"),
        ("W1", "HC MC MC MC, MC MC MC MC, MC LC LC LC, LC LC LC LC, LC LC LC LC"),
        ("URM", "LC LC LC PC, LC LC LC PC, LC LC LC PC, LC LC LC PC, LC PC PC PC"),
    ],
)
def test_the_code_level_by_year_and_zone(building_type, levels):
    found = (
        " ".join(
            code_level(building_type, code_era(year), zone) for year in (1976, 1975, 1941, 1940)
        )
        for zone in ("4", "3", "2B", "2A", "1")
    )
    assert ", ".join(found) == levels


def test_every_type_has_the_level_that_its_year_gives():
    for building_type in {name.split(".")[0] for name in hazus_tables().classes}:
        for zone, year in [("4", 2000), ("4", 1960), ("1", 2000), ("1", 1900)]:
            code = code_level(building_type, code_era(year), zone)
            assert story_model(building_type, code, "COM1").building_class(1).id.endswith(code)


@pytest.mark.parametrize("name", ["building-classes.tsv", "fragility.tsv", "repair-cost.tsv"])
def test_the_shipped_tables_are_the_published_ones(name):
    published = shared(f"hazus/{name}").read_text().splitlines()
    if name == "fragility.tsv":
        published = [line for line in published if not line.startswith("LF.")]
    assert (HAZUS_FOLDER / name).read_text().splitlines() == published
