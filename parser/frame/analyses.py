"""The analysis cards to analyses, and the output cards to a request for histories."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from parser.cards.card import Card, Group
from parser.frame.analysis_cards import OUTPUT_SWITCHES
from parser.frame.context import Context, existing, heads, named, numbers_in_run
from parser.frame.gravity import deck_gravity
from parser.frame.loads import Patterns
from solver.frame.analyses import (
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
                    raise context.cache.setdefault("no mass", error)  # one error serves for all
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
    """Whether no mass can move in any of these directions. A faulty frame may have one."""
    frame = context.sound_frame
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
        _doubt_strength(context, card, excitations[card["direction"]])
    dt = _time_step(control, time_steps)
    title = block.card("ACCN")["title"]
    history = TimeHistory(tuple(excitations.values()), control["duration"], dt, title=title)
    if heads(context, "loss"):
        _doubt_duration(context, control, history)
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


def _doubt_strength(context: Context, card: Card, excitation: Excitation) -> None:
    """A g that is left out of the scales, or put in twice, shows in the peak."""
    gravity, peak = deck_gravity(context), abs(excitation.motion.peak * excitation.factor)
    if gravity and peak and not _PLAUSIBLE_PEAKS[0] <= peak / gravity <= _PLAUSIBLE_PEAKS[1]:
        doubt = f"as scaled, {card['name']} peaks at {peak / gravity:.3g} g, with g as {gravity:g}"
        context.note(card, "scale", f"{doubt}: check the record's scales", warning=True)


def _doubt_duration(context: Context, control: Card, history: TimeHistory) -> None:
    """A loss is taken for that of the whole record, and many records start quietly."""
    strongest = max(each.start + each.motion.time_of_peak for each in history.excitations)
    if history.end < strongest:
        doubt = f"the run ends at {history.end:g} s, before the record peaks at {strongest:g} s"
        context.note(control, "duration", f"{doubt}, so the loss may be low", warning=True)


def _time_step(control: Card, steps: Card | None) -> float | None:
    """That of the *ACCN card overrules that of the DT card."""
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
                wanted[card.type.terminal].update(dict.fromkeys(_subjects(context, card), is_on))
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


def _subjects(context: Context, card: Card) -> list[Any]:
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
