"""A real Dask scheduler and workers, on loopback, in a folder that holds no deck."""

import json
import os
import shutil
import subprocess
import sys
import time

from tests.batch.support import wait_until
from tests.support import ROOT

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
_DASK = "\nfrom dask.__main__ import main; main()"
NO_PACKAGE = "import sys; sys.modules['damage_cli'] = None"


class Cluster:
    """Each process first runs its `prelude`, which makes it differ from this one."""

    def __init__(self, folder, stack, prelude=""):
        self._folder, self._stack = folder, stack
        folder.mkdir()
        contact = folder / "scheduler.json"
        self.scheduler = self._start(prelude, "scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), self.scheduler)
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self, prelude=""):
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            before = set(client.nthreads())
            worker = self._start(prelude, "worker", self.address, "--nthreads", 1, "--no-nanny")
            wait_until(lambda: time.sleep(0.1) or set(client.nthreads()) - before, worker)
        return worker

    def another_build(self):
        """The prelude of a copy of the package whose printouts differ."""
        copy = self._folder / "build"
        shutil.copytree(ROOT / "damage_cli", copy / "damage_cli")
        with (copy / "damage_cli/results.py").open("a") as file:
            file.write("Results.printout = lambda *_, **__: 'ANOTHER BUILD'\n")
        return f"import sys; sys.path.insert(0, {str(copy)!r})"

    def _start(self, prelude, *arguments):
        process = subprocess.Popen(
            [sys.executable, "-c", prelude + _DASK, *map(str, arguments), *_LOOPBACK],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stderr=subprocess.DEVNULL,
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process
