"""The tables of an SDF job."""

from collections.abc import Sequence
from typing import Any

from damage_cli.report.motions import motions_table
from damage_cli.report.tables import Column, Table, tables_in
from solver.aftershock.model import Case, SdfSystem
from solver.aftershock.results import DuctilityCurve, History, SdfResult
from solver.residual.guideline import CLASS_NAMES

_MM = 1000


def system_table(systems: Sequence[SdfSystem]) -> Table:
    shapes = [each.shape for each in systems]
    columns = [
        Column("SYSTEM", range(1, len(systems) + 1)),
        Column("ULTIMATE DUCTILITY", [each.ultimate_ductility for each in shapes]),
        Column("DUCTILITY AT PEAK", [each.peak_ductility for each in shapes]),
        *(
            Column(f"DUCTILITY CLASS {name}", [s.class_ductilities[at] for s in systems])
            for at, name in enumerate(CLASS_NAMES[1:5])
        ),
        Column("ETA OF", ["BRITTLE" if each.brittle else "DUCTILE" for each in systems]),
    ]
    return Table("systems", columns)


def summary_table(result: SdfResult) -> Table:
    rows = result.summary()
    columns = [
        Column("CLASS", [CLASS_NAMES[row.damage_class] for row in rows]),
        Column("CASES", [row.count for row in rows]),
        Column("AT OR ABOVE ETA", [row.at_or_above_eta for row in rows]),
        Column("SHARE", [row.share for row in rows], "PERCENT"),
        Column("LOWEST R DYN", [row.lowest for row in rows]),
        Column("MEAN R DYN", [row.mean for row in rows]),
        Column("HIGHEST R DYN", [row.highest for row in rows]),
    ]
    return Table("summary", columns)


def _case_columns(label: str, cases: Sequence[Case]) -> list[Column]:
    ductilities = [each.system.shape.ultimate_ductility for each in cases]
    return [
        Column(label, range(1, len(cases) + 1)),
        Column("MOTION", [each.motion.name[-30:] for each in cases]),
        Column("ULT DUCT", ductilities),
        Column("PERIOD", [each.period for each in cases], "SEC"),
    ]


def case_table(result: SdfResult) -> Table:
    rows = [(each, state) for each in result.capacities for state in each.damaged]
    states = [state for _, state in rows]
    columns = [
        *_case_columns("CASE", [each.case for each, _ in rows]),
        Column("CLASS", [CLASS_NAMES[each.damage_class] for each in states]),
        Column("MAIN SHOCK FACTOR", [each.main_factor for each in states]),
        Column("MAIN SHOCK DUCT", [each.main_ductility for each in states]),
        Column("ULTIMATE FACTOR UNDAMAGED", [each.ultimate_factor for each, _ in rows]),
        Column("ULTIMATE FACTOR DAMAGED", [each.ultimate_factor for each in states]),
        Column("R DYN", [each.r_dyn for each in states]),
        Column("ETA", [each.eta for each in states]),
        Column("BELOW ETA", ["YES" if s.r_dyn < s.eta else "NO" for s in states]),
    ]
    return Table("cases", columns)


def history_table(histories: Sequence[History]) -> Table:
    peaks = [_MM * each.peak_ductility * each.case.spring.yield_displacement for each in histories]
    ends = [None if each.reached_ultimate else each.ductility[-1] for each in histories]
    columns = [
        *_case_columns("RUN", [each.case for each in histories]),
        Column("MAIN SHOCK FACTOR", [each.main_factor for each in histories]),
        Column("AFTER- SHOCK FACTOR", [each.aftershock_factor for each in histories]),
        Column("PEAK DUCT", [each.peak_ductility for each in histories]),
        Column("PEAK DISPL", peaks, "MM"),
        Column("TIME OF PEAK", [each.time_of_peak for each in histories], "SEC"),
        Column("FINAL DUCT", ends),
        Column("STOPPED AT ULTIMATE", ["YES" if end is None else "NO" for end in ends]),
    ]
    return Table("histories", columns)


def trace_table(number: int, history: History) -> Table:
    displacement = _MM * history.ductility * history.case.spring.yield_displacement
    columns = [
        Column("TIME", history.times, "SEC"),
        Column("DISPLACEMENT", displacement, "MM"),
        Column("DUCTILITY", history.ductility),
        Column("FORCE OVER WEIGHT", history.force),
    ]
    return Table(f"history_{number}", columns)


def curve_table(number: int, curve: DuctilityCurve) -> Table:
    ultimate = curve.case.system.shape.ultimate_ductility
    stopped = ["YES" if peak >= ultimate else "NO" for peak in curve.ductility]
    columns = [
        Column("POINT", range(1, curve.factors.size + 1)),
        Column("FACTOR", curve.factors),
        Column("PEAK DUCTILITY", curve.ductility),
        Column("STOPPED AT ULTIMATE", stopped),
    ]
    return Table(f"curve_{number}", columns)


def printed_tables(result: SdfResult) -> dict[str, Any]:
    """None stands for a table that would have no rows."""
    return {
        "summary": summary_table(result) if result.capacities else None,
        "cases": case_table(result) if result.capacities else None,
        "histories": history_table(result.histories) if result.histories else None,
        "curves": [curve_table(*each) for each in enumerate(result.curves, start=1)],
        "systems": system_table(result.job.systems) if result.job.systems else None,
        "motions": motions_table(result.job.motions),
    }


def csv_tables(result: SdfResult) -> list[Table]:
    traces = [trace_table(*each) for each in enumerate(result.histories, start=1)]
    return [*tables_in(printed_tables(result)), *traces]
