"""Decks for incremental dynamic analysis: any `capped_frame` punched, and a one-degree frame."""

import damage_cli
from solver.frame.model import Direction
from tests.frame.decks import card
from tests.frame.spring_frames import capped_gravity

# A rigid post of 100 in, on a capped spring. Its weight of 200 kips is its mass and its load.
POST = """\
*STARTXX
  POST             0 0 1 1              ONE DEGREE OF FREEDOM
*UNITS
       KIP        IN
*NODECOORDS
C        1        0.        0.
C        2        0.        0.
C        3        0.      100.
*RESTRAINTS
S 111         1
S 110         2
*MASSES
S 100      200.         3                                       386.09        .5
*ELEMENTGROUP
    2    0    1
    1    0    1
    1      1.E6       .02     1000.      1.E5   4.   4.   2.
    1    1      1.E9      1.E9
    1         2         3              1    0    1    1
*ELEMENTGROUP
    4
    1    1
    1      4.E5       .03     5000.     5000.              3    0
    1       .03       .25        0.
    1         1         2              1
*NODALOAD
 DEAD
S       0.     -200.        0.         3
*GRAV
N     DEAD        1.
"""


def ida_block(first, step, largest, *drifts):
    limits = [card("IDA_D", *drifts)] if drifts else []
    return "\n".join(["*IDA", card("IDA_CONTROL", first, step, largest), *limits])


def generated(count, seconds=4.0):
    return "*ENSEMBLE\n" + card("ENSEMBLE_K", 1, count, 0.4, seconds)


def deck(*blocks, frame=POST):
    return frame + "\n".join([*blocks, "*STOP", ""])


def results_of(text, folder="."):
    return damage_cli.run(damage_cli.parse_deck(text, folder=folder))


def findings_of(text, folder="."):
    return results_of(text, folder)[0].studies["ida"].findings


def ida_of(text, folder="."):
    return results_of(text, folder).to_dict()["jobs"][0]["ida"]


def capped_cards(frame):
    """All but the studies and *STOP."""
    columns, beams, springs, leaning = frame.groups
    lines = ["*STARTXX", card("STARTXX_CONTROL", "CAPPED", p_delta=1), "*UNITS"]
    lines += ["       KIP        IN", "*NODECOORDS"]
    lines += [card("NODECOORDS_C", node.number, node.x, node.y) for node in frame.nodes]
    lines.append("*RESTRAINTS")
    # Nothing but bars meets the leaning column's joints.
    held = {member.node_j: (0, 0, 1) for member in leaning.members}
    held |= {node.number: (1, 1, 1) for node in frame.nodes if node.fixed}
    lines += [card("RESTRAINTS_S", *ways, number) for number, ways in held.items()]
    lines.append("*SLAVING")
    for each in frame.slavings:
        ways = (int(way in each.directions) for way in Direction)
        lines.append(card("SLAVING_S", *ways, each.master, each.slave))
    lines.append("*MASSES")
    lines += [card("MASSES_S", 1, 0, 0, m.mass, m.node, alpha=m.damping) for m in frame.masses]
    lines += _group(columns, 2, _beam_cards) + _group(beams, 2, _beam_cards)
    lines += _group(springs, 4, _spring_cards) + _group(leaning, 1, _bar_cards)
    lines += ["*NODALOAD", " DEAD"]
    lines += [
        card("NODALOAD_S", *load[1:], load.node) for load in capped_gravity(frame).loads.nodal
    ]
    return "\n".join([*lines, "*GRAV", "N     DEAD        1.", ""])


def _group(group, element_type, cards):
    kinds = dict.fromkeys(member.behaviour for member in group.members)
    numbers = {kind: at for at, kind in enumerate(kinds, start=1)}
    elements = [(m.number, m.node_i, m.node_j, None, numbers[m.behaviour]) for m in group.members]
    control = card("ELEMENTGROUP_CONTROL", element_type, 0, int(group.p_delta), group.damping)
    return ["*ELEMENTGROUP", control, *cards(numbers, elements)]


def _beam_cards(numbers, elements):
    yield card("BEAM_CONTROL", len(numbers), 0, 1)
    for beam, at in numbers.items():
        yield card("BEAM_STIFFNESS", at, beam.modulus, 0.02, beam.area, beam.inertia, 4, 4, 2)
    yield card("BEAM_YIELD", 1, 1, 1e8, 1e8)
    yield from (card("BEAM_ELEMENT", *each, 0, 1, 1) for each in elements)


def _spring_cards(numbers, elements):
    yield card("SPRING_CONTROL", len(numbers), len(numbers))
    for spring, at in numbers.items():
        law = (round(spring.stiffness), round(spring.hardening, 8), *[spring.positive_yield] * 2)
        yield card("SPRING_PROPERTY", at, *law, direction=3)
    for spring, at in numbers.items():
        yield card("SPRING_CAP", at, *vars(spring.positive_cap).values())
    yield from (card("SPRING_ELEMENT", *each) for each in elements)


def _bar_cards(numbers, elements):
    yield card("TRUSS_CONTROL", len(numbers))
    for bar, at in numbers.items():
        yield card("TRUSS_PROPERTY", at, bar.modulus, 0.02, bar.area, 1e6, 1e6)
    yield from (card("TRUSS_ELEMENT", *each) for each in elements)
