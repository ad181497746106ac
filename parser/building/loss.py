"""The LOSS card of a job that is built in Python."""

from parser.cards.writer import punch, refusal
from parser.loss.builder import CardedLossModel
from parser.loss.cards import LOSS
from parser.loss.tables import read_tables
from solver.loss.by_story import STORY_DISPERSION, StoryLossModel, story_curves
from solver.loss.model import Asset, NotInTablesError


def hazus_loss(
    type: str,
    code: str,
    occupancy: str,
    replacement_cost: float | None = None,
    dispersion: float = STORY_DISPERSION,
) -> StoryLossModel:
    """For `DamageJob.loss`, as in `hazus_loss("C1", "MC", "COM4")`. Raises InputError."""
    names = {"type": type, "code": code, "occupancy": occupancy}
    punch(LOSS, **names, replacement_cost=replacement_cost, dispersion=dispersion)  # checks them
    asset = Asset(type.upper(), code.upper(), occupancy.upper(), replacement_cost)
    try:
        return CardedLossModel(asset, *story_curves(read_tables(None, None), asset, dispersion))
    except NotInTablesError as error:
        raise refusal(LOSS, error.problem) from None
