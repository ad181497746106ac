"""The tables of an ensemble, a scaling study and a repair cost. A readout may add columns."""

from collections.abc import Callable, Sequence
from typing import Any

from damage_cli.kinds.frame.floors import floor_table
from damage_cli.report.tables import Column, Table
from solver.studies.repair import RepairCost
from solver.studies.results import DeckHistory, Ensemble, MotionResponse, ScaledResponses

Responses = Sequence[MotionResponse]


def _softening(responses: Responses) -> Column:
    return Column("SOFTENING INDEX", [each.softening for each in responses])


def window_periods(runs: Sequence[Any]) -> Column:
    return Column("WINDOW PERIOD", [each.window_period for each in runs], "S")


def _worst_drift(responses: Responses) -> Column:
    drifts = [100 * float(each.drifts.max()) if each.drifts.size else None for each in responses]
    return Column("STORY DRIFT", drifts, "PCT")


def _outcome(responses: Responses) -> Column:
    return Column("RUN", [each.outcome.value.upper() for each in responses])


def motion_table(
    ensemble: Ensemble, repair: RepairCost | None, suffix: str = "", added: Sequence[Column] = ()
) -> Table:
    responses = ensemble.responses
    return Table(
        f"RESPONSE TO EACH MOTION{suffix}",
        [
            Column("MOTION", range(1, len(responses) + 1)),
            Column("NAME", [each.motion[-24:] for each in responses]),
            Column("PEAK", [each.peak_g for each in responses], "G"),
            *added,
            _softening(responses),
            _worst_drift(responses),
            *([Column("REPAIR COST", repair.totals, "PCT")] if repair else []),
            Column("ENERGY ERROR", [100 * each.energy_error for each in responses], "PCT"),
            _outcome(responses),
            window_periods(responses),
        ],
    )


def drift_table(ensemble: Ensemble) -> Table:
    drifts = 100 * ensemble.drifts_by_motion
    return Table(
        "PEAK STORY DRIFT OVER THE MOTIONS",
        [
            Column("STORY", range(drifts.shape[1], 0, -1)),
            Column("MEAN", drifts.mean(axis=0), "PCT"),
            Column("LEAST", drifts.min(axis=0), "PCT"),
            Column("LARGEST", drifts.max(axis=0), "PCT"),
        ],
    )


def floor_tables(ensemble: Ensemble | None, scalings: Sequence[ScaledResponses]) -> list[Table]:
    """Of every run of a study."""
    found = [("UNDER EACH MOTION", ensemble.responses, "MOTION")] if ensemble else []
    for number, scaled in enumerate(scalings, start=1):
        found.append((f"IN SCALING {number}", scaled.original, "RUN"))
        if scaled.improved:
            found.append((f"OF THE FINAL DESIGN IN SCALING {number}", scaled.improved, "RUN"))
    return [
        floor_table(f"FLOOR MOTION {name}", [each.floors for each in responses], numbered_as)
        for name, responses, numbered_as in found
        if responses[0].drifts.size
    ]


def repair_table(repair: RepairCost, suffix: str = "", added: Sequence[Column] = ()) -> Table:
    """Means are over the motions."""
    return Table(
        f"REPAIR COST BY STORY{suffix}",
        [
            Column("STORY", range(len(repair.levels), 0, -1)),
            Column("MEAN PEAK DRIFT", 100 * repair.drifts.mean(axis=0), "PCT"),
            Column("MEAN COST", repair.stories.mean(axis=0), "PCT"),
            Column("LEAST COST", repair.stories.min(axis=0), "PCT"),
            Column("LARGEST COST", repair.stories.max(axis=0), "PCT"),
            *added,
        ],
    )


def history_table(histories: Sequence[DeckHistory]) -> Table:
    return Table(
        "DAMAGE AFTER EACH TIME HISTORY",
        [
            Column("ANALYSIS", [each.number for each in histories]),
            Column("SOFTENING INDEX", [each.softening for each in histories]),
            Column("REPAIR COST", [each.repair and each.repair.total for each in histories], "PCT"),
            window_periods(histories),
        ],
    )


def scaling_table(
    number: int,
    scaled: ScaledResponses,
    added: Callable[[Responses], Sequence[Column]] = lambda _: (),
) -> Table:
    """Chung and Jeon's table 2."""

    def columns_of(prefix: str, runs: Responses) -> list[Column]:
        found = (_softening(runs), *added(runs), _worst_drift(runs), _outcome(runs))
        return [each._replace(name=prefix + each.name) for each in found]

    columns = [Column("PEAK", scaled.scaling.peaks, "G")]
    columns += columns_of("ORIGINAL " if scaled.improved else "", scaled.original)
    if scaled.improved:
        pairs = zip(scaled.original, scaled.improved, strict=True)
        gains = [(after.softening or 0.0) - (before.softening or 0.0) for before, after in pairs]
        columns += [*columns_of("FINAL ", scaled.improved), Column("CHANGE OF SOFTENING", gains)]
    for prefix, runs in (("", scaled.original), ("FINAL ", scaled.improved)):
        columns += [window_periods(runs)._replace(name=f"{prefix}WINDOW PERIOD")] if runs else []
    return Table(f"scaling-{number}", columns)
