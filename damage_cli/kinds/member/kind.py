"""A driven member as the commands see it."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from damage_cli.kinds import Headline, Kind, PrintOptions
from damage_cli.kinds.member import tables
from damage_cli.kinds.member.plots import member_plots
from damage_cli.kinds.member.result import HingeFit, MemberResult, member_remarks
from damage_cli.report.tables import Table
from damage_cli.report.templates import render
from parser.source import Source
from parser.specimen.deck import rule_cards
from parser.specimen.history import History
from solver.arrays import Floats
from solver.errors import ModelError
from solver.runtime import Runtime
from solver.specimen.drive import Specimen, drive, lateral_force
from solver.specimen.fit import FITTED, fit_rules
from solver.specimen.loops import agreement, without_jitter
from solver.units import Units


@dataclass(frozen=True)
class MemberJob:
    title: str
    units: Units
    specimen: Specimen
    history: History
    deck: Source
    fit: bool


def _solve(job: MemberJob, _: Runtime) -> MemberResult:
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
    force = lateral_force(given, sway)
    if force @ measured < 0:
        raise ModelError("the measured forces oppose the displacements; expected the same sign")
    rules = fit_rules(given, sway, measured)
    before, after = ({n: getattr(each, n) for n in FITTED} for each in (given.member.rules, rules))
    error = agreement(sway, force, measured).force_error
    return given.with_rules(rules), HingeFit(before, after, rule_cards(job.deck, after), error)


def _headlines(result: MemberResult) -> list[Headline]:
    force, length = result.units.symbols["force"], result.units.symbols["length"]
    kind, row = result.first_failure or ("none", None)
    lines = [
        Headline("peak_force", "Peak force", float(abs(result.force).max()), force),
        Headline("energy", "Work done", float(result.energy[-1]), f"{force} {length}"),
        Headline("damage_index", "Damage index at the end", float(result.index[-1])),
        Headline("shear_ratio", "Shear demand over capacity", result.shear_ratio),
        Headline("axial_ratio", "Axial demand over capacity", result.computed.axial_ratio),
        Headline("first_failure", "First failure", kind),
        Headline("first_failure_point", "Point of that failure", None if row is None else row + 1),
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


def _to_json(result: MemberResult) -> dict[str, Any]:
    specimen = result.specimen
    return {
        "group": specimen.member.group,
        "element": specimen.member.number,
        "bending": "double" if specimen.double_curvature else "cantilever",
        "p_delta": specimen.p_delta,
        **{line.key: line.value for line in _headlines(result)},
        "history": {
            name.lower().replace(" ", "_"): column.values
            for name, column in tables.history_table(result).columns.items()
        },
        "reversals": [row + 1 for row in result.reversals],
        **({"fit": asdict(result.fit)} if result.fit else {}),
    }


def _printout(result: MemberResult, options: PrintOptions) -> str:
    return render(
        "member.j2",
        options.templates,
        program="MEMBER",
        result=result,
        headlines=_headlines(result),
        loops=tables.printed_loops(result),
        reversals=tables.reversal_table(result),
        fits=tables.fit_tables(result),
    )


def _tables(result: MemberResult) -> list[Table]:
    return [tables.history_table(result), tables.reversal_table(result), *tables.fit_tables(result)]


KIND = Kind(
    _solve, _to_json, _printout, _headlines, _tables, member_plots, units=lambda r: r.units.symbols
)
