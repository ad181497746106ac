"""The HAZUS deck: one building's loss from its class and the peak ground acceleration."""

from pathlib import Path

from parser.cards.card import Group
from parser.cards.declaration import CardType, integer, real, text
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.cards.syntax import eight_column_syntax
from parser.hazus import cards
from parser.hazus.cards import loss_cards
from solver.hazus.by_ground import GROUND_DISPERSION, GroundLossJob, ground_curve

HAZUS = CardType("HAZUS", "Starts a job that finds a loss from the peak ground acceleration.")
TITLE = CardType("TITLE", "The job's title.", (text("title", "Any text"),), form="line")
LOSS = CardType("LOSS", "The building, as Hazus classes it.", cards.loss_fields(GROUND_DISPERSION))
SHAKING = CardType(
    "SHAKING",
    "How hard the ground shakes, and the height of what stands on it.",
    (
        real("pga_g", "Peak ground acceleration at the site, soil included", "g", low=0, high=10),
        integer("stories", "Stories: up to 3 is low, up to 7 mid-rise, more high", low=1, high=200),
    ),
)
CARDS = (HAZUS, TITLE, LOSS, cards.FRAGILITY_TABLE, cards.COST_TABLE, SHAKING)


def _build(job: Group, stream: LineStream) -> GroundLossJob | None:
    building, shaking = loss_cards(job), job.card("SHAKING")
    assert building
    stories, dispersion = shaking["stories"], building.loss["dispersion"]
    curve = building.curves(
        stream, lambda tables, asset: ground_curve(tables, asset, stories, dispersion)
    )
    if curve is None:
        return None
    title = job.card("TITLE")["title"]
    return GroundLossJob(
        title, building.asset, stories, shaking["pga_g"], curve, *building.file_names
    )


GRAMMAR = Grammar(Path(__file__).with_name("hazus.lark"), CARDS, cards.LOSS_RULES)
SYNTAX = eight_column_syntax("HAZUS", GRAMMAR, GroundLossJob, _build)
