"""Building damage from 80-column card decks. The names in `__all__` are the public API."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from damage_cli.version import __version__

if TYPE_CHECKING:
    from damage_cli.public import *  # noqa: F403

__all__ = [  # noqa: F405
    "InputError",
    "Results",
    "__version__",
    "assert_printout",
    "compare",
    "deck_text",
    "read",
    "run",
    "write",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command starts with only what it needs.
    if name in __all__:
        return getattr(import_module("damage_cli.public"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


def _refuse_shadows() -> None:
    for package, landmark in (("parser", "deck.py"), ("solver", "runtime.py")):
        spec = find_spec(package)
        if spec and spec.origin and not Path(spec.origin).with_name(landmark).exists():
            raise ImportError(
                f"{spec.origin} hides the '{package}' package that damage needs; rename that file"
            )


_refuse_shadows()
