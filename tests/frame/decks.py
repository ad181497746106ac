"""Frame decks for tests and benchmarks: a small one to edit, and any plain frame punched."""

from parser.cards.writer import punch
from parser.deck import read_deck
from parser.frame.syntax import GRAMMAR
from parser.source import text_source
from solver.frame.model import Direction

PORTAL = """\
*STARTXX
  PORTAL           0 1 0 1              ONE BAY
*NODECOORDS
C        1        0.        0.
C        2      288.        0.
C       11        0.      144.
C       12      288.      144.
*RESTRAINTS
S 111         1         2
*MASSES
S 100       40.        11        12                               400.        .3
*ELEMENTGROUP
    2    0    0           .002          FRAME
    1    0    1
    1    29000.       .02       20.      900.   4.   4.   2.
    1    1     2600.     2600.
    1         1        11         1    1    0    1    1
    2         2        12              1    0    1    1
    3        11        12              1    0    1    1
*ELEMENTGROUP
    1                                   BRACE
    1
    1    29000.       .02        1.       36.       10.    1
    1         1        12              1
*NODALOAD
 PUSH
S       1.                            11
*ELEMLOAD
 DEAD
G   1    1
    1    0        1.        0.      14.4     691.2        0.      14.4    -691.2
    3              1        1.

*ACCNREC
 KICK       kick.dat            (3F10.0)
    5    3    0    0        1.      400.       .05
*GRAV
E     DEAD        1.
*STAT
N     PUSH        1.
L      10.       20.
*ACCN
        1.
1     KICK        1.
*STOP
"""
KICK = "        0.        .5       -.5\n       .25        0.\n"


def edited(*changes, deck=PORTAL):
    """Old and new texts in turn. Each old one must be in the deck once."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert deck.count(old) == 1, old
        deck = deck.replace(old, new)
    return deck


def read_job(text, folder):
    return read_deck(text_source(text, "test.dck", folder)).jobs[0]


def card(terminal, *values, **named):
    card_type = GRAMMAR.by_terminal[terminal]
    given = dict(zip(card_type.by_name, values, strict=False)) | named
    rounded = {k: float(f"{v:.7g}") if isinstance(v, float) else v for k, v in given.items()}
    return punch(card_type, **rounded)[0]


def earthquake_deck(frame, record_file, dt):
    """Of a frame of beam-columns, under a record in g. Units are kips and inches."""
    lines = ["*STARTXX", card("STARTXX_CONTROL", "PUNCHED"), "*NODECOORDS"]
    lines += [card("NODECOORDS_C", node.number, node.x, node.y) for node in frame.nodes]
    lines.append("*RESTRAINTS")
    for node in frame.nodes:
        if node.fixed:
            fixed = (int(way in node.fixed) for way in Direction)
            lines.append(card("RESTRAINTS_S", *fixed, node.number))
    lines.append("*MASSES")
    lines += [card("MASSES_S", 1, 0, 0, m.mass, m.node, alpha=m.damping) for m in frame.masses]
    for group in frame.groups:
        beams = list(dict.fromkeys(member.behaviour for member in group.members))
        lines += ["*ELEMENTGROUP", card("ELEMENTGROUP_CONTROL", 2, beta=group.damping)]
        lines.append(card("BEAM_CONTROL", len(beams), 0, len(beams)))
        for at, beam in enumerate(beams, start=1):
            section = (beam.modulus, beam.hardening, beam.area, beam.inertia)
            lines.append(card("BEAM_STIFFNESS", at, *section, 4, 4, 2))
        for at, beam in enumerate(beams, start=1):
            lines.append(card("BEAM_YIELD", at, 1, *[beam.yield_i.positive_moment] * 2))
        for member in group.members:
            at, ends = beams.index(member.behaviour) + 1, (member.node_i, member.node_j)
            lines.append(card("BEAM_ELEMENT", member.number, *ends, None, at, 0, at, at))
    lines += ["*RECORD", card("RECORD_NAME", "Q", record_file)]
    lines += [card("RECORD_CONTROL", 386.09, units="G", dt=dt), "*PARAMETERS"]
    lines += [card("PARAMETERS_DT", dt), "*ACCN", card("ACCN_CONTROL", option=1)]
    return "\n".join([*lines, card("ACCN_RECORD", 1, "Q"), "*STOP", ""])
