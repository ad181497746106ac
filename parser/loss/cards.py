"""The cards that class a building for Hazus."""

from parser.cards.declaration import CardType, Field, real, text
from solver.loss.by_story import STORY_DISPERSION


def loss_fields(dispersion: float) -> tuple[Field, ...]:
    """The tables say which types, codes and occupancies there are, and a user may bring others."""
    return (
        text("type", "Hazus building type, such as W1, S1, C2 or URM, without a height class"),
        text("code", "Seismic code level: HC high, MC moderate, LC low, PC pre-code"),
        text("occupancy", "Hazus occupancy class, such as RES1, COM4 or EDU1"),
        real(
            "replacement_cost",
            "Replacement cost, in any currency",
            default=None,
            blank="the loss is in percent only",
            low=0,
            high=1e15,
        ),
        real(
            "dispersion", "Lognormal deviation of the demand, s", default=dispersion, low=0, high=2
        ),
    )


TABLE_FILE = text("file", "The file, found beside the deck", columns=(1, 400))
FRAGILITY_SUMMARY = "Your own fragility table, in place of Hazus's."
COST_SUMMARY = "Your own table of repair costs, in place of Hazus's."

LOSS = CardType(
    "LOSS",
    "Asks for the expected loss by Hazus, from each story's drift and floor acceleration.",
    loss_fields(STORY_DISPERSION),
    when="with an earthquake",
    optional=True,
)
FRAGILITY_TABLE = CardType(
    "FRAGILITY TABLE", FRAGILITY_SUMMARY, (TABLE_FILE,), "after LOSS", form="line", optional=True
)
COST_TABLE = CardType(
    "COST TABLE", COST_SUMMARY, (TABLE_FILE,), "after LOSS", form="line", optional=True
)
LOSS_CARDS = (LOSS, FRAGILITY_TABLE, COST_TABLE)
LOSS_RULES = """
_loss: LOSS (FRAGILITY_TABLE COST_TABLE? | COST_TABLE FRAGILITY_TABLE?)?
%declare LOSS FRAGILITY_TABLE COST_TABLE
"""
