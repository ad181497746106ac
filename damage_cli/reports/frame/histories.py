"""The histories of an analysis as tables. All go to CSV, and some to the printout."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.columns import Scales, denoised
from damage_cli.reports.frame.result import position_name
from solver.frame.analyses import TimeHistory
from solver.frame.model import Direction, Frame
from solver.frame.results import Response

PRINTED_LINES = 5000
"""Of the histories of one analysis."""


class History(NamedTuple):
    subject: str
    """`frame`, `gauge`, `node`, `beam`, `bar` or `spring`."""
    numbers: tuple[int, ...]
    """Of the gauge or the node, or of the group and the element."""
    table: Table


def histories(frame: Frame, response: Response) -> Iterator[History]:
    kept = response.histories
    if kept is None:
        return
    scales, whole = Scales.of(frame, response), kept.frame
    name = position_name(response.analysis)
    position = denoised(name.upper(), whole["position"], scales.position)
    columns = [position]
    if isinstance(response.analysis, TimeHistory):
        for way in (each.direction.name for each in response.analysis.excitations):
            columns.append(denoised(f"GROUND IN {way}", whole[f"ground_{way.lower()}"]))
    elif name != "factor":
        columns.append(denoised("FACTOR", whole["load_factor"]))
    columns.append(denoised("BASE SHEAR", whole["base_shear"], scales.force))
    columns.append(denoised("ROOF SWAY", whole["roof_sway"], scales.translation))
    yield History("frame", (), Table("HISTORY OF THE FRAME", columns))
    for number, values in kept.gauges.items():
        scale = max(float(abs(values).max()), 1e-3 * scales.translation)
        columns = [position, denoised("VALUE", values, scale)]
        table = Table(f"HISTORY OF GENERALIZED DISPLACEMENT {number}", columns)
        yield History("gauge", (number,), table)
    sizes = (scales.translation, scales.translation, scales.rotation)
    for number, moved in kept.nodes.items():
        ways = [denoised(way.name, moved[:, way], sizes[way]) for way in Direction]
        yield History("node", (number,), Table(f"HISTORY OF NODE {number}", [position, *ways]))
    for (group, number), readings in kept.members.items():
        subject, names, _ = frame.member(group, number).behaviour.columns
        parts: list[Column] = [
            denoised(name, readings[reading], scales.of_reading(reading))
            for reading, name in names.items()
        ]
        table = Table(f"HISTORY OF GROUP {group} ELEMENT {number}", [position, *parts])
        yield History(subject, (group, number), table)


def printed_histories(frame: Frame, response: Response) -> tuple[list[History], int]:
    """Those that the printout has room for, and how many there are in all."""
    kept = response.histories
    if kept is None:
        return [], 0
    room = PRINTED_LINES // len(kept.frame["position"])
    count = 1 + len(kept.gauges) + len(kept.nodes) + len(kept.members)
    return list(islice(histories(frame, response), room)), count
