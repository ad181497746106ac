"""Agency layouts and card images, on small files written here."""

import random

import numpy as np
import pytest

from parser.errors import InputError
from parser.records.writer import at2_text
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from tests.records.support import read, refusal, values

GAL = 1 / 980.665


def at2(data="1.0 -2.5 .5", count="NPTS= 3, DT= .01 SEC", units="G", quantity="ACCELERATION"):
    return f"BANNER\nEVENT\n{quantity} TIME SERIES IN UNITS OF {units}\n{count}\n{data}\n"


def knet(counts="100 300 200 200", scale="1(gal)/10", peak="10.000"):
    header = {
        "Origin Time": "2000/01/01 00:00:00",
        "Sampling Freq(Hz)": "4Hz",
        "Duration Time(s)": "1",
        "Dir.": "N-S",
        "Scale Factor": scale,
        "Max. Acc. (gal)": peak,
        "Memo.": "",
    }
    return "".join(f"{label:<18}{value}\n" for label, value in header.items()) + counts + "\n"


VOLUME_2 = """CORRECTED ACCELEROGRAM
NO. OF POINTS = 8820
UNITS ARE SEC AND G/10.
PEAK ACCELERATION =  1263.100  CM/SEC/SEC AT 0.02 SEC
    3 POINTS OF ACC DATA EQUALLY SPACED AT  .020 SEC.
    98.066-1263.1000      .500
    3 POINTS OF VEL DATA EQUALLY SPACED AT  .020 SEC.
     1.000     2.000     3.000
"""
JMA = """SITE CODE= 神戸,34.6,135.1
 LAT.= 34.7
 LON.= 135.2
 SAMPLING RATE= 50Hz,,
 UNIT  = gal(cm/s/s)
INITIAL TIME = 95 01 17 05 46 00
 NS,EW,UD
1.0,2.0,3.0,
-4.0,5.0,6.0,
"""
ESM = """EVENT_NAME: A: B
SAMPLING_INTERVAL_S: 0.005
NDATA: 2
UNITS: m/s^2
DATA_TYPE: ACCELERATION
USER5:
9.80665
-0.0
"""


@pytest.mark.parametrize(
    "count",
    [
        "NPTS=  3, DT= .01000 SEC",
        "NPTS=   3, dt=  .01000",
        "3    0.0100    NPTS, DT",
        "NPTS=   3, DT=   .0100 SEC,",
    ],
)
def test_every_at2_header(count):
    (motion,) = read(at2(count=count)).channels
    assert (motion.dt, motion.acceleration.tolist()) == (0.01, [1, -2.5, 0.5])


def test_at2_numbers_may_touch():
    assert values(at2("-1.250E-02-3.500E-02 4.000E-03")) == [-0.0125, -0.035, 0.004]


def test_too_few_points_are_an_error_and_too_many_a_note():
    assert "expected 4" in refusal(at2(count="NPTS= 4, DT= .01")).text
    record = read(at2("1.0 -1.5 .5", count="NPTS= 2, DT= .01"))
    assert record.channels[0].acceleration.tolist() == [1, -1.5]
    assert [(remark.severity, remark.line) for remark in record.remarks] == [("note", 5)]


def test_units_come_from_the_header_or_the_user_and_never_a_guess():
    assert values(at2(units="G/10"))[1] == -0.25
    assert refusal(at2(units="FURLONGS")).columns == (38, 45)
    assert "G/100" in refusal(at2(units="G/100")).text
    assert "velocity" in refusal(at2(units="CM/S", quantity="VELOCITY")).text
    assert "units" in refusal("0 1\n.01 2\n").text
    assert "time step" in refusal("1\n2\n", units="g").text
    assert "gal was given" in refusal(at2(), units="gal").text
    assert "0.02 s was given" in refusal(at2(), dt=0.02).text


@pytest.mark.parametrize("word", ["1_000", "nan", "inf", "1O35"])
def test_a_bad_number_is_located(word):
    for message in (
        refusal(at2(f"1.0 {word} .5")),
        refusal(f"\n\n\n0 1\n.01 {word}\n", units="g"),
        refusal(f"\n\n\n\n 1.0{word:<5}\n", units="g", dt=0.01, format="(F4.0,F5.0)", skip=4),
    ):
        assert (message.line, message.columns[0]) == (5, 5)


def test_gal_read_as_g_is_warned_of():
    assert read("0 1\n.01 341\n", units="g").remarks[0].severity == "warning"


def test_knet_counts_are_scaled_once_and_lose_their_mean():
    record = read(knet())
    assert record.channels[0].acceleration / GAL == pytest.approx([-10, 10, 0, 0])
    assert (record.channels[0].dt, record.remarks) == (0.25, ())
    assert "peak of 30" in read(knet(peak="30.000")).remarks[0].text
    assert "expected 4" in refusal(knet("100 300 200")).text
    assert "above 0" in refusal(knet(scale="1(gal)/0")).text


def test_volume_2_ignores_the_uncorrected_count_and_units():
    record = read(VOLUME_2)
    assert record.channels[0].acceleration / GAL == pytest.approx([98.066, -1263.1, 0.5])
    assert (record.channels[0].dt, record.remarks) == (0.02, ())
    assert "expected 4" in refusal(VOLUME_2.replace("3 POINTS", "4 POINTS")).text
    assert refusal(VOLUME_2.replace("    98.066", "   98.066")).line == 6


def test_a_newer_v2_lead_line_names_units_and_format():
    lead = "  2 points of accel data equally spaced at  .005 sec, in cm/sec2. (8f10.6)"
    (motion,) = read(f"Corrected accelerogram\n{lead}\n  1.250000-12.500000\n").channels
    assert (motion.dt, motion.peak / GAL) == (0.005, pytest.approx(-12.5))


def test_an_uncorrected_record_is_refused_by_name():
    assert "Volume I)" in refusal("Uncorrected Accelerogram Data\n0 1\n.01 2\n", units="g").text


def test_jma_in_shift_jis_with_trailing_commas():
    channels = read(JMA.encode("cp932")).channels
    assert [each.name for each in channels] == ["made NS", "made EW", "made UD"]
    assert (channels[1].dt, channels[1].peak / GAL) == (0.02, pytest.approx(5))
    assert read(JMA.replace(",", ";").replace(".0", ",0")).channels == channels
    assert refusal(JMA + "7.0,8.0\n").line == 10


def test_esm_holds_accelerations_only():
    assert values(ESM) == pytest.approx([1, 0])
    assert "VELOCITY" in refusal(ESM.replace("ACCELERATION", "VELOCITY")).text


CARDS = "TITLE\n" + "   0.10000  -0.20000   0.30000   0.40000\n" * 3 + "   0.50000\n"


def test_card_images_end_with_a_short_card():
    options = {"units": "g", "dt": 0.02, "skip": 1}
    expected = [0.1, -0.2, 0.3, 0.4] * 3 + [0.5]
    for layout in ("(4F10.5)", "4f10.0", "(*)"):
        assert values(CARDS, format=layout, **options) == expected
    assert values(CARDS, format="(4F10.5)", count=5, **options) == expected[:5]
    assert values(CARDS, format="(10X,F10.5,20X)", count=3, **options) == [-0.2] * 3


@pytest.mark.parametrize(
    ("layout", "skip", "complaint"),
    [
        ("(3F10.5)", 1, "does not reach"),
        ("(5F10.5)", 1, "card ends before"),
        ("(8F5.3)", 1, "cuts this number"),
        ("(4F10.5)", 0, "card ends before"),
        ("(4F10.5)", 9, "after 0 points"),
    ],
)
def test_a_format_that_does_not_fit(layout, skip, complaint):
    assert complaint in refusal(CARDS, units="g", dt=0.02, format=layout, skip=skip).text


@pytest.mark.parametrize("written", ["%.8f", "%.6e", "%15.6E", "%.18e", "%r"])
def test_lone_numbers_wider_than_their_field_are_read_whole(written):
    given = [-0.00142758, 0.25, -0.0101]
    text = "".join(written % value + "\n" for value in given)
    record = read(text, units="g", dt=0.02, format="(F10.0)")
    assert record.channels[0].acceleration.tolist() == given
    assert ["read whole" in remark.text for remark in record.remarks] == [True]
    two = text.replace("\n", " 0.5\n")
    assert "FORMAT" in refusal(two, units="g", dt=0.02, format="(F10.0)").text


def test_a_record_on_one_line_is_not_cut_into_cards():
    assert values("0.125 " * 80, units="g", dt=0.02, format="(*)") == [0.125] * 80


def test_card_numbers_are_no_data():
    deck = "".join(f"{' 0.100000' * 8}{number:7d}\n" for number in (1, 2))
    for layout in ("(8F9.6)", "(8F9.6,I7)"):
        assert values(deck, units="g", dt=0.02, format=layout) == [0.1] * 16


def test_times_under_a_format_are_not_taken_for_accelerations():
    deck = "".join(f"{0.02 * n:10.5f}{(-1) ** n / 10:10.5f}\n" for n in range(30))
    assert "as times do" in refusal(deck, units="g", dt=0.02, format="(2F10.5)").text


def test_a_saved_motion_reads_back_exactly():
    motion = sample(KanaiTajimi(dt=1 / 300), seed=5)
    (again,) = read(at2_text(motion)).channels
    assert again.dt == motion.dt
    assert np.array_equal(again.acceleration, motion.acceleration)


def test_damaged_files_are_read_or_refused_with_a_place():
    rng = random.Random(4)
    table = "t,a\n0,1.5\n.01,2\n.02,3\n"
    samples = [(text, {}) for text in (at2(), knet(), VOLUME_2, JMA, ESM)]
    samples += [(table, {"units": "g"}), ("1\n2\n3\n", {"units": "g", "dt": 0.01})]
    samples += [(CARDS, {"units": "g", "dt": 0.02, "skip": 1, "format": "(4F10.5)"})]
    pieces = ["", "\n", ",", ";", " ", "\t", "-", ".", "0", "9E307", "x", '"', "(", "#", "="]
    for _ in range(4000):
        text, options = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 3, 30]) :]
        try:
            channels = read(text, **options).channels
        except InputError as error:
            assert error.messages[0].line, text
        else:
            assert all(np.isfinite(each.acceleration).all() for each in channels), text


FREE = {"units": "g", "dt": 0.02, "format": "(*)"}


def test_free_numbers_take_commas_and_repeats():
    assert values("3*0., .1,-.2\n, 2*1.5D-1 ,\n.3 / 7.\n", **FREE) == [
        0,
        0,
        0,
        0.1,
        -0.2,
        0.15,
        0.15,
        0.3,
    ]
    assert values("1,2,-3\n", **FREE) == [1, 2, -3]


@pytest.mark.parametrize("text", [".1,,.2", ".1 2* .2", "0,0063\n-0,0364", "999999999*0."])
def test_free_numbers_that_fortran_would_misread_are_refused(text):
    assert refusal(text, **FREE).line == 1


def test_numbers_read_in_the_wrong_direction_are_warned_of():
    smooth = np.sin(np.arange(400) / 10).round(4)
    across = "".join(f"{a} {b}\n" for a, b in smooth.reshape(-1, 2))
    channels = "".join(f"{a} {b}\n" for a, b in smooth.reshape(2, -1).T)
    beside = {"units": "g", "dt": 0.02, "side_by_side": True}
    assert read(across, **FREE).remarks == read(channels, **beside).remarks == ()
    assert "--side-by-side" in read(channels, **FREE).remarks[0].text
    assert "(*)" in read(across, **beside).remarks[0].text


def test_a_table_under_an_at2_count_line_is_read_as_columns():
    assert values("# NPTS=2, DT=0.01\ntime,acc (g)\n0,.1\n.01,.2\n") == [0.1, 0.2]


def test_a_record_that_starts_with_a_steady_drift_is_no_list_of_pairs():
    given = [n // 2 / 1e5 for n in range(500)] + [0.2, -0.3, 0.1] * 100
    assert values(at2(" ".join(map(str, given)), count="NPTS= 800, DT= .01")) == given


def test_a_count_and_step_over_one_column_are_held_to_it():
    assert values("4 0.01\n.1\n-.2\n.1\n0.\n.3\n.1\n", units="g") == [0.1, -0.2, 0.1, 0]
    assert "expected 9" in refusal("9 0.01\n.1\n-.2\n.1\n", units="g").text
