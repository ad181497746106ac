"""A batch's page, in Chromium."""

import base64
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from benchmarks.made_up_city import city_rows
from benchmarks.portfolio import save
from damage_cli.batch import page
from damage_cli.batch.breakdown import grouping
from tests.support import DECKS

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
HOSTILE = "</script><img src=x onerror=alert(1)><!--<script>&amp;"
QUIET = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --allow-file-access-from-files""".split()  # noqa: SIM905

# The page runs in a frame, unchanged and under its own security policy, while this one uses it.
VISITOR = """<!DOCTYPE html><pre id="seen"></pre><script>
function visit(page) {
  const headings = () => [...page.querySelectorAll("#ranked th")];
  const place = label => headings().findIndex(each => each.textContent === label);
  const column = label => [...page.querySelectorAll("#ranked tbody tr")]
    .map(row => row.cells[place(label)].textContent);
  const sort = label => { headings()[place(label)].click(); return column(label); };
  const enter = (id, value, event) => {
    page.getElementById(id).value = value;
    page.getElementById(id).dispatchEvent(new Event(event));
  };
  const seen = {ranks: column("Rank"), down: sort("Annual repair cost")};
  seen.up = sort("Annual repair cost");
  seen.names = sort("Building");
  page.getElementById("next").click();
  seen.rest = column("Building");
  enter("view", "Rare", "change");
  seen.rare = column("Hazus expected loss, %");
  const map = page.getElementById("map");
  const pixels = map.getContext("2d").getImageData(0, 0, map.width, map.height).data;
  seen.orange = pixels.some((red, at) => at % 4 === 0 && red === 0xfd && pixels[at + 2] === 0x3c);
  enter("grouping", HOSTILE, "change");
  seen.groups = [...page.querySelectorAll("#groups tbody tr")]
    .map(row => +row.cells[1].textContent);
  seen.legend = page.getElementById("legend").textContent;
  enter("find", "onerror", "input");
  seen.found = column("Name");
  seen.images = page.images.length;
  document.getElementById("seen").textContent = JSON.stringify(seen);
}
</script><iframe src="s/page.html" width="1000" onload="visit(this.contentDocument)"></iframe>"""


def make_page(damage, count, bad=()):
    rows = list(city_rows(count))
    rows[3][-2] = -30  # far from the others
    rows[1][1] = rows[0][2] = HOSTILE
    for row in bad:
        rows[row][3] = "adobe"
    scenarios = (DECKS / "templates/scenarios.csv").read_text().replace("Design", HOSTILE)
    Path("quakes.csv").write_text(scenarios)
    inputs = (save(rows, Path("city.csv")), "--template", "city", "--scenarios", "quakes.csv")
    ran = damage("batch", *inputs, "--out", "s", "--summary-only", "--html", "s/page.html")
    assert ran.status == bool(bad), ran.err
    return Path("s/page.html").read_text(encoding="utf-8")


def data_of(text):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_table_sorts_in_a_browser(damage, tmp_path):
    make_page(damage, 40)
    Path("visitor.html").write_text(
        VISITOR.replace("HOSTILE", json.dumps(HOSTILE).replace("<", "\\x3c"))
    )
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    options = [*QUIET, f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * is_root]
    command = [CHROMIUM, *options, "--dump-dom", Path("visitor.html").resolve().as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search('<pre id="seen">(.*?)</pre>', shown)[1]))

    def numbers(name):
        return [float(text.replace(",", "")) for text in seen[name]]

    points = json.loads(Path("s/buildings.geojson").read_bytes())["features"]
    costs = sorted(point["properties"]["annual_repair_cost"] for point in points)
    assert numbers("ranks") == sorted(numbers("ranks")) and seen["ranks"][0] == "1"
    assert numbers("up") == pytest.approx(costs[:25], rel=0.05)  # two digits are shown
    assert numbers("down") == pytest.approx(costs[::-1][:25], rel=0.05)
    assert seen["names"] + seen["rest"] == [f"M-{number:03}" for number in range(1, 41)]
    rare = sorted((point["properties"]["expected_loss_rare"] for point in points), reverse=True)
    assert numbers("rare") == pytest.approx(rare[:25], abs=0.5)
    assert len(seen["groups"]) == 5 and sum(seen["groups"][:4]) == seen["groups"][4] == 40
    assert "In view: 39 of 40 buildings" in seen["legend"]
    assert seen["orange"] and seen["found"] == [HOSTILE] and seen["images"] == 0


def test_text_stays_text_and_nothing_is_fetched(damage):
    text = make_page(damage, 3)
    assert "<img" not in text and text.count("<script") == text.count("</script") == 2
    assert "http" not in text.replace("http-equiv", "")
    assert HOSTILE in data_of(text)["entries"]["0"]


def cells(view, name):
    return next(column[-1] for column in view["columns"] if column[0] == name)


def test_past_its_limit_the_table_keeps_the_worst_and_every_failure(damage, monkeypatch):
    whole = make_page(damage, 12, bad=(2, 5, 7, 11))
    monkeypatch.setattr(page, "MAX_ROWS_OF_A_VIEW", 3)
    cut = make_page(damage, 12, bad=(2, 5, 7, 11))
    for short, long in zip(data_of(cut)["views"], data_of(whole)["views"], strict=True):
        failed = ["M-002", "M-005", "M-007", "M-011"]
        assert cells(short, "building") == [*cells(long, "building")[:3], *failed]
        assert short["count"] == 12
        assert (short["layers"], short.get("groups")) == (long["layers"], long.get("groups"))
    assert cut.partition("<script")[0] == whole.partition("<script")[0]
    assert "12 like this: city.csv:3:" in cut


def test_the_map_holds_every_building_with_its_own_loss(damage, monkeypatch):
    monkeypatch.setattr(page, "MAX_ROWS_OF_A_VIEW", 1)
    data = data_of(make_page(damage, 6))
    features = json.loads(Path("s/buildings.geojson").read_bytes())["features"]
    points = np.frombuffer(base64.b64decode(data["points"]), "<f4").reshape(-1, 2)
    assert abs(points - [each["geometry"]["coordinates"] for each in features]).max() < 1e-5
    layer = data["views"][-1]["layers"][0]
    losses = np.frombuffer(base64.b64decode(layer["values"]), "<u2") / layer["scale"]
    exact = [each["properties"]["expected_loss_rare"] for each in features]
    assert losses == pytest.approx(exact, abs=0.002)


@pytest.mark.parametrize(
    ("values", "value", "name"),
    [
        ([*range(1880, 2020), 0, None], 1945, "1940 to under 1960"),
        ([1000 * 1.1**n for n in range(100)], 1000 * 1.1**30, "10,000 to under 20,000"),
        ([-5.5 + n for n in range(20)], -0.5, "-2 to under 0"),
        ([3, 1, 2, None], None, "(empty)"),
        ([*"aab", *map(str, range(60))], "59", "(22 others)"),
    ],
)
def test_a_column_falls_into_groups_that_can_be_read(values, value, name):
    groups = grouping(values)
    assert groups.names[groups.group[values.index(value)]] == name


def test_a_batch_of_decks_has_a_page_too(damage):
    Path("bad.dck").write_text("nothing")
    decks = ("bad.dck", DECKS / "tornado.dck", DECKS / "residual-school.dck")
    assert damage("batch", *decks, "--out", "s", "--html", "page.html").status == 1
    text = Path("page.html").read_text(encoding="utf-8")
    (view,) = data_of(text)["views"]
    assert "gave no result" in text and cells(view, "deck")[-1] == "bad.dck"
    assert "<canvas" not in text
