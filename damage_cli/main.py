"""The `damage` command. Exit status: 0 done, 1 differs or did not finish, 2 bad input or usage."""

import argparse
import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from damage_cli.version import __version__
from damage_cli.workers import WorkerError
from parser.errors import InputError
from solver.errors import ModelError

# Only the command that is run is imported, which keeps the start short.
_COMMANDS = {
    "run": "run every job of a deck, and print the report",
    "check": "read and check a deck without running it, and list each card's meaning",
    "format": "print a deck in clean fixed columns, with no value changed",
    "cards": "print the card manual",
    "examples": "copy the shipped decks and goldens to a folder",
    "compare": "compare two printouts cell by cell",
    "record": "read a ground motion; print its peaks and response spectrum",
    "member": "drive one concrete member through a measured history, and compare their loops",
    "batch": "run many decks, or an inventory, and write a summary",
}
_INTERRUPTED, _BROKEN_PIPE = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are too small to gain from BLAS threads, which would compete with the workers.
    # This must be set before numpy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # When this is the whole process, skip Python's garbage collection at exit. With numba loaded,
    # that collection takes a fifth of a short frame's run.
    if argv is None:
        atexit.register(gc.freeze)
    _prepare_streams()
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        return int(arguments.execute(arguments))
    except InputError as error:
        return _fail(str(error), 2)
    except ModelError as error:
        return _fail(f"damage: {error}", 2)
    except WorkerError as error:
        return _fail(f"damage: {error}", 1)
    except MemoryError:
        return _fail("damage: out of memory", 1)
    except KeyboardInterrupt:
        return _fail("damage: interrupted", _INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except OSError as error:
        return _fail(f"{error.filename or 'damage'}: {error.strerror or error}", 2)
    except Exception as error:
        if os.environ.get("DAMAGE_TRACEBACK"):
            raise
        advice = "a fault of the program; DAMAGE_TRACEBACK=1 shows where"
        return _fail(f"damage: {type(error).__name__}: {error} ({advice})", 1)


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="damage",
        description="Building damage from 80-column card decks.",
        epilog="Exit status: 0 done; 1 printouts differ, or an analysis did not finish; "
        "2 bad input or usage.",
    )
    parser.add_argument("--version", action="version", version=f"damage {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        description = summary[0].upper() + summary[1:] + "."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if name in argv[:1]:
            module = import_module(f"damage_cli.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return parser.parse_args(argv)


def _prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    for package in ("solver", "damage_cli"):
        log = logging.getLogger(package)
        log.setLevel(logging.INFO)
        log.handlers = [_Notices()]


class _Notices(logging.Handler):
    """Logs to the current sys.stderr. A StreamHandler would keep one that was since replaced."""

    def emit(self, record: logging.LogRecord) -> None:
        print(f"damage: {record.getMessage()}", file=sys.stderr)


def _fail(text: str, status: int) -> int:
    print(text, file=sys.stderr)
    return status
