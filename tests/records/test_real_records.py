"""Real files of every layout against their independently tabulated counts, steps and peaks."""

import csv
import json

import pytest

from parser.records.options import RecordOptions
from parser.records.reader import read_record
from parser.source import open_source
from solver.motion.spectrum import pseudo_acceleration
from tests.records.test_command import run
from tests.support import shared

CARD_IMAGES = {"card-8F10.5": ("(8F10.5)", 7), "card-8F10.6": ("(8F10.6)", 3)}


def options_for(row):
    """Only what the file does not state."""
    if row["format"] in CARD_IMAGES:
        return RecordOptions(row["units"], float(row["dt"]), *CARD_IMAGES[row["format"]])
    if "column" in row["format"]:
        return RecordOptions(row["units"], float(row["dt"]) if "one" in row["format"] else None)
    return RecordOptions()


def test_every_tabulated_channel():
    with shared("records/expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) == 21
    for name in dict.fromkeys(row["file"] for row in rows):
        expected = [row for row in rows if row["file"] == name]
        record = read_record(open_source(shared(f"records/{name}")), options_for(expected[0]))
        assert not [remark for remark in record.remarks if remark.severity == "warning"], name
        for motion, row in zip(record.channels, expected, strict=True):
            assert (motion.npts, motion.dt) == (int(row["npts"]), float(row["dt"])), name
            assert motion.peak == pytest.approx(float(row["peak_g"]), rel=5e-6), name
            assert motion.time_of_peak == pytest.approx(float(row["time_of_peak"])), name


def test_a_hand_made_at2_file_needs_no_format():
    source = open_source(shared("records/elcentro1940_ns_chopra_8F10.5.at2"))
    by_format = read_record(source, RecordOptions(format="(8F10.5)", skip=7))
    assert read_record(source).channels == by_format.channels


def test_el_centro_spectrum():
    (motion,) = read_record(open_source(shared("records/elcentro1940_ns_chopra.csv"))).channels
    spectrum = pseudo_acceleration(motion, [0.05, 0.1, 0.2, 0.5, 1.0])
    assert spectrum == pytest.approx([0.4208, 0.6488, 0.8203, 0.9187, 0.4550], rel=1e-4)


def test_every_tabulated_channel_of_the_agencies(capsys):
    with shared("records/agencies/expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) == 22
    for row in rows:
        number, _, component = row["channel"].partition(" ")
        path = shared(f"records/agencies/{row['file']}")
        run(path, *row["options"].split(), "--channel", number, "--periods", 0, "--json", "-")
        found = json.loads(capsys.readouterr().out)
        (channel,) = found["channels"]
        assert (channel["npts"], channel["dt"]) == (int(row["npts"]), float(row["dt"])), path
        assert channel["peak_g"] == pytest.approx(float(row["peak_g"]), rel=5e-6), path
        assert channel["name"].endswith(component), path
        assert not any("states a peak" in note for note in found["notes"]), path
