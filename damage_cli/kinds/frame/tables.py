"""The results of a frame job as tables: modes, envelopes and energy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damage_cli.kinds.frame.columns import Scales, descriptor, sized
from damage_cli.kinds.frame.histories import history_tables
from damage_cli.kinds.frame.result import FrameResult, position_name
from damage_cli.report.table import Column, Table
from solver.frame.model import Direction, Frame, MemberGroup
from solver.frame.results import Envelope, FrameResponse, GroupResponse, ModalResponse, Response

_MODES_ACROSS = 3


def all_tables(result: FrameResult) -> Iterator[Table]:
    """With names that tell one analysis's from another's."""
    response, frame = result.response, result.deck.frame
    for table in mode_tables(frame, response.initial):
        yield replace(table, name=f"initial {table.title}")
    for number, each in enumerate(response.analyses, start=1):
        if isinstance(each, Response):
            found = [*response_tables(response, each), *history_tables(frame, each)]
        else:
            found = list(mode_tables(frame, each))
        yield from (replace(table, name=f"analysis {number} {table.title}") for table in found)


def mode_tables(frame: Frame, modes: ModalResponse) -> Iterator[Table]:
    count = len(modes.periods)
    if not count:
        return
    columns = [
        Column("MODE", "I6", range(1, count + 1)),
        Column("PERIOD", descriptor(max(modes.periods[0], 1)), modes.periods, "S"),
        Column("FREQUENCY", "F11.4", 1 / modes.periods, "HZ"),
        Column("DAMPING", "F9.2", 100 * modes.damping_ratios, "%"),
    ]
    for at, axis in enumerate("XY"):
        columns += [
            sized(f"PARTICIPATION\nIN {axis}", modes.participation[:, at], 10),
            sized(f"EFFECTIVE\nMASS IN {axis}", 100 * modes.mass_ratios[:, at], 1000, "%"),
            sized(f"SUM\nIN {axis}", 100 * modes.mass_ratios[:, at].cumsum(), 1000, "%"),
        ]
    yield Table("PERIODS AND PARTICIPATION", columns)
    for first in range(0, count, _MODES_ACROSS):
        shown = range(first, min(first + _MODES_ACROSS, count))
        columns = [Column("NODE", "I8", [node.number for node in frame.nodes])]
        for mode in shown:
            for way in Direction:
                values = modes.shapes[mode, :, way]
                scale = max(np.abs(values).max(), 1e-3) if way is Direction.ROTATION else 1
                columns.append(sized(f"MODE {mode + 1}\n{way.name}", values, 10 * scale))
        yield Table(f"MODE SHAPES FROM MODE {first + 1}", columns)


def response_tables(whole: FrameResponse, response: Response) -> Iterator[Table]:
    frame, scales = whole.frame, Scales.of(whole.frame, response)
    position = position_name(response.analysis)
    if whole.stories:
        yield _stories(whole, response, scales)
    columns = [Column("NODE", "I8", [node.number for node in frame.nodes])]
    for way in Direction:
        scale = scales.rotation if way is Direction.ROTATION else scales.translation
        columns += _range(way.name, response.nodes[:, way], scale)
        if way is Direction.X:
            columns.append(scales.when(position, response.nodes[:, way], scale))
    yield Table("NODE DISPLACEMENTS", columns)
    if frame.gauges:
        scale = max(float(response.gauges.peak.max()), 1e-3 * scales.translation)
        yield Table(
            "GENERALIZED DISPLACEMENTS",
            [
                Column("NUMBER", "I7", range(1, len(frame.gauges) + 1)),
                *_range("", response.gauges, scale),
                scales.when(position, response.gauges, scale),
                Column("TITLE", "A8", [gauge.title or None for gauge in frame.gauges]),
            ],
        )
    yield _reactions(response, scales)
    for number, pair in enumerate(zip(frame.groups, response.groups, strict=True), start=1):
        make = _beam_tables if pair[0].members[0].behaviour.bends else _bar_tables
        yield from make(number, *pair, scales, position)
    yield from _energy_tables(response)


def _range(name: str, envelope: Envelope, scale: float, final: bool = True) -> list[Column]:
    parts = {"MAX": envelope.highest, "MIN": envelope.lowest} | (
        {"FINAL": envelope.final} if final else {}
    )
    return [sized(f"{name}\n{part}".strip(), values, scale) for part, values in parts.items()]


def _stories(whole: FrameResponse, response: Response, scales: Scales) -> Table:
    stories, drifts = whole.stories[::-1], response.story_drifts[::-1]
    parts = {
        "PEAK": drifts.peak,
        "MAX": drifts.highest,
        "MIN": drifts.lowest,
        "FINAL": drifts.final,
    }
    return Table(
        "STORY DRIFTS",
        [
            Column("STORY", "I6", [story.number for story in stories]),
            sized("HEIGHT", [story.height for story in stories]),
            *(sized(name, 100 * values, 10, "%") for name, values in parts.items()),
            scales.when(position_name(response.analysis), drifts, scales.rotation),
        ],
    )


def _reactions(response: Response, scales: Scales) -> Table:
    places = {support: at for at, support in enumerate(response.supports)}
    nodes = list(dict.fromkeys(node for node, _ in response.supports))
    columns = [Column("NODE", "I8", nodes)]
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
) -> Iterator[Table]:
    elements = np.repeat([member.number for member in group.members], 2)
    ends = np.tile(["I", "J"], len(group.members))
    moments = _both_ends(response, "moment")
    yield Table(
        f"END FORCES OF GROUP {number}",
        [
            Column("ELEMENT", "I8", elements),
            Column("END", "A4", ends),
            *_range("MOMENT", moments, scales.moment),
            scales.when(position, moments, scales.moment),
            *_range("SHEAR", _both_ends(response, "shear"), scales.force, final=False),
            *_range("TENSION", _both_ends(response, "axial"), scales.force, final=False),
        ],
    )
    plastic = _both_ends(response, "plastic")
    travel = np.stack([response.accumulated[f"plastic_{end}"] for end in "ij"], axis=1).ravel()
    hinged = travel > 0
    if hinged.any():
        yield Table(
            f"PLASTIC ROTATIONS OF GROUP {number}",
            [
                Column("ELEMENT", "I8", elements[hinged]),
                Column("END", "A4", ends[hinged]),
                *_plastic_columns(plastic[hinged], travel[hinged], scales.rotation),
                scales.when(position, plastic[hinged], scales.rotation),
            ],
        )


def _bar_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: Scales, position: str
) -> Iterator[Table]:
    elements = np.array([member.number for member in group.members])
    tension = response.envelopes["axial_i"]
    yield Table(
        f"BAR FORCES OF GROUP {number}",
        [
            Column("ELEMENT", "I8", elements),
            *_range("TENSION", tension, scales.force),
            scales.when(position, tension, scales.force),
            *_range("ELONGATION", response.envelopes["elongation"], scales.translation),
        ],
    )
    travel = response.accumulated["plastic_elongation"]
    yielded = travel > 0
    if yielded.any():
        plastic = response.envelopes["plastic_elongation"][yielded]
        yield Table(
            f"PLASTIC ELONGATIONS OF GROUP {number}",
            [
                Column("ELEMENT", "I8", elements[yielded]),
                *_plastic_columns(plastic, travel[yielded], scales.translation),
                scales.when(position, plastic, scales.translation),
            ],
        )


def _plastic_columns(plastic: Envelope, travel: np.ndarray, scale: float) -> list[Column]:
    return [
        *_range("", plastic, scale),
        sized("ACCUMULATED\nPOSITIVE", (travel + plastic.final) / 2, scale),
        sized("ACCUMULATED\nNEGATIVE", (plastic.final - travel) / 2, scale),
    ]


def _energy_tables(response: Response) -> Iterator[Table]:
    energy, groups = response.energy, response.groups
    given = {"INPUT": energy.input, "EARLIER-LOADS": energy.held_loads, "P-DELTA": energy.p_delta}
    taken = {"KINETIC": energy.kinetic, "DAMPING": energy.damping, "MEMBERS": energy.members}
    terms = given | taken
    scale = max(energy.reference, *map(abs, terms.values()))
    yield Table(
        "ENERGY BALANCE",
        [
            Column("TERM", "A14", list(terms)),
            Column("SIDE", "A6", ["IN"] * len(given) + ["OUT"] * len(taken)),
            sized("ENERGY", list(terms.values()), scale),
        ],
    )
    dissipated = sized("DISSIPATED", [group.dissipated or 0 for group in groups], scale)
    known = zip(groups, dissipated.plain_values(), strict=True)
    yield Table(
        "WORK DONE ON THE MEMBERS",
        [
            Column("GROUP", "I6", range(1, len(groups) + 1)),
            sized("WORK", [group.work for group in groups], scale),
            dissipated._replace(values=[None if g.dissipated is None else v for g, v in known]),
        ],
    )
