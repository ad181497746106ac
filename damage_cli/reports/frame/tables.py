"""The results of a frame job as tables: modes, envelopes, energy, floor motion and histories."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from damage_cli.render.tables import Column, Table, tables_in
from damage_cli.reports.frame.result import FrameResult, position_name
from solver.arrays import Floats
from solver.frame.analyses import TimeHistory
from solver.frame.model import Direction, Frame, MemberGroup
from solver.frame.results import Envelope, FrameResponse, GroupResponse, ModalResponse, Response
from solver.story_order import top_down
from solver.studies.measures import FloorResponse, floor_response

_MODES_ACROSS = 3
_PRINTED_HISTORY_LINES = 5000
"""The printout has at most this many lines of histories for each analysis. CSV has them all."""
# Equilibrium is solved to this share of the largest value, so smaller values are round-off.
_ROUND_OFF = 1e-8


def _denoised(name: str, values: Any, scale: float | None = None, unit: str = "") -> Column:
    """Make a column in which values that are round-off, compared with `scale`, are 0."""
    array = np.asarray(values, float)
    if scale is None:
        scale = float(np.abs(array).max(initial=0))
    return Column(name, np.where(abs(array) > _ROUND_OFF * scale, array, 0), unit, scale)


class _Scales(NamedTuple):
    """The largest value of each kind in a response, which sets what counts as round-off."""

    translation: float
    rotation: float
    force: float
    moment: float
    position: float

    @classmethod
    def of(cls, frame: Frame, response: Response) -> "_Scales":
        def largest(*names: str) -> float:
            envelopes = (group.envelopes[name] for group in response.groups for name in names)
            return max(float(each.peak.max()) for each in envelopes)

        # Forces, moments, translations or rotations may all be rounding error. The size of the
        # related quantity then sets their scale, so that they print as 0.
        lengths = (frame.chord(member).length for member in frame.members.values())
        length = next(filter(None, lengths), 1.0)
        moved, turned = response.nodes.peak[:, :2].max(), response.nodes.peak[:, 2].max()
        turned = max(turned, largest("rotation_i", "rotation_j"))
        force = largest("axial_i", "axial_j", "shear_i", "shear_j")
        moment = largest("moment_i", "moment_j")
        return cls(
            max(moved, 1e-2 * turned * length),
            max(turned, 1e-2 * moved / length),
            max(force, 1e-2 * moment / length),
            max(moment, 1e-2 * force * length),
            abs(response.reached),
        )

    def of_reading(self, name: str) -> float:
        if name.endswith("elongation"):
            return self.translation
        if name.startswith(("axial", "shear")):
            return self.force
        return self.moment if name.startswith("moment") else self.rotation

    def peak_positions(self, position: str, envelope: Envelope, scale: float | Floats) -> Column:
        """Give the time, factor or displacement of each peak, or a blank if it is round-off."""
        is_real = envelope.peak > 100 * _ROUND_OFF * scale
        pairs = zip(is_real, envelope.peak_at.tolist(), strict=True)
        places = [at if is_peak else None for is_peak, at in pairs]
        return Column(f"PEAK AT {position.upper()}", places, scale=self.position)


def result_tables(result: FrameResult) -> Iterator[Table]:
    """Yield the tables for CSV, each named after the analysis that it belongs to."""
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
    """Return the tables of periods and mode shapes, or nothing if there are no modes."""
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
            _denoised(f"PARTICIPATION IN {axis}", modes.participation[:, at], 10),
            _denoised(f"EFFECTIVE MASS IN {axis}", 100 * modes.mass_ratios[:, at], 1000, "%"),
            _denoised(f"SUM IN {axis}", 100 * modes.mass_ratios[:, at].cumsum(), 1000, "%"),
        ]
    periods, shapes = Table("PERIODS AND PARTICIPATION", columns), []
    for first in range(0, count, _MODES_ACROSS):
        shown = range(first, min(first + _MODES_ACROSS, count))
        columns = [Column("NODE", [node.number for node in frame.nodes])]
        for mode in shown:
            for way in Direction:
                values = modes.shapes[mode, :, way]
                scale = max(np.abs(values).max(), 1e-3) if way is Direction.ROTATION else 1
                columns.append(_denoised(f"MODE {mode + 1} {way.name}", values, 10 * scale))
        table = Table(f"MODE SHAPES FROM MODE {first + 1}", columns)
        shapes.append({"modes": [mode + 1 for mode in shown], "table": table})
    return {"periods": periods, "shapes": shapes}


def response_tables(whole: FrameResponse, response: Response) -> dict[str, Any]:
    frame, scales = whole.frame, _Scales.of(whole.frame, response)
    position = position_name(response.analysis)
    groups = []
    for number, group in enumerate(frame.groups, start=1):
        make = _TABLES_BY_LAYOUT[group.members[0].behaviour.columns.layout]
        groups.append(make(number, group, response.groups[number - 1], scales, position))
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


def _nodes(frame: Frame, response: Response, scales: _Scales, position: str) -> Table:
    columns = [Column("NODE", [node.number for node in frame.nodes])]
    for way in Direction:
        scale = scales.rotation if way is Direction.ROTATION else scales.translation
        columns += _extremes(way.name, response.nodes[:, way], scale)
        if way is Direction.X:
            columns.append(scales.peak_positions(position, response.nodes[:, way], scale))
    return Table("NODE DISPLACEMENTS", columns)


def _gauges(frame: Frame, response: Response, scales: _Scales, position: str) -> Table:
    scale = max(float(response.gauges.peak.max()), 1e-3 * scales.translation)
    columns = [
        Column("NUMBER", range(1, len(frame.gauges) + 1)),
        *_extremes("", response.gauges, scale),
        scales.peak_positions(position, response.gauges, scale),
        Column("TITLE", [gauge.title or None for gauge in frame.gauges]),
    ]
    return Table("GENERALIZED DISPLACEMENTS", columns)


def _extremes(name: str, envelope: Envelope, scale: float, final: bool = True) -> list[Column]:
    parts = {"MAX": envelope.highest, "MIN": envelope.lowest}
    if final:
        parts["FINAL"] = envelope.final
    return [_denoised(f"{name} {part}".strip(), values, scale) for part, values in parts.items()]


def _stories(whole: FrameResponse, response: Response, scales: _Scales) -> Table:
    stories, drifts = top_down(whole.stories), top_down(response.story_drifts)
    parts = {
        "PEAK": drifts.peak,
        "MAX": drifts.highest,
        "MIN": drifts.lowest,
        "FINAL": drifts.final,
    }
    columns = [
        Column("STORY", [story.number for story in stories]),
        _denoised("HEIGHT", [story.height for story in stories]),
        *(_denoised(name, 100 * values, 10, "%") for name, values in parts.items()),
        scales.peak_positions(position_name(response.analysis), drifts, scales.rotation),
    ]
    return Table("STORY DRIFTS", columns)


def _reactions(response: Response, scales: _Scales) -> Table:
    places = {support: at for at, support in enumerate(response.supports)}
    nodes = list(dict.fromkeys(node for node, _ in response.supports))
    columns = [Column("NODE", nodes)]
    for way, name in zip(Direction, ("X", "Y", "MOMENT"), strict=True):
        rows = [places.get((node, way)) for node in nodes]
        scale = scales.moment if way is Direction.ROTATION else scales.force
        for column in _extremes(name, response.reactions, scale):
            values = [None if row is None else float(column.values[row]) for row in rows]
            columns.append(column._replace(values=values))
    return Table("REACTIONS", columns)


def _both_ends(response: GroupResponse, name: str) -> Envelope:
    """Interleave the envelopes of a reading at end i and end j of each member."""
    ends = (vars(response.envelopes[f"{name}_{end}"]).values() for end in "ij")
    return Envelope(*(np.stack(pair, axis=1).ravel() for pair in zip(*ends, strict=True)))


def _beam_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: _Scales, position: str
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    elements = np.repeat([member.number for member in group.members], 2)
    ends = np.tile(["I", "J"], len(group.members))
    moments = _both_ends(response, "moment")
    columns = [
        Column("ELEMENT", elements),
        Column("END", ends),
        *_extremes("MOMENT", moments, scales.moment),
        scales.peak_positions(position, moments, scales.moment),
        *_extremes("SHEAR", _both_ends(response, "shear"), scales.force, final=False),
        *_extremes("TENSION", _both_ends(response, "axial"), scales.force, final=False),
    ]
    tables["end_forces"] = Table(f"END FORCES OF GROUP {number}", columns)
    plastic = _both_ends(response, "plastic")
    accumulated = np.stack([response.accumulated[f"plastic_{end}"] for end in "ij"], axis=1).ravel()
    hinged = accumulated > 0
    if hinged.any():
        columns = [
            Column("ELEMENT", elements[hinged]),
            Column("END", ends[hinged]),
            *_plastic_columns(plastic[hinged], accumulated[hinged], scales.rotation),
            scales.peak_positions(position, plastic[hinged], scales.rotation),
        ]
        tables["plastic_rotations"] = Table(f"PLASTIC ROTATIONS OF GROUP {number}", columns)
    return tables


def _bar_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: _Scales, position: str
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    elements = np.array([member.number for member in group.members])
    tension = response.envelopes["axial_i"]
    columns = [
        Column("ELEMENT", elements),
        *_extremes("TENSION", tension, scales.force),
        scales.peak_positions(position, tension, scales.force),
        *_extremes("ELONGATION", response.envelopes["elongation"], scales.translation),
    ]
    tables["bar_forces"] = Table(f"BAR FORCES OF GROUP {number}", columns)
    accumulated = response.accumulated["plastic_elongation"]
    yielded = accumulated > 0
    if yielded.any():
        plastic = response.envelopes["plastic_elongation"][yielded]
        columns = [
            Column("ELEMENT", elements[yielded]),
            *_plastic_columns(plastic, accumulated[yielded], scales.translation),
            scales.peak_positions(position, plastic, scales.translation),
        ]
        tables["plastic_elongations"] = Table(f"PLASTIC ELONGATIONS OF GROUP {number}", columns)
    return tables


def _spring_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: _Scales, position: str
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
        ranges = _extremes(heading, envelopes[heading], sizes[heading].min())
        columns += [column._replace(scale=sizes[heading].max()) for column in ranges]
    columns.append(scales.peak_positions(position, envelopes["DEFORMATION"], sizes["DEFORMATION"]))
    return {"springs": Table(f"SPRINGS OF GROUP {number}", columns)}


_TABLES_BY_LAYOUT = {"beam": _beam_tables, "bar": _bar_tables, "spring": _spring_tables}


def _plastic_columns(plastic: Envelope, accumulated: np.ndarray, scale: float) -> list[Column]:
    return [
        *_extremes("", plastic, scale),
        _denoised("ACCUMULATED POSITIVE", (accumulated + plastic.final) / 2, scale),
        _denoised("ACCUMULATED NEGATIVE", (plastic.final - accumulated) / 2, scale),
    ]


def _energy_tables(response: Response) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    energy, groups = response.energy, response.groups
    given = {"INPUT": energy.input, "EARLIER-LOADS": energy.held_loads, "P-DELTA": energy.p_delta}
    taken = {"KINETIC": energy.kinetic, "DAMPING": energy.damping, "MEMBERS": energy.members}
    terms = given | taken
    scale = max(energy.reference, *map(abs, terms.values()))
    columns = [
        Column("TERM", list(terms)),
        Column("SIDE", ["IN"] * len(given) + ["OUT"] * len(taken)),
        _denoised("ENERGY", list(terms.values()), scale),
    ]
    tables["energy"] = Table("ENERGY BALANCE", columns)
    dissipated = _denoised("DISSIPATED", [group.dissipated or 0 for group in groups], scale)
    known = zip(groups, dissipated.cells, strict=True)
    columns = [
        Column("GROUP", range(1, len(groups) + 1)),
        _denoised("WORK", [group.work for group in groups], scale),
        dissipated._replace(values=[None if g.dissipated is None else v for g, v in known]),
    ]
    tables["work"] = Table("WORK DONE ON THE MEMBERS", columns)
    return tables


def floor_table(name: str, runs: Sequence[FloorResponse], numbered_as: str = "") -> Table:
    """Give a row for each story of each run. `numbered_as` heads a column of run numbers."""
    stories = len(runs[0].acceleration)
    numbers = [number for number in range(1, len(runs) + 1) for _ in range(stories)]
    residual = [100 * drift for run in runs for drift in run.residual_drift]
    columns = [
        *([Column(numbered_as, numbers)] if numbered_as else []),
        Column("STORY", [*range(stories, 0, -1)] * len(runs)),
        _denoised("PEAK ACCELERATION", [peak for run in runs for peak in run.acceleration]),
        _denoised("PEAK VELOCITY", [peak for run in runs for peak in run.velocity]),
        _denoised("RESIDUAL DRIFT", residual, 10, "%"),
    ]
    return Table(name, columns)


class History(NamedTuple):
    subject: str
    """Chooses the block of the template: `frame`, `gauge`, `node`, or an element's layout."""
    numbers: tuple[int, ...]
    """The number of the gauge or the node, or those of the group and the element."""
    table: Table


def histories(frame: Frame, response: Response) -> Iterator[History]:
    kept = response.histories
    if kept is None:
        return
    scales, whole = _Scales.of(frame, response), kept.frame
    name = position_name(response.analysis)
    position = _denoised(name.upper(), whole["position"], scales.position)
    columns = [position]
    if isinstance(response.analysis, TimeHistory):
        for way in (each.direction.name for each in response.analysis.excitations):
            columns.append(_denoised(f"GROUND IN {way}", whole[f"ground_{way.lower()}"]))
    elif name != "factor":
        columns.append(_denoised("FACTOR", whole["load_factor"]))
    columns.append(_denoised("BASE SHEAR", whole["base_shear"], scales.force))
    columns.append(_denoised("ROOF SWAY", whole["roof_sway"], scales.translation))
    yield History("frame", (), Table("HISTORY OF THE FRAME", columns))
    for number, values in kept.gauges.items():
        scale = max(float(abs(values).max()), 1e-3 * scales.translation)
        columns = [position, _denoised("VALUE", values, scale)]
        table = Table(f"HISTORY OF GENERALIZED DISPLACEMENT {number}", columns)
        yield History("gauge", (number,), table)
    sizes = (scales.translation, scales.translation, scales.rotation)
    for number, moved in kept.nodes.items():
        ways = [_denoised(way.name, moved[:, way], sizes[way]) for way in Direction]
        yield History("node", (number,), Table(f"HISTORY OF NODE {number}", [position, *ways]))
    for (group, number), readings in kept.members.items():
        subject, names, _ = frame.member(group, number).behaviour.columns
        parts: list[Column] = [
            _denoised(name, readings[reading], scales.of_reading(reading))
            for reading, name in names.items()
        ]
        table = Table(f"HISTORY OF GROUP {group} ELEMENT {number}", [position, *parts])
        yield History(subject, (group, number), table)


def printed_histories(frame: Frame, response: Response) -> tuple[list[History], int]:
    """Return the histories that fit in the printout, and the count of all of them."""
    kept = response.histories
    if kept is None:
        return [], 0
    room = _PRINTED_HISTORY_LINES // len(kept.frame["position"])
    count = 1 + len(kept.gauges) + len(kept.nodes) + len(kept.members)
    return list(islice(histories(frame, response), room)), count
