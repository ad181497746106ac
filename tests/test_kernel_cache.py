"""A compiled kernel is never loaded from the cache once a function that it calls has changed."""

import ast
import os
import pickle
import shutil
import subprocess
import sys

import pytest

from solver import jit, kernel_cache, locks
from tests.support import ROOT

CALLEE = "from solver.jit import inner\n@inner\ndef factor():\n    return {}\n"
TWICE = "from solver.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
BETWEEN = """
from solver.jit import inner
from solver.callee import factor
@inner
def twice():
    return 2 * factor()
"""
CALLER = """
from numba import types
from solver.jit import callback, kernel
from solver.between import twice
@kernel
def product():
    return twice()
def _called_back():
    return twice()
by_address = callback(_called_back, types.int64())
"""
REPORT = """
from solver.caller import by_address, product
print(product(), by_address.ctypes(), len(product.stats.cache_hits), by_address.cache_hits)
"""
# A numba that keeps its stamp under another name, and works as before.
RENAME = """
import inspect, numba.core.caching as caching
source = inspect.getsource(caching.IndexDataCacheFile)
exec(source.replace("._source_stamp", "._moved_stamp"), vars(caching))
"""


@pytest.fixture
def run_with_factor(tmp_path):
    package = tmp_path / "solver"
    package.mkdir()
    for module in (jit, kernel_cache, locks):
        shutil.copy(module.__file__, package)
    for name, text in {"__init__": "", "between": BETWEEN, "caller": CALLER}.items():
        (package / f"{name}.py").write_text(text)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(factor, prelude=""):
        (package / "callee.py").write_text(CALLEE.format(factor))
        command = [sys.executable, "-B", "-c", prelude + REPORT]
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        return [int(word) for word in ran.stdout.split()], ran.stderr

    return run


@pytest.mark.slow
def test_editing_a_callee_two_files_away_renews_the_cache(run_with_factor):
    assert run_with_factor(3)[0] == [6, 6, 0, 0]
    assert run_with_factor(3)[0] == [6, 6, 1, 1]
    assert run_with_factor(4)[0] == [8, 8, 0, 0]


@pytest.mark.slow
def test_nothing_is_cached_if_numba_moves_its_stamp(run_with_factor):
    run_with_factor(3, RENAME)
    results, notices = run_with_factor(4, RENAME)
    assert results == [8, 8, 0, 0]
    assert notices.count("every run compiles them") == 1


def test_the_solver_imports_itself_only_in_the_form_that_the_stamp_follows():
    for path in (ROOT / "solver").rglob("*.py"):
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("solver") for each in node.names), path
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, path


def test_an_index_that_names_a_module_which_is_gone_is_a_miss(tmp_path):
    (tmp_path / "twice.py").write_text(TWICE)
    script = f"import sys; sys.path.append({str(ROOT)!r}); import twice; print(twice.twice(2))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def answer():
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert answer() == "4"
    (index,) = tmp_path.rglob("*.nbi")
    with index.open("rb") as file:
        version = pickle.load(file)
    index.write_bytes(pickle.dumps(version) + b"csolver.gone\nStructure\n.")
    assert answer() == "4"


# The compilation is held until the other process has missed the cache too.
TOGETHER = """
import os, pathlib, sys, time
sys.path.append({root!r})
from solver import kernel_cache
import twice

def try_lock(descriptor, real=kernel_cache.try_lock):
    pathlib.Path(f"missed-{{os.getpid()}}").touch()
    is_mine = real(descriptor)
    while is_mine and len(list(pathlib.Path().glob("missed-*"))) < 2:
        time.sleep(0.01)
    return is_mine

kernel_cache.try_lock = try_lock
print(twice.twice(2), len(twice.twice.stats.cache_misses))
"""


@pytest.mark.slow
def test_of_two_processes_that_miss_together_one_compiles(tmp_path):
    (tmp_path / "twice.py").write_text(TWICE)
    command = [sys.executable, "-c", TOGETHER.format(root=str(ROOT))]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen(command, **options) for _ in range(2)]
    try:
        assert sorted(each.communicate(timeout=120)[0].strip() for each in both) == ["4 0", "4 1"]
    finally:
        for each in both:
            each.kill()
