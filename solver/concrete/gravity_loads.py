"""Gives columns the axial load that the gravity analysis finds, where their sections leave it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from solver.concrete.layout import ConcreteMember, Whole, concrete_members, with_members
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import AnySection, CurvePoints, GivenSection, MomentCurvature, Section
from solver.errors import ModelError
from solver.frame.analyses import Analysis, Gravity, Modes
from solver.frame.model import Frame

_CRACKED = 0.4  # EI over the gross section's
_BEARABLE = 0.8  # of f'c Ag, or of the steel's strength in tension


def with_gravity_loads(frame: Frame, analyses: Sequence[Analysis]) -> Frame:
    """The loads are those of the gravity analyses that come before any push or shaking."""
    members = concrete_members(frame)
    waiting = [m for m in members if not m.is_beam and any(map(_is_waiting, m.sections))]
    stepped = (each for each in analyses if not isinstance(each, Modes))
    gravity = list(takewhile(lambda each: isinstance(each, Gravity), stepped))
    if not (waiting and gravity):
        return frame
    # Imported here, so that reading any other deck does not load the kernels.
    from solver.frame.results import Response
    from solver.frame.simulation import analyse

    elastic = with_members(frame, map(_elastic, members))
    groups = tuple(replace(group, p_delta=False) for group in elastic.groups)
    settled = analyse(replace(elastic, groups=groups), gravity).analyses[-1]
    assert isinstance(settled, Response)
    rows = {
        (number, member.number): row
        for number, group in enumerate(frame.groups, start=1)
        for row, member in enumerate(group.members)
    }

    def loaded(member: ConcreteMember) -> ConcreteMember:
        forces, row = settled.groups[member.group - 1].envelopes, rows[member.group, member.number]
        at_i, at_j = (
            _loaded(section, -forces[name].final[row])
            for section, name in zip(member.sections, ("axial_i", "axial_j"), strict=True)
        )
        return replace(member, sections=(at_i, at_j))

    return with_members(frame, map(loaded, waiting))


def _is_waiting(section: AnySection) -> bool:
    return isinstance(section, Section) and section.takes_gravity_load


def _elastic(member: ConcreteMember) -> ConcreteMember:
    """Its stiffness owes nothing to its steel, so that a redesign leaves the loads as they were."""

    def plain(section: AnySection) -> GivenSection:
        if isinstance(section, GivenSection):
            return section
        stiffness = _CRACKED * section.gross_stiffness
        points = CurvePoints(1.0, stiffness, 10.0, stiffness)
        curve = MomentCurvature(points, points)
        return GivenSection(curve, section.depth, section.effective_depth, section.axial_stiffness)

    first, second = map(plain, member.sections)
    whole = Whole(member.length, member.span, (False, False))
    return replace(member, sections=(first, second), whole=whole, hinge_length=None)


def _loaded(section: AnySection, load: float) -> AnySection:
    if not (isinstance(section, Section) and section.takes_gravity_load):
        return section
    loaded = replace(section, axial_load=float(f"{load:.4g}") + 0.0)
    try:
        moment_curvature(loaded)
    except ModelError:
        # The run goes on, and its check of axial load reports the failure.
        squash = section.area * section.concrete.strength
        limit = squash if load > 0 else -section.steel_area * section.steel.yield_strength
        return replace(section, axial_load=_BEARABLE * limit)
    return loaded
