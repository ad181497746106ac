"""What every kind of result gives to scripts."""

import re

import pytest

import damage_cli as dmg
from tests.support import DECKS


@pytest.mark.parametrize("deck", ["tornado", "calibration", "residual-school"])
def test_json_has_remarks_units_and_version(deck):
    results = dmg.run(DECKS / f"{deck}.dck")
    document = results.to_dict()
    assert document["version"] == dmg.__version__
    for job, result in zip(document["jobs"], results, strict=True):
        assert job["units"]
        assert [each["text"] for each in job["remarks"]] == job["notes"] == list(result.notes)
        for remark in job["remarks"]:
            assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", remark["code"])
            assert remark["severity"] in ("note", "warning", "error")


def test_a_readers_warning_is_a_remark(tmp_path):
    text = (DECKS / "residual-school.dck").read_text()
    (tmp_path / "a.dck").write_text(text.replace("I      .1   3900.", "I     1.5   3900."))
    (remark,) = set(dmg.run(tmp_path / "a.dck")[0].remarks) - set(
        dmg.run(DECKS / "residual-school.dck")[0].remarks
    )
    assert (remark.code, remark.severity) == ("doubtful-input", "warning")
    assert "1.5 mm is class III" in remark.text


def test_records_are_flat_and_plain():
    results = dmg.run(DECKS / "tornado.dck")
    (record,) = results.to_records()
    tornado = results[0].tornado
    assert (record["job"], record["finished"], record["title"]) == (1, True, results[0].title)
    assert record["total_damage"] == tornado.total_damage
    assert (record["total_damage_low"], record["total_damage_high"]) == tuple(tornado.bounds)
    assert {type(value) for value in record.values()} <= {bool, int, float, str}


def test_csv_for_excel_differs_by_the_mark_alone():
    results = dmg.run(DECKS / "residual-school.dck")
    marked = {name: "\ufeff" + text for name, text in results.to_csv().items()}
    assert results.to_csv(excel=True) == marked
