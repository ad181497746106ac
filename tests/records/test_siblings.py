"""Files that differ from the samples as others from the same agency do."""

from pathlib import Path

import pytest

from tests.records.support import read, refusal

FILES = Path(__file__).with_name("files")
GAL = 1 / 980.665


def sample(name, *changes):
    text = (FILES / name).read_text(encoding="latin-1")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def series(text, **options):
    return [(each.dt, each.acceleration.tolist()) for each in read(text, **options).channels]


@pytest.mark.parametrize("name", ["afad.txt", "asa.txt", "cwb.txt"])
def test_a_negative_number_that_fills_its_field_is_parted_from_the_one_before(name):
    *lines, last = sample(name).splitlines()
    touching = " ".join(last.split()[:-2]) + "-1101.9399-1000.0001"
    channels = read("\n".join([*lines, touching, ""])).channels
    ends = [each.acceleration[-1] for each in channels[1:]]
    assert ends == pytest.approx([-1101.9399 * GAL, -1000.0001 * GAL])


def asa_at(rate, step):
    line = f"VEL. DE MUESTREO, C1-C6 (muestras/s) : /{rate}/{rate}/{rate}\nINTERVALO"
    return sample("asa.txt", ("INTERVALO", line), ("/0.01", f"/{step}"))


@pytest.mark.parametrize(("rate", "step"), [(256, "0.0039"), (256, "0.004"), (200, "0.005")])
def test_a_rounded_step_gives_way_to_the_rate(rate, step):
    assert [each.dt for each in read(asa_at(rate, step)).channels] == [1 / rate] * 3


@pytest.mark.parametrize(("rate", "step"), [(100, "0.005"), (250, "0.005"), (200, "0.01")])
def test_a_rate_that_contradicts_the_step_is_refused(rate, step):
    assert f"{rate} samples a second contradict the step" in refusal(asa_at(rate, step)).text


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("asa.txt", "ACELERACION", "ACELERACIÓN"),
        ("cwb.txt", "gal.", "gal,"),
        ("cwb.txt", "Time U", "Time(sec) U"),
        ("csmnc.dat", "ACCELERATION", "ACCELERATION DATA"),
    ],
)
def test_a_header_spelled_another_way_reads_alike(name, old, new):
    assert series(sample(name, (old, new))) == series(sample(name))


@pytest.mark.parametrize("name", ["cosmos.v2c", "high.smc"])
def test_blank_lines_may_stand_above_a_header(name):
    assert series("\n \n" + sample(name)) == series(sample(name))


def test_volume_2_components_may_follow_one_another_with_no_end_mark():
    one = sample("volume2-cms.txt")
    assert series(one * 3) == series(one) * 3


COLUMN = [f"{(at * 37) % 19 - 9:.1f}" for at in range(40)]


@pytest.mark.parametrize(
    "title",
    ["采样率:200Hz", "Passo temporale 0.005 s", "Periodo de muestreo 0.005 s", "fs=200", "SPS 200"],
)
def test_a_rate_in_any_form_is_not_passed_over(title):
    text = "\n".join([title, "", *COLUMN])
    for step, is_warned in ((0.02, True), (0.005, False)):
        remarks = read(text, units="gal", dt=step).remarks
        assert any("another step" in each.text for each in remarks) == is_warned


def test_a_step_alone_above_a_column_is_not_an_acceleration():
    assert "--skip 1" in refusal("\n".join(["0.02", *COLUMN]), units="gal", dt=0.02).text


def test_rows_with_a_step_typed_beside_them_are_not_dropped_as_titles():
    text = "1.5,,dt,0.01\n2.5,,n,42\n" + "".join(f"{value},,,\n" for value in COLUMN)
    assert "other cells beside them" in refusal(text, units="gal", dt=0.02).text


def test_times_are_known_by_their_unit_in_any_language():
    rows = "".join(f"{at};{value}\n" for at, value in enumerate(COLUMN))
    assert series("Zeit [ms];Beschleunigung [g]\n" + rows)[0][0] == 0.001


def test_a_unit_that_is_not_known_is_quoted_in_the_error():
    assert "Unit: 0.1 gal" in refusal("\n".join(["Unit: 0.1 gal", *COLUMN]), dt=0.02).text
