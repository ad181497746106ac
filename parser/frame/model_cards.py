"""The cards of nodes, supports, masses and generalized displacements."""

from parser.cards.declaration import integer, real, text
from parser.frame.declaration import (
    data_card,
    directions,
    label,
    run,
    separator,
    switch,
    title,
    unverified,
)
from solver.frame.model import COLLAPSE_DRIFT
from solver.units import METRES, NEWTONS

DIRECTIONS = {1: "X", 2: "Y", 3: "rotation"}
P_DELTA = {0: "no", 1: "yes", 2: "yes"}

UNITS = data_card(
    "UNITS NAMES",
    "The units of the whole deck. Time is in seconds.",
    text(
        "force", "Force", choices={k: f"({v:.6g} N)" for k, v in NEWTONS.items()}, columns=(1, 10)
    ),
    text(
        "length", "Length", choices={k: f"({v:g} m)" for k, v in METRES.items()}, columns=(11, 20)
    ),
)

MODEL_CARDS = (
    separator("STARTXX", "Opens a frame deck."),
    data_card(
        "STARTXX CONTROL",
        "Names the problem.",
        text("name", "Problem name", default="", columns=(1, 10)),
        unverified(switch("execution", "Execution", 20, choices={0: "run", 1: "check only"})),
        switch("echo", "Print the input", 22),
        switch("p_delta", "P-delta, in the groups that also ask for it", 24, choices=P_DELTA),
        switch("energy", "Energy balance. It is always made", 26),
        title(),
        counted=True,
    ),
    separator("NODECOORDS", "Opens the nodes."),
    data_card(
        "NODECOORDS C",
        "One node. Its number is a label, and has no bearing on speed.",
        label("node", "Node number", (2, 10)),
        real("x", "X, to the right", "length", default=0.0, columns=(11, 20)),
        real("y", "Y, upward", "length", default=0.0, columns=(21, 30)),
        key="C",
    ),
    data_card(
        "NODECOORDS L",
        "Nodes at equal spaces on the straight line between two that are given already.",
        label("first", "Node at the start", (2, 10)),
        label("last", "Node at the end", (11, 20)),
        integer("step", "Step in number; 0 means 1", default=1, columns=(21, 30)),
        key="L",
        unverified=True,
    ),
    separator("RESTRAINTS", "Opens the supports."),
    data_card(
        "RESTRAINTS S",
        "Supports a run of nodes. A later card overrules an earlier one.",
        *directions("Fixed"),
        *run("node", 6, 10),
        key="S",
    ),
    separator("SLAVING", "Opens the slaved nodes."),
    data_card(
        "SLAVING S",
        "Makes a run of nodes move with a master: on rigid links, if rotation is slaved too.",
        *directions("Slaved")[:2],
        unverified(directions("Slaved")[2]),
        label("master", "Master node", (6, 15)),
        *run("slave", 16, 10),
        key="S",
    ),
    separator("MASSES", "Opens the masses."),
    data_card(
        "MASSES S",
        "Adds a mass to each of a run of nodes.",
        *directions("Mass"),
        real("mass", "Mass, or weight with g as the divisor", low=0, columns=(6, 15)),
        *run("node", 16, 10),
        real(
            "divisor",
            "Divides the mass",
            default=None,
            blank="as on the card before, at first 1",
            positive=True,
            columns=(61, 70),
        ),
        real(
            "alpha",
            "Mass-proportional damping",
            "1/s",
            default=None,
            blank="as on the card before, at first 0",
            low=0,
            columns=(71, 80),
        ),
        key="S",
    ),
    separator("GENDISP", "Opens one generalized displacement, such as a story's drift."),
    data_card(
        "GENDISP TERM",
        "One term of the sum. The first card has the title.",
        label("node", "Node", (1, 10)),
        integer("direction", "Direction", choices=DIRECTIONS, columns=(11, 15)),
        real("weight", "Weight in the sum", columns=(16, 25)),
        title(),
    ),
    separator("COLLAPSE", "Opens the limit of collapse. This block is not DRAIN-2DX's."),
    data_card(
        "COLLAPSE LIMIT",
        "An analysis stops when one end of any member has moved this far from the other.",
        real(
            "drift",
            "Movement across or along a member, over its length",
            default=COLLAPSE_DRIFT,
            positive=True,
            high=1,
            columns=(1, 10),
        ),
        counted=True,
    ),
    separator(
        "UNITS", "Opens the units, which fix g. A deck with concrete members must state them."
    ),
    UNITS,
)
