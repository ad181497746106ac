"""Cards to a survey."""

from itertools import pairwise
from pathlib import Path

from parser.cards.card import Card, Group
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.errors import Diagnostics
from parser.residual.cards import CARDS
from parser.residual.stories import build_stories, refuse_repeats
from parser.syntax import eight_column_syntax
from solver.errors import ModelError
from solver.residual.cracks import CRACK_CONSTANTS
from solver.residual.energy import rate_curve
from solver.residual.model import CrackedMember, CrackSums, Excursion, MeasuredCurve, Survey

MAX_CURVE_POINTS = 2000


def _build(job: Group, stream: LineStream) -> Survey | None:
    faults = stream.diagnostics
    earlier = len(faults.errors)
    refuse_repeats([group.card("CURVE") for group in job.groups("curve")], "name", faults)
    survey = Survey(
        job.card("TITLE")["title"],
        build_stories(job.groups("story"), faults),
        tuple(_cracked_member(card, faults) for card in job.cards("CRACK_MODEL")),
        tuple(CrackSums(**card.values) for card in job.cards("CRACK_SUMS")),
        tuple(filter(None, (_curve(group, faults) for group in job.groups("curve")))),
    )
    return survey if len(faults.errors) == earlier else None


def _cracked_member(card: Card, faults: Diagnostics) -> CrackedMember:
    if (card["drift"] is None) == (card["crack_width"] is None):
        faults.add(card.message("drift", "expected a drift or a crack width, and not both"))
    values = dict(card.values)
    constants = CRACK_CONSTANTS[values.pop("behaviour")]
    names = ("flexural_share", "flexural_cracks", "shear_cracks")
    for name, constant in zip(names, constants, strict=True):
        if values[name] is None:
            values[name] = constant
    return CrackedMember(**values)


def _curve(group: Group, faults: Diagnostics) -> MeasuredCurve | None:
    head, earlier = group.card("CURVE"), len(faults.errors)
    points = [card for card in group.cards("POINTS") if card["displacement"] or card["force"]]
    if not 1 <= len(points) <= MAX_CURVE_POINTS:
        problem = f"expected from 1 to {MAX_CURVE_POINTS:,} points besides the origin"
        faults.add(head.message(None, problem))
        return None
    if min(points[0]["displacement"], points[0]["force"]) < 1e-9:
        problem = "expected a displacement and a force above 0 at the first point past the origin"
        faults.add(points[0].message(None, problem))
    for before, card in pairwise(points):
        if card["displacement"] <= before["displacement"]:
            problem = f"expected more than {before['displacement']:g}: an envelope never turns back"
            faults.add(card.message("displacement", problem))
    states, end = group.cards("DAMAGED_AT"), points[-1]["displacement"]
    for card in states:
        if card["peak"] > end:
            faults.add(card.message("peak", f"the curve ends before it; expected {end:g} or less"))
        if (card["residual"] or 0) > card["peak"]:
            faults.add(card.message("residual", f"expected the peak, {card['peak']:g}, or less"))
    if len(faults.errors) > earlier:
        return None
    excursions = [Excursion(**card.values) for card in states]
    curve = MeasuredCurve(
        head["name"],
        (0.0, *(card["displacement"] for card in points)),
        (0.0, *(card["force"] for card in points)),
        tuple(excursions or (Excursion(card["displacement"]) for card in points)),
        head["ultimate_strength"],
    )
    try:
        rate_curve(curve)
    except ModelError as error:
        faults.add(head.message(None, str(error)))
    return curve


GRAMMAR = Grammar(Path(__file__).with_name("residual.lark"), CARDS)
SYNTAX = eight_column_syntax("RESIDUAL", GRAMMAR, Survey, _build)
