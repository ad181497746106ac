"""The results of a frame job as tables: modes, envelopes and energy."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np

from damage_cli.render.tables import Column, Table, tables_in
from damage_cli.reports.frame.columns import Scales, denoised
from damage_cli.reports.frame.floors import floor_table
from damage_cli.reports.frame.histories import histories
from damage_cli.reports.frame.result import FrameResult, position_name
from solver.frame.model import Direction, Frame, MemberGroup
from solver.frame.results import Envelope, FrameResponse, GroupResponse, ModalResponse, Response
from solver.story_order import top_down
from solver.studies.measures import floor_response

_MODES_ACROSS = 3


def result_tables(result: FrameResult) -> Iterator[Table]:
    """For CSV, with names that tell one analysis's from another's."""
    response, frame = result.response, result.deck.frame
    for table in tables_in(mode_tables(frame, response.initial)):
        yield table.renamed(f"initial {table.name}")
    for number, each in enumerate(response.analyses, start=1):
        found: Any
        if isinstance(each, Response):
            found = [response_tables(response, each), [h.table for h in histories(frame, each)]]
        else:
            found = mode_tables(frame, each)
        yield from (table.renamed(f"analysis {number} {table.name}") for table in tables_in(found))


def mode_tables(frame: Frame, modes: ModalResponse) -> dict[str, Any]:
    """Empty where there are no modes."""
    count = len(modes.periods)
    if not count:
        return {}
    columns = [
        Column("MODE", range(1, count + 1)),
        Column("PERIOD", modes.periods, "S", scale=max(modes.periods[0], 1)),
        Column("FREQUENCY", 1 / modes.periods, "HZ"),
        Column("DAMPING", 100 * modes.damping_ratios, "%"),
    ]
    for at, axis in enumerate("XY"):
        columns += [
            denoised(f"PARTICIPATION IN {axis}", modes.participation[:, at], 10),
            denoised(f"EFFECTIVE MASS IN {axis}", 100 * modes.mass_ratios[:, at], 1000, "%"),
            denoised(f"SUM IN {axis}", 100 * modes.mass_ratios[:, at].cumsum(), 1000, "%"),
        ]
    periods, shapes = Table("PERIODS AND PARTICIPATION", columns), []
    for first in range(0, count, _MODES_ACROSS):
        shown = range(first, min(first + _MODES_ACROSS, count))
        columns = [Column("NODE", [node.number for node in frame.nodes])]
        for mode in shown:
            for way in Direction:
                values = modes.shapes[mode, :, way]
                scale = max(np.abs(values).max(), 1e-3) if way is Direction.ROTATION else 1
                columns.append(denoised(f"MODE {mode + 1} {way.name}", values, 10 * scale))
        table = Table(f"MODE SHAPES FROM MODE {first + 1}", columns)
        shapes.append({"modes": [mode + 1 for mode in shown], "table": table})
    return {"periods": periods, "shapes": shapes}


def response_tables(whole: FrameResponse, response: Response) -> dict[str, Any]:
    frame, scales = whole.frame, Scales.of(whole.frame, response)
    position = position_name(response.analysis)
    groups = []
    for number, pair in enumerate(zip(frame.groups, response.groups, strict=True), start=1):
        make = _TABLES_BY_LAYOUT[pair[0].members[0].behaviour.columns.layout]
        groups.append(make(number, *pair, scales, position))
    is_shaken = response.floors and whole.stories
    return {
        "stories": _stories(whole, response, scales) if whole.stories else None,
        "floors": floor_table("FLOOR MOTION", [floor_response(response)]) if is_shaken else None,
        "nodes": _nodes(frame, response, scales, position),
        "gauges": _gauges(frame, response, scales, position) if frame.gauges else None,
        "reactions": _reactions(response, scales),
        "groups": groups,
        **_energy_tables(response),
    }


def _nodes(frame: Frame, response: Response, scales: Scales, position: str) -> Table:
    columns = [Column("NODE", [node.number for node in frame.nodes])]
    for way in Direction:
        scale = scales.rotation if way is Direction.ROTATION else scales.translation
        columns += _range(way.name, response.nodes[:, way], scale)
        if way is Direction.X:
            columns.append(scales.peak_places(position, response.nodes[:, way], scale))
    return Table("NODE DISPLACEMENTS", columns)


def _gauges(frame: Frame, response: Response, scales: Scales, position: str) -> Table:
    scale = max(float(response.gauges.peak.max()), 1e-3 * scales.translation)
    columns = [
        Column("NUMBER", range(1, len(frame.gauges) + 1)),
        *_range("", response.gauges, scale),
        scales.peak_places(position, response.gauges, scale),
        Column("TITLE", [gauge.title or None for gauge in frame.gauges]),
    ]
    return Table("GENERALIZED DISPLACEMENTS", columns)


def _range(name: str, envelope: Envelope, scale: float, final: bool = True) -> list[Column]:
    parts = {"MAX": envelope.highest, "MIN": envelope.lowest} | (
        {"FINAL": envelope.final} if final else {}
    )
    return [denoised(f"{name} {part}".strip(), values, scale) for part, values in parts.items()]


def _stories(whole: FrameResponse, response: Response, scales: Scales) -> Table:
    stories, drifts = top_down(whole.stories), top_down(response.story_drifts)
    parts = {
        "PEAK": drifts.peak,
        "MAX": drifts.highest,
        "MIN": drifts.lowest,
        "FINAL": drifts.final,
    }
    return Table(
        "STORY DRIFTS",
        [
            Column("STORY", [story.number for story in stories]),
            denoised("HEIGHT", [story.height for story in stories]),
            *(denoised(name, 100 * values, 10, "%") for name, values in parts.items()),
            scales.peak_places(position_name(response.analysis), drifts, scales.rotation),
        ],
    )


def _reactions(response: Response, scales: Scales) -> Table:
    places = {support: at for at, support in enumerate(response.supports)}
    nodes = list(dict.fromkeys(node for node, _ in response.supports))
    columns = [Column("NODE", nodes)]
    for way, name in zip(Direction, ("X", "Y", "MOMENT"), strict=True):
        rows = [places.get((node, way)) for node in nodes]
        scale = scales.moment if way is Direction.ROTATION else scales.force
        for column in _range(name, response.reactions, scale):
            values = [None if row is None else float(column.values[row]) for row in rows]
            columns.append(column._replace(values=values))
    return Table("REACTIONS", columns)


def _both_ends(response: GroupResponse, name: str) -> Envelope:
    """End i and end j of each member in turn."""
    ends = (vars(response.envelopes[f"{name}_{end}"]).values() for end in "ij")
    return Envelope(*(np.stack(pair, axis=1).ravel() for pair in zip(*ends, strict=True)))


def _beam_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: Scales, position: str
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    elements = np.repeat([member.number for member in group.members], 2)
    ends = np.tile(["I", "J"], len(group.members))
    moments = _both_ends(response, "moment")
    tables["end_forces"] = Table(
        f"END FORCES OF GROUP {number}",
        [
            Column("ELEMENT", elements),
            Column("END", ends),
            *_range("MOMENT", moments, scales.moment),
            scales.peak_places(position, moments, scales.moment),
            *_range("SHEAR", _both_ends(response, "shear"), scales.force, final=False),
            *_range("TENSION", _both_ends(response, "axial"), scales.force, final=False),
        ],
    )
    plastic = _both_ends(response, "plastic")
    travel = np.stack([response.accumulated[f"plastic_{end}"] for end in "ij"], axis=1).ravel()
    hinged = travel > 0
    if hinged.any():
        tables["plastic_rotations"] = Table(
            f"PLASTIC ROTATIONS OF GROUP {number}",
            [
                Column("ELEMENT", elements[hinged]),
                Column("END", ends[hinged]),
                *_plastic_columns(plastic[hinged], travel[hinged], scales.rotation),
                scales.peak_places(position, plastic[hinged], scales.rotation),
            ],
        )
    return tables


def _bar_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: Scales, position: str
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    elements = np.array([member.number for member in group.members])
    tension = response.envelopes["axial_i"]
    tables["bar_forces"] = Table(
        f"BAR FORCES OF GROUP {number}",
        [
            Column("ELEMENT", elements),
            *_range("TENSION", tension, scales.force),
            scales.peak_places(position, tension, scales.force),
            *_range("ELONGATION", response.envelopes["elongation"], scales.translation),
        ],
    )
    travel = response.accumulated["plastic_elongation"]
    yielded = travel > 0
    if yielded.any():
        plastic = response.envelopes["plastic_elongation"][yielded]
        tables["plastic_elongations"] = Table(
            f"PLASTIC ELONGATIONS OF GROUP {number}",
            [
                Column("ELEMENT", elements[yielded]),
                *_plastic_columns(plastic, travel[yielded], scales.translation),
                scales.peak_places(position, plastic, scales.translation),
            ],
        )
    return tables


def _spring_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: Scales, position: str
) -> dict[str, Table]:
    """The springs of a group may act in different directions, so each has its own readings."""
    readings: dict[str, list[str]] = {}
    for member in group.members:
        for reading, heading in member.behaviour.columns.headings.items():
            readings.setdefault(heading, []).append(reading)
    ways = (member.spring_direction for member in group.members)
    columns = [
        Column("ELEMENT", [member.number for member in group.members]),
        Column("DIRECTION", [way.name for way in ways if way is not None]),
    ]
    envelopes, sizes = {}, {}
    for heading, names in readings.items():
        own = [astuple(response.envelopes[name][at]) for at, name in enumerate(names)]
        envelopes[heading] = Envelope(*np.array(own).T)
        sizes[heading] = np.array([scales.of_reading(name) for name in names])
        ranges = _range(heading, envelopes[heading], sizes[heading].min())
        columns += [column._replace(scale=sizes[heading].max()) for column in ranges]
    columns.append(scales.peak_places(position, envelopes["DEFORMATION"], sizes["DEFORMATION"]))
    return {"springs": Table(f"SPRINGS OF GROUP {number}", columns)}


_TABLES_BY_LAYOUT = {"beam": _beam_tables, "bar": _bar_tables, "spring": _spring_tables}


def _plastic_columns(plastic: Envelope, travel: np.ndarray, scale: float) -> list[Column]:
    return [
        *_range("", plastic, scale),
        denoised("ACCUMULATED POSITIVE", (travel + plastic.final) / 2, scale),
        denoised("ACCUMULATED NEGATIVE", (plastic.final - travel) / 2, scale),
    ]


def _energy_tables(response: Response) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    energy, groups = response.energy, response.groups
    given = {"INPUT": energy.input, "EARLIER-LOADS": energy.held_loads, "P-DELTA": energy.p_delta}
    taken = {"KINETIC": energy.kinetic, "DAMPING": energy.damping, "MEMBERS": energy.members}
    terms = given | taken
    scale = max(energy.reference, *map(abs, terms.values()))
    tables["energy"] = Table(
        "ENERGY BALANCE",
        [
            Column("TERM", list(terms)),
            Column("SIDE", ["IN"] * len(given) + ["OUT"] * len(taken)),
            denoised("ENERGY", list(terms.values()), scale),
        ],
    )
    dissipated = denoised("DISSIPATED", [group.dissipated or 0 for group in groups], scale)
    known = zip(groups, dissipated.cells, strict=True)
    tables["work"] = Table(
        "WORK DONE ON THE MEMBERS",
        [
            Column("GROUP", range(1, len(groups) + 1)),
            denoised("WORK", [group.work for group in groups], scale),
            dissipated._replace(values=[None if g.dissipated is None else v for g, v in known]),
        ],
    )
    return tables
