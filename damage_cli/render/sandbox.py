"""Where a user's template runs: it can read results, but no file, and cannot run away."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np
from jinja2 import Template, nodes, pass_context
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.visitor import NodeTransformer

from parser.source import Source

MAX_CHARACTERS = 100_000_000
MAX_STEPS = 2_000_000
"""Turns of a loop and calls, in one job's printout."""
MAX_WIDTH = 9_999

_READABLE_PACKAGES = {"builtins", "jinja2", "markupsafe", "damage_cli", "parser", "solver"}
_CALLABLE_PACKAGES = ("jinja2.", "solver.", "damage_cli.reports.", "damage_cli.render.")
_PLAIN_TYPES = (str, int, float, tuple, list, Mapping)
_OF_ARRAYS = {
    *("T", "all", "any", "argmax", "argmin", "cumsum", "item", "max", "mean", "min", "ndim"),
    *("ravel", "round", "shape", "size", "std", "sum", "tolist"),
}
_PADDING = {"batch", "center", "expandtabs", "indent", "ljust", "rjust", "slice", "zfill"}
_WIDE_FORMAT = re.compile(r"(%[-+ #0.]*|\{[^{}]*:[^{}\d]*)\d{5}")


@dataclass
class _Allowance:
    characters: int
    steps: int


_allowance: ContextVar[_Allowance] = ContextVar("allowance")


class Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset({"+", "*", "**", "%"})

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        del self.globals["lipsum"]
        for name in {*_PADDING, "format"} & self.filters.keys():
            self.filters[name] = _narrow(name, self.filters[name])
        self.filters.update(_measured=_measured, _counted=_counted)

    def fill(self, template: Template, context: Mapping[str, Any]) -> str:
        _allowance.set(_Allowance(MAX_CHARACTERS, MAX_STEPS))
        return template.render(context)

    def compile(self, source: Any, name: Any = None, filename: Any = None, *rest: Any) -> Any:
        tree = _Meters().visit(self.parse(source, name, filename))
        return super().compile(tree.set_environment(self), name, filename, *rest)

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, np.ndarray | np.generic):
            return attr in _OF_ARRAYS  # an array can also write files and change itself
        is_data = type(obj).__module__.split(".")[0] in _READABLE_PACKAGES
        is_data &= not isinstance(obj, Source | type(re))
        return is_data and super().is_safe_attribute(obj, attr, value)

    def is_safe_callable(self, obj: Any) -> bool:
        owner = getattr(obj, "__self__", None)
        if isinstance(owner, (*_PLAIN_TYPES, np.ndarray, np.generic)) or obj is dict:
            return True
        is_format = isinstance(getattr(getattr(obj, "__wrapped__", None), "__self__", None), str)
        return is_format or str(getattr(obj, "__module__", "")).startswith(_CALLABLE_PACKAGES)

    def call(self, context: Context, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        _step()
        method = getattr(function, "__wrapped__", function)
        if isinstance(text := getattr(method, "__self__", None), str):
            _refuse_wide(method.__name__, [text, *args, *kwargs.values()])
        if isinstance(getattr(function, "__self__", None), np.ndarray | np.generic) and any(
            isinstance(each, np.ndarray | tuple) for each in (*args, *kwargs.values())
        ):
            raise SecurityError("an array's method takes no array, for it could write into it")
        return super().call(context, function, *args, **kwargs)

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "%":
            _refuse_wide("format", [left])
        elif operator == "**" and isinstance(right, int) and abs(right) > MAX_WIDTH:
            raise SecurityError(f"an exponent is over the limit of {MAX_WIDTH:,}")
        elif operator == "*":
            for part, times in ((left, right), (right, left)):
                if isinstance(part, str | list | tuple) and isinstance(times, int):
                    _spend(len(part) * max(times, 0))
        result = super().call_binop(context, operator, left, right)
        if operator == "+" and isinstance(result, Sized):
            _spend(len(result))
        elif isinstance(result, int) and result.bit_length() > MAX_WIDTH:
            raise SecurityError("a whole number is too large")
        return result


class _Meters(NodeTransformer):
    """Rewrites a template so that it counts its loops, and measures the text that it makes."""

    def generic_visit(self, node: nodes.Node, *args: Any, **kwargs: Any) -> nodes.Node:
        node = super().generic_visit(node)
        if isinstance(node, nodes.For):
            node.iter = _through("_counted", node.iter)
        elif isinstance(node, nodes.Output):
            node.nodes = [_through("_measured", part) for part in node.nodes]
        return _through("_measured", node) if isinstance(node, nodes.Concat) else node


def _through(name: str, node: nodes.Node) -> nodes.Expr:
    return nodes.Filter(node, name, [], [], None, None, lineno=node.lineno)


# Taking the context keeps Jinja from applying these two while it compiles.
@pass_context
def _measured(_: Context, value: Any) -> Any:
    _spend(len(str(value)))
    return value


@pass_context
def _counted(_: Context, values: Iterable[Any]) -> Iterator[Any]:
    for value in values:
        _step()
        yield value


def _spend(characters: int) -> None:
    allowance = _allowance.get()
    allowance.characters -= characters
    if allowance.characters < 0:
        raise SecurityError(f"the template makes over the limit of {MAX_CHARACTERS:,} characters")


def _step() -> None:
    allowance = _allowance.get()
    allowance.steps -= 1
    if allowance.steps < 0:
        raise SecurityError(f"the template takes over the limit of {MAX_STEPS:,} turns and calls")


def _narrow(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def checked(*args: Any, **kwargs: Any) -> Any:
        _refuse_wide(name, [*args, *kwargs.values()])
        return function(*args, **kwargs)

    return checked


def _refuse_wide(name: str, arguments: list[Any]) -> None:
    """One padded field could otherwise fill the memory before it is measured."""
    text, *rest = arguments
    is_wide = name in _PADDING and any(isinstance(n, int) and n > MAX_WIDTH for n in rest)
    if is_wide or (name == "format" and isinstance(text, str) and _WIDE_FORMAT.search(text)):
        raise SecurityError(f"a width is over the limit of {MAX_WIDTH:,}")
