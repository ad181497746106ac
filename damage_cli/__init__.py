"""Building damage from 80-column card decks. The public API is `__all__`, set in `public.py`."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from damage_cli.version import __version__ as __version__

if TYPE_CHECKING:
    from damage_cli.public import *  # noqa: F403


def __getattr__(name: str) -> Any:
    # The API is loaded on first use, so that a command starts with only what it needs.
    if name == "__all__" or not (name.startswith("__") or find_spec(f"{__name__}.{name}")):
        public = import_module("damage_cli.public")
        if name == "__all__" or name in public.__all__:
            return globals().setdefault(name, getattr(public, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))


def _refuse_shadows() -> None:
    for package, landmark in (("parser", "deck.py"), ("solver", "runtime.py")):
        spec = find_spec(package)
        if spec and spec.origin and not Path(spec.origin).with_name(landmark).exists():
            raise ImportError(
                f"{spec.origin} hides the '{package}' package that damage needs; rename that file"
            )


_refuse_shadows()
