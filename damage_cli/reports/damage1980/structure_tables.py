"""A structure as it was read, and its stiffness and modes, in the deck's units."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from damage_cli.render.tables import Column, Table
from damage_cli.reports.damage1980.units import PrintedUnits
from solver.damage1980.frame_stiffness import framing_weights
from solver.damage1980.modes import Structure
from solver.damage1980.results import DamageResult
from solver.damage1980.structure import (
    DetailedModel,
    EmpiricalModel,
    Frame,
    FrameStory,
    Material,
    Section,
    SteelFrame,
    SteelSection,
    StoryStiffnessModel,
    alike_frames,
)


class StoryEcho(NamedTuple):
    """A story's members. Only steel frames list beams and columns. An empty table is None."""

    number: int
    beams: Table | None
    columns: Table | None
    braces: Table | None


class FrameEcho(NamedTuple):
    first_alike: int
    """The number of the first frame that equals it."""
    is_steel: bool
    bays: int
    braced_bays: int
    copies: int
    beam_material: Material
    column_material: Material
    beam_types: Table | None
    column_types: Table | None
    bay_widths: list[tuple[int, float]]
    """The count and width of each run of equal bays."""
    bay_cards: list[tuple[int, float]]
    """The count and width on each BAY card."""
    story_heights: list[tuple[int, float]]
    stories: list[StoryEcho]
    """The stories that have any table of members, from the top."""
    framing_weights: Sequence[float] = ()
    """For a steel frame, by story from its top. As in 1980, earlier frames are included."""


def story_numbers(count: int) -> Column:
    return Column("STORY NO.", range(count, 0, -1))


def frame_echoes(model: DetailedModel, units: PrintedUnits) -> Iterator[FrameEcho]:
    so_far = np.zeros(len(model.floor_weights))
    has_steel = any(isinstance(frame, SteelFrame) for frame in model.frames)
    echoes: dict[int, FrameEcho] = {}
    for frame, numbers in alike_frames(model):
        echoes |= dict.fromkeys(numbers, _frame_echo(frame, numbers[0], units))
    for number, frame in enumerate(model.frames, start=1):
        echo, floors = echoes[number], slice(-len(frame.stories), None)
        if has_steel:
            so_far[floors] += framing_weights(frame)
        if echo.is_steel:
            weights = units.force.unit.from_solver(so_far[floors]).tolist()
            echo = echo._replace(framing_weights=weights)
        yield echo


def _frame_echo(frame: Frame, number: int, units: PrintedUnits) -> FrameEcho:
    stories: list[StoryEcho] = []
    numbered = zip(range(len(frame.stories), 0, -1), frame.stories, strict=True)
    for story, run in groupby(numbered, key=lambda pair: pair[1]):
        beams = columns = None
        if isinstance(frame, SteelFrame):
            ends = [(bay.rigid_left, bay.rigid_right) for bay in frame.bays]
            beams = _members("beams", frame.beam_types, story.beams, ends, units)
            ends = [(story.rigid_top, story.rigid_bottom)] * len(story.columns)
            columns = _members("columns", frame.column_types, story.columns, ends, units)
        if (braces := _braces(story, units)) or beams or columns:
            stories += [StoryEcho(at, beams, columns, braces) for at, _ in run]
    return FrameEcho(
        first_alike=number,
        is_steel=isinstance(frame, SteelFrame),
        bays=len(frame.bays),
        braced_bays=max(len(story.braces) for story in frame.stories),
        copies=frame.copies,
        beam_material=_material(frame.beam_material, units),
        column_material=_material(frame.column_material, units),
        beam_types=_types("beam types", frame.beam_types, units),
        column_types=_types("column types", frame.column_types, units),
        bay_widths=_runs([bay.width for bay in frame.bays], units),
        bay_cards=[(n, units.length.unit.from_solver(bay.width)) for n, bay in frame.bay_runs],
        story_heights=_runs([story.height for story in frame.stories], units),
        stories=stories,
    )


def _material(material: Material, units: PrintedUnits) -> Material:
    modulus, unit_weight = units.modulus.unit, units.unit_weight.unit
    return Material(
        modulus.from_solver(material.modulus),
        modulus.from_solver(material.shear_modulus),
        unit_weight.from_solver(material.unit_weight),
    )


def _runs(lengths: list[float], units: PrintedUnits) -> list[tuple[int, float]]:
    unit = units.length.unit
    return [(len(list(run)), unit.from_solver(length)) for length, run in groupby(lengths)]


def _types(name: str, sections: Sequence[Section], units: PrintedUnits) -> Table | None:
    if not sections:
        return None
    last = [s.weight if isinstance(s, SteelSection) else s.form_factor for s in sections]
    is_steel = isinstance(sections[0], SteelSection)
    columns = [
        Column("TYPE", [section.number for section in sections]),
        units.area.column("AREA", [section.area for section in sections]),
        units.inertia.column("INERTIA", [section.inertia for section in sections]),
        units.stiffness.column("WEIGHT", last) if is_steel else Column("FORM FACTOR", last),
    ]
    return Table(name, columns)


def _members(
    name: str,
    types: Sequence[SteelSection],
    numbers: Sequence[int],
    rigid_ends: Sequence[tuple[float, float]],
    units: PrintedUnits,
) -> Table | None:
    sections = {section.number: section for section in types}
    present = [at for at, number in enumerate(numbers) if number]
    used = [sections[numbers[at]] for at in present]
    # The 1980 program echoed SCJ and SCK, always as 0. No card sets them.
    columns = [
        Column("NO.", [at + 1 for at in present]),
        units.area.column("AREA", [section.area for section in used]),
        units.inertia.column("INERTIA", [section.inertia for section in used]),
        units.stiffness.column("WEIGHT", [section.weight for section in used]),
        units.length.column("RIGID START", [rigid_ends[at][0] for at in present]),
        units.length.column("RIGID END", [rigid_ends[at][1] for at in present]),
        Column("SCJ", [0.0] * len(present)),
        Column("SCK", [0.0] * len(present)),
    ]
    return Table(name, columns) if present else None


def _braces(story: FrameStory, units: PrintedUnits) -> Table | None:
    if not story.braces:
        return None
    columns = [
        Column("BAY", [brace.bay for brace in story.braces]),
        units.area.column("AREA", [brace.area for brace in story.braces]),
        Column("PATTERN", [int(brace.pattern) for brace in story.braces]),
    ]
    return Table("braces", columns)


def story_table(model: StoryStiffnessModel | EmpiricalModel, units: PrintedUnits) -> Table:
    stories = model.stories
    columns = [
        story_numbers(len(stories)),
        units.length.column("STORY HEIGHT", [story.height for story in stories], in_full=True),
        units.force.column("FLOOR WEIGHT", [story.weight for story in stories]),
    ]
    if isinstance(model, StoryStiffnessModel):
        stiffness = [story.stiffness for story in stories]
        columns.append(units.stiffness.column("STORY STIFFNESS", stiffness))
    return Table("story data", columns)


def stiffness_table(structure: Structure, units: PrintedUnits) -> Table:
    """The lateral stiffness matrix, with each column named by its story's number."""
    stories, unit = len(structure.heights), units.stiffness
    matrix = unit.unit.from_solver(structure.stiffness).T.tolist()
    columns = [Column(str(stories - at), values) for at, values in enumerate(matrix)]
    return Table(f"stiffness matrix {unit.label}", [story_numbers(stories), *columns])


def weight_table(result: DamageResult, units: PrintedUnits) -> Table:
    weights = result.structure.weights
    to_yield = [result.job.construction.capacity.drift_to_yield] * len(weights)
    columns = [
        story_numbers(len(weights)),
        units.force.column("STORY WT.", weights),
        units.drift.column("DRIFT TO YIELD", to_yield),
    ]
    return Table("weights", columns)


def shape_table(structure: Structure) -> Table:
    shapes = enumerate(structure.shapes.T, start=1)
    columns = [Column(f"MODE NO. {mode}", shape) for mode, shape in shapes]
    return Table("mode shapes", [story_numbers(len(structure.heights)), *columns])
