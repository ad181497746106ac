"""The tables of an incremental dynamic analysis."""

import numpy as np

from damage_cli.report.tables import Column, Table
from solver.ida.results import PERCENTILES, IdaFindings, LimitFinding
from solver.ida.search import COLLAPSE

PERCENTILE_POINTS = 20


def ida_tables(findings: IdaFindings) -> dict[str, Table]:
    tables = {"fragility": _fragilities(findings), "motions": _motions(findings)}
    if findings.drift_limits:
        tables["limits"] = _drift_limits(findings)
    if len(findings.curves) > 1:
        tables["percentiles"] = _percentiles(findings)
    return tables | {"runs": _runs(findings)}


def _fragilities(findings: IdaFindings) -> Table:
    limits = findings.limits
    fits = [each.fragility for each in limits]
    return Table(
        "IDA FRAGILITY",
        [
            Column("LIMIT STATE", [each.name.upper() for each in limits]),
            Column("MOTIONS THAT REACH IT", [len(each.reached) for each in limits]),
            Column("MEDIAN", [each and each.median for each in fits], "G"),
            Column("BETA", [each and each.beta for each in fits]),
            Column("LOWER LIMIT", [each and each.median_low for each in fits], "G"),
            Column("UPPER LIMIT", [each and each.median_high for each in fits], "G"),
        ],
    )


def _named(findings: IdaFindings) -> list[Column]:
    names = [each.name for each in findings.curves]
    return [Column("MOTION", range(1, len(names) + 1)), Column("NAME", names)]


def _motions(findings: IdaFindings) -> Table:
    curves = findings.curves
    collapses, firsts = [each.collapse for each in curves], [each.first_failure for each in curves]
    failures = [each and each.failure for each in firsts]
    failure_columns = [
        Column("FIRST FAILURE", [each and each.intensity for each in firsts], "G"),
        Column("FAILED MEMBER", [each.member.upper() if each else None for each in failures]),
        Column("KIND OF FAILURE", [each.kind.upper() if each else None for each in failures]),
    ]
    return Table(
        "IDA BY MOTION",
        [
            *_named(findings),
            Column("UNSCALED", [each.unscaled_intensity for each in curves], "G"),
            Column("WITHSTOOD", [each.bracket(COLLAPSE).withstood or None for each in curves], "G"),
            Column("COLLAPSE", [each and each.intensity for each in collapses], "G"),
            Column("STORY", [each and each.story for each in collapses]),
            *(failure_columns if findings.first_failure else []),
            Column("RUNS", [len(each.trials) for each in curves]),
            Column("NOT CONVERGED", [len(each.unconverged) for each in curves]),
        ],
    )


def _drift_limits(findings: IdaFindings) -> Table:
    def column(limit: LimitFinding) -> Column:
        return Column(limit.name.upper(), [each.reached for each in limit.brackets], "G")

    return Table("IDA DRIFT LIMITS", [*_named(findings), *map(column, findings.drift_limits)])


def percentile_values(findings: IdaFindings) -> tuple[list[float], dict[int, list[float | None]]]:
    drifts, intensities = findings.percentile_curves(PERCENTILE_POINTS)
    rows = ([None if np.isnan(value) else value for value in row] for row in intensities.tolist())
    return drifts.tolist(), dict(zip(PERCENTILES, rows, strict=True))


def _percentiles(findings: IdaFindings) -> Table:
    drifts, rows = percentile_values(findings)
    return Table(
        "IDA PERCENTILES",
        [
            Column("STORY DRIFT", [100 * each for each in drifts], "PCT"),
            *(Column(f"{share} PERCENT", row, "G") for share, row in rows.items()),
        ],
    )


def _runs(findings: IdaFindings) -> Table:
    numbered = enumerate(findings.curves, start=1)
    runs = [(number, curve.name, trial) for number, curve in numbered for trial in curve.trials]
    numbers, names, trials = zip(*runs, strict=True)
    return Table(
        "IDA RUNS",
        [
            Column("MOTION", numbers),
            Column("NAME", names),
            Column("INTENSITY", [each.intensity for each in trials], "G"),
            Column("STORY DRIFT", [100 * each.drift for each in trials], "PCT"),
            Column("STORY", [each.story for each in trials]),
            Column("ENERGY ERROR", [100 * each.energy_error for each in trials], "PCT"),
            Column("RUN", [each.outcome.value.upper() for each in trials]),
        ],
    )
