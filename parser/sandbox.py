"""Jinja's sandbox, in which every template of the user's runs: a report's or a deck's."""

from typing import Any

import numpy as np
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from parser.source import Source

_READABLE_PACKAGES = {"builtins", "jinja2", "markupsafe", "damage_cli", "parser", "solver"}
_READABLE_OF_ARRAYS = {
    *("T", "all", "any", "argmax", "argmin", "cumsum", "item", "max", "mean", "min", "ndim"),
    *("ravel", "round", "shape", "size", "std", "sum", "tolist"),
}


class Sandbox(ImmutableSandboxedEnvironment):
    """Jinja protects Python's own types. This adds ours: a template may read an array but not
    change or save it, and may not reach a file through a path or a deck's source."""

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, np.ndarray | np.generic):
            return attr in _READABLE_OF_ARRAYS
        kind = obj if isinstance(obj, type) else type(obj)
        package = kind.__module__.partition(".")[0]
        is_data = package in _READABLE_PACKAGES and not isinstance(obj, Source)
        return is_data and super().is_safe_attribute(obj, attr, value)

    def call(self, context: Context, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        is_of_array = isinstance(getattr(function, "__self__", None), np.ndarray | np.generic)
        given = (*args, *kwargs.values())
        if is_of_array and any(isinstance(each, np.ndarray | tuple) for each in given):
            raise SecurityError("an array's method takes no array, for it could write into it")
        return super().call(context, function, *args, **kwargs)
