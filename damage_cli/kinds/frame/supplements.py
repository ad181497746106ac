"""Studies that an extension of the deck adds to a frame job."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

from damage_cli.kinds import Headline
from damage_cli.report.plot import Plot
from damage_cli.report.table import Table
from parser.drain.deck import FrameDeck
from solver.frame.results import FrameResponse, Outcome
from solver.runtime import Runtime

Study = TypeVar("Study")

# By the name of the deck's extension. Each module has a SUPPLEMENT.
_MODULES: dict[str, str] = {"concrete": "damage_cli.kinds.concrete.supplement"}


@dataclass(frozen=True)
class Supplement(Generic[Study]):
    """As a Kind. What it gives is added to what the frame job gives."""

    solve: Callable[[FrameDeck, FrameResponse, Runtime], Study]
    """Called after the deck's own analyses, whether or not they completed."""
    template: str
    """Included at the end of the printout, with the result as `study`, and with `context`."""
    to_json: Callable[[Study], dict[str, Any]]
    headlines: Callable[[Study], Sequence[Headline]] = lambda _: ()
    tables: Callable[[Study], Sequence[Table]] = lambda _: ()
    plots: Callable[[Study], Sequence[Plot]] = lambda _: ()
    files: Callable[[Study], Mapping[str, str]] = lambda _: {}
    runs: Callable[[Study], Sequence[tuple[Outcome, float]]] = lambda _: ()
    """How each of its own analyses ended, and its energy error."""
    notes: Callable[[Study], Sequence[str]] = lambda _: ()
    context: Any = None
    """Whatever else the template needs, such as the module that makes its tables."""


def supplement_of(name: str) -> Supplement[Any]:
    supplement: Supplement[Any] = import_module(_MODULES[name]).SUPPLEMENT
    return supplement
