"""Springs in the reports. One in rotation is read at its end i, and any other along its axis."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.columns import Scales, as_given, denoised
from solver.frame.elements.behaviours import Spring
from solver.frame.model import Direction, Member, MemberGroup
from solver.frame.results import Envelope, GroupResponse


class SpringReadings(NamedTuple):
    force: str
    deformation: str
    plastic: str

    @classmethod
    def of(cls, member: Member) -> "SpringReadings":
        if member.spring_direction == Direction.ROTATION:
            return cls("moment_i", "rotation_i", "plastic_i")
        return cls("axial_i", "elongation", "plastic_elongation")


def spring_properties(springs: Sequence[Spring]) -> list[Column]:
    return [
        Column("DIRECTION", [each.direction.name for each in springs]),
        as_given("STIFFNESS", [each.stiffness for each in springs]),
        as_given("HARDENING", [each.hardening for each in springs]),
        as_given("YIELD +", [each.positive_yield for each in springs]),
        as_given("YIELD -", [each.negative_yield for each in springs]),
        Column("UNLOADING", [each.unloading.name.replace("_", " ") for each in springs]),
    ]


def spring_caps(springs: Sequence[Spring]) -> list[Column]:
    sides = {"+": [s.positive_cap for s in springs], "-": [s.negative_cap for s in springs]}
    return [
        as_given(f"{name.upper().replace('_', ' ')} {sign}", [c and getattr(c, name) for c in caps])
        for sign, caps in sides.items()
        for name in ("to_cap", "to_zero", "residual")
    ]


def spring_tables(
    number: int, group: MemberGroup, response: GroupResponse, scales: Scales, position: str
) -> dict[str, Table]:
    readings = [SpringReadings.of(member) for member in group.members]
    columns = [
        Column("ELEMENT", [member.number for member in group.members]),
        Column("DIRECTION", [way.name for way in _directions(group)]),
    ]
    for quantity, names in zip(SpringReadings._fields, zip(*readings, strict=True), strict=True):
        scale = min(map(scales.of_reading, set(names)))
        for heading, part in (("MAX", "highest"), ("MIN", "lowest"), ("FINAL", "final")):
            values = [getattr(response.envelopes[name], part)[at] for at, name in enumerate(names)]
            column = denoised(f"{quantity.upper()} {heading}", values, scale)
            columns.append(column._replace(scale=max(map(scales.of_reading, set(names)))))
    own = (response.envelopes[each.deformation][at] for at, each in enumerate(readings))
    deformations = Envelope(*np.array([astuple(each) for each in own]).T)
    sizes = np.array([scales.of_reading(each.deformation) for each in readings])
    columns.append(scales.peak_places(position, deformations, sizes))
    return {"springs": Table(f"SPRINGS OF GROUP {number}", columns)}


def _directions(group: MemberGroup) -> list[Direction]:
    return [way for member in group.members if (way := member.spring_direction) is not None]
