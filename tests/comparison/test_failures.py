"""Results that are no numbers, bytes that are no text, subsets, and printouts of many jobs."""

import re

import pytest

from damage_cli import compare
from damage_cli.comparison.reader import read_blocks
from parser.source import text_source
from tests.support import DECKS, shared

TABLE = " DRIFT TABLE\n STORY   DRIFT\n     1   0.120\n     2   0.100\n     3   0.050\n"


@pytest.fixture
def compared(tmp_path):
    def run(reference, candidate=None, **options):
        (tmp_path / "a.out").write_text(reference, encoding="utf-8")
        (tmp_path / "b.out").write_text(candidate or reference, encoding="utf-8")
        return compare(tmp_path / "a.out", tmp_path / "b.out", **options)

    return run


@pytest.mark.parametrize("scan", [False, True])
@pytest.mark.parametrize(
    "word",
    ["NaN", "NAN", "-nan(ind)", "Infinity", "-Inf", "1.#INF", "-1.#IND00", "******", "1.0E+999"],
)
def test_a_failed_result_does_not_agree_with_itself(word, scan, compared):
    assert compared(TABLE, scan=scan).passed
    assert not compared(TABLE.replace("0.100", word), scan=scan).passed
    assert not compared(f"{TABLE}\n PERIOD = {word} SEC\n", scan=scan).passed


@pytest.mark.parametrize(
    "line",
    [
        "     4   0.050*******",
        "     4******",
        "   NaN   0.050",
        " MEAN    *****",
        " PERIOD: ****",
        " THE PERIOD IS NaN SECONDS",
    ],
)
def test_a_failure_is_found_wherever_it_stands(line, compared):
    assert not compared(f"{TABLE}{line}\n").passed


def test_a_mask_does_not_excuse_a_failure(compared):
    assert not compared(TABLE.replace("0.100", "?"), TABLE.replace("0.100", "NaN")).passed
    assert not compared(f"{TABLE} PERIOD = ?\n", f"{TABLE} PERIOD = NaN\n").passed


@pytest.mark.parametrize(
    "line",
    [
        " RUN IDENTIFICATION: NAN HOSPITAL ***",
        " **********",
        " *** OPTION 1 ***",
        " ***** 2 LAYERS READ",
        " NOTE: *** SEE PAGE 2 ***",
    ],
)
def test_names_and_ornaments_are_no_failures(line, compared):
    assert compared(f"{line}\n{TABLE}{line}\n").passed


def test_nul_bytes_are_blanks(compared):
    assert compared(TABLE.replace("   ", "\0\0\0"), TABLE).passed


def test_a_printout_of_shake91_agrees_with_itself(compared):
    printout = shared("legacy/shake91.out")
    assert len(compare(printout, printout).cells) > 1000
    assert compare(printout, printout).passed


def test_the_encoding_is_guessed_with_a_note_or_named(damage, tmp_path):
    text = f" RUN IDENTIFICATION: 清水ビル\n{TABLE}"
    (tmp_path / "a.out").write_bytes(text.encode("cp932"))
    (tmp_path / "b.out").write_bytes(text.encode())
    guessed = damage("compare", "a.out", "b.out")
    assert guessed.status == 0 and "read as cp932" in guessed.out and "--encoding" in guessed.out
    assert damage("compare", "a.out", "b.out", "--encoding", "shift_jis").status == 0
    assert damage("compare", "a.out", "b.out", "--encoding", "gbk").status == 1


def test_a_subset_needs_only_what_the_reference_holds(compared):
    whole = (
        " PERIOD = 1.20\n\n DRIFTS\n STORY  SHEAR  DRIFT\n ----- ------ ------\n"
        "     1   50.0   .120\n     2   40.0   .100\n"
    )
    part = " DRIFTS\n STORY  DRIFT\n ----- ------\n     2   .100\n"
    assert not compared(part, whole).passed
    assert compared(part, whole, subset=True).passed
    assert not compared(part.replace(".100", ".200"), whole, subset=True).passed
    assert not compared(part.replace("  2", "  3"), whole, subset=True).passed
    assert not compared(whole, part, subset=True).passed


@pytest.mark.parametrize("name", ["empirical", "residual-school"])
def test_a_scan_of_many_jobs_is_aligned_job_by_job(name, compared, monkeypatch):
    job = (DECKS / f"goldens/{name}.out").read_text()
    three_jobs = 3 * len(read_blocks(text_source(job)))
    monkeypatch.setattr("damage_cli.comparison.scan.MAX_BLOCKS", three_jobs)
    scan = "".join(line for line in job.splitlines(True) if not re.search(r"PAGE +\d+$", line))
    one = compared(scan, job, scan=True)
    many = compared(scan * 12, job * 12, scan=True)
    assert many.passed and len(many.cells) == 12 * len(one.cells)
    short = compared(scan * 11, job * 12, scan=True)
    assert not short.passed and not short.differences and len(short.cells) == 11 * len(one.cells)


def test_a_line_lost_in_one_job_does_not_shift_the_others(compared):
    jobs = [f" RUN IDENTIFICATION: A\n PERIOD = {n}.00\n MASS = {n}.50\n" for n in range(800)]
    spoiled = [" RUN IDENTIFICATION: A\n MASS = 0.50\n", *jobs[1:]]
    comparison = compared("".join(jobs), "".join(spoiled))
    assert len(comparison.gaps) == 1 and not comparison.differences


def test_json_is_not_written_over_a_tolerance_file_of_comments(damage, tmp_path):
    (tmp_path / "a.out").write_text(TABLE)
    (tmp_path / "a.tol").write_text("! none yet\n")
    assert damage("compare", "a.out", "a.out", "--json", "a.tol").status == 2
    assert (tmp_path / "a.tol").read_text() == "! none yet\n"


def test_a_subset_may_keep_a_later_table_of_a_repeated_title(compared):
    second = TABLE.replace("0.1", "0.3")
    whole = f"{TABLE}\n{second}"
    assert compared(second, whole, subset=True).passed
    assert len(compared(second.replace("0.320", "0.900"), whole, subset=True).differences) == 1


def test_each_table_cut_from_a_printout_is_a_subset_of_it(compared):
    whole = (DECKS / "goldens/empirical.out").read_text()
    tables = [part for part in whole.split("\n\n") if "----" in part and "PAGE" not in part]
    assert len(tables) > 10
    assert all(compared(f"{table}\n", whole, subset=True).passed for table in tables)
