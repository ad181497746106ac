"""`damage record`."""

import argparse
import json

import pytest

from damage_cli.commands import record
from parser.errors import InputError


def run(*words):
    parser = argparse.ArgumentParser()
    record.add_arguments(parser)
    return record.execute(parser.parse_args([str(word) for word in words]))


@pytest.fixture
def spike(tmp_path):
    path = tmp_path / "spike.txt"
    path.write_text("0\n-1\n0\n0\n0\n0\n0\n")
    return path


def test_json_alone_goes_to_standard_output(spike, capsys):
    assert run(spike, "--dt", 0.02, "--units", "g", "--periods", "0,.05", "--json", "-") == 0
    (channel,) = json.loads(capsys.readouterr().out)["channels"]
    assert (channel["npts"], channel["dt"], channel["peak_g"]) == (7, 0.02, -1)
    assert channel["psa_g"] == pytest.approx([1, 1.401], abs=5e-4)


def test_the_printout_has_the_three_spectra(spike, capsys):
    run(spike, "--dt", 0.02, "--units", "g", "--periods", 0.05, "--peak", 2)
    row = [float(word) for word in capsys.readouterr().out.splitlines()[-1].split()]
    assert row == pytest.approx([0.05, 2.802, 21.87, 0.1740], rel=1e-3)


def test_a_generated_motion_is_saved_and_read_again(tmp_path, capsys):
    run("--generate", "kanai-tajimi", "--seed", 9, "--save", tmp_path / "m.at2", "--json", "-")
    (made,) = json.loads(capsys.readouterr().out)["channels"]
    run(tmp_path / "m.at2", "--json", "-")
    (again,) = json.loads(capsys.readouterr().out)["channels"]
    assert again == made | {"name": "m"}


def test_the_record_is_never_overwritten(spike):
    with pytest.raises(InputError, match="never overwritten"):
        run(spike, "--dt", 0.02, "--units", "g", "--save", spike)
    assert spike.read_text().startswith("0\n-1\n")
