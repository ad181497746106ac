"""Records from Python and in decks."""

import shutil

import pytest

from damage_cli import InputError, run
from damage_cli.records import read_record
from parser.records import reader
from tests.records.test_files import FILES


def sdf_job(*cards):
    return "\n".join(["*SDF", "TITLE", "*PERIODS", ".5", "*SYSTEMS", "2,", "*RECORD", *cards, ""])


def test_channels_give_their_spectra(tmp_path):
    path = tmp_path / "spike.txt"
    path.write_text("0\n1\n0\n0\n0\n0\n0\n")
    (channel,) = read_record(path, units="g", dt=0.02)
    assert channel.spectrum([0, 0.05]) == pytest.approx([1, 1.401], abs=5e-4)
    with pytest.raises(InputError, match="period"):
        channel.spectrum([-1])


@pytest.mark.parametrize(
    "options", [{"dt": "0.01"}, {"units": 9.81}, {"skip": 1.5}, {"count": 1}, {"format": [8]}]
)
def test_bad_options_are_input_errors(options):
    with pytest.raises(InputError, match="expected"):
        read_record(FILES / "pairs.txt", **{"units": "g", **options})


def test_what_is_kept_follows_the_file_and_not_the_caller(tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("t,acc (g)\n0,.1\n.01,.2\n")
    reader.read_record(reader.Source(str(path), path.read_bytes(), None)).channels[0].acceleration[
        :
    ] = 9
    assert read_record(path)[0].peak == 0.2
    path.write_text("t,acc (g)\n0,.1\n.01,.3\n")
    assert read_record(path)[0].peak == 0.3


def test_ten_jobs_read_their_record_once(tmp_path, monkeypatch):
    readings, read = [], reader.read_layout
    monkeypatch.setattr(reader, "read_layout", lambda *given: readings.append(1) or read(*given))
    shutil.copy(FILES / "in-g.at2", tmp_path)
    (tmp_path / "a.dck").write_text(sdf_job("in-g.at2") * 10)
    assert len(run(tmp_path / "a.dck", jobs=1).jobs) == 10
    assert len(readings) == 1


def test_a_deck_reads_side_by_side(tmp_path):
    shutil.copy(FILES / "two-channels.txt", tmp_path)
    cards = ("two-channels.txt", "*RECORD OPTIONS", "2,,.01", "*RECORD FORMAT", "SIDE BY SIDE")
    (tmp_path / "a.dck").write_text(sdf_job(*cards))
    (motion,) = run(tmp_path / "a.dck", jobs=1).jobs[0].job.motions
    assert (motion.npts, motion.peak) == (24, pytest.approx(0.125, rel=1e-5))


@pytest.mark.parametrize("channel", [1, 2])
def test_a_deck_is_warned_only_of_the_channel_that_it_uses(tmp_path, channel):
    shutil.copy(FILES / "cwb.txt", tmp_path)
    (tmp_path / "a.dck").write_text(sdf_job("cwb.txt", "*RECORD OPTIONS", f"{channel},"))
    notes = " ".join(run(tmp_path / "a.dck", jobs=1).jobs[0].notes)
    assert ("cwb U is a vertical" in notes) == (channel == 1)
