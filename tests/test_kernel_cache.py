"""The kernels' cache never gives stale code, and a fault in it costs only a compilation."""

import ast
import os
import shutil
import subprocess
import sys

import pytest

from solver import arrays, jit, numba_extensions, source_stamp
from tests.support import ROOT

CALLEE = "from solver.jit import inner\n@inner\ndef factor():\n    return {}\n"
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
# Writes fail past this size, as on a disk with room for an index but not for machine code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
COMPILED, LOADED = [6, 6, 0, 0], [6, 6, 1, 1]


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def run(tmp_path, cache):
    """Runs a kernel and a callback in a new process. Gives their results, then their cache hits."""
    package = tmp_path / "solver"
    package.mkdir()
    for module in (arrays, jit, numba_extensions, source_stamp):
        shutil.copy(module.__file__, package)
    for name, text in {"__init__": "", "between": BETWEEN, "caller": CALLER}.items():
        (package / f"{name}.py").write_text(text)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}

    def run_with(factor=3, prelude=""):
        (package / "callee.py").write_text(CALLEE.format(factor))
        command = [sys.executable, "-B", "-c", prelude + REPORT]
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (ran.returncode, ran.stderr) == (0, "")
        return [int(word) for word in ran.stdout.split()]

    return run_with


@pytest.mark.slow
def test_editing_a_callee_two_files_away_renews_the_cache_and_clears_the_old_files(run, cache):
    assert run() == COMPILED
    assert run() == LOADED
    before = set(cache.rglob("*.nb?"))
    assert run(factor=4) == [8, 8, 0, 0]
    after = set(cache.rglob("*.nb?"))
    assert len(before) == len(after) == 4 and not before & after


@pytest.mark.slow
def test_an_emptied_or_cut_file_costs_one_compilation(run, cache):
    run()
    for suffix in ("nbi", "nbc"):
        emptied, cut = cache.rglob(f"*.{suffix}")
        emptied.write_bytes(b"")
        cut.write_bytes(cut.read_bytes()[: cut.stat().st_size // 2])
        assert run() == COMPILED
    assert run() == LOADED


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of files")
def test_a_full_disk_costs_a_compilation_and_leaves_no_stale_code(run, cache):
    run(factor=4)
    assert run(prelude=FULL_DISK) == COMPILED
    assert not list(cache.rglob("*.nb*"))
    assert run() == COMPILED


@pytest.mark.slow
def test_another_package_keeps_numbas_own_cache(run, cache, tmp_path):
    (tmp_path / "other.py").write_text("import numba\n@numba.njit(cache=True)\ndef one(): return 1")
    assert run(prelude="import solver.caller, other; other.one()") == COMPILED
    # numba names a file by the function's line, and we name it by a digest.
    assert len(list(cache.rglob("other.one-2.*.nbi"))) == 1


def test_the_solver_imports_itself_only_in_the_form_that_the_stamp_follows():
    for path in (ROOT / "solver").rglob("*.py"):
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("solver") for each in node.names), path
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, path
