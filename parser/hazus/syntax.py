"""The HAZUS deck: one building's loss from its class and the shaking at its site."""

from pathlib import Path

from parser.cards.card import Group
from parser.cards.declaration import CardType, integer, real, text
from parser.cards.grammar import Grammar
from parser.cards.stream import LineStream
from parser.cards.syntax import eight_column_syntax
from parser.hazus import cards
from solver.hazus.by_spectrum import SA03_PER_PGA, SA10_PER_PGA
from solver.hazus.job import HazusJob
from solver.hazus.model import LossModel

_MOST_PGA = 10.0  # g

HAZUS = CardType("HAZUS", "Starts a job that finds a loss by Hazus's capacity spectrum method.")
TITLE = CardType("TITLE", "The job's title.", (text("title", "Any text"),), form="line")
LOSS = CardType("LOSS", "The building, as Hazus classes it.", cards.LOSS_FIELDS)
SHAKING = CardType(
    "SHAKING",
    "How hard the ground shakes at the site, soil included, and the height of what stands on it.",
    (
        real(
            "pga_g",
            "Peak ground acceleration",
            "g",
            default=None,
            blank="both spectral accelerations are needed",
            low=0,
            high=_MOST_PGA,
        ),
        integer("stories", "Stories, which give the height class", low=1, high=200),
        *(
            real(
                name,
                f"Spectral acceleration at {period} s and 5 % damping",
                "g",
                default=None,
                blank=f"{ratio} times the peak",
                low=0,
                high=ratio * _MOST_PGA,
            )
            for name, period, ratio in (
                ("sa03_g", 0.3, SA03_PER_PGA),
                ("sa10_g", 1.0, SA10_PER_PGA),
            )
        ),
        real(
            "magnitude",
            "Magnitude: shaking is short up to 5.5, and long from 7.5",
            default=None,
            blank="a moderate duration",
            low=1,
            high=10,
        ),
    ),
)
CARDS = (HAZUS, TITLE, LOSS, cards.FRAGILITY_TABLE, cards.COST_TABLE, SHAKING)


def _build(job: Group, stream: LineStream) -> HazusJob | None:
    building, shaking = cards.loss_cards(job), job.card("SHAKING")
    assert building

    def choose_curves(model: LossModel) -> object:
        if model.fragility_file:
            return model.ground_curve(shaking["stories"])
        return model.part_costs(), model.building_class(shaking["stories"])

    model = building.model(stream, choose_curves)
    if shaking["pga_g"] is None:
        if building.fragility_table:
            raise shaking.fault(
                "pga_g", "pga g is blank; expected it with your own fragility table"
            )
        if shaking["sa03_g"] is None or shaking["sa10_g"] is None:
            raise shaking.fault("pga_g", "pga g is blank; expected it, or both sa03 g and sa10 g")
    return HazusJob(job.card("TITLE")["title"], model, **shaking.values) if model else None


GRAMMAR = Grammar(Path(__file__).with_name("hazus.lark"), CARDS, cards.LOSS_RULES)
SYNTAX = eight_column_syntax("HAZUS", GRAMMAR, HazusJob, _build)
