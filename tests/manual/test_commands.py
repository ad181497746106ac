"""Every command and script in the manual runs."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.manual.pages import FIRST_RUN, PAGES, TEST_COMMAND, blocks, commands
from tests.support import DECKS, ROOT, opensees, shared

ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "PYTHONPATH": str(ROOT),
}


def starting(*words):
    return [line for page in PAGES for line in commands(page) if line.startswith(words)]


USERS = starting("damage ", "dask ")
TESTS = starting("pytest ")
BENCHMARKS = starting("python -m benchmarks.")


def shell(script, folder, log):
    """Whatever it starts in the background ends with it."""
    with log.open("w") as output:
        process = subprocess.Popen(
            ["bash", "-ec", script],
            cwd=folder,
            env=ENVIRONMENT,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        assert process.wait(400) == 0, log.read_text()[-3000:]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    return log.read_text()


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def test_no_command_is_left_out():
    """The first run is test_install.py's, and the test command is run by .ci/run."""
    every = {line for page in PAGES for line in commands(page)}
    assert every == {FIRST_RUN, TEST_COMMAND, *USERS, *TESTS, *BENCHMARKS}
    assert TEST_COMMAND in (ROOT / ".ci/run").read_text().splitlines()


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if {*commands(page)} & {*USERS}], ids=lambda page: page.stem
)
def test_a_pages_commands_run_in_order(page, tmp_path):
    script = "\n".join(line for line in commands(page) if line in USERS)
    if "dask " in script:
        pytest.importorskip("distributed", reason="Dask is an extra")
    # The long studies are run by the pages that name them, and not again with each folder.
    long = [name for name in ("aftershock-study.dck", "sarcf-design.dck") if name not in script]
    shutil.copytree(DECKS, tmp_path / "decks", ignore=shutil.ignore_patterns(*long))
    (tmp_path / "docs").mkdir()
    shell(script.replace("8786", str(free_port())), tmp_path, tmp_path / "log")


@pytest.mark.parametrize(
    "script",
    [pytest.param(each, id=page.stem) for page in PAGES for each in blocks(page, "python")],
)
def test_a_script_runs(script, tmp_path, monkeypatch):
    shutil.copytree(DECKS, tmp_path / "decks")
    monkeypatch.chdir(tmp_path)
    exec(script, {})


@pytest.mark.slow
def test_the_validation_commands_find_their_tests(tmp_path):
    """This suite runs those tests, so here they are only collected."""
    paths = [word for line in TESTS for word in line.split() if word.startswith("tests/")]
    found = shell(f"pytest --collect-only -q {' '.join(paths)}", ROOT, tmp_path / "log")
    assert paths and all(re.search(rf"{path}(/|::)test_", found) for path in paths)


@pytest.mark.slow
@pytest.mark.parametrize("command", BENCHMARKS, ids=lambda command: command.split()[2])
def test_a_benchmark_runs(command, tmp_path):
    opensees()
    pytest.importorskip("eqsig", reason="it is in the extra 'peers'")
    for name in re.findall(r"\.\./shared/(\S+)", command):
        shared(name)
    assert shell(f"{command} --quick", ROOT, tmp_path / "log")


def test_every_benchmark_is_in_the_manual():
    programs = {p.stem for p in (ROOT / "benchmarks").glob("*.py") if "__main__" in p.read_text()}
    named = {command.split()[2].removeprefix("benchmarks.") for command in BENCHMARKS}
    peers = {"frame_peer"}  # Another benchmark runs it.
    makers = {"column_fit", "made_up_city"}  # their own tests hold what they make
    assert programs - named == peers | makers
