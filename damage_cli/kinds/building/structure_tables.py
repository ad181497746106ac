"""The echo of a structure, and its stiffness and modes."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from damage_cli.report.pages import fill
from damage_cli.report.table import Column, Table
from solver.building.results import DamageResult
from solver.linear.members import framing_weights
from solver.linear.model import (
    DetailedModel,
    EmpiricalModel,
    Frame,
    FrameStory,
    Section,
    SteelFrame,
    SteelSection,
    StoryStiffnessModel,
    alike_frames,
)
from solver.linear.structure import Structure

_MATRIX_COLUMNS = 10


class StoryEcho(NamedTuple):
    number: int
    tables: list[Table]
    framing_weight: float | None
    """Of this frame and those before it, as in 1980."""


class FrameEcho(NamedTuple):
    is_steel: bool
    text: str
    stories: list[StoryEcho]


def story_numbers(count: int) -> Column:
    return Column("STORY\nNO.", "I7", range(count, 0, -1))


def frame_echoes(model: DetailedModel) -> Iterator[FrameEcho]:
    so_far = np.zeros(len(model.floor_weights))
    has_steel = any(isinstance(frame, SteelFrame) for frame in model.frames)
    texts: dict[int, str] = {}
    for frame, numbers in alike_frames(model):
        texts |= dict.fromkeys(numbers, _frame_text(frame))
    for frame_number, frame in enumerate(model.frames, start=1):
        count, is_steel = len(frame.stories), isinstance(frame, SteelFrame)
        if has_steel:
            so_far[-count:] += framing_weights(frame)
        stories = []
        for number, story in zip(range(count, 0, -1), frame.stories, strict=True):
            tables = _members(frame, story) if isinstance(frame, SteelFrame) else []
            tables += [_braces(story)] if story.braces else []
            if tables:
                stories.append(StoryEcho(number, tables, so_far[-number] if is_steel else None))
        yield FrameEcho(is_steel, texts[frame_number], stories)


def _frame_text(frame: Frame) -> str:
    sections = {"BEAM": frame.beam_types, "COLUMN": frame.column_types}
    return fill(
        "damage_frame.j2",
        frame=frame,
        is_steel=isinstance(frame, SteelFrame),
        braced_bays=max(len(story.braces) for story in frame.stories),
        types=[_types(member, types) for member, types in sections.items() if types],
        bay_runs=_runs([bay.width for bay in frame.bays]),
        story_runs=_runs([story.height for story in frame.stories]),
    ).rstrip("\n")


def story_table(model: StoryStiffnessModel | EmpiricalModel) -> Table:
    stories = model.stories
    columns = [
        story_numbers(len(stories)),
        Column("STORY\nHEIGHT", "F12.3", [story.height for story in stories], "INCHES"),
        Column("FLOOR\nWEIGHT", "F12.2", [story.weight for story in stories], "KIPS"),
    ]
    if isinstance(model, StoryStiffnessModel):
        stiffness = [story.stiffness for story in stories]
        columns.append(Column("STORY\nSTIFFNESS", "F14.2", stiffness, "KIPS/IN"))
    return Table("STORY DATA", columns)


def stiffness_table(structure: Structure, first: int = 0, count: int | None = None) -> Table:
    stories = len(structure.heights)
    chosen = range(stories)[first:][:count]
    columns = [Column(str(stories - at), "E12.2", structure.stiffness[:, at]) for at in chosen]
    return Table("STIFFNESS MATRIX (KIPS/IN)", [story_numbers(stories), *columns])


def stiffness_blocks(structure: Structure) -> Iterator[Table]:
    for first in range(0, len(structure.heights), _MATRIX_COLUMNS):
        yield stiffness_table(structure, first, _MATRIX_COLUMNS)


def weight_table(result: DamageResult) -> Table:
    weights = result.structure.weights
    to_yield = [result.job.construction.capacity.drift_to_yield] * len(weights)
    columns = [
        story_numbers(len(weights)),
        Column("STORY WT.", "F14.2", weights, "KIPS"),
        Column("DRIFT TO\nYIELD", "F12.4", to_yield, "IN/IN"),
    ]
    return Table("TOTAL WEIGHT VECTOR & DRIFT TO YIELD", columns, "weights")


def shape_table(structure: Structure) -> Table:
    shapes = enumerate(structure.shapes.T, start=1)
    columns = [Column(str(mode), "E12.2", shape, group="MODE NO.") for mode, shape in shapes]
    numbers = story_numbers(len(structure.heights))
    return Table("CHARACTERISTIC VECTORS", [numbers, *columns], "mode shapes")


def _runs(lengths: list[float]) -> list[tuple[int, float]]:
    return [(len(list(run)), length) for length, run in groupby(lengths)]


def _types(member: str, sections: Sequence[Section]) -> Table:
    last = [s.weight if isinstance(s, SteelSection) else s.form_factor for s in sections]
    letter, descriptor = ("W", "F10.3") if isinstance(sections[0], SteelSection) else ("F", "F10.2")
    columns = [
        Column(f"{member} TYPE", "I13", [section.number for section in sections]),
        Column(f"A{member[0]}", "F12.1", [section.area for section in sections]),
        Column(f"I{member[0]}", "F14.1", [section.inertia for section in sections]),
        Column(f"{letter}{member[0]}", descriptor, last),
    ]
    return Table(f"{member} TYPES", columns)


def _members(frame: SteelFrame, story: FrameStory) -> list[Table]:
    beam_ends = [(bay.rigid_left, bay.rigid_right) for bay in frame.bays]
    column_ends = [(story.rigid_top, story.rigid_bottom)] * len(story.columns)
    tables = []
    for member, types, numbers, ends in (
        ("BEAM", frame.beam_types, story.beams, beam_ends),
        ("COLUMN", frame.column_types, story.columns, column_ends),
    ):
        sections = {section.number: section for section in types}
        present = [at for at, number in enumerate(numbers) if number]
        used = [sections[numbers[at]] for at in present]
        # 1980 echoed SCJ and SCK, always as 0. No card sets them.
        columns = [
            Column(member, "I8", [at + 1 for at in present]),
            Column("AREA", "F10.1", [section.area for section in used]),
            Column("IZ", "F12.1", [section.inertia for section in used]),
            Column("W(DL)", "F10.5", [section.weight for section in used]),
            Column("A", "F8.2", [ends[at][0] for at in present]),
            Column("B", "F8.2", [ends[at][1] for at in present]),
            Column("SCJ", "F6.0", [0.0] * len(present)),
            Column("SCK", "F6.0", [0.0] * len(present)),
        ]
        tables += [Table(f"{member}S", columns)] if present else []
    return tables


def _braces(story: FrameStory) -> Table:
    columns = [
        Column("BAY", "I8", [brace.bay for brace in story.braces]),
        Column("AREA", "F10.2", [brace.area for brace in story.braces]),
        Column("PATTERN", "I10", [int(brace.pattern) for brace in story.braces]),
    ]
    return Table("BRACES", columns)
