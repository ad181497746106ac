"""A batch's page, in Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks.made_up_city import city_rows
from benchmarks.portfolio import save
from damage_cli.batch import page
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
  seen.darkRed = pixels.some((red, at) => at % 4 === 0 && red === 0x67 && pixels[at + 2] === 0x1f);
  enter("find", "onerror", "input");
  seen.found = column("Name");
  seen.images = page.images.length;
  document.getElementById("seen").textContent = JSON.stringify(seen);
}
</script><iframe src="s/page.html" width="1000" onload="visit(this.contentDocument)"></iframe>"""


def make_page(damage, count):
    rows = list(city_rows(count))
    rows[1][1] = rows[0][2] = HOSTILE
    scenarios = (DECKS / "templates/scenarios.csv").read_text().replace("Design", HOSTILE)
    Path("quakes.csv").write_text(scenarios)
    inputs = (save(rows, Path("city.csv")), "--template", "city", "--scenarios", "quakes.csv")
    ran = damage("batch", *inputs, "--out", "s", "--summary-only", "--html", "s/page.html")
    assert ran.status == 0, ran.err
    return Path("s/page.html").read_text(encoding="utf-8")


def data_of(text):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_table_sorts_in_a_browser(damage, tmp_path):
    make_page(damage, 120)
    Path("visitor.html").write_text(VISITOR)
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    options = [*QUIET, f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * is_root]
    command = [CHROMIUM, *options, "--dump-dom", Path("visitor.html").resolve().as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search('<pre id="seen">(.*?)</pre>', shown)[1]))

    def numbers(name):
        return [float(text.replace(",", "")) for text in seen[name]]

    points = json.loads(Path("s/buildings.geojson").read_bytes())["features"]
    costs = sorted(round(point["properties"]["annual_repair_cost"]) for point in points)
    assert numbers("ranks") == sorted(numbers("ranks")) and seen["ranks"][0] == "1"
    assert numbers("up") == costs[:100] and numbers("down") == costs[::-1][:100]
    assert seen["names"] + seen["rest"] == [f"M-{number:03}" for number in range(1, 121)]
    rare = sorted((point["properties"]["expected_loss_rare"] for point in points), reverse=True)
    assert numbers("rare") == pytest.approx(rare[:100], abs=0.051)
    assert seen["darkRed"] and seen["found"] == [HOSTILE] and seen["images"] == 0


def test_text_stays_text_and_nothing_is_fetched(damage):
    text = make_page(damage, 3)
    assert "<img" not in text and text.count("<script") == text.count("</script") == 2
    assert "http" not in text.replace("http-equiv", "")
    assert HOSTILE in data_of(text)["entries"]["0"]


def test_past_its_limit_the_page_keeps_the_worst_and_the_whole_totals(damage, monkeypatch):
    whole = make_page(damage, 8)
    monkeypatch.setattr(page, "MAX_ROWS_OF_A_VIEW", 3)
    cut = make_page(damage, 8)
    for short, long in zip(data_of(cut)["views"], data_of(whole)["views"], strict=True):
        assert short["count"] == 8 and short["rows"] == long["rows"][:3]
    assert cut.partition("<script")[0] == whole.partition("<script")[0]


def test_a_batch_of_decks_has_a_page_too(damage):
    Path("bad.dck").write_text("nothing")
    decks = ("bad.dck", DECKS / "tornado.dck", DECKS / "residual-school.dck")
    assert damage("batch", *decks, "--out", "s", "--html", "page.html").status == 1
    text = Path("page.html").read_text(encoding="utf-8")
    (view,) = data_of(text)["views"]
    assert "gave no result" in text and "bad.dck" in view["rows"][-1] and "<canvas" not in text
