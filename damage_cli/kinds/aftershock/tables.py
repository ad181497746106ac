"""The tables of an SDF job."""

from collections.abc import Sequence

from damage_cli.report.motions import motion_table
from damage_cli.report.table import Column, Table
from solver.aftershock.model import Case, System
from solver.aftershock.results import DuctilityCurve, History, SdfResult
from solver.residual.guideline import CLASS_NAMES

_MM = 1000


def system_table(systems: Sequence[System]) -> Table:
    shapes = [each.shape for each in systems]
    columns = [
        Column("SYSTEM", "I8", range(1, len(systems) + 1)),
        Column("ULTIMATE\nDUCTILITY", "F11.2", [each.ultimate_ductility for each in shapes]),
        Column("DUCTILITY\nAT PEAK", "F11.2", [each.peak_ductility for each in shapes]),
        *(
            Column(f"DUCTILITY\nCLASS {name}", "F11.2", [s.class_ductilities[at] for s in systems])
            for at, name in enumerate(CLASS_NAMES[1:5])
        ),
        Column("ETA OF", "A9", ["BRITTLE" if each.brittle else "DUCTILE" for each in systems]),
    ]
    return Table("SYSTEMS", columns, "systems")


def summary_table(result: SdfResult) -> Table:
    rows = result.summary()
    columns = [
        Column("CLASS", "A7", [CLASS_NAMES[row.damage_class] for row in rows]),
        Column("CASES", "I7", [row.count for row in rows]),
        Column("AT OR\nABOVE ETA", "I11", [row.at_or_above_eta for row in rows]),
        Column("SHARE", "F11.1", [row.share for row in rows], "PERCENT"),
        Column("LOWEST\nR DYN", "F9.3", [row.lowest for row in rows]),
        Column("MEAN\nR DYN", "F9.3", [row.mean for row in rows]),
        Column("HIGHEST\nR DYN", "F9.3", [row.highest for row in rows]),
    ]
    return Table("R DYN AGAINST ETA, BY DAMAGE CLASS", columns, "summary")


def _case_columns(label: str, cases: Sequence[Case]) -> list[Column]:
    ductilities = [each.system.shape.ultimate_ductility for each in cases]
    return [
        Column(label, "I6", range(1, len(cases) + 1)),
        Column("MOTION", "A10", [each.motion.name[-30:] for each in cases]),
        Column("ULT\nDUCT", "F7.2", ductilities),
        Column("PERIOD", "F8.3", [each.period for each in cases], "SEC"),
    ]


def case_table(result: SdfResult) -> Table:
    rows = [(each, state) for each in result.capacities for state in each.damaged]
    states = [state for _, state in rows]
    columns = [
        *_case_columns("CASE", [each.case for each, _ in rows]),
        Column("CLASS", "A7", [CLASS_NAMES[each.damage_class] for each in states]),
        Column("MAIN\nSHOCK\nFACTOR", "F9.4", [each.main_factor for each in states]),
        Column("MAIN\nSHOCK\nDUCT", "F8.3", [each.main_ductility for each in states]),
        Column("ULTIMATE\nFACTOR\nUNDAMAGED", "F11.4", [each.ultimate_factor for each, _ in rows]),
        Column("ULTIMATE\nFACTOR\nDAMAGED", "F10.4", [each.ultimate_factor for each in states]),
        Column("R DYN", "F8.3", [each.r_dyn for each in states]),
        Column("ETA", "F6.2", [each.eta for each in states]),
        Column("BELOW\nETA", "A7", ["YES" if s.r_dyn < s.eta else "NO" for s in states]),
    ]
    return Table("R DYN BY CASE", columns, "cases")


def history_table(histories: Sequence[History]) -> Table:
    peaks = [_MM * each.peak_ductility * each.case.spring.yield_displacement for each in histories]
    ends = [None if each.reached_ultimate else each.ductility[-1] for each in histories]
    columns = [
        *_case_columns("RUN", [each.case for each in histories]),
        Column("MAIN\nSHOCK\nFACTOR", "F9.4", [each.main_factor for each in histories]),
        Column("AFTER-\nSHOCK\nFACTOR", "F9.4", [each.aftershock_factor for each in histories]),
        Column("PEAK\nDUCT", "F8.3", [each.peak_ductility for each in histories]),
        Column("PEAK\nDISPL", "F9.2", peaks, "MM"),
        Column("TIME OF\nPEAK", "F9.2", [each.time_of_peak for each in histories], "SEC"),
        Column("FINAL\nDUCT", "F8.3", ends),
        Column("STOPPED AT\nULTIMATE", "A12", ["YES" if end is None else "NO" for end in ends]),
    ]
    return Table("HISTORIES", columns, "histories")


def trace_table(number: int, history: History) -> Table:
    displacement = _MM * history.ductility * history.case.spring.yield_displacement
    columns = [
        Column("TIME", "F10.4", history.times, "SEC"),
        Column("DISPLACEMENT", "F14.4", displacement, "MM"),
        Column("DUCTILITY", "F11.4", history.ductility),
        Column("FORCE OVER\nWEIGHT", "F12.4", history.force),
    ]
    return Table(f"HISTORY {number}", columns, f"history_{number}")


def curve_table(number: int, curve: DuctilityCurve) -> Table:
    ultimate = curve.case.system.shape.ultimate_ductility
    stopped = ["YES" if peak >= ultimate else "NO" for peak in curve.ductility]
    columns = [
        Column("POINT", "I7", range(1, curve.factors.size + 1)),
        Column("FACTOR", "F10.4", curve.factors),
        Column("PEAK\nDUCTILITY", "F11.3", curve.ductility),
        Column("STOPPED AT\nULTIMATE", "A12", stopped),
    ]
    title = f"CURVE {number}: {curve.case.name}, CLASS {CLASS_NAMES[curve.damage_class]}"
    return Table(title.upper()[:130], columns, f"curve_{number}")


def input_tables(result: SdfResult) -> list[Table]:
    systems = [system_table(result.job.systems)] if result.job.systems else []
    return [*systems, motion_table(result.job.motions)]


def result_tables(result: SdfResult) -> list[Table]:
    tables = [summary_table(result), case_table(result)] if result.capacities else []
    tables += [history_table(result.histories)] if result.histories else []
    return tables + [curve_table(*each) for each in enumerate(result.curves, start=1)]


def all_tables(result: SdfResult) -> list[Table]:
    traces = [trace_table(*each) for each in enumerate(result.histories, start=1)]
    return [*result_tables(result), *input_tables(result), *traces]
