"""The contract by which a study adds its results to a frame job."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from damage_cli.registry import Headline
from damage_cli.render.plot import Plot
from damage_cli.render.tables import Table
from parser.frame.deck import FrameDeck
from solver.frame.results import Outcome
from solver.remarks import Remark

if TYPE_CHECKING:
    from solver.studies.runner import ShakeTable
    from solver.studies.runs import Readout

Result = TypeVar("Result")

# By the name of the deck's extension. Each module has a SUPPLEMENT.
_MODULES = {
    "studies": "damage_cli.reports.studies.ensemble",
    "concrete": "damage_cli.reports.concrete.report",
    "ida": "damage_cli.reports.studies.ida",
    "capacity": "damage_cli.reports.studies.aftershock",
    "loss": "damage_cli.reports.studies.loss",
}


@dataclass(frozen=True)
class Supplement(Generic[Result]):
    """As a Kind. What it gives is added to what the frame job gives."""

    solve: Callable[[FrameDeck, "ShakeTable"], Result]
    """Called after the deck's own analyses, whether or not they completed. All the supplements
    of a job share one table, so that a history which two of them need is run once."""
    template: str
    """Included at the end of the printout, with the result as `study`."""
    to_json: Callable[[Result], dict[str, Any]]
    headlines: Callable[[Result], Sequence[Headline]] = lambda _: ()
    tables: Callable[[Result], Sequence[Table]] = lambda _: ()
    plots: Callable[[Result], Sequence[Plot]] = lambda _: ()
    files: Callable[[Result], Mapping[str, str]] = lambda _: {}
    runs: Callable[[Result], Sequence[tuple[Outcome, float]]] = lambda _: ()
    """How each of its own analyses ended, and its energy error."""
    remarks: Callable[[Result], Sequence[Remark]] = lambda _: ()
    readouts: tuple["Readout", ...] = ()
    """Taken in every run of the job's table."""
    replaces: tuple[str, ...] = ()
    """Supplements that are left out where it is present, since it reports their results."""


def supplement_of(name: str) -> Supplement[Any]:
    supplement: Supplement[Any] = import_module(_MODULES[name]).SUPPLEMENT
    return supplement
