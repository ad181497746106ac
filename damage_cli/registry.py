"""What the commands need from each kind of job: one subpackage a kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any, Generic, NamedTuple, TypeVar

from damage_cli.render.plot import Plot
from damage_cli.render.styles import DEFAULT
from damage_cli.render.tables import Table
from solver.runtime import Runtime

Result = TypeVar("Result")

# Each module has a KIND, and is imported only when a job of its kind is met.
_MODULES = {
    "DAMAGE": "damage_cli.reports.damage1980.report",
    "FRAME": "damage_cli.reports.frame.report",
    "RESIDUAL": "damage_cli.reports.residual.survey",
    "SDF": "damage_cli.reports.residual.oscillator",
    "MEMBER": "damage_cli.reports.concrete.specimen",
    "CALIBRATE": "damage_cli.reports.damage1980.calibration",
    "HAZUS": "damage_cli.reports.hazus.report",
}


class Headline(NamedTuple):
    key: str
    """Its column in a batch's summary. Three keys rank a batch: `total_damage` (highest first),
    `R` (lowest first) and, beside either, `governing_story`."""
    label: str
    value: float | int | str | None
    unit: str = ""
    bounds: tuple[float, float] | None = None


@dataclass(frozen=True)
class PrintOptions:
    summary_page: bool = True
    damage_limit: float | None = None
    """Percent. The summary page gives the chance of passing it."""
    templates: Mapping[str, str] = field(default_factory=dict)
    """The texts of the user's own templates, by file name, so that a worker needs no disk."""
    style: str = DEFAULT


@dataclass(frozen=True)
class Kind(Generic[Result]):
    """A result is a frozen dataclass with `title` and `remarks`, and their texts as `notes`."""

    solve: Callable[[Any, Runtime], Result]
    """Raises ModelError for a model that cannot be analysed."""
    to_json: Callable[[Result], dict[str, Any]]
    """The job's keys besides those that every job has. Arrays may be left as they are."""
    printout: Callable[[Result, PrintOptions], str]
    headlines: Callable[[Result], Sequence[Headline]]
    tables: Callable[[Result], Sequence[Table]]
    plots: Callable[[Result], Sequence[Plot]]
    finished: Callable[[Result], bool] = lambda _: True
    files: Callable[[Result], Mapping[str, str]] = lambda _: {}
    """Texts that the deck asked to have written, by file name with no folder."""
    units: Callable[[Result], Mapping[str, str | None]] = lambda _: {}
    """The unit of each quantity, such as `force` and `length`. None where the deck does not say."""


@cache
def kind_of(program: str) -> Kind[Any]:
    kind: Kind[Any] = import_module(_MODULES[program]).KIND
    return kind


@dataclass(frozen=True)
class Solved:
    """A job's result, with the way to its kind."""

    program: str
    result: Any

    @property
    def kind(self) -> Kind[Any]:
        return kind_of(self.program)

    @property
    def finished(self) -> bool:
        return bool(self.kind.finished(self.result))

    def json_keys(self) -> dict[str, Any]:
        return {
            "program": self.program,
            "title": self.result.title,
            "notes": self.result.notes,
            "remarks": [vars(remark) for remark in self.result.remarks],
            "units": dict(self.kind.units(self.result)),
        } | self.kind.to_json(self.result)

    def figures(self) -> dict[str, Any]:
        """The headlines as a flat row, with `_low` and `_high` for bounds; a count of notes."""
        figures: dict[str, Any] = {"program": self.program, "title": self.result.title}
        for headline in self.kind.headlines(self.result):
            figures[headline.key] = headline.value
            if headline.bounds:
                figures[f"{headline.key}_low"], figures[f"{headline.key}_high"] = headline.bounds
        return figures | {"notes": len(self.result.notes)}
