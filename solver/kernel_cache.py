"""Keeps compiled kernels on disk: renewed when a source changes, and compiled by one process."""

import gc
import hashlib
import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock

from solver.locks import try_lock

_log = logging.getLogger(__name__)

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from (solver[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_MOST_WAIT_SECONDS = 300  # for another process, which may have been suspended
_LOOK_SECONDS = 0.05


@cache
def _imported_by(source: Path) -> list[Path]:
    """The files of this package that a file imports at its top level."""
    found = []
    for module, names in _IMPORT.findall(source.read_bytes()):
        place = _ROOT.joinpath(*module.decode().split("."))
        found += [place.with_suffix(".py"), place / "__init__.py"]
        if place.is_dir():
            found += [place / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
    return [path for path in found if path.is_file()]


@cache
def source_stamp(source: Path) -> str:
    """A digest of a file and of all that it imports from this package, however indirectly."""
    reached = [source]
    for path in reached:
        reached += [other for other in dict.fromkeys(_imported_by(path)) if other not in reached]
    return hashlib.sha256(b"".join(path.read_bytes() for path in reached)).hexdigest()


def kept_on_disk(function: Callable[..., Any], wrap: Callable[[Callable[..., Any]], Any]) -> Any:
    """`wrap(function)`, with a cache only if an edit to any callee would renew it.

    numba looks at the function's own file alone, and has no public way to give it another stamp.
    """
    compiled = wrap(function)
    try:
        compiled.enable_caching()
        index = compiled._cache._cache_file
        del index._source_stamp  # raises, where setting a name that has moved would not
        index._load_index = _or_empty(index._load_index)
        _compile_in_turn(compiled, Path(index._index_path).with_suffix(".lock"))
    except RuntimeError:  # a read-only install, and no writable home either
        return wrap(function)
    except AttributeError:
        _report_no_cache()
        return wrap(function)
    index._source_stamp = source_stamp(Path(function.__code__.co_filename))
    return compiled


def _or_empty(load_index: Callable[[], Any]) -> Callable[[], Any]:
    """numba reads an index before it checks the stamp, and an older release's may name classes
    that are gone. That is a miss."""

    def load() -> Any:
        try:
            return load_index()
        except (ImportError, AttributeError):
            return {}

    return load


@cache
def _report_no_cache() -> None:
    _log.warning(
        "the kernels cannot be cached safely with numba %s, so every run compiles them",
        numba.__version__,
    )


def _compile_in_turn(compiled: Any, lock_file: Path) -> None:
    """On a miss, wait for any process that is compiling this kernel, and look again.

    Each kernel has its own lock. They are taken from caller to callee, so none waits in a ring.
    """
    load, compile_kernel = compiled._cache.load_overload, compiled.compile
    turn = ExitStack()

    def load_or_take_turn(*arguments: Any) -> Any:
        if (found := load(*arguments)) is not None:
            return found
        turn.enter_context(_turn_at(lock_file))
        turn.enter_context(_no_collections())
        return load(*arguments)

    def compile_and_end_turn(*arguments: Any) -> Any:
        with global_compiler_lock, turn:
            return compile_kernel(*arguments)

    compiled._cache.load_overload, compiled.compile = load_or_take_turn, compile_and_end_turn


@contextmanager
def _turn_at(lock_file: Path) -> Iterator[None]:
    """Where the disk has no locks, each process compiles for itself."""
    with ExitStack() as held:
        with suppress(OSError):
            file = held.enter_context(lock_file.open("ab"))
            deadline = time.monotonic() + _MOST_WAIT_SECONDS
            while not try_lock(file.fileno()) and time.monotonic() < deadline:
                time.sleep(_LOOK_SECONDS)
        yield


@contextmanager
def _no_collections() -> Iterator[None]:
    """Looking for garbage takes a twentieth of a compilation."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
