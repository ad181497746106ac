"""Gives sections the axial load that the gravity analysis finds."""

from collections.abc import Sequence
from dataclasses import replace

from solver.concrete.layout import ConcreteMember, concrete_members, with_members
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import AnySection, Section
from solver.errors import ModelError
from solver.frame.analyses import Analysis, Gravity, Pushover
from solver.frame.gravity_forces import first_gravity, gravity_compression
from solver.frame.model import Frame

_CONTRADICTION = 0.02  # of f'c Ag
_BEARABLE = 0.8  # of f'c Ag, or of the steel's strength in tension


def with_gravity_loads(frame: Frame, analyses: Sequence[Analysis]) -> Frame:
    """A column's blank load takes gravity's, and so does any load that contradicts it.

    Where no analysis puts any weight on the frame, each member keeps its sections' load, and the
    axial force that an analysis finds is added to it.
    """
    members = concrete_members(frame)
    if gravity := first_gravity(analyses):
        loads = gravity_compression(frame, gravity)
        return with_members(frame, (_loaded(m, loads[m.group, m.number].tolist()) for m in members))
    if any(map(_adds_weight, analyses)):
        return frame
    return with_members(frame, (replace(each, adds_section_load=True) for each in members))


def _adds_weight(analysis: Analysis) -> bool:
    if not isinstance(analysis, Gravity | Pushover):
        return False
    return bool(analysis.loads.spans) or any(each.y for each in analysis.loads.nodal)


def _loaded(member: ConcreteMember, loads: Sequence[float]) -> ConcreteMember:
    sections, gave_way = list(member.sections), False
    for at, (section, load) in enumerate(zip(member.sections, loads, strict=True)):
        if isinstance(section, Section):
            allowed = _CONTRADICTION * section.concrete.strength * section.area
            contradicts = abs(section.axial_load - load) > allowed
            gave_way |= contradicts and not section.takes_gravity_load
            if contradicts or (section.takes_gravity_load and not member.is_beam):
                sections[at] = _under(section, load)
    return replace(member, sections=(sections[0], sections[1]), load_gave_way=gave_way)


def _under(section: Section, load: float) -> AnySection:
    loaded = replace(section, axial_load=float(f"{load:.4g}") + 0.0)
    try:
        moment_curvature(loaded)
    except ModelError:
        # The section has no backbone under this load. The run itself finds that it is squashed.
        squash = section.area * section.concrete.strength
        limit = squash if load > 0 else -section.steel_area * section.steel.yield_strength
        return replace(section, axial_load=_BEARABLE * limit)
    return loaded
