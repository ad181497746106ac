"""Declares and reads the cards that request analyses and response histories."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import Field, integer, real
from parser.frame.context import Context, existing, heads, named, numbers_in_run
from parser.frame.declaration import (
    DIRECTIONS,
    UNVERIFIED,
    data_card,
    label,
    name,
    optional_label,
    run,
    separator,
    switch,
    title,
    unverified,
)
from parser.frame.gravity import deck_gravity
from parser.frame.loads import Patterns
from solver.frame.analyses import (
    MAX_MODES,
    MAX_STEPS,
    Analysis,
    Control,
    Excitation,
    Gravity,
    HistoryRequest,
    Modes,
    Pushover,
    TimeHistory,
)
from solver.frame.model import Direction

OUTPUT_SWITCHES = ("output", "post_processing", "printout")
_SWITCHES = tuple(
    switch(field, f"Any of columns 8-10 asks for the history: {field.replace('_', '-')}", 8 + at)
    for at, field in enumerate(OUTPUT_SWITCHES)
)
_PURPOSES = {
    "save": "saved states. Not used",
    "post": "rows of history",
    "print": "rows of history",
    "envelope_save": "saved envelopes. Not used",
    "envelope_print": "printed envelopes. Not used",
}


def _steps(purpose: str, start: int) -> Field:
    meaning = f"Steps between {_PURPOSES[purpose]}"
    return integer(f"{purpose}_steps", meaning, default=0, low=0, columns=(start, start + 4))


def _seconds(purpose: str, start: int) -> Field:
    meaning = f"Time between {_PURPOSES[purpose]}"
    return real(f"{purpose}_time", meaning, "s", default=0.0, low=0, columns=(start, start + 9))


def _optional(field: str, meaning: str, start: int, unit: str = "") -> Field:
    return real(field, meaning, unit, default=0.0, low=0, columns=(start, start + 9))


_CENTRE = f"the centre of the ground's rotation. Not used: it does not rotate{UNVERIFIED}"
_PATTERN = (name("pattern", (7, 10)), real("scale", "Scale", default=1.0, columns=(11, 20)))

ANALYSIS_CARDS = (
    separator("RESULTS", "Opens the histories to keep, for all analyses. Later cards overrule."),
    data_card("RESULTS NSD", "Of nodes.", *_SWITCHES, *run("node", 11, 10, True), key="NSD"),
    data_card(
        "RESULTS E",
        "Of elements.",
        *_SWITCHES,
        optional_label("group", "Group", (11, 15), "all"),
        *run("element", 16, 5, True),
        key="E",
    ),
    data_card(
        "RESULTS GD",
        "Of generalized displacements, counted in the order of the deck.",
        *_SWITCHES,
        *run("displacement", 11, 10, True),
        key="GD",
    ),
    data_card(
        "RESULTS FLR",
        "Prints the floors' peak accelerations and velocities and the residual drifts, of every "
        "time history and every run of a study. This line is not DRAIN-2DX's.",
        key="FLR",
    ),
    separator("PARAMETERS", "Opens the controls of the analyses that follow."),
    data_card(
        "PARAMETERS OS",
        "Output intervals in statics. The shortest in the deck is used; with none, every step.",
        *(unverified(_steps(purpose, 6 + 5 * at)) for at, purpose in enumerate(_PURPOSES)),
        key="OS",
    ),
    data_card(
        "PARAMETERS OD",
        "Output intervals in dynamics. The shortest in the deck is used; with none, every step.",
        *(
            field
            for at, purpose in enumerate(_PURPOSES)
            for field in (_steps(purpose, 6 + 15 * at), _seconds(purpose, 11 + 15 * at))
        ),
        key="OD",
    ),
    data_card(
        "PARAMETERS DT",
        "Time steps. With none, the record's is divided to 1/100 of the first period.",
        unverified(_optional("constant", "Step, with step option 1", 6, "s")),
        unverified(_optional("initial", "Step, with step option 2", 16, "s")),
        _optional("largest", "Largest step, with step option 2", 26, "s"),
        _optional("smallest", "Smallest step. Not used", 36, "s"),
        key="DT",
    ),
    data_card(
        "PARAMETERS DA",
        "DRAIN-2DX's automatic stepping. Not used: a step is cut when it does not converge.",
        _optional("upper_static", "Upper tolerance", 6),
        _optional("upper_inertial", "Upper tolerance", 16),
        _optional("reduction", "Step reduction factor", 26),
        _optional("lower_static", "Lower tolerance", 36),
        _optional("lower_inertial", "Lower tolerance", 46),
        integer("count", "Steps before growth", default=0, low=0, columns=(56, 60)),
        _optional("growth", "Step growth factor", 61),
        key="DA",
    ),
    data_card(
        "PARAMETERS DC",
        "Controls of DRAIN-2DX's own solver, which cannot change an iterated answer. Not read.",
        key="DC",
        ignored=((3, 80),),
    ),
    data_card(
        "PARAMETERS F",
        "Scales of the overshoot tolerances. Not used: yield is found exactly.",
        optional_label("group", "Group", (2, 5), "all"),
        _optional("static", "Scale in statics", 6),
        _optional("dynamic", "Scale in dynamics", 16),
        key="F",
    ),
    separator("GRAV", "Applies load patterns, which then stay. Members may yield.", title()),
    data_card("GRAV E", "A pattern of *ELEMLOAD.", *_PATTERN, key="E"),
    data_card("GRAV N", "A pattern of *NODALOAD.", *_PATTERN, key="N"),
    separator("MODE", "Finds the modes of the tangent stiffness as it now is.", title()),
    data_card(
        "MODE CONTROL",
        "May be left out. The print switches after the count are not read.",
        integer("count", "Number of modes", default=5, low=1, high=MAX_MODES, columns=(1, 5)),
        ignored=((7, 80),),  # A digit in column 6 is a shifted count, so it is an error.
        unverified=True,
    ),
    separator("STAT", "A pushover. Each L or D card is one analysis; its load stays.", title()),
    data_card("STAT N", "A pattern of *NODALOAD.", *_PATTERN, key="N"),
    data_card(
        "STAT L",
        "Load control.",
        real("step", "Step in load factor", columns=(2, 10)),
        real("total", "Load factor to add", default=1.0, columns=(11, 20)),
        key="L",
        unverified=True,
    ),
    data_card(
        "STAT D",
        "Displacement control.",
        label("node", "Node", (2, 10)),
        optional_label("reference", "Node to measure from", (11, 20), "the ground"),
        integer("direction", "Direction", choices=DIRECTIONS, columns=(21, 25)),
        real("step", "Step", "length", columns=(26, 35)),
        real("total", "Displacement to add", "length", columns=(36, 45)),
        key="D",
        unverified=True,
    ),
    separator("ACCN", "A time history.", title()),
    data_card(
        "ACCN CONTROL",
        "How long it runs. After the record's end the ground is still.",
        real(
            "duration",
            "Duration",
            "s",
            default=None,
            blank="the record's",
            positive=True,
            columns=(1, 10),
        ),
        optional_label("step_limit", "Limit on steps. Not used", (11, 15), "none"),
        switch(
            "option",
            "Which step of the DT card",
            20,
            default=1,
            choices={0: "as 1", 1: "the constant", 2: "the initial"},
        ),
        _optional("dt", "Time step; 0 for that of the DT card", 21, "s"),
        real("centre_x", f"X of {_CENTRE}", "length", default=0.0, columns=(31, 40)),
        real("centre_y", f"Y of {_CENTRE}", "length", default=0.0, columns=(41, 50)),
        counted=True,
    ),
    data_card(
        "ACCN RECORD",
        "The ground's motion in one direction.",
        integer("direction", "Direction", choices={1: "X", 2: "Y (unverified)"}, columns=(1, 1)),
        name("record", (7, 10)),
        real("scale", "Acceleration scale", default=1.0, columns=(11, 20)),
        real("time_scale", "Time scale", default=1.0, positive=True, columns=(21, 30)),
    ),
    separator("STOP", "Ends the deck."),
)


MAX_ANALYSES = 200
_PLAUSIBLE_PEAKS = (0.002, 2.0)  # g; assumed
_OWN_STEPPING = "each step is iterated to equilibrium, and cut only if it does not converge"


def build_analyses(context: Context, patterns: Patterns) -> tuple[Analysis, ...]:
    analyses: list[Analysis] = []
    time_steps = None
    for block in context.tree.children:
        if not isinstance(block, Group):
            continue
        if block.rule == "parameters":
            time_steps = next(reversed(block.cards("PARAMETERS_DT")), time_steps)
            for card in block.cards("PARAMETERS_DA") + block.cards("PARAMETERS_F"):
                context.note(card, None, f"the DA and F cards are not used: {_OWN_STEPPING}")
            for card in block.cards("PARAMETERS_DC"):
                context.note(
                    card, None, f"DRAIN-2DX's solver controls are not used: {_OWN_STEPPING}"
                )
        elif block.rule in ("gravity", "modes", "pushover", "time_history"):
            head, *cards = _cards(block)
            with context.blaming(head):
                if block.rule in ("modes", "time_history") and _lacks_mass(context, *Direction):
                    error = head.fault(None, "no mass can move; expected some in *MASSES")
                    raise context.cache.setdefault("no mass", error)  # Report it only once.
                if block.rule == "gravity":
                    analyses.append(Gravity(patterns.combined(context, cards), head["title"]))
                elif block.rule == "modes":
                    count = cards[0]["count"] if cards else Modes.count
                    analyses.append(Modes(count, head["title"]))
                elif block.rule == "pushover":
                    analyses += _pushovers(context, block, patterns)
                else:
                    analyses.append(_time_history(context, block, time_steps))
            if len(analyses) > MAX_ANALYSES:
                context.error(head, None, f"a deck has at most {MAX_ANALYSES} analyses")
                break
    return tuple(analyses)


def _lacks_mass(context: Context, *ways: Direction) -> bool:
    """Whether no mass can move in these directions. It is False if the frame has errors."""
    frame = context.valid_frame
    return frame is not None and not any(
        each.mass and each.direction in ways and each.direction not in frame.node(each.node).fixed
        for each in frame.masses
    )


def _cards(block: Group) -> list[Card]:
    return [child for child in block.children if isinstance(child, Card)]


def _pushovers(context: Context, block: Group, patterns: Patterns) -> Iterator[Pushover]:
    loads, nodes = patterns.combined(context, block.cards("STAT_N")), context.nodes
    for card in _cards(block)[1 + len(block.cards("STAT_N")) :]:
        with context.blaming(card, "total"):
            if card["step"] == 0 or card["step"] < 0 < card["total"]:
                expected = "expected one above 0, or of the total's sign"
                raise card.fault("step", f"the step is {card['step']:g}; {expected}")
            control = None
            if card.type.terminal == "STAT_D":
                control = Control(
                    existing(card, "node", nodes, "node"),
                    Direction(card["direction"] - 1),
                    existing(card, "reference", nodes, "node") if card["reference"] else None,
                )
                if control.direction in nodes[control.node].fixed and not control.reference:
                    problem = f"node {control.node} is fixed in {control.direction.label}"
                    raise card.fault("node", f"{problem}; expected one that can move")
            title = block.card("STAT")["title"]
            yield Pushover(loads, card["step"], card["total"], control, title)


def _time_history(context: Context, block: Group, time_steps: Card | None) -> TimeHistory:
    control = block.card("ACCN_CONTROL")
    excitations: dict[int, Excitation] = {}
    for card in block.cards("ACCN_RECORD"):
        if card["direction"] in excitations:
            raise card.fault("direction", "this direction has a record already")
        way = Direction(card["direction"] - 1)
        if _lacks_mass(context, way):
            raise card.fault("direction", f"no mass can move in {way.label}; expected some")
        record, stretch = named(card, context.records, "record"), card["time_scale"]
        excitations[card["direction"]] = Excitation(
            replace(record.motion, dt=record.motion.dt * stretch),
            record.factor * card["scale"],
            way,
            record.start * stretch,
        )
        _warn_of_implausible_peak(context, card, excitations[card["direction"]])
    dt = _time_step(control, time_steps)
    title = block.card("ACCN")["title"]
    history = TimeHistory(tuple(excitations.values()), control["duration"], dt, title=title)
    if heads(context, "loss"):
        _warn_of_short_run(context, control, history)
    if control["option"] == 2:
        kept = f"stays at {dt:g} s" if dt else "follows from the record and the first period"
        context.note(control, "option", f"variable stepping is not used: the step {kept}")
    steps = history.end / min(dt or history.end, *(e.motion.dt for e in history.excitations))
    if steps > MAX_STEPS:
        problem = f"it would take {steps:,.0f} steps; the limit is {MAX_STEPS:,}"
        raise control.fault("duration", problem)
    if control["step_limit"] and round(steps) > control["step_limit"]:
        context.note(control, "step_limit", "the limit on steps is not used: the run goes on")
    return history


def _warn_of_implausible_peak(context: Context, card: Card, excitation: Excitation) -> None:
    """An implausible peak usually means that g was left out of the scales, or put in twice."""
    gravity, peak = deck_gravity(context), abs(excitation.motion.peak * excitation.factor)
    if gravity and peak and not _PLAUSIBLE_PEAKS[0] <= peak / gravity <= _PLAUSIBLE_PEAKS[1]:
        doubt = f"as scaled, {card['name']} peaks at {peak / gravity:.3g} g, with g as {gravity:g}"
        context.note(card, "scale", f"{doubt}: check the record's scales", warning=True)


def _warn_of_short_run(context: Context, control: Card, history: TimeHistory) -> None:
    """Warn if the run ends before the record peaks, since the loss is then too low."""
    strongest = max(each.start + each.motion.time_of_peak for each in history.excitations)
    if history.end < strongest:
        doubt = f"the run ends at {history.end:g} s, before the record peaks at {strongest:g} s"
        context.note(control, "duration", f"{doubt}, so the loss may be low", warning=True)


def _time_step(control: Card, steps: Card | None) -> float | None:
    """Choose the time step. The *ACCN card overrules the DT card."""
    names = ("constant", "initial", "largest")
    constant, initial, largest = (steps[name] if steps else None for name in names)
    if control["option"] != 2:
        return control["dt"] or constant or initial or None
    return min(filter(None, (control["dt"] or initial or constant, largest)), default=None)


def build_histories(context: Context) -> HistoryRequest:
    wanted: dict[str, dict[Any, bool]] = {"RESULTS_NSD": {}, "RESULTS_E": {}, "RESULTS_GD": {}}
    for block in context.tree.groups("results"):
        for card in (each for each in _cards(block) if each.type.terminal in wanted):
            with context.blaming(card):
                is_on = any(card[switch] for switch in OUTPUT_SWITCHES)
                wanted[card.type.terminal].update(dict.fromkeys(_selected(context, card), is_on))
    nodes, members, gauges = (
        tuple(sorted(key for key, is_on in each.items() if is_on)) for each in wanted.values()
    )

    def shortest(terminal: str, unit: str) -> Any:
        cards = context.cards("parameters", terminal)
        given = [card[f"{purpose}_{unit}"] for card in cards for purpose in ("post", "print")]
        return min(filter(None, given), default=None)

    return HistoryRequest(
        nodes,
        members,
        gauges,
        static_steps=shortest("PARAMETERS_OS", "steps") or 1,
        dynamic_steps=shortest("PARAMETERS_OD", "steps"),
        interval=shortest("PARAMETERS_OD", "time"),
    )


def _selected(context: Context, card: Card) -> list[Any]:
    if card.type.terminal == "RESULTS_NSD":
        return numbers_in_run(card, context.nodes, "node")
    frame = context.frame
    if card.type.terminal == "RESULTS_GD":
        return numbers_in_run(card, range(1, len(frame.gauges) + 1), "generalized displacement")
    groups = range(1, len(frame.groups) + 1)
    return [
        (group, number)
        for group in ([existing(card, "group", groups, "group")] if card["group"] else groups)
        for number in numbers_in_run(
            card, {member.number for member in frame.groups[group - 1].members}, "element"
        )
    ]
