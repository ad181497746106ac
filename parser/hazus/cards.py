"""Declares the cards that classify a building for Hazus, and builds its loss model."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, Values, real, text
from parser.cards.stream import LineStream
from parser.cards.writer import punch, refusal
from parser.errors import InputError
from parser.hazus.tables import hazus_tables, read_tables
from parser.source import Source
from solver.hazus.model import GROUND_DISPERSION, STORY_DISPERSION, LossModel, NotInTablesError

# Types, codes and occupancies are checked against the tables, since a user may supply others.
LOSS_FIELDS = (
    text("type", "Hazus building type, such as W1, S1, C2 or URM; C1L states the height too"),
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
        "dispersion",
        "Lognormal deviation of the demand, s. The method by spectrum has none",
        default=None,
        blank=f"{STORY_DISPERSION} by story, and {GROUND_DISPERSION} with your own LF curve",
        low=0,
        high=2,
    ),
)
TABLE_FILE = text("file", "The file, found beside the deck", columns=(1, 400), reads="file")
FRAGILITY_SUMMARY = "Your own fragility table, in place of Hazus's."
COST_SUMMARY = "Your own table of repair costs, in place of Hazus's."

LOSS = CardType(
    "LOSS",
    "Asks for the expected loss by Hazus: by story, or by spectrum on the empirical model.",
    LOSS_FIELDS,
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


@dataclass(frozen=True)
class CardedLossModel(LossModel):
    """Keeps the user's tables, so that the job can be written again."""

    files: Mapping[str, Source] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class LossCards:
    loss: Card
    fragility_table: Card | None = None
    cost_table: Card | None = None

    def model(
        self, stream: LineStream, choose_curves: Callable[[LossModel], object]
    ) -> CardedLossModel | None:
        """Build the loss model, or report an error to the stream and return None.

        `choose_curves` is called here so that a row missing from the tables is reported at the
        card.
        """
        loss, tables_named = self.loss, (self.fragility_table, self.cost_table)
        try:
            _refuse_split_cost(loss)
            tables = read_tables(*(_opened(card, stream) for card in tables_named))
            given = (loss[name] for name in ("type", "code", "occupancy", "replacement_cost"))
            fragility_file, cost_file = (card["file"] if card else None for card in tables_named)
            files = {name: stream.named_file(name) for name in (fragility_file, cost_file) if name}
            model = CardedLossModel(
                tables.asset(*given), tables, loss["dispersion"], fragility_file, cost_file, files
            )
            choose_curves(model)
        except NotInTablesError as error:
            stream.diagnostics.add(loss.message(error.field, error.problem))
        except InputError as error:
            stream.diagnostics.extend(error.messages)
        else:
            return model
        return None

    def story_model(self, stream: LineStream, stories: int) -> CardedLossModel | None:
        def choose_curves(model: LossModel) -> object:
            model.tables.refuse_wrong_height(model.asset, stories)
            return model.curves

        return self.model(stream, choose_curves)


def loss_cards(job: Group) -> LossCards | None:
    """Return the loss cards of a job whose grammar has the rule `_loss`."""
    loss = job.optional(LOSS.terminal)
    tables = job.optional(FRAGILITY_TABLE.terminal), job.optional(COST_TABLE.terminal)
    return LossCards(loss, *tables) if loss else None


def build_story_loss(job: Group, stream: LineStream) -> CardedLossModel | None:
    """Build a DAMAGE job's loss model. Return None without a LOSS card, or after an error."""
    cards = loss_cards(job)
    return cards.story_model(stream, job.card("BUILDING")["stories"]) if cards else None


def hazus_loss(
    type: str,
    code: str,
    occupancy: str,
    replacement_cost: float | None = None,
    dispersion: float | None = None,
) -> LossModel:
    """Build a `DamageJob.loss`, as in `hazus_loss("C1", "MC", "COM4")`. Raises InputError."""
    names = {"type": type, "code": code, "occupancy": occupancy}
    # Writing the card checks the values against its fields.
    punch(LOSS, **names, replacement_cost=replacement_cost, dispersion=dispersion)
    tables = hazus_tables()
    asset = tables.asset(type, code, occupancy, replacement_cost)
    model = CardedLossModel(asset, tables, dispersion)
    try:
        _ = model.curves
    except NotInTablesError as error:
        raise refusal(LOSS, error.problem) from None
    return model


def loss_card_values(model: LossModel) -> Iterator[tuple[CardType, Values]]:
    """Yield the type and values of each card that describes this model."""
    values: Values = asdict(model.asset) | {"dispersion": model.dispersion}
    values["type"] += values.pop("stated_height") or ""
    yield LOSS, values
    for card, name in ((FRAGILITY_TABLE, model.fragility_file), (COST_TABLE, model.cost_file)):
        if name:
            yield card, {"file": name}


def _refuse_split_cost(loss: Card) -> None:
    """Refuse a cost that overflows its field, since its last digits read as a dispersion."""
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
