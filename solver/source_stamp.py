"""A digest of a kernel's source, with that of every function and constant compiled into it."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from (solver[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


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
def source_stamp(*sources: Path) -> str:
    """A digest of files and of all that they import from this package, however indirectly."""
    reached = list(sources)
    for path in reached:
        reached += [other for other in dict.fromkeys(_imported_by(path)) if other not in reached]
    return hashlib.sha256(b"".join(path.read_bytes() for path in reached)).hexdigest()
