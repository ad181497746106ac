"""The protocol of a report: what a result gives to the printout, JSON, CSV and HTML."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from damage_cli.render.plot import Plot
from damage_cli.render.styles import DEFAULT
from damage_cli.render.tables import Table
from damage_cli.render.templates import render
from solver.remarks import Remark


class Headline(NamedTuple):
    key: str
    """Its column in a batch's summary. Three keys rank a batch: `total_damage` (highest first),
    `R` (lowest first) and, beside either, `governing_story`."""
    label: str
    value: float | int | str | None
    unit: str = ""
    bounds: tuple[float, float] | None = None
    is_detail: bool = False
    """Whether it is only a column of summaries, and not a figure on the job's HTML page."""


@dataclass(frozen=True)
class PrintOptions:
    summary_page: bool = True
    damage_limit: float | None = None
    """Percent. The summary page gives the chance of passing it."""
    templates: Mapping[str, str] = field(default_factory=dict)
    """The texts of the user's own templates, by file name, so that a worker needs no disk."""
    style: str = DEFAULT


class Report(ABC):
    """Presents what the solver found, for a whole job or for one study of a frame."""

    template: ClassVar[str]

    @abstractmethod
    def json_keys(self) -> dict[str, Any]:
        """Arrays may be left as they are."""

    def headlines(self) -> Sequence[Headline]:
        return ()

    def csv_tables(self) -> Sequence[Table]:
        return ()

    def plots(self) -> Sequence[Plot]:
        return ()

    @property
    def inputs(self) -> dict[str, str]:
        """The inputs that decide the answer, by label, for the head of the HTML page."""
        return {}

    @property
    def files(self) -> dict[str, str]:
        """The texts that the deck asked to have written, by file name with no folder."""
        return {}

    @property
    def finished(self) -> bool:
        """False if an analysis stopped short or did not converge."""
        return True


class JobResult(Protocol):
    """What the result of every job has. Each is a frozen dataclass."""

    @property
    def title(self) -> str: ...
    @property
    def remarks(self) -> tuple[Remark, ...]: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


Result = TypeVar("Result", bound=JobResult, covariant=True)


@dataclass(frozen=True, eq=False)
class JobReport(Report, Generic[Result]):
    """The report of a whole job, which has a printout and an HTML page of its own."""

    result: Result

    program: ClassVar[str]
    method: ClassVar[str]
    """The name of the method, for the head of the page."""

    @property
    @abstractmethod
    def caution(self) -> str:
        """The main limit of the method, which the page states above the results."""

    @property
    def meaning(self) -> str:
        """What the result means, in a sentence under the headlines."""
        return ""

    @abstractmethod
    def unit_names(self) -> Mapping[str, str | None]:
        """The unit of each quantity, such as `force`. None where the deck does not say."""

    @abstractmethod
    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        """What the template is given besides `program` and `result`."""

    def template_for(self, style: str) -> str:
        return self.template

    def printout(self, options: PrintOptions) -> str:
        data = {"program": self.program, "result": self.result} | self.template_data(options)
        return render(self.template_for(options.style), options.templates, **data)

    def unprinted_remarks(self, style: str) -> list[Remark]:
        """The remarks that a reader of the printout would miss. They go to standard error."""
        if style == DEFAULT:
            return []
        text = f"only DAMAGE jobs have a {style} style; this one is printed as usual"
        return [Remark("one-style", "note", text)]

    def page_headlines(self) -> list[Headline]:
        """The headlines that the HTML page shows as figures. It says these two in words."""
        shown = (each for each in self.headlines() if not each.is_detail)
        return [each for each in shown if each.key not in ("in_range", "loss_method")]

    def to_json(self) -> dict[str, Any]:
        """The keys that every job has, and then its own."""
        return {
            "program": self.program,
            "title": self.result.title,
            "notes": self.result.notes,
            "remarks": [vars(remark) for remark in self.result.remarks],
            "units": dict(self.unit_names()),
        } | self.json_keys()

    def figures(self) -> dict[str, Any]:
        """The headlines as a flat row, with `_low` and `_high` for bounds; then a count of the
        notes, and the codes of those that are warnings or errors."""
        figures: dict[str, Any] = {"program": self.program, "title": self.result.title}
        for headline in self.headlines():
            figures[headline.key] = headline.value
            if headline.bounds:
                figures[f"{headline.key}_low"], figures[f"{headline.key}_high"] = headline.bounds
        codes = dict.fromkeys(each.code for each in self.result.remarks if each.severity != "note")
        return figures | {"notes": len(self.result.notes), "warnings": " ".join(codes)}
