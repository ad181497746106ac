"""Tables of numbers, as spreadsheets and editors save them: read rightly, or refused."""

import pytest

from tests.records.support import read, refusal, values

ACCELERATIONS = [0.0, 0.0063, -0.0364, 0.1099, -0.00006, 0.25, -0.1087, 0.0682]
ROWS = [(f"{0.02 * n:.2f}", f"{value:g}") for n, value in enumerate(ACCELERATIONS)]


def table(pattern="{},{}", rows=ROWS, end="\n"):
    return "".join(pattern.format(*row, n=n) + end for n, row in enumerate(rows))


def commas(text):
    return text.replace(".", ",")


SAME = {
    "blanks": table("  {}   {}"),
    "tabs": table("{}\t{}"),
    "comma and blank": table("{}, {}"),
    "semicolons": table("{};{}"),
    "decimal commas": commas(table("{};{}")),
    "decimal commas and tabs": commas(table("{}\t{}")),
    "decimal commas and blanks": commas(table("{} {}")),
    "quoted": table('"{}","{}"'),
    "quoted decimal commas": commas(table('"{}","{}"')),
    "empty columns": table(",{},,{},,"),
    "empty rows": table(end="\n,\n"),
    "titles": "El Centro, 1940\n\nsep=,\ntime,acceleration\n" + table(),
    "comments": "# 1 2 3\n" + table() + "# end\n",
    "footer": table() + "End of data\n",
    "row numbers": ",time,acc\n" + table("{n},{},{}"),
    "a column of remarks": "t,a,remark\n" + table("{},{},checked"),
    "time last": table("{1},{0}"),
    "milliseconds": "time (ms),a\n" + table(rows=[(20 * n, a) for n, (_, a) in enumerate(ROWS)]),
    "late clock": table(rows=[(f"{29 + float(t):.2f}", a) for t, a in ROWS]),
    "velocity beside": "t,acc,vel (cm/s)\n" + table("{},{},7"),
    "wide digits": table().replace("1", "\uff11"),
    "minus sign": table().replace(",-", ",\u2212"),
    "UTF-16 and CRLF": table("{}\t{}", end="\r\n").encode("utf-16"),
    "byte-order mark and CR": table(end="\r").encode("utf-8-sig"),
}
ONE_COLUMN = {
    "plain": table("{1}"),
    "decimal commas": commas(table("{1}")),
    "quoted decimal commas": commas(table('"{1}"')),
    "trailing commas": table("{1},"),
    "heading": "acceleration\n" + table("{1}"),
    "row numbers": table("{n},{1}"),
}
REFUSED = {
    "a missing row": (table(rows=ROWS[:3] + ROWS[4:]), 4),
    "a repeated row": (table(rows=ROWS[:4] + ROWS[3:]), 5),
    "sorted backward": (table(rows=ROWS[::-1]), 2),
    "an empty cell": (table().replace("0.1099", ""), 4),
    "a spreadsheet's error": (table().replace("0.1099", "#N/A"), 4),
    "a slip in the first row": (table().replace("0.00,0", "0.00,O"), 1),
    "a word in the first row": ("about " + table(), 1),
    "a slip in the last row": (table().replace("0.0682", "0.O682"), 8),
    "both decimal marks": (table("{};{}").replace("0.25", "0,25"), 6),
    "a total": (table() + "Total,0.2\n0.16,0.1\n", 9),
    "velocity": ("time,velocity\n" + table(), 1),
    "minutes": ("time (min),a\n" + table(), 1),
    "a spectrum": ("period,psa\n" + table(), 1),
    "other units": ("time,acc (gal)\n" + table(), 1),
    "times rounded away": (table(rows=[(f"{float(t):.1f}", a) for t, a in ROWS]), 2),
    "times in unnamed units": (table(rows=[(20 * n, a) for n, (_, a) in enumerate(ROWS)]), 2),
}
REFUSED_WITHOUT_TIMES = {
    "a wrong count first": "9\n" + table("{1}"),
    "a slip in the first row": "0.0O63\n" + table("{1}"),
    "a word in the first row": "about 0.0063\n" + table("{1}"),
    "a footnote in the first row": "0.5\u00b9\n" + table("{1}"),
    "no value in the first row": "nan\n" + table("{1}"),
    "no value in the last row": table("{1}") + "#DIV/0!\n",
    "thousands or decimals": '"1,234"\n"-2,500"\n7\n',
    "channels or a record across the lines": table("{1} {1} {1}"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_record(name):
    (motion,) = read(SAME[name], units="g").channels
    assert (motion.dt, motion.acceleration.tolist()) == (0.02, ACCELERATIONS)


@pytest.mark.parametrize("name", ONE_COLUMN)
def test_the_same_column(name):
    assert values(ONE_COLUMN[name], units="g", dt=0.02) == ACCELERATIONS


@pytest.mark.parametrize("name", REFUSED)
def test_refused_at_the_line(name):
    text, line = REFUSED[name]
    assert refusal(text, units="g").line == line


@pytest.mark.parametrize("name", REFUSED_WITHOUT_TIMES)
def test_refused_where_no_clock_could_tell(name):
    assert "expected" in refusal(REFUSED_WITHOUT_TIMES[name], units="g", dt=0.02).text


def test_headings_name_channels_and_state_units():
    north, east = read("L (g),T [g/10]\n.5,2\n-.5,0\n.2,1\n", dt=0.01).channels
    assert (north.name, north.peak, east.peak) == ("made L (g)", 0.5, 0.2)
    assert values("t,acc\uff08g/10\uff09\n0,1\n.01,2\n") == [0.1, 0.2]
    assert values("time acc\ns g/10\n0 1\n.01 2\n") == [0.1, 0.2]


def test_rounded_times_give_the_true_step():
    rows = [(f"{n / 256:.3f}", (-1) ** n) for n in range(257)]
    assert read(table(rows=rows), units="g").channels[0].dt == 1 / 256


@pytest.mark.parametrize("text", ["1\n2\n\n1\n", "title\nacc\n\n1\n2\n"])
def test_a_gap_in_one_column_is_warned_of(text):
    (remark,) = read(text, units="g", dt=0.01).remarks
    assert (remark.severity, remark.line) == ("warning", 3)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("UNITS: CM/S\n", "CM/S"),
        ("UNITS: G\ntime,acc(gal)\n", "expected g, as on line 1"),
        ("UNITS: G\nDT = 0.01 SEC\n", "expected 0.02"),
        ("UNITS: G x 100\n", "units"),
    ],
)
def test_a_header_that_contradicts_the_reading_is_refused(header, words):
    assert words in str(refusal(header + table()))


@pytest.mark.parametrize("header", ["UNITS: 0.001 G\n", "UNITS: G x 100\n", "time,acc(ug)\n"])
def test_given_units_over_unknown_ones_are_warned_of(header):
    remarks = read(header + table(), units="g").remarks
    assert any("no known unit" in remark.text for remark in remarks)


@pytest.mark.parametrize(
    "title", ["Acceleration in g", "Ground acceleration (g)", "Time (s)  Ground acceleration (g)"]
)
def test_units_named_in_passing(title):
    assert values(f"{title}\n" + table("{}\t{}")) == ACCELERATIONS


@pytest.mark.parametrize(
    "title", ["Peak acceleration in g: .25", "Data converted from values in g"]
)
def test_units_of_something_else_are_not_the_datas(title):
    assert "does not state its units" in refusal(f"{title}\n" + table()).text


def test_a_title_states_rate_and_peak():
    record = read("Sampling rate: 50 Hz\nPGA = 0.35 g, scaled\n" + table("{1}"), units="g")
    assert record.channels[0].dt == 0.02
    assert "peak of 0.35, but the data reach 0.25" in record.remarks[0].text


def test_each_channel_may_have_its_own_times():
    north, east = read(table("{0},{1},{0},{1}"), units="g").channels
    assert north.acceleration.tolist() == east.acceleration.tolist() == ACCELERATIONS
