"""What explains the 1980 figure, and Hazus's loss beside it."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from scipy import integrate, stats

import damage_cli as dmg
from parser.hazus.cards import hazus_loss
from parser.hazus.tables import HAZUS_FOLDER
from solver.damage1980.damageability import capped_mean
from tests.damage1980.support import edited, errors_in, model_in, shipped

DECKS = Path(__file__).with_name("decks")
WALL_FRAME = (DECKS / "wall-frame-kips.dck").read_text()


def with_loss(deck, card):
    assert "*WINDOW" in deck
    return deck.replace("*WINDOW", f"*LOSS\n{card}\n*WINDOW")


def results_of(deck):
    return dmg.run(dmg.parse_deck(deck))


def codes(job):
    return {remark.code for remark in dmg.run(job)[0].remarks}


def test_the_two_points_given_reproduce_each_total():
    (job,) = results_of(shipped("bank-of-california")).to_dict()["jobs"]
    for hazard in (job["earthquake"], job["wind"]):
        curve, median = hazard["curve"], hazard["total_damage"]
        low, high = curve["threshold_drift"], curve["critical_drift"]
        share = math.log(hazard["average_drift"] / low) / math.log(high / low)
        assert median == pytest.approx(0.5 * 100**share)
        assert high == pytest.approx(curve["critical_ductility"] * 0.0052)
        assert hazard["bounds_95"] == pytest.approx([median / 9, median * 9])
    assert job["wind"]["curve"]["critical_ductility"] == 1


@pytest.mark.parametrize("median", [0.01, 3, 40, 100])
def test_the_mean_is_that_of_the_capped_lognormal(median):
    survival = stats.lognorm(math.log(3), scale=median).sf
    area = integrate.quad(survival, 0, 100, points=[median / 2], limit=200)[0]
    assert capped_mean(median) == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize(
    ("scale", "expected"), [(1, {"curve-saturated"}), (0.72, {"curve-extended"}), (0.3, set())]
)
def test_a_result_past_the_curves_end_says_so(scale, expected):
    job = model_in(WALL_FRAME)
    given = job.earthquake.spectrum
    spectrum = replace(given, sds=scale * given.sds, sd1=scale * given.sd1)
    found = codes(replace(job, earthquake=replace(job.earthquake, spectrum=spectrum)))
    assert found & {"curve-saturated", "curve-extended"} == expected


def test_broken_glass_is_said_to_be_outside_the_total():
    job = model_in((DECKS / "tornado-glass.dck").read_text())
    assert "total-omits-glass" in codes(job)
    assert "total-omits-glass" not in codes(replace(job, tornado=replace(job.tornado, speed=70)))


@pytest.mark.parametrize("distance", [None, 12])
def test_a_distance_beside_a_spectrum_is_said_to_be_unused(distance):
    job = model_in(WALL_FRAME)
    found = codes(replace(job, earthquake=replace(job.earthquake, distance=distance)))
    assert ("distance-unused" in found) == bool(distance)


@pytest.mark.parametrize(("stories", "in_range"), [(4, "no"), (5, "yes")])
def test_low_buildings_are_out_of_range(stories, in_range):
    structure = dmg.EmpiricalModel((dmg.Story(144, 500),) * stories)
    job = replace(model_in(WALL_FRAME), structure=structure, windows=())
    assert dmg.run(job).to_records()[0]["in_range"] == in_range


@pytest.mark.parametrize(
    ("deck", "card", "total"),
    [(shipped("bank-of-california"), "C1,MC,COM4", 1.8), (WALL_FRAME, "c2,hc,com4", 4.04)],
    ids=["example 1", "wall-frame"],
)
def test_hazus_stands_beside_the_1980_figure(deck, card, total):
    """The totals are those of a separate computation."""
    results = results_of(with_loss(deck, f"{card},2E6"))
    hazus, (row,) = results.to_dict()["jobs"][0]["earthquake"]["hazus"], results.to_records()
    assert hazus["total"] == row["expected_loss"] == pytest.approx(total, abs=0.05)
    assert row["expected_repair_cost"] == pytest.approx(2e4 * hazus["total"])
    assert row["total_damage"] == results_of(deck).to_records()[0]["total_damage"]
    assert "two-loss-figures" in {remark.code for remark in results[0].remarks}
    assert f"{hazus['total']:.2f}" in results.printout().partition("H A Z U S")[2]


def test_loss_is_the_same_from_python_and_in_any_units():
    job = replace(model_in(WALL_FRAME), loss=hazus_loss("C2", "HC", "COM4", 2e6, 0.3))
    assert job == model_in(with_loss(WALL_FRAME, "C2,HC,COM4,2E6,.3"))
    metric = results_of(dmg.deck_text(replace(job, units=dmg.Units("KN", "M"))))
    assert metric[0].hazus.repair_cost == pytest.approx(dmg.run(job)[0].hazus.repair_cost)


def test_a_model_keeps_its_own_tables(tmp_path):
    shutil.copy(HAZUS_FOLDER / "repair-cost.tsv", tmp_path / "mine.tsv")
    (tmp_path / "x.dck").write_text(with_loss(WALL_FRAME, "C2,HC,COM4\n*COST TABLE\nmine.tsv"))
    (job,) = dmg.read(tmp_path / "x.dck")
    assert dmg.run(replace(job, title="CHANGED"))[0].hazus.model.cost_file == "mine.tsv"
    dmg.write(job, tmp_path / "again.dck")
    assert dmg.read(tmp_path / "again.dck") == [job]


def test_refusals():
    with pytest.raises(dmg.InputError, match="C9"):
        hazus_loss("C9", "HC", "COM4")
    assert "COM4" in str(errors_in(with_loss(WALL_FRAME, "C2,HC,OFFICE"))[0])
    (error,) = errors_in(edited("tornado", "*WINDOW", "*LOSS\nC1,HC,COM4\n*WINDOW"))
    assert "Hazus loss is for earthquakes" in str(error)


def test_no_floor_is_priced_below_the_grounds_acceleration():
    job = replace(model_in(WALL_FRAME), loss=hazus_loss("C2", "HC", "COM4"))
    spectra = {0.4: dmg.CodeSpectrum(1.0, 0.6, 8), 0.5: dmg.TabulatedSpectrum(((0, 0.5), (1, 0.6)))}
    shakings = {g: replace(job.earthquake, spectrum=each) for g, each in spectra.items()}
    for ground, earthquake in (shakings | {0.3: dmg.Earthquake(7, None, 0.3, 12, 6)}).items():
        result = dmg.run(replace(job, earthquake=earthquake))[0].earthquake
        assert min(result.acceleration) < ground
        assert result.hazus.accelerations == pytest.approx(result.acceleration.clip(min=ground))


def test_the_empirical_model_is_priced_by_its_spectrum():
    job = dmg.DamageJob(
        "",
        dmg.EmpiricalModel((dmg.Story(144, 900),) * 6),
        dmg.Construction(frame=dmg.System.CONCRETE_FRAME),
        dmg.Earthquake(7, spectrum=dmg.CodeSpectrum(1.0, 0.6, 8)),
        loss=hazus_loss("C1M", "MC", "COM4"),
    )
    results = dmg.run(job)
    hazus, (row,) = results.to_dict()["jobs"][0]["earthquake"]["hazus"], results.to_records()
    assert (hazus["structural"], hazus["total"]) == pytest.approx((4.043, 14.707), abs=5e-4)
    assert (row["loss_method"], row["hazus_class"]) == ("hazus-spectrum", "C1.M.MC")
    assert "14.71" in results.printout() and "capacity curve" in results.to_html()
    with pytest.raises(dmg.InputError, match="the building has 6 stories; expected C1M"):
        dmg.run(replace(job, loss=hazus_loss("C1L", "MC", "COM4")))
