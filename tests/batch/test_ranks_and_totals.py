"""What a batch ranks first, and what it keeps out of its sums."""

from pathlib import Path

import pytest

from tests.batch.support import screen, summary, table, totals
from tests.support import DECKS

FILES = Path(__file__).with_name("files")
HEADER = (
    "Building ID,Stories,Story height (ft),Floor weight (kips),System,Quality,Magnitude,"
    "SDS (g),SD1 (g),Replacement cost"
)
MEAN_OF_1980 = "(the mean of the 1980 curves)"


def batch(damage, *arguments):
    return damage("batch", *arguments, "--out", "s", "--jobs", 1, "--summary-only")


def test_hazus_ranks_where_a_job_has_it_and_the_others_follow(damage):
    sheet = (FILES / "wall-and-frame.csv").read_text()
    screen(damage, sheet=sheet + "X,no class,8,3.6,5000,concrete frame,poor,7,1.0,0.6,,,,1e7\n")
    frame, *walls, other = summary(Path("s"))
    assert (frame["building"], frame["rank"]) == ("F8A", "1")
    assert all(float(wall["total_damage"]) > float(frame["total_damage"]) for wall in walls)
    assert (other["building"], other["rank"], other["ranking"]) == ("X", "1", "total_damage")
    ranks = {row["building_id"]: row["rank"] for row in table("s/buildings.csv")}
    assert ranks == {row["building"]: row["rank"] for row in (frame, *walls, other)}


def test_a_building_out_of_range_is_summed_apart(damage):
    rows = (
        "LOW,1,14,300,masonry wall,poor,7,1,.6,50000000",
        "MID,6,12,1000,steel frame,good,7,1,.6,1000",
    )
    screen(damage, sheet="\n".join([HEADER, *rows]))
    means = {row["building"]: float(row["mean_damage"]) for row in summary(Path("s"))}
    sums = totals()
    assert (sums["buildings in the sum"], sums["replacement cost"]) == (1, 1000)
    assert sums[f"expected repair cost {MEAN_OF_1980}"] == pytest.approx(10 * means["MID"])
    apart = sums[f"expected repair cost out of range {MEAN_OF_1980}"]
    assert apart == pytest.approx(500_000 * means["LOW"])


def test_each_method_has_its_own_range(damage):
    screen(damage, sheet=(FILES / "low-rise-sum.csv").read_text())
    sums = totals()
    assert sums["replacement cost"] == 51e6
    assert sums[f"replacement cost in that sum {MEAN_OF_1980}"] == 1e6
    assert [(row["building"], row["rank"]) for row in summary(Path("s"))] == [
        ("LOW", "1"),
        ("MID", "2"),
    ]


def test_a_tornado_is_not_summed_as_if_it_struck_every_building(damage):
    Path("struck.j2").write_text("! {{ building_id }}\n" + (DECKS / "tornado.dck").read_text())
    Path("stock.csv").write_text("building_id,replacement_cost\nA,1000\nB,3000\n")
    assert batch(damage, "stock.csv", "--template", "struck.j2").status == 0
    job = summary(Path("s"))[0]
    assert totals() == {
        "buildings with a tornado loss, which is given a strike and not summed": 2,
        "median repair cost of one building struck by a tornado, on average": pytest.approx(
            20 * float(job["tornado_damage"])
        ),
    }
    assert 0 < float(job["broken_glass"]) <= 100


@pytest.mark.slow
def test_a_collapsed_frame_ranks_first(damage):
    ran = batch(damage, FILES / "intact.dck", FILES / "collapse-repair.dck")
    intact, collapsed = summary(Path("s"))
    assert ran.status == 1 and collapsed["outcome"] == "collapsed"
    assert (collapsed["rank"], intact["rank"]) == ("1", "2")


@pytest.mark.parametrize(("counts", "worst"), [("39,0,0,0,0,1", "V"), ("39,0,0,0,1,0", "IV")])
def test_a_survey_shows_its_worst_member_and_its_warnings(counts, worst, damage):
    sheet = (FILES / "survey-class-v.csv").read_text().replace("39,0,0,0,0,1", counts)
    Path("stock.csv").write_text(sheet)
    batch(damage, "stock.csv", "--template", "survey", "--html", "page.html")
    rows = {row["building"]: row for row in summary(Path("s"))}
    assert (rows["A"]["worst_class"], rows["B"]["worst_class"]) == (worst, "I")
    assert rows["A"]["warnings"] and not rows["B"]["warnings"]
    assert rows["A"]["warnings"] in Path("page.html").read_text()
