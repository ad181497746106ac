"""The cards that class a building for Hazus, and the curves that they choose."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import TypeVar

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, Field, Values, real, text
from parser.cards.stream import LineStream
from parser.cards.writer import punch, refusal
from parser.errors import InputError
from parser.hazus.tables import read_tables
from parser.source import Source
from solver.hazus.by_story import STORY_DISPERSION, story_curves
from solver.hazus.model import Asset, LossModel, LossTables, NotInTablesError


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


TABLE_FILE = text("file", "The file, found beside the deck", columns=(1, 400), reads="file")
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


Curves = TypeVar("Curves")


@dataclass(frozen=True)
class CardedLossModel(LossModel):
    """Keeps the user's tables, so that the job can be written again."""

    files: Mapping[str, Source] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class LossCards:
    loss: Card
    fragility_table: Card | None = None
    cost_table: Card | None = None

    @property
    def asset(self) -> Asset:
        names = (self.loss[name].upper() for name in ("type", "code", "occupancy"))
        return Asset(next(names), next(names), next(names), self.loss["replacement_cost"])

    @property
    def file_names(self) -> tuple[str | None, str | None]:
        fragility, costs = self.fragility_table, self.cost_table
        return fragility["file"] if fragility else None, costs["file"] if costs else None

    def curves(
        self, stream: LineStream, choose: Callable[[LossTables, Asset], Curves]
    ) -> Curves | None:
        """None after a fault, which goes to the stream's diagnostics."""
        try:
            _refuse_split_cost(self.loss)
            files = _opened(self.fragility_table, stream), _opened(self.cost_table, stream)
            return choose(read_tables(*files), self.asset)
        except NotInTablesError as error:
            stream.diagnostics.add(self.loss.message(error.field, error.problem))
        except InputError as error:
            stream.diagnostics.extend(error.messages)
        return None

    def story_model(self, stream: LineStream) -> CardedLossModel | None:
        dispersion = self.loss["dispersion"]
        curves = self.curves(stream, lambda tables, asset: story_curves(tables, asset, dispersion))
        if curves is None:
            return None
        files = {name: stream.named_file(name) for name in self.file_names if name}
        return CardedLossModel(self.asset, *curves, *self.file_names, files)


def loss_cards(job: Group) -> LossCards | None:
    """Those of a job whose grammar has the rule `_loss`."""
    loss = job.optional(LOSS.terminal)
    tables = job.optional(FRAGILITY_TABLE.terminal), job.optional(COST_TABLE.terminal)
    return LossCards(loss, *tables) if loss else None


def build_story_loss(job: Group, stream: LineStream) -> CardedLossModel | None:
    """None where the job has no LOSS card, or after a fault."""
    cards = loss_cards(job)
    return cards.story_model(stream) if cards else None


def loss_card_values(model: LossModel) -> Iterator[tuple[CardType, Values]]:
    """The cards that give this model again."""
    yield LOSS, asdict(model.asset) | {"dispersion": model.dispersion}
    for card, name in ((FRAGILITY_TABLE, model.fragility_file), (COST_TABLE, model.cost_file)):
        if name:
            yield card, {"file": name}


def _refuse_split_cost(loss: Card) -> None:
    """A cost is often longer than its field, and its last digits make a valid dispersion."""
    (start, edge), (first, last) = loss.columns("replacement_cost"), loss.columns("dispersion")
    cost, rest = loss.line.text[start - 1 : edge], loss.line.text[first - 1 : last].rstrip()
    if loss.spans:
        is_split = re.fullmatch(r"\s*\d+,\d{3}(\.\d*)?", f"{cost},{rest}")
    else:
        is_split = re.fullmatch(r"\s*\d+(\.\d*)?", cost + rest)
    if is_split and cost.strip() and rest and (loss.spans or len(rest) <= last - first):
        problem = f"replacement cost {cost.strip()} seems to run on into the dispersion, {rest}"
        raise loss.fault("dispersion", f"{problem}; expected a cost such as 2.5E8, in one field")


def _opened(card: Card | None, stream: LineStream) -> Source | None:
    try:
        return stream.named_file(card["file"]) if card else None
    except InputError as error:
        assert card
        raise card.fault("file", f"{card['file']} {error.messages[0].text}") from None


def hazus_loss(
    type: str,
    code: str,
    occupancy: str,
    replacement_cost: float | None = None,
    dispersion: float = STORY_DISPERSION,
) -> LossModel:
    """For `DamageJob.loss`, as in `hazus_loss("C1", "MC", "COM4")`. Raises InputError."""
    names = {"type": type, "code": code, "occupancy": occupancy}
    punch(LOSS, **names, replacement_cost=replacement_cost, dispersion=dispersion)  # checks them
    asset = Asset(type.upper(), code.upper(), occupancy.upper(), replacement_cost)
    try:
        return CardedLossModel(asset, *story_curves(read_tables(None, None), asset, dispersion))
    except NotInTablesError as error:
        raise refusal(LOSS, error.problem) from None
