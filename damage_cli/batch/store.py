"""A batch's folder. A deck is done when its receipt matches its inputs and its outputs.

The receipt is written last and holds a digest of each output, so a kill, a full disk or a power
cut can leave a deck undone, but never half done.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from damage_cli.batch.task import ERROR, JobRow, Outcome, Settings, Task
from damage_cli.output import PARTIAL_SUFFIX, replacing
from damage_cli.version import program_stamp
from parser.errors import InputError, Message
from parser.source import Source

RECEIPT_FORMAT = 1
RECEIPTS = ".receipts"


class Store:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder = folder
        self._conditions = f"{program_stamp()} {_digest(repr(settings).encode())}"

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps other batches out, and clears what a killed batch or worker left."""
        (self.folder / RECEIPTS).mkdir(parents=True, exist_ok=True)
        with (self.folder / RECEIPTS / "lock").open("wb") as lock:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except (BlockingIOError, PermissionError):
                    raise InputError(
                        Message(str(self.folder), "another batch is using it")
                    ) from None
            self._sweep()
            try:
                yield
            finally:
                self._sweep()

    def _sweep(self) -> None:
        for parent, _, names in os.walk(self.folder):
            for name in names:
                if name.startswith(".") and name.endswith(PARTIAL_SUFFIX):
                    Path(parent, name).unlink(missing_ok=True)

    def done(self, stem: str, source: Source) -> list[JobRow] | None:
        """The deck's rows, if nothing has changed since it was run."""
        receipt = self._receipt(stem)
        try:
            rows = [_row(**row) for row in receipt["rows"]]
            unchanged = (
                (receipt["format"], receipt["conditions"]) == (RECEIPT_FORMAT, self._conditions)
                and (receipt["name"], receipt["deck"]) == (source.name, _digest(source.data))
                and all(row.status != ERROR for row in rows)
                and all(_digest(source.beside(n).data) == d for n, d in receipt["named"].items())
                and all(
                    _digest(self.path(stem, s).read_bytes()) == d
                    for s, d in receipt["outputs"].items()
                )
            )
        except (AttributeError, KeyError, TypeError, OSError, InputError):
            return None
        return rows if unchanged else None

    def keep(self, stem: str, task: Task | None, outcome: Outcome) -> list[JobRow]:
        """Write a deck's outputs, and remove those of an earlier run that no longer hold."""
        files = outcome.files | ({".dck": task.data} if task and task.is_generated else {})
        for suffix in self._receipt(stem).get("outputs", {}).keys() - files.keys():
            if ".." not in Path(suffix).parts:
                self.path(stem, suffix).unlink(missing_ok=True)
        for suffix, data in files.items():
            with replacing(self.path(stem, suffix)) as file:
                file.write(data)
        named = task.named_files if task else {}
        receipt = {
            "format": RECEIPT_FORMAT,
            "conditions": self._conditions,
            "name": task and task.name,
            "deck": task and _digest(task.data),
            "named": {n: _digest(file[1]) for n, file in named.items() if isinstance(file, tuple)},
            "outputs": {suffix: _digest(data) for suffix, data in files.items()},
            "rows": [
                vars(row) | {"messages": [*map(asdict, row.messages)]} for row in outcome.rows
            ],
        }
        with replacing(self._receipt_path(stem)) as file:
            file.write(json.dumps(receipt, default=lambda number: number.item()).encode())
        return outcome.rows

    def path(self, stem: str, suffix: str) -> Path:
        return self.folder / f"{stem}{suffix}"

    def _receipt_path(self, stem: str) -> Path:
        return self.folder / f"{RECEIPTS}/{stem}.receipt"

    def _receipt(self, stem: str) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            receipt = json.loads(self._receipt_path(stem).read_bytes())
            if isinstance(receipt, dict):
                return receipt
        return {}


def _row(status: str, figures: dict[str, Any], messages: list[dict[str, Any]]) -> JobRow:
    return JobRow(status, figures, [Message(**message) for message in messages])


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
