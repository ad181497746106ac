"""The histories of an analysis as tables. All go to CSV, and some to the printout."""

from collections.abc import Iterator
from itertools import islice

from damage_cli.kinds.frame.columns import Scales, sized
from damage_cli.kinds.frame.result import position_name
from damage_cli.report.table import Column, Table
from solver.frame.analyses import TimeHistory
from solver.frame.model import Direction, Frame
from solver.frame.results import Response

PRINTED_LINES = 5000
"""Of the histories of one analysis."""

_OF_BARS = {"axial_i": "TENSION", "elongation": "ELONGATION", "plastic_elongation": "PLASTIC"}
_OF_BEAMS = {
    f"{reading}_{end}": f"{heading}\nAT {end.upper()}"
    for end in "ij"
    for reading, heading in (
        ("moment", "MOMENT"),
        ("shear", "SHEAR"),
        ("axial", "TENSION"),
        ("rotation", "ROTATION"),
        ("plastic", "PLASTIC"),
    )
}


def history_tables(frame: Frame, response: Response) -> Iterator[Table]:
    kept = response.histories
    if kept is None:
        return
    scales, whole = Scales.of(frame, response), kept.frame
    name = position_name(response.analysis)
    position = sized(name.upper(), whole["position"], scales.position)
    columns = [position]
    if isinstance(response.analysis, TimeHistory):
        for way in (each.direction.name for each in response.analysis.excitations):
            columns.append(sized(f"GROUND\nIN {way}", whole[f"ground_{way.lower()}"]))
    elif name != "factor":
        columns.append(sized("FACTOR", whole["load_factor"]))
    columns.append(sized("BASE\nSHEAR", whole["base_shear"], scales.force))
    columns.append(sized("ROOF\nSWAY", whole["roof_sway"], scales.translation))
    yield Table("HISTORY OF THE FRAME", columns)
    for number, values in kept.gauges.items():
        scale = max(float(abs(values).max()), 1e-3 * scales.translation)
        title = f"HISTORY OF GENERALIZED DISPLACEMENT {number}"
        yield Table(title, [position, sized("VALUE", values, scale)])
    sizes = (scales.translation, scales.translation, scales.rotation)
    for number, moved in kept.nodes.items():
        ways = [sized(way.name, moved[:, way], sizes[way]) for way in Direction]
        yield Table(f"HISTORY OF NODE {number}", [position, *ways])
    for (group, number), readings in kept.members.items():
        headings = _OF_BEAMS if frame.member(group, number).behaviour.bends else _OF_BARS
        parts: list[Column] = [
            sized(heading, readings[reading], scales.of_reading(reading))
            for reading, heading in headings.items()
        ]
        yield Table(f"HISTORY OF GROUP {group} ELEMENT {number}", [position, *parts])


def counts(response: Response) -> tuple[int, int]:
    """How many histories are printed, and how many there are."""
    kept = response.histories
    if kept is None:
        return 0, 0
    count = 1 + len(kept.gauges) + len(kept.nodes) + len(kept.members)
    return min(count, PRINTED_LINES // len(kept.frame["position"])), count


def printed_tables(frame: Frame, response: Response) -> Iterator[Table]:
    return islice(history_tables(frame, response), counts(response)[0])
