"""One member driven through a test's history, and its report."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Column, Table
from parser.concrete.history import History
from parser.concrete.specimen import rule_cards
from parser.source import Source
from solver.arrays import Floats
from solver.concrete.cantilever import CantileverHistory
from solver.concrete.model import ShearStage
from solver.concrete.specimen import (
    FITTED,
    Agreement,
    Specimen,
    agreement,
    drive,
    failure_row,
    fit_rules,
    reversal_rows,
    without_jitter,
    work_done,
)
from solver.errors import ModelError
from solver.remarks import HasRemarks, Remark
from solver.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_FAR_APART = 3.0  # computed over measured strength, or its inverse


@dataclass(frozen=True, eq=False)
class HingeFit:
    before: dict[str, float]
    constants: dict[str, float]
    cards: str
    force_error_before: float


@dataclass(frozen=True, eq=False)
class MemberResult(HasRemarks):
    """Arrays have a row for each row of the history, in the deck's units."""

    title: str
    remarks: tuple[Remark, ...]
    units: Units
    specimen: Specimen
    displacement: Floats
    measured: Floats | None
    computed: CantileverHistory  # with the fitted constants, if there is a fit
    fit: HingeFit | None = None

    @property
    def force(self) -> Floats:
        return self.computed.force

    @property
    def index(self) -> Floats:
        return self.computed.index

    @cached_property
    def energy(self) -> Floats:
        return work_done(self.displacement, self.force)

    @cached_property
    def measured_energy(self) -> Floats | None:
        return None if self.measured is None else work_done(self.displacement, self.measured)

    @cached_property
    def reversals(self) -> list[int]:
        return reversal_rows(self.displacement, self.specimen.member.length)

    @cached_property
    def agreement(self) -> Agreement | None:
        if self.measured is None:
            return None
        return agreement(self.displacement, self.force, self.measured)

    @cached_property
    def index_at_measured_failure(self) -> float | None:
        """Where the specimen had lost a fifth of its strength, if it did."""
        if self.measured is None:
            return None
        row = failure_row(self.displacement, self.measured, self.reversals)
        return None if row is None else float(self.index[row])

    @property
    def shear_ratio(self) -> float | None:
        ratios = self.computed.shear_ratio
        return None if ratios is None else float(ratios[-1])

    @property
    def shear_stage(self) -> ShearStage:
        return ShearStage(self.computed.shear_stage[-1])

    @property
    def first_failure(self) -> tuple[str, int] | None:
        """Its kind and its row, from 0."""
        return min(self.computed.failures.items(), key=lambda each: each[1], default=None)


def member_remarks(result: MemberResult, noise: float) -> Iterator[Remark]:
    if noise:
        text = f"The displacements jitter. Steps back of under {noise:.3g} are left out as noise."
        yield Remark("jitter-removed", "note", text)
    if result.agreement and result.measured is not None:
        if np.dot(result.force, result.measured) < 0:
            text = "The measured forces oppose the computed ones: look at the columns' signs."
            yield Remark("opposite-signs", "warning", text)
        if not 1 / _FAR_APART < result.agreement.strength_ratio < _FAR_APART:
            text = "The computed and measured strengths are far apart: look for a wrong unit."
            yield Remark("strengths-far-apart", "warning", text)
    span = result.specimen.shear_span
    if not np.isclose(result.specimen.member.shear_span or span, span):
        text = f"The shear span is {span:g}, as the bending makes it, and not that on the card."
        yield Remark("shear-span-of-bending", "warning", text)
    if not result.specimen.p_delta and result.specimen.axial_load:
        text = "The group has no P-delta, so a force is the end moment over the shear span."
        yield Remark("no-p-delta", "note", text)
    if (row := result.computed.failures.get("axial")) is not None:
        text = (
            f"The member lost its axial strength at point {row + 1}, where a frame's analysis "
            "would end in collapse. The forces after that mean little."
        )
        yield Remark("capacity-passed", "warning", text)
    if result.fit:
        text = (
            "The constants are fitted to this one history, so the agreement is no prediction. "
            "In a deck they apply to every concrete member."
        )
        yield Remark("fitted", "note", text)


_LINES, _COLUMNS = 41, 111
_MARKS = np.array([" ", ".", "+", "*"])  # neither, measured, computed, both


def _columns(result: MemberResult, rows: list[int] | slice) -> list[Column]:
    force, length = result.units.symbols["force"], result.units.symbols["length"]
    found = (
        ("DISPLACEMENT", result.displacement, length),
        ("DRIFT", 100 * result.displacement / result.specimen.member.length, "PCT"),
        ("FORCE", result.force, force),
        ("MEASURED FORCE", result.measured, force),
        ("ENERGY", result.energy, f"{force} {length}"),
        ("MEASURED ENERGY", result.measured_energy, f"{force} {length}"),
        ("DAMAGE INDEX", result.index, ""),
        ("SHEAR RATIO", result.computed.shear_ratio, ""),
    )
    return [Column(name, values[rows], unit) for name, values, unit in found if values is not None]


def history_table(result: MemberResult) -> Table:
    return Table("history", _columns(result, slice(None)))


def reversal_table(result: MemberResult) -> Table:
    points = Column("POINT", [row + 1 for row in result.reversals])
    return Table("reversals", [points, *_columns(result, result.reversals)])


def fit_tables(result: MemberResult) -> list[Table]:
    if result.fit is None:
        return []
    columns = [
        Column("CONSTANT", [name.replace("_", " ").upper() for name in result.fit.constants]),
        Column("AS GIVEN", list(result.fit.before.values())),
        Column("FITTED", list(result.fit.constants.values())),
    ]
    return [Table("fitted-constants", columns)]


def printed_loops(result: MemberResult) -> str:
    curves = {2: result.force} | ({} if result.measured is None else {1: result.measured})
    reach = float(abs(result.displacement).max())
    peak = max(float(abs(each).max()) for each in curves.values()) or 1.0
    cells = np.zeros((_LINES, _COLUMNS), int)
    for mark, force in curves.items():
        across = (1 + result.displacement / reach) * (_COLUMNS - 1) / 2
        cells[_cells_on(((1 - force / peak) * (_LINES - 1) / 2), across)] |= mark
    picture = _MARKS[cells]
    picture[_LINES // 2, cells[_LINES // 2] == 0] = "_"
    picture[cells[:, _COLUMNS // 2] == 0, _COLUMNS // 2] = "|"
    key = "+ COMPUTED" if result.measured is None else "+ COMPUTED, . MEASURED, * BOTH"
    title = f" LOOPS ({key}), TO A DISPLACEMENT OF {reach:.4G} AND A FORCE OF {peak:.4G} EACH WAY"
    return "\n".join([title, *("   " + "".join(line).rstrip() for line in picture)])


def _cells_on(lines: Floats, columns: Floats) -> tuple[np.ndarray, ...]:
    """Those that the path goes through, between its points too."""
    along = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(lines), np.diff(columns)))])
    steps = np.linspace(0, along[-1], min(int(along[-1]) + 2, 1_000_000))
    return tuple(np.rint(np.interp(steps, along, each)).astype(int) for each in (lines, columns))


def draw_loops(result: MemberResult, axes: "Axes") -> None:
    if result.measured is not None:
        axes.plot(result.displacement, result.measured, "0.55", linewidth=0.9, label="measured")
    label = "fitted" if result.fit else "computed"
    axes.plot(result.displacement, result.force, "C3", linewidth=0.7, label=label)
    symbols = result.units.symbols
    axes.set(xlabel=f"Displacement ({symbols['length']})", ylabel=f"Force ({symbols['force']})")
    axes.legend(fontsize=8, loc="upper left")


def _draw_progress(result: MemberResult, figure: "Figure") -> None:
    energy, index = figure.subplots(1, 2, sharex=True)
    force, length = result.units.symbols["force"], result.units.symbols["length"]
    travel = np.cumsum(abs(np.diff(result.displacement, prepend=0)))
    if result.measured_energy is not None:
        energy.plot(travel, result.measured_energy, "0.55", label="measured")
    energy.plot(travel, result.energy, "C3", label="computed")
    index.plot(travel, result.index, "C3", label="damage index")
    if result.computed.shear_ratio is not None:
        index.plot(travel, result.computed.shear_ratio, "C0", label="shear over capacity")
    index.axhline(1, color="0.2", linewidth=0.8, linestyle=":", label="failure")
    energy.set_ylabel(f"Work done ({force} {length})")
    for axes in (energy, index):
        axes.set_xlabel(f"Distance travelled ({length})")
        axes.legend(fontsize=8, loc="upper left")


@dataclass(frozen=True)
class MemberJob:
    title: str
    units: Units
    specimen: Specimen
    history: History
    deck: Source
    fit: bool


def solve_member(job: MemberJob) -> MemberResult:
    sway, noise = without_jitter(job.history.displacement, job.specimen.member.length)
    specimen, fit = _fitted(job, sway) if job.fit else (job.specimen, None)
    measured = job.history.force
    driven = drive(specimen, sway)
    result = MemberResult(job.title, (), job.units, specimen, sway, measured, driven, fit)
    return replace(result, remarks=tuple(member_remarks(result, noise)))


def _fitted(job: MemberJob, sway: Floats) -> tuple[Specimen, HingeFit]:
    measured, given = job.history.force, job.specimen
    if measured is None:
        raise ModelError(
            "the history has no force to fit to; expected --force-column with its heading"
        )
    force = drive(given, sway).force
    if force @ measured < 0:
        raise ModelError("the measured forces oppose the displacements; expected the same sign")
    rules = fit_rules(given, sway, measured)
    before, after = ({n: getattr(each, n) for n in FITTED} for each in (given.member.rules, rules))
    error = agreement(sway, force, measured).force_error
    return given.with_rules(rules), HingeFit(before, after, rule_cards(job.deck, after), error)


class MemberReport(JobReport[MemberResult]):
    program = "MEMBER"
    template = "member.j2"
    method = "One concrete member through a history of displacements"
    caution = (
        "In laboratory columns the index at failure scatters by a factor of about 3 either way, "
        "so an index of 1 is a warning and not a threshold."
    )

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        return {
            "headlines": self.headlines(),
            "loops": printed_loops(self.result),
            "reversals": reversal_table(self.result),
            "fits": fit_tables(self.result),
        }

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        specimen = result.specimen
        return {
            "group": specimen.member.group,
            "element": specimen.member.number,
            "bending": "double" if specimen.double_curvature else "cantilever",
            "p_delta": specimen.p_delta,
            **{line.key: line.value for line in self.headlines()},
            "history": {
                name.lower().replace(" ", "_"): column.values
                for name, column in history_table(result).columns.items()
            },
            "reversals": [row + 1 for row in result.reversals],
            **({"fit": asdict(result.fit)} if result.fit else {}),
        }

    def unit_names(self) -> Mapping[str, str | None]:
        return self.result.units.symbols

    def headlines(self) -> list[Headline]:
        result = self.result
        force, length = result.units.symbols["force"], result.units.symbols["length"]
        kind, row = result.first_failure or ("none", None)
        lines = [
            Headline("peak_force", "Peak force", float(abs(result.force).max()), force),
            Headline("energy", "Work done", float(result.energy[-1]), f"{force} {length}"),
            Headline("damage_index", "Damage index at the end", float(result.index[-1])),
            Headline("shear_ratio", "Shear demand over capacity", result.shear_ratio),
            Headline("shear_stage", "Stage of shear failure", result.shear_stage.name.lower()),
            Headline("axial_ratio", "Axial demand over capacity", result.computed.axial_ratio),
            Headline("first_failure", "First failure", kind),
            Headline(
                "first_failure_point", "Point of that failure", None if row is None else row + 1
            ),
        ]
        if near := result.agreement:
            at_failure = result.index_at_measured_failure
            lines += [
                Headline("force_error", "Force error, over the measured peak", near.force_error),
                Headline("strength_ratio", "Strength, computed over measured", near.strength_ratio),
                Headline("energy_ratio", "Energy, computed over measured", near.energy_ratio),
                Headline("index_at_measured_failure", "Index at the measured failure", at_failure),
            ]
        return lines

    def csv_tables(self) -> list[Table]:
        return [history_table(self.result), reversal_table(self.result), *fit_tables(self.result)]

    def plots(self) -> list[Plot]:
        return [
            Plot("Loops", lambda figure: draw_loops(self.result, figure.subplots()), (7.0, 5.0)),
            Plot("Energy and damage index", partial(_draw_progress, self.result), (8.0, 3.6)),
        ]

    @property
    def inputs(self) -> dict[str, str]:
        result = self.result
        specimen, symbols = result.specimen, result.units.symbols
        return {
            "Member": specimen.member.name,
            "Bending": "double curvature" if specimen.double_curvature else "cantilever",
            "Length": f"{specimen.member.length:g} {symbols['length']}",
            "Axial load": f"{specimen.axial_load:g} {symbols['force']}",
            "History": f"{len(result.displacement):,} points",
            "Constants": "fitted to this history" if result.fit else "the deck's",
        }
