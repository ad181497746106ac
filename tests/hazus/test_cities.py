"""Whole inventories through `damage batch`."""

from pathlib import Path

import pytest

from tests.batch.support import summary
from tests.support import DECKS, shared

TEMPLATES = DECKS / "templates"
TWINS = (
    "id,stories,story_height_m,floor_weight_kn,system,quality,magnitude,sds_g,sd1_g,type,code,"
    "occupancy\n"
)


@pytest.fixture
def city(damage):
    def run(sheet, grid, *options):
        shaking = ("--shakemap", grid, "--set", "seismic_zone=4")
        return damage("batch", sheet, "--template", "city", *shaking, "--jobs", 1, *options)

    return run


@pytest.mark.slow
def test_berkeley_under_loma_prieta(city):
    inputs = shared("city/berkeley.csv"), shared("city/loma-prieta-grid.xml")
    assert city(*inputs, "--summary-only", "--out", "o").status == 0
    rows = summary(Path("o"))

    def total(name):
        return sum(float(row[name]) for row in rows)

    assert len(rows) == 27_014 and total("replacement_cost") == pytest.approx(18_758e6, rel=1e-4)
    assert total("expected_repair_cost") == pytest.approx(355.7e6, rel=0.005)
    assert total("extensive_or_complete") / 100 == pytest.approx(228.9, rel=0.005)
    (first,) = (row for row in rows if row["building"] == "1")
    assert float(first["expected_loss"]) == pytest.approx(0.934, abs=5e-4)


def test_the_made_up_town_gives_one_summary_by_decks_and_by_arrays(city):
    head = (TEMPLATES / "town.csv").read_text().splitlines(keepends=True)[:21]
    Path("town.csv").write_text("".join(head) + "far,Hills,W1,RES1,1,1950,1000,-139,30\n")
    for options in (("--out", "decks"), ("--out", "arrays", "--summary-only")):
        ran = city("town.csv", TEMPLATES / "town-grid.xml", *options)
        assert (
            ran.status == 1 and "town.csv:22: row 22: longitude -139, latitude 30 is off" in ran.err
        )
    assert [row["status"] for row in summary(Path("arrays"))] == ["ok"] * 20 + ["error"]
    assert summary(Path("decks")) == summary(Path("arrays"))


def test_a_cut_grid_is_refused_before_anything_is_written(city):
    Path("grid.xml").write_bytes((TEMPLATES / "town-grid.xml").read_bytes()[:5000])
    ran = city(TEMPLATES / "town.csv", "grid.xml", "--out", "o")
    assert ran.status == 2 and "is cut short" in ran.err and not Path("o").exists()


def test_no_pre_code_building_is_cheaper_than_its_modern_twin(damage):
    kinds = {"C1": "concrete frame", "S1": "steel frame", "C2": "concrete wall"}
    rows = (
        f"{kind}-{stories}-{code},{stories},3.6,5000,{system},{quality},7,1,.6,{kind},{code},COM4\n"
        for kind, system in kinds.items()
        for stories in (8, 12)
        for code, quality in (("PC", "poor"), ("HC", "good"))
    )
    Path("twins.csv").write_text(TWINS + "".join(rows))
    options = ("--template", "screening", "--summary-only", "--jobs", 1, "--out", "o")
    assert damage("batch", "twins.csv", *options).status == 0
    losses = {row["building"]: float(row["expected_loss"]) for row in summary(Path("o"))}
    old = [name for name in losses if name.endswith("PC")]
    assert len(old) == 6 and all(losses[name] > losses[name[:-2] + "HC"] for name in old)
