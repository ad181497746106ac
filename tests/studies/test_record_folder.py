"""An ensemble that names a folder of records."""

import json
import os
import pickle
import shutil
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

import damage_cli
from damage_cli.batch.task import Settings, Task, files_named_by, perform
from damage_cli.render.report import PrintOptions
from parser.errors import InputError
from parser.source import open_source
from tests.batch.cluster import Cluster
from tests.frame.decks import card
from tests.studies.ida_decks import deck, ida_block
from tests.support import shared


def write_record(path, seed, headings=("acceleration",)):
    values = np.random.default_rng(seed).normal(0, 0.1, (100, len(headings)))
    header = ",".join(["time (s)", *(f"{each} (g)" for each in headings)])
    np.savetxt(path, np.c_[0.02 * np.arange(100), values], "%.5f", ",", header=header, comments="")


@pytest.fixture
def records(tmp_path):
    (tmp_path / "records").mkdir()
    for seed, name in enumerate(("b.csv", "C.CSV", "a.csv")):
        write_record(tmp_path / "records" / name, seed)
    (tmp_path / "a.dck").write_text(deck("*ENSEMBLE\nF records", ida_block(1, 1, 1)))
    return tmp_path / "records"


def read(records, *cards):
    """The motions, and all that the reader says."""
    parsed = damage_cli.parse_deck(deck("*ENSEMBLE", *cards), folder=records.parent)
    said = " ".join(each.text for each in parsed.check())
    return damage_cli.read(parsed)[0].plan.study.motions, said


def names(records, *cards):
    return [each.name for each in read(records, *cards)[0]]


@pytest.mark.parametrize("named", ["records", "records/", "RECORDS", ".\\records\\*.csv"])
def test_records_come_in_the_order_of_their_names_whatever_their_case(records, named):
    assert names(records, f"F {named}") == ["a", "b", "C"]


def test_documents_are_passed_over_aloud_and_hidden_files_in_silence(records):
    for name in ("README.txt", "a.VT2", ".DS_Store", "._a.csv", "Thumbs.db"):
        (records / name).write_bytes(b"\0no record")
    (records / "old").mkdir()
    if hasattr(os, "mkfifo"):
        os.mkfifo(records / "pipe")
    motions, said = read(records, "F records")
    assert len(motions) == 3 and "not read: a.VT2, old/, README.txt" in said and "DS_" not in said


def test_a_file_that_might_be_a_record_is_an_error_until_a_pattern_leaves_it_out(records):
    (records / "broken.txt").write_text("0 0.1\n0.02 oops\n")
    with pytest.raises(InputError, match=r"broken\.txt.*a pattern such as"):
        read(records, "F records")
    assert names(records, "F records/?.csv") == ["a", "b", "C"]


def test_each_horizontal_channel_is_a_motion_unless_the_card_names_one(records):
    write_record(records / "d.csv", 9, ("NS", "UD", "EW"))
    motions, said = read(records, "F records/d*")
    assert [each.name[:4] for each in motions] == ["d NS", "d EW"] and "left out: d UD" in said
    (chosen,), _ = read(records, "F records/d*", card("ENSEMBLE_O", channel=3, peak=0.5))
    assert chosen == motions[1].scaled_to_peak(0.5)
    with pytest.raises(InputError, match=r"a\.csv has no channel 3"):
        read(records, "F records", card("ENSEMBLE_O", channel=3))


def test_an_o_card_gives_what_the_files_do_not_state(records):
    np.savetxt(records / "bare.txt", [0, 98.0665, -49, 0])
    with pytest.raises(InputError, match="an O card after this one"):
        read(records, "F records")
    (motion,), _ = read(records, "F records/*.txt", card("ENSEMBLE_O", units="GAL", dt=0.01))
    assert (motion.peak, motion.dt) == pytest.approx((0.1, 0.01))


def test_a_copy_of_a_record_gets_a_warning(records):
    shutil.copy(records / "a.csv", records / "z.csv")
    assert "z is the same motion as a" in read(records, "F records")[1]


@pytest.mark.parametrize(
    ("named", "said"),
    [("nowhere", "cannot be read"), ("a.dck", "expected a folder"), ("records/*.at2", "no record")],
)
def test_a_folder_that_gives_nothing_is_named(records, named, said):
    with pytest.raises(InputError, match=said):
        read(records, f"F {named}")


def test_agencies_files_are_read_together(records):
    for name in (
        "jma_Q416EED018.csv",
        "csmip_1983_CE36456.V2",
        "peer_nga1_NIS090.AT2",
        "README.md",
    ):
        shutil.copy(shared(f"records/{name}"), records)
    peaks = [each.peak for each in read(records, "F records")[0][3:]]
    assert peaks == pytest.approx([-0.27324, -0.261283, 0.250951, -0.303586, -0.502749], rel=1e-4)


def test_no_output_lands_on_a_record(records, damage):
    before = (records / "b.csv").read_bytes()
    ran = damage("run", "a.dck", "-o", "records/b.csv")
    assert ran.status == 2 and "is an input" in ran.err
    with pytest.raises(InputError, match="is an input"):
        damage_cli.open_deck("a.dck").write("records/b.csv")
    assert (records / "b.csv").read_bytes() == before


def test_a_batch_runs_again_only_when_the_folder_changes(records, damage):
    def motions_after_batch():
        assert damage("batch", "a.dck", "--out", "out", "--jobs", 1).status == 0
        ida = json.loads(Path("out/a.json").read_text())["jobs"][0]["ida"]
        return len(ida["motions"]), Path("out/a.json").stat().st_mtime_ns

    first = motions_after_batch()
    assert first[0] == 3 and motions_after_batch() == first
    write_record(records / "d.csv", 7)
    assert motions_after_batch()[0] == 4
    (records / "a.csv").unlink()
    assert motions_after_batch()[0] == 3


def test_a_worker_needs_no_disk(records):
    source, settings = open_source(records.parent / "a.dck"), Settings(PrintOptions())
    named = files_named_by(source, settings)
    task = Task(source.name, source.data, settings, "a", False, False, None, named)
    shutil.rmtree(records)
    (row,) = perform(pickle.loads(pickle.dumps(task))).rows
    assert (row.status, row.figures["ida_motions"]) == ("ok", 3)


@pytest.mark.slow
def test_a_cluster_that_cannot_see_the_folder_gives_the_same_analysis(records, damage):
    pytest.importorskip("distributed", reason="Dask is an extra")
    alone = damage("run", "a.dck", "--json", "-", "--jobs", 1).out
    with ExitStack() as stack:
        cluster = Cluster(records.parent / "elsewhere", stack)
        cluster.add_worker()
        assert damage("run", "a.dck", "--json", "-", "--scheduler", cluster.address).out == alone
        assert damage("batch", "a.dck", "--out", "out", "--scheduler", cluster.address).status == 0
    assert json.loads(Path("out/a.json").read_text()) == json.loads(alone)
