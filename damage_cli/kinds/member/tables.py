"""The tables of a member's history, and its loops in line-printer characters."""

import numpy as np

from damage_cli.kinds.member.result import MemberResult
from damage_cli.report.tables import Column, Table
from solver.arrays import Floats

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
    key = "+ COMPUTED" + ", . MEASURED, * BOTH" * (result.measured is not None)
    title = f" LOOPS ({key}), TO A DISPLACEMENT OF {reach:.4G} AND A FORCE OF {peak:.4G} EACH WAY"
    return "\n".join([title, *("   " + "".join(line).rstrip() for line in picture)])


def _cells_on(lines: Floats, columns: Floats) -> tuple[np.ndarray, ...]:
    """Those that the path goes through, between its points too."""
    along = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(lines), np.diff(columns)))])
    steps = np.linspace(0, along[-1], min(int(along[-1]) + 2, 1_000_000))
    return tuple(np.rint(np.interp(steps, along, each)).astype(int) for each in (lines, columns))
