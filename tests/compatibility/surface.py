"""What a program written against a release can reach, described so that two releases compare."""

import contextlib
import enum
import inspect
import io
import re
from collections.abc import Mapping

import numpy as np

from damage_cli.main import main

COMMANDS = ("run", "check", "format", "cards", "examples", "compare", "record", "batch")
OWN_PACKAGES = ("damage_cli", "parser", "solver")


def flags(command):
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.suppress(SystemExit):
        main([command, "--help"])
    options = re.findall(r"^  (-\S.*?)(?:  |$)", text.getvalue(), re.M)
    return sorted({flag for option in options for flag in re.findall(r"(?<!\S)-[-\w]+", option)})


def parameters(function):
    """Each one's name, whether it can be passed by position, and whether it is required."""
    return [
        [each.name, each.kind is not each.KEYWORD_ONLY, each.default is each.empty]
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def form(value):
    """As much of a value's type as a script leans on."""
    if isinstance(value, enum.Enum):
        return f"enum {value.name}"
    for name, types in {
        "text": str,
        "number": bool | int | float | np.generic,
        "array": np.ndarray,
        "mapping": Mapping,
        "sequence": tuple | list,
    }.items():
        if isinstance(value, types):
            return name
    return "method" if inspect.isroutine(value) else "none" if value is None else "object"


def attributes(root, name):
    """The form of each attribute under an object, by the expression that reaches it."""
    found, classes, queue = {}, set(), [(name, root)]
    for path, value in queue:
        is_own = type(value).__module__.split(".")[0] in OWN_PACKAGES
        if is_own and not isinstance(value, enum.Enum) and type(value) not in classes:
            classes.add(type(value))
            for attribute in dir(value):
                if not attribute.startswith("_") and attribute not in ("count", "index"):
                    with contextlib.suppress(Exception):
                        part = getattr(value, attribute)
                        found[f"{path}.{attribute}"] = form(part)
                        queue.append((f"{path}.{attribute}", part))
        elif isinstance(value, Mapping):
            keys = [key for key in value if type(key) in (str, int)]
            queue += [(f"{path}[{key!r}]", value[key]) for key in keys]
        elif isinstance(value, tuple | list) and not is_own:
            queue += [(f"{path}[{at}]", part) for at, part in enumerate(value[:8])]
    return found


def csv_headings(results):
    return {name: text.splitlines()[0] for name, text in results.to_csv().items()}
