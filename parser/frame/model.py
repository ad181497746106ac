"""Declares the cards of nodes, supports, masses and gauges, and builds the frame."""

from collections.abc import Iterator
from dataclasses import replace

from parser.cards.card import Card
from parser.cards.declaration import integer, real, text
from parser.frame.context import Context, existing, numbers_in_run
from parser.frame.declaration import (
    DIRECTIONS,
    data_card,
    directions,
    label,
    p_delta,
    run,
    separator,
    switch,
    title,
    unverified,
)
from parser.frame.gravity import UNITS
from parser.frame.groups import build_groups
from solver.frame.model import (
    COLLAPSE_DRIFT,
    MAX_NODES,
    Direction,
    Frame,
    Gauge,
    Mass,
    MemberGroup,
    Node,
    Slaving,
    Term,
)

MODEL_CARDS = (
    separator("STARTXX", "Opens a frame deck."),
    data_card(
        "STARTXX CONTROL",
        "Names the problem.",
        text("name", "Problem name", default="", columns=(1, 10)),
        unverified(switch("execution", "Execution", 20, choices={0: "run", 1: "check only"})),
        switch("echo", "Print the input", 22),
        p_delta("in the groups that also ask for it", 24),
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
        "An analysis stops when one end of any member has moved this far from the other. With it, "
        "*IDA and *AFTERSHOCK set no limit on the plastic rotation of a hinge.",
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
        "UNITS",
        "Opens the units, which fix g. A deck with steel or concrete members must state them.",
    ),
    UNITS,
)


def build_frame(context: Context) -> Frame | None:
    stop = context.tree.card("STOP")
    for rule, block in (("nodes", "NODECOORDS"), ("element_group", "ELEMENTGROUP")):
        if not context.tree.groups(rule) and context.tree.is_whole:
            context.error(stop, None, f"the deck has no *{block}; expected at least one")
    nodes = _nodes(context)
    groups = build_groups(context, nodes)
    masses, slavings = _masses(context, nodes), _slavings(context, nodes)
    gauges = _gauges(context, nodes)
    limits = context.cards("collapse", "COLLAPSE_LIMIT")
    if len(limits) > 1:
        context.error(limits[1], None, f"line {limits[0].line.number} has set the limit already")
    if not context.faults and context.tree.is_whole:
        with context.blaming(stop):
            _warn_of_duplicate_members(context, groups)
            _warn_of_idle_springs(context, groups, slavings)
            drift = limits[0]["drift"] if limits else COLLAPSE_DRIFT
            return Frame(tuple(nodes.values()), groups, masses, slavings, gauges, drift)
    return None


def _directions(card: Card) -> frozenset[Direction]:
    return frozenset(way for way in Direction if card[way.name.lower()])


def _nodes(context: Context) -> dict[int, Node]:
    nodes, blocks = context.nodes, context.tree.groups("nodes")
    nodes.is_whole = bool(blocks) and all(block.is_whole for block in blocks)
    for card in (each for block in blocks for each in block.children[1:] if isinstance(each, Card)):
        faults, field = context.faults, "node" if card.type.key == "C" else "step"
        with context.blaming(card):
            given = [Node(*card.values.values())] if field == "node" else _on_line(card, nodes)
            for node in given:
                if len(nodes) == MAX_NODES:
                    nodes.is_whole = False
                    context.error(card, field, f"a frame has at most {MAX_NODES:,} nodes")
                    return nodes
                if nodes.get(node.number):
                    raise card.fault(field, f"node {node.number} is given twice")
                nodes[node.number] = node
        if card.faulty_fields and "node" in card.valid_values:
            nodes.faulty.add(card["node"])
        elif context.faults > faults:
            nodes.is_whole = False
    for card in context.cards("restraints", "RESTRAINTS_S"):
        with context.blaming(card):
            for number in numbers_in_run(card, nodes, "node"):
                nodes[number] = replace(nodes[number], fixed=_directions(card))
    return nodes


def _on_line(card: Card, nodes: dict[int, Node]) -> Iterator[Node]:
    first, last = (nodes[existing(card, end, nodes, "earlier node")] for end in ("first", "last"))
    step = card["step"] or 1
    spaces, left_over = divmod(last.number - first.number, step)
    if left_over or spaces < 1:
        problem = f"steps of {step} from {first.number} do not come to {last.number}"
        raise card.fault("step", problem)
    for at in range(1, spaces):
        # Rounding gives a floor exactly the same height on every generated line.
        ends = ((first.x, last.x), (first.y, last.y))
        x, y = (float(f"{start + (end - start) * at / spaces:.12g}") for start, end in ends)
        yield Node(first.number + at * step, x, y)


def _masses(context: Context, nodes: dict[int, Node]) -> tuple[Mass, ...]:
    totals: dict[tuple[int, Direction, float], float] = {}
    divisor, alpha = 1.0, 0.0
    for card in context.cards("masses", "MASSES_S"):
        with context.blaming(card):
            divisor = card["divisor"] or divisor
            alpha = alpha if card["alpha"] is None else card["alpha"]
            if card["mass"] and not _directions(card):
                raise card.fault("x", "the mass has no direction; expected a 1 in columns 3-5")
            for node in numbers_in_run(card, nodes, "node"):
                for key in ((node, way, alpha) for way in sorted(_directions(card))):
                    totals[key] = totals.get(key, 0.0) + card["mass"] / divisor
    return tuple(Mass(node, way, mass, alpha) for (node, way, alpha), mass in totals.items())


def _slavings(context: Context, nodes: dict[int, Node]) -> tuple[Slaving, ...]:
    slavings = []
    roles: dict[tuple[int, Direction], str] = {}
    for card in context.cards("slaving", "SLAVING_S"):
        with context.blaming(card):
            master, directions = existing(card, "master", nodes, "node"), _directions(card)
            slaves = [node for node in numbers_in_run(card, nodes, "node") if node != master]
            for way in sorted(directions):
                if roles.setdefault((master, way), "a master") != "a master":
                    problem = f"node {master} is a slave in {way.label}; expected its own master"
                    raise card.fault("master", problem)
                for slave in slaves:
                    role = "fixed" if way in nodes[slave].fixed else roles.get((slave, way))
                    if role:
                        problem = f"node {slave} is already {role} in {way.label}"
                        raise card.fault("first", f"{problem}; expected a free node")
                    roles[slave, way] = "a slave"
            slavings += [Slaving(master, slave, directions) for slave in slaves if directions]
    return tuple(slavings)


def _gauges(context: Context, nodes: dict[int, Node]) -> tuple[Gauge, ...]:
    gauges = []
    for block in context.tree.groups("gauge"):
        cards, terms = block.cards("GENDISP_TERM"), []
        for card in cards:
            with context.blaming(card):
                node = existing(card, "node", nodes, "node")
                terms.append(Term(node, Direction(card["direction"] - 1), card["weight"]))
        with context.blaming(cards[0]):
            gauges.append(Gauge(cards[0]["title"], tuple(terms)))
    return tuple(gauges)


def _warn_of_duplicate_members(context: Context, groups: tuple[MemberGroup, ...]) -> None:
    """Two members of a group on the same nodes usually mean a mistake in generation."""
    for block, group in zip(context.tree.groups("element_group"), groups, strict=True):
        seen: dict[tuple[frozenset[int], Direction | None], int] = {}
        for member in group.members:
            ends = frozenset((member.node_i, member.node_j))
            first = seen.setdefault((ends, member.spring_direction), member.number)
            if first != member.number:
                duplicates = (
                    f"elements {first} and {member.number} join the same nodes, and both act"
                )
                context.note(block.card("ELEMENTGROUP_CONTROL"), None, duplicates, warning=True)
                break


def _warn_of_idle_springs(
    context: Context, groups: tuple[MemberGroup, ...], slavings: tuple[Slaving, ...]
) -> None:
    masters = {(each.slave, way): each.master for each in slavings for way in each.directions}
    for block, group in zip(context.tree.groups("element_group"), groups, strict=True):
        for member in group.members:
            if (way := member.spring_direction) is None:
                continue
            if len({masters.get((node, way), node) for node in (member.node_i, member.node_j)}) < 2:
                idle = f"the nodes of spring {member.number} are slaved together in {way.label}"
                control = block.card("ELEMENTGROUP_CONTROL")
                context.note(control, None, f"{idle}, so it carries nothing", warning=True)
                break
