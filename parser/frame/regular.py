"""Punches a regular frame as a DRAIN-2DX deck, up to and including its gravity analysis."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from parser.cards.writer import punch
from parser.frame.syntax import GRAMMAR
from parser.numbers import punch_real
from solver.errors import ModelError
from solver.frame.elements.steel import STEEL_MODULUS_MPA, WideFlange
from solver.units import Units


@dataclass(frozen=True, kw_only=True)
class SteelShape:
    """The section of a steel beam or column that never loses strength, in the frame's units."""

    area: float
    inertia: float
    yield_moment: float
    squash_load: float | None = None
    """If this is given, axial force above 15 % of it lowers the yield moment."""
    modulus: float | None = None
    """The default is 200 GPa."""
    hardening: float = 0.02


@dataclass(frozen=True, kw_only=True)
class ConcreteRectangle:
    """The section of a concrete beam or column, in the frame's units."""

    width: float
    depth: float
    cover: float
    """The distance from each face to the centre of its reinforcement."""
    top_steel: float
    bottom_steel: float
    hoop_ratio: float
    concrete_strength: float
    steel_strength: float


CrossSection = ConcreteRectangle | SteelShape | WideFlange


@dataclass(frozen=True)
class RegularFrame:
    """Lists by story run from the ground up, as the frame's nodes are numbered."""

    title: str
    units: Units
    bays: list[float]
    heights: list[float]
    weights: list[float]
    columns: list[list[CrossSection]]
    beams: list[list[CrossSection]]
    p_delta: bool
    rigid_ends: bool
    mass_damping: float = 0.0
    stiffness_damping: float = 0.0

    def half_beam_depth(self, floor: int, line: int) -> float:
        """Return half the depth of the deeper beam at a joint, or 0 at the ground."""
        return _half_depth(self.beams[floor - 1][max(line - 1, 0) : line + 1]) if floor else 0.0

    def half_column_depth(self, floor: int, line: int) -> float:
        """Return half the depth of the deeper column at a joint."""
        return _half_depth([story[line] for story in self.columns[floor - 1 : floor + 1]])

    def has_rigid_ends(self, section: CrossSection) -> bool:
        return self.rigid_ends and isinstance(section, ConcreteRectangle)


def _half_depth(sections: list[CrossSection]) -> float:
    return max(0.0 if isinstance(each, SteelShape) else each.depth / 2 for each in sections)


NODES_A_FLOOR = 100
_FULL_MOMENT_AXIAL_SHARE = 0.15  # the corner of a wide flange's interaction diagram
_ELEMENT_TYPES = {ConcreteRectangle: 20, SteelShape: 2, WideFlange: 21}


class _Element(NamedTuple):
    node_i: int
    node_j: int
    section: CrossSection
    rigid: tuple[float, float] = (0.0, 0.0)  # the length within the joint at each end
    span: float = 0.0  # the clear length between the joints
    weight: float = 0.0  # per unit length


class _Group(NamedTuple):
    title: str
    kind: type
    elements: list[_Element]


def frame_cards(frame: RegularFrame) -> Iterator[str]:
    groups = [*_groups("COLUMNS", _columns(frame)), *_groups("BEAMS", _beams(frame))]
    rectangles = _numbered(
        each.section
        for group in groups
        for each in group.elements
        if isinstance(each.section, ConcreteRectangle)
    )
    yield f"! Node {NODES_A_FLOOR} f + c is on floor f (the ground is 0), column line c from 1."
    yield from _card("STARTXX")
    yield from _card(
        "STARTXX_CONTROL", name="FRAME", echo=1, p_delta=int(frame.p_delta), title=frame.title
    )
    yield from _card("UNITS")
    yield from _card("UNITS_NAMES", force=frame.units.force, length=frame.units.length)
    yield from _nodes(frame)
    yield from _masses(frame)
    if rectangles:
        yield from _concrete_sections(rectangles)
    for group in groups:
        yield from _element_group(frame, group, rectangles)
    yield from _gravity(groups)
    yield from _card("STOP")


def _card(terminal: str, /, **values: Any) -> list[str]:
    """Write one card, rounding computed reals to as many digits as their fields hold."""
    card_type = GRAMMAR.by_terminal[terminal]
    for name, value in values.items():
        if isinstance(value, float):
            width = card_type.by_name[name].width
            roundings = (float(f"{value:.{digits}g}") for digits in range(width, 0, -1))
            values[name] = next(r for r in roundings if len(punch_real(r, width)) <= width)
    return punch(card_type, **values)


def _node(floor: int, line: int) -> int:
    return NODES_A_FLOOR * floor + line + 1


def _numbered(things: Iterator[Any]) -> dict[Any, int]:
    return {thing: number for number, thing in enumerate(dict.fromkeys(things), start=1)}


def _columns(frame: RegularFrame) -> Iterator[_Element]:
    for story, sections in enumerate(frame.columns):
        for line, section in enumerate(sections):
            rigid = frame.half_beam_depth(story, line), frame.half_beam_depth(story + 1, line)
            rigid = rigid if frame.has_rigid_ends(section) else (0.0, 0.0)
            _require_clear(frame.heights[story], rigid, f"a column of story {story + 1}")
            yield _Element(_node(story, line), _node(story + 1, line), section, rigid)


def _beams(frame: RegularFrame) -> Iterator[_Element]:
    for floor, (sections, weight) in enumerate(zip(frame.beams, frame.weights, strict=True), 1):
        for bay, (section, span) in enumerate(zip(sections, frame.bays, strict=True)):
            rigid = frame.half_column_depth(floor, bay), frame.half_column_depth(floor, bay + 1)
            rigid = rigid if frame.has_rigid_ends(section) else (0.0, 0.0)
            _require_clear(span, rigid, f"a beam of floor {floor}")
            nodes, per_length = (_node(floor, bay), _node(floor, bay + 1)), weight / sum(frame.bays)
            yield _Element(*nodes, section, rigid, span - sum(rigid), per_length)


def _require_clear(length: float, rigid: tuple[float, float], member: str) -> None:
    if sum(rigid) >= length:
        raise ModelError(
            f"{member} is {length:g} long, and its joints take {sum(rigid):g} of that;"
            " expected the sections' depths in the frame's unit of length"
        )


def _groups(title: str, elements: Iterator[_Element]) -> Iterator[_Group]:
    """Split the elements by type, since a group holds only one type."""
    listed = list(elements)
    for kind in _ELEMENT_TYPES:
        if alike := [each for each in listed if isinstance(each.section, kind)]:
            yield _Group(title, kind, alike)


def _nodes(frame: RegularFrame) -> Iterator[str]:
    last = len(frame.bays)
    yield from _card("NODECOORDS")
    for floor, y in enumerate(accumulate(frame.heights, initial=0.0)):
        for line, x in enumerate(accumulate(frame.bays, initial=0.0)):
            yield from _card("NODECOORDS_C", node=_node(floor, line), x=x, y=y)
    yield from _card("RESTRAINTS")
    yield from _card("RESTRAINTS_S", x=1, y=1, rotation=1, first=_node(0, 0), last=_node(0, last))
    yield from _card("SLAVING")
    for floor in range(1, len(frame.heights) + 1):
        master = _node(floor, 0)
        yield from _card("SLAVING_S", x=1, master=master, first=master + 1, last=master + last)


def _masses(frame: RegularFrame) -> Iterator[str]:
    yield from _card("MASSES")
    carried_on = {"divisor": frame.units.gravity, "alpha": frame.mass_damping}
    for floor, weight in enumerate(frame.weights, start=1):
        yield from _card("MASSES_S", x=1, mass=weight, first=_node(floor, 0), **carried_on)
        carried_on = {}


def _concrete_sections(rectangles: dict[ConcreteRectangle, int]) -> Iterator[str]:
    concretes = _numbered(section.concrete_strength for section in rectangles)
    steels = _numbered(section.steel_strength for section in rectangles)
    yield from _card("MATERIALS")
    for strength, number in concretes.items():
        yield from _card("MATERIALS_C", number=number, strength=strength)
    for strength, number in steels.items():
        yield from _card("MATERIALS_S", number=number, yield_strength=strength)
    yield from _card("RCSECTION")
    for section, number in rectangles.items():
        sizes = dict(vars(section))
        yield from _card(
            "RCSECTION_R",
            number=number,
            concrete=concretes[sizes.pop("concrete_strength")],
            steel=steels[sizes.pop("steel_strength")],
            **sizes,
        )


def _element_group(frame: RegularFrame, group: _Group, rectangles: dict[Any, int]) -> Iterator[str]:
    yield from _card("ELEMENTGROUP")
    yield from _card(
        "ELEMENTGROUP_CONTROL",
        element_type=_ELEMENT_TYPES[group.kind],
        p_delta=int(group.title == "COLUMNS"),
        beta=frame.stiffness_damping,
        title=group.title,
    )
    sections = _numbered(each.section for each in group.elements)
    joints = _numbered(each.rigid for each in group.elements if any(each.rigid))
    if group.kind is ConcreteRectangle:
        yield from _card("CONCRETE_CONTROL", rigid_ends=len(joints))
        axis = "y" if group.title == "COLUMNS" else "x"
        for (at_i, at_j), number in joints.items():
            yield from _card("RIGID_END", number=number, **{f"{axis}_i": at_i, f"{axis}_j": -at_j})
    elif group.kind is SteelShape:
        yield from _steel_shapes(frame, sections)
    else:
        yield from _wide_flanges(sections)
    for number, element in enumerate(group.elements, start=1):
        ends = {"element": number, "node_i": element.node_i, "node_j": element.node_j}
        shape = sections[element.section]
        if group.kind is ConcreteRectangle:
            section = rectangles[element.section]
            rigid_ends = joints.get(element.rigid)
            yield from _card("CONCRETE_ELEMENT", section_i=section, rigid_ends=rigid_ends, **ends)
        elif group.kind is SteelShape:
            yield from _card("BEAM_ELEMENT", stiffness=shape, yield_i=shape, yield_j=shape, **ends)
        else:
            yield from _card("STEEL_ELEMENT", section=shape, **ends)


def _wide_flanges(sections: dict[WideFlange, int]) -> Iterator[str]:
    def values(terminal: str, section: WideFlange) -> dict[str, float]:
        names = GRAMMAR.by_terminal[terminal].by_name
        return {k: v for k, v in vars(section).items() if k in names and v is not None}

    overruled = [each for each in sections if values("STEEL_PROPERTY", each)]
    yield from _card("STEEL_CONTROL", sections=len(sections), properties=len(overruled))
    for terminal, listed in (("STEEL_SECTION", list(sections)), ("STEEL_PROPERTY", overruled)):
        for each in listed:
            yield from _card(terminal, number=sections[each], **values(terminal, each))


def _steel_shapes(frame: RegularFrame, shapes: dict[SteelShape, int]) -> Iterator[str]:
    usual_modulus = STEEL_MODULUS_MPA * frame.units.megapascal
    yield from _card("BEAM_CONTROL", stiffnesses=len(shapes), surfaces=len(shapes))
    for shape, number in shapes.items():
        yield from _card(
            "BEAM_STIFFNESS",
            number=number,
            modulus=usual_modulus if shape.modulus is None else shape.modulus,
            hardening=shape.hardening,
            area=shape.area,
            inertia=shape.inertia,
            kii=4,
            kjj=4,
            kij=2,
        )
    for shape, number in shapes.items():
        interaction = {
            "shape": 2,
            "compression": shape.squash_load,
            "tension": shape.squash_load,
            "positive_corner_force": _FULL_MOMENT_AXIAL_SHARE,
            "negative_corner_force": _FULL_MOMENT_AXIAL_SHARE,
        }
        yield from _card(
            "BEAM_YIELD",
            number=number,
            positive_moment=shape.yield_moment,
            negative_moment=shape.yield_moment,
            **({} if shape.squash_load is None else interaction),
        )


def _gravity(groups: list[_Group]) -> Iterator[str]:
    yield from _card("ELEMLOAD")
    yield from _card("ELEMLOAD_NAME", name="DEAD", title="THE FLOORS' WEIGHT, ON THE BEAMS")
    for group_number, group in enumerate(groups, start=1):
        if group.title != "BEAMS":
            continue
        loads = _numbered((beam.weight, beam.span) for beam in group.elements)
        yield from _card("ELEMLOAD_G", group=group_number, sets=len(loads))
        for (weight, span), number in loads.items():
            shear, moment = weight * span / 2, weight * span**2 / 12
            forces = {"shear_i": shear, "moment_i": moment, "shear_j": shear, "moment_j": -moment}
            yield from _card("ELEMLOAD_SET", number=number, **forces)
        for number, beam in enumerate(group.elements, start=1):
            yield from _card("ELEMLOAD_ELEMENTS", first=number, set_1=loads[beam.weight, beam.span])
        yield ""
    on_joints: dict[int, float] = defaultdict(float)
    for beam in (each for group in groups for each in group.elements if each.weight):
        for node, rigid in zip((beam.node_i, beam.node_j), beam.rigid, strict=True):
            if rigid:
                on_joints[node] += beam.weight * rigid
    if on_joints:
        yield from _card("NODALOAD")
        yield from _card("NODALOAD_NAME", name="JNTS", title="THE FLOORS' WEIGHT, ON THE JOINTS")
        for node, weight in on_joints.items():
            yield from _card("NODALOAD_S", y=-weight, first=node)
    yield from _card("GRAV")
    yield from _card("GRAV_E", name="DEAD")
    if on_joints:
        yield from _card("GRAV_N", name="JNTS")
