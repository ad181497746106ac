"""Installing as a user does. It needs the package index, so it runs only where CI is set."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.manual.pages import FIRST_RUN
from tests.support import DECKS, ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (os.environ.get("CI") and (ROOT / ".git").exists()),
        reason="it installs from the package index: set CI=true, in a clone",
    ),
]


def output(*command, folder):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr[-3000:]
    return ran.stdout


def test_the_first_command_then_a_wheel_and_a_git_url_outside_the_checkout(tmp_path):
    clone, tools = tmp_path / "clone", tmp_path / "clone/.venv/bin"
    output("git", "clone", "-q", ROOT, clone, folder=tmp_path)
    example = output("bash", "-ec", FIRST_RUN, folder=clone)
    assert "LONG BEACH" in example and " 1.53\n" in example

    pip = (tools / "python", "-m", "pip", "-q")
    output(sys.executable, "-m", "pip", "wheel", "--no-deps", clone, folder=tmp_path)
    for origin in (next(tmp_path.glob("*.whl")), f"git+{ROOT.as_uri()}"):
        output(*pip, "uninstall", "-y", "damage", folder=tmp_path)
        output(*pip, "install", "--no-deps", origin, folder=tmp_path)
        output(tools / "damage", "examples", "mine", folder=tmp_path)
        run = (tools / "damage", "run")
        assert output(*run, "mine/long-beach-steel.dck", "--style=1980", folder=tmp_path) == example
        output(*run, "mine/masonry-shop.dck", "--html", "-", folder=tmp_path)
        output(tools / "damage", "check", "mine/sarcf-design.dck", folder=tmp_path)
        for pattern in ("*.dck", "goldens/*", "templates/*"):
            copied = {path.name for path in (tmp_path / "mine").glob(pattern)}
            assert copied == {path.name for path in DECKS.glob(pattern)}
        shutil.rmtree(tmp_path / "mine")
