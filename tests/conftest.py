import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from damage_cli.main import main

# The tests run side by side, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def damage(capsys, monkeypatch, tmp_path):
    """The command, run in this process and in an empty folder."""
    monkeypatch.setenv("DAMAGE_TRACEBACK", "1")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run
