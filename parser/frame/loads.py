"""Declares the cards of nodal and member loads, and builds the named load patterns."""

from collections.abc import Iterable
from dataclasses import dataclass

from parser.cards.card import Card, Group
from parser.cards.declaration import Field, integer, real
from parser.frame.context import Context, Defined, existing, named, numbers_in_run
from parser.frame.declaration import (
    data_card,
    label,
    name,
    optional_label,
    run,
    separator,
    title,
    unverified,
)
from solver.frame.analyses import EndForces, Loads, NodalLoad, SpanLoad
from solver.frame.model import Chord, Frame

SET_PAIRS = range(1, 5)


def _force(field: str, meaning: str, unit: str, start: int) -> Field:
    return real(field, meaning, unit, default=0.0, columns=(start, start + 9))


def _set_pair(number: int) -> tuple[Field, ...]:
    start = 1 + 15 * number
    scale = real(f"scale_{number}", "Its scale", default=1.0, columns=(start + 5, start + 14))
    if number == 1:
        return label("set_1", "Load set", (start, start + 4)), scale
    another = optional_label(f"set_{number}", "Another load set", (start, start + 4), "none")
    return unverified(another), scale


LOAD_SET = data_card(
    "ELEMLOAD SET",
    "The forces on a member's ends that hold them fixed. Moments are counterclockwise, so a "
    "downward load on a beam drawn from left to right has Vi, Mi and Vj positive.",
    label("number", "Number of the set", (1, 5)),
    integer("axes", "Axes", default=0, choices={0: "local", 1: "global"}, columns=(6, 10)),
    real(
        "reduction",
        "Live-load reduction factor",
        default=1.0,
        choices={1: "(no reduction: scale the set instead)"},
        columns=(11, 20),
    ),
    _force("axial_i", "Pi: from I to J, or in X", "force", 21),
    _force("shear_i", "Vi: to the left of that, or in Y", "force", 31),
    _force("moment_i", "Mi", "moment", 41),
    _force("axial_j", "Pj", "force", 51),
    _force("shear_j", "Vj", "force", 61),
    _force("moment_j", "Mj", "moment", 71),
    counted=True,
)
BLANK = data_card("ELEMLOAD END", "A blank line, which ends a group's elements.", terminal="BLANK")

LOAD_CARDS = (
    separator("NODALOAD", "Opens a pattern of nodal loads."),
    data_card("NODALOAD NAME", "Names the pattern.", name("pattern"), title(), counted=True),
    data_card(
        "NODALOAD S",
        "Adds a load to each of a run of nodes.",
        real("x", "Force in X", "force", default=0.0, columns=(2, 10)),
        _force("y", "Force in Y", "force", 11),
        _force("moment", "Moment, counterclockwise", "moment", 21),
        *run("node", 31, 10),
        key="S",
    ),
    separator("ELEMLOAD", "Opens a pattern of loads along members."),
    data_card("ELEMLOAD NAME", "Names the pattern.", name("pattern"), title(), counted=True),
    data_card(
        "ELEMLOAD G",
        "Opens the loads of one group.",
        label("group", "Group, counted in the order of the deck", (2, 5)),
        label("sets", "Number of load sets", (6, 10)),
        key="G",
        sets=lambda values, _: {"ELEMLOAD_SET": values["sets"]},
    ),
    LOAD_SET,
    data_card(
        "ELEMLOAD ELEMENTS",
        "Adds load sets to each of a run of elements.",
        *run("element", 1, 5),
        *(field for number in SET_PAIRS for field in _set_pair(number)),
    ),
    BLANK,
)


@dataclass(frozen=True)
class Patterns:
    """The load patterns, by name in upper case. A nodal and a member one may share a name."""

    nodal: Defined[str, tuple[NodalLoad, ...]]
    spans: Defined[str, tuple[SpanLoad, ...]]

    def combined(self, context: Context, cards: Iterable[Card]) -> Loads:
        """Add up the scaled patterns that these N and E cards name."""
        nodal: list[NodalLoad] = []
        spans: list[SpanLoad] = []
        for card in cards:
            with context.blaming(card):
                if card.type.terminal.endswith("_N"):
                    loads, by = named(card, self.nodal, "*NODALOAD pattern"), card["scale"]
                    nodal += [NodalLoad(at, by * x, by * y, by * m) for at, x, y, m in loads]
                else:
                    spans += [
                        load._replace(fixed_end=_scaled(load.fixed_end, card["scale"]))
                        for load in named(card, self.spans, "*ELEMLOAD pattern")
                    ]
        return Loads(tuple(nodal), tuple(spans))


def build_patterns(context: Context) -> Patterns:
    patterns = Patterns(Defined(), Defined())
    patterns.nodal.is_whole = patterns.spans.is_whole = context.tree.is_whole
    for block in context.tree.groups("nodal_pattern"):
        totals: dict[int, NodalLoad] = {}
        for card in block.cards("NODALOAD_S"):
            with context.blaming(card):
                for node in numbers_in_run(card, context.nodes, "node"):
                    _, x, y, moment = totals.get(node, NodalLoad(node))
                    added = (x + card["x"], y + card["y"], moment + card["moment"])
                    totals[node] = NodalLoad(node, *added)
        with context.defining(patterns.nodal, block.card("NODALOAD_NAME")) as define:
            define(tuple(totals.values()))
    for block in context.tree.groups("element_pattern"):
        spans: list[SpanLoad] = []
        for part in block.groups("group_loads"):
            with context.blaming(part.card("ELEMLOAD_G")):
                spans += _span_loads(context, part, context.frame)
        with context.defining(patterns.spans, block.card("ELEMLOAD_NAME")) as define:
            define(tuple(spans))
    return patterns


def _span_loads(context: Context, part: Group, frame: Frame) -> list[SpanLoad]:
    head = part.card("ELEMLOAD_G")
    group = existing(head, "group", range(1, len(frame.groups) + 1), "group")
    members = {member.number: member for member in frame.groups[group - 1].members}
    if not members[1].behaviour.bends:
        kind = "springs" if members[1].spring_direction is not None else "bars"
        raise head.fault("group", f"group {group} is of {kind}; loads along them are not supported")
    find_set = context.numbered(part, LOAD_SET, lambda card: card)
    loads = []
    for card in part.cards("ELEMLOAD_ELEMENTS"):
        with context.blaming(card):
            pairs = [(f"set_{at}", f"scale_{at}") for at in SET_PAIRS if card[f"set_{at}"]]
            sets = [(find_set(card, number), card[scale]) for number, scale in pairs]
            for number in numbers_in_run(card, members, "element"):
                chord = frame.chord(members[number])
                for load_set, scale in sets:
                    forces = _scaled(_local(load_set, chord), scale)
                    _warn_of_upward_load(context, load_set, forces, chord)
                    loads.append(SpanLoad(group, number, forces))
    return loads


def _local(load_set: Card, chord: Chord) -> EndForces:
    given = EndForces(*(load_set[name] for name in EndForces._fields))
    if not load_set["axes"]:
        return given
    return given._replace(
        axial_i=chord.cos * given.axial_i + chord.sin * given.shear_i,
        shear_i=chord.cos * given.shear_i - chord.sin * given.axial_i,
        axial_j=chord.cos * given.axial_j + chord.sin * given.shear_j,
        shear_j=chord.cos * given.shear_j - chord.sin * given.axial_j,
    )


def _scaled(forces: EndForces, scale: float) -> EndForces:
    return EndForces(*(scale * force for force in forces))


def _warn_of_upward_load(context: Context, load_set: Card, forces: EndForces, chord: Chord) -> None:
    if chord.sin == 0 and forces.moment_i * chord.cos < 0 < forces.moment_j * chord.cos:
        doubt = (
            "fixed-end moments are taken as acting on the member, counterclockwise (unverified); "
            "so read, these are the moments of an upward load"
        )
        context.note(load_set, "moment_i", doubt, warning=True)
