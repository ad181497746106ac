"""What stands above a column of accelerations is understood, warned of or refused, never data."""

import numpy as np
import pytest

from tests.records.support import read, refusal
from tests.records.test_files import content

GAL = {"units": "gal", "dt": 0.02}
LOUD = np.round(900 * np.cos(np.arange(600.0)) + 0.05, 2).tolist()  # it starts at its peak


def column(values=LOUD, per_line=1):
    rows = (values[at : at + per_line] for at in range(0, len(values), per_line))
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def warnings(text, **options):
    return [each.text for each in read(text, **options).remarks if each.severity == "warning"]


def test_a_count_under_a_step_is_refused_until_both_are_skipped():
    text = content("step-then-count.txt")
    message = refusal(text, **GAL)
    assert message.line == 2 and "looks like a count" in message.text and "--skip 2" in message.text
    (motion,) = read(text, skip=2, **GAL).channels
    assert (motion.npts, abs(motion.peak)) == (600, pytest.approx(0.255, abs=5e-4))


@pytest.mark.parametrize(
    "header",
    ["600\n0.02\n", "0.02\n600.0\n", "12.0\n0.02\n600\n", "1\n50\n600\n", "TITLE\n0.02\n650\n"],
)
@pytest.mark.parametrize(
    ("per_line", "layout"), [(1, None), (1, "(F10.0)"), (1, "(*)"), (6, "(*)"), (6, None)]
)
def test_no_count_among_the_first_lines_is_read_as_data(header, per_line, layout):
    skip = int(header.startswith("TITLE"))
    assert refusal(header + column(per_line=per_line), format=layout, skip=skip, **GAL).line <= 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("600 12.0 0.02\n" + column(per_line=3), "looks like a count"),
        (column() + "600\n", "--count 600"),
        ("0,02\n600\n" + column().replace(".", ","), "--skip 2"),
        ("0.02\n" + column([value / 1e6 for value in LOUD]), "this is the time step"),
    ],
    ids=lambda value: "",
)
def test_other_strays(text, cause):
    assert cause in refusal(text, format="(*)" if " " in text else None, **GAL).text


def test_whole_numbers_are_still_accelerations():
    counts = [round(value) for value in LOUD]
    assert read(column(counts), **GAL).channels[0].npts == 600


@pytest.mark.parametrize("heading", ["acc (g) x 1000", "Acceleration 10^-3 [g]", "acc*1e-3 (g)"])
def test_a_multiplier_in_a_heading_is_not_dropped(heading):
    text = f"time,{heading}\n0,0\n.01,1.5\n"
    assert "does not state its units" in refusal(text).text
    (warning,) = warnings(text, units="mg")
    assert heading in warning


def test_a_spanish_header_is_read():
    text = content("spanish-header.txt")
    (motion,) = read(text).channels
    assert (motion.dt, motion.peak) == (0.005, pytest.approx(0.25, abs=1e-5))
    assert "the file is in m/s2, but g was given" in refusal(text, units="g", dt=0.02).text


@pytest.mark.parametrize(
    "line",
    [
        "Accélération en cm/s²",
        "Messwerte [m/s^2]",
        "Birimi = gal",
        "加速度(gal)の記録",
        "Единицы: см/с2",  # noqa: RUF001
        "Unidades: cuentas",
        "Fréquence d'échantillonnage : 200 Hz",
        "Taxa: 100 amostras/s",
        "サンプリング周波数(Hz) 100",
        "Zeitschritt 0,005 s",
        "Intervalo (ms): 5",
    ],
)
def test_a_line_with_a_unit_or_a_rate_that_is_not_understood_is_quoted(line):
    text = f"# {line}\n# Station 4\n" + column([value / 1e4 for value in LOUD])
    (warning,) = warnings(text, units="g", dt=0.02)
    assert line in warning


@pytest.mark.parametrize(
    "line",
    [
        "Accélération en cm/s², 50 Hz",
        "Filtro: 0.1 a 25 Hz",
        "Vs30 = 760 m/s, duración 12 s, 03:04:05.02 s",
        "Aceleración máxima: 0.9 g",
    ],
)
def test_a_line_that_agrees_or_is_about_something_else_is_not(line):
    assert warnings(f"# {line}\n" + column(), **GAL) == []


@pytest.mark.parametrize(("peak", "count"), [(1.99, 0), (-2.01, 1)])
def test_a_peak_over_2_g_is_warned_of_whoever_states_the_units(peak, count):
    assert len(warnings(f"t,acc (g)\n0,0\n.01,{peak}\n")) == count
    assert len(warnings(f"0\n{peak}\n", units="g", dt=0.01)) == count


@pytest.mark.parametrize("code_page", ["cp1250", "cp1251", "cp932"])
def test_a_wrong_guess_at_the_code_page_does_not_spoil_the_unit(code_page):
    text = "t,acc (m/s²)\n0,0\n.01,9.80665\n".encode("cp1252").decode(code_page)
    assert read(text).channels[0].peak == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('{\n "dt": 0.01,\n "acc": [\n0.1,\n0.2,\n0.1\n]}\n', "JSON"),
        ("[0.1, 0.2, 0.1]", "JSON"),
        ('<?xml version="1.0"?>\n<record>\n0.1\n0.2\n</record>\n', "XML"),
    ],
)
def test_json_and_xml_are_named(text, kind):
    assert refusal(text, **GAL).text.startswith(f"is {kind}")
