"""A card is a table of fields, declared once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, ClassVar, Literal

from parser.errors import Columns
from parser.text import CARD_COLUMNS

FIELD_COLUMNS = 8
LARGEST = 1e12
"""No field takes more than this, nor a positive field less than its inverse."""


class Required(Enum):
    REQUIRED = "required"


REQUIRED = Required.REQUIRED
Value = int | float | str | None
Values = dict[str, Any]


class OptionalCount(int):
    """A count, returned by a card's `sets`, of cards that may also all be left out."""


class CountError(ValueError):
    """A card's `sets` raises this with a field's name and what is wrong with it."""


@dataclass(frozen=True)
class Field:
    name: str
    kind: Literal["real", "integer", "text"]
    meaning: str
    unit: str = ""
    default: Value | Required = REQUIRED
    """The value of a blank field. With None the model chooses, and `blank` says how."""
    blank: str = ""
    low: float = -LARGEST
    high: float = LARGEST
    positive: bool = False
    choices: Mapping[Any, str] = field(default_factory=dict)
    """The values allowed, with their meanings. Text is matched in upper case."""
    columns: Columns = (0, 0)
    """By default the field takes the eight columns after the previous field."""
    implied_decimals: int = 0
    reads: Literal["", "file", "folder"] = ""
    """The kind of input that the field names. A batch sends it to the workers with the deck."""
    gives_way: bool = False
    """The field is newer than release 1, so a layout that uses its columns drops it."""

    @property
    def width(self) -> int:
        return self.columns[1] - self.columns[0] + 1

    @property
    def spoken_name(self) -> str:
        return self.name.replace("_", " ")

    @property
    def allowed(self) -> str:
        """The values allowed, in words."""
        if self.choices:
            return ", ".join(f"{value} {meaning}" for value, meaning in self.choices.items())
        if self.kind == "text":
            return "text"
        noun = "a whole number" if self.kind == "integer" else "a number"
        top = f"{self.high:.10g}" if self.high < LARGEST else None
        if self.low > -LARGEST:
            start = f"{noun} from {self.low:.10g}"
            return f"{start} to {top}" if top else f"{start} up"
        if self.positive:
            return f"{noun} above 0, up to {top}" if top else f"{noun} above 0"
        return f"{noun} up to {top}" if top else noun

    def accepts(self, value: Any) -> bool:
        if self.choices:
            return value in self.choices
        if self.kind == "text":
            return True
        return bool(self.low <= value <= self.high and (value >= 1 / LARGEST or not self.positive))


def real(name: str, meaning: str, unit: str = "", **rules: Any) -> Field:
    return Field(name, "real", meaning, unit, **rules)


def integer(name: str, meaning: str, **rules: Any) -> Field:
    return Field(name, "integer", meaning, **rules)


def text(name: str, meaning: str, **rules: Any) -> Field:
    return Field(name, "text", meaning, **rules)


@dataclass(frozen=True, eq=False)
class CardType:
    label: str
    summary: str
    fields: tuple[Field, ...] = ()
    """A card with no fields is just its label, as `*RESIDUAL` is."""
    when: str = ""
    terminal: str = ""
    """The card's name in the grammar. The default is the label with underscores."""
    form: Literal["fields", "list", "line"] = "fields"
    """A list repeats its one field across the card. A line is a single text field."""
    sets: Callable[[Values, Mapping[str, Values]], Mapping[str, int]] | None = None
    """Returns how many cards of each terminal must follow, given this card's values and those of
    the latest card of each terminal. A card that the grammar always requires needs no count."""
    covers: str = ""
    """The field that says how many stories or bays the card counts for. The default is one."""
    optional: bool = False
    """The card is recognised by its label wherever the grammar allows it, and has no count."""
    repeats: bool = False
    """Unlabelled cards after this one are of the same type, up to the next label."""
    per_card: int = CARD_COLUMNS // FIELD_COLUMNS
    """Entries on each card of a list."""
    ignored: tuple[Columns, ...] = ()
    key: str = ""
    """What a DRAIN-2DX line starts with: `*NAME` on a separator, letters on some data cards."""
    counted: bool = False
    """The card is recognised only by its position or by a count, and never by a DRAIN-2DX key."""
    free_field: ClassVar[bool] = True
    """Whether commas may separate the fields, as on any eight-column card."""

    def __post_init__(self) -> None:
        placed, end = [], 0
        for each in self.fields:
            width = CARD_COLUMNS if self.form == "line" else FIELD_COLUMNS
            unplaced = each.columns == (0, 0)
            placed.append(replace(each, columns=(end + 1, end + width)) if unplaced else each)
            end = placed[-1].columns[1]
        object.__setattr__(self, "fields", tuple(placed))
        object.__setattr__(self, "terminal", self.terminal or self.label.replace(" ", "_"))

    @property
    def is_separator(self) -> bool:
        return self.key.startswith("*")

    @property
    def has_label_line(self) -> bool:
        """Whether a `*LABEL` line may stand before it."""
        return self.free_field and bool(self.fields)

    def is_named(self, name: str) -> bool:
        """Match the label or the terminal, in any letter case, with or without a `*`."""
        spelt = " ".join(name.strip().lstrip("*").replace("_", " ").upper().split())
        return spelt in (self.label, self.terminal.replace("_", " "))

    def no_such_field(self, name: object) -> str:
        known = f"one of {', '.join(self.by_name)}" if self.fields else "none"
        return f"there is no field {name!r}; expected {known}"

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {each.name: each for each in self.fields}

    @cached_property
    def slots(self) -> tuple[Field, ...]:
        """The fields in column order. A list's one field is repeated across the card."""
        if self.form != "list":
            return self.fields
        (entry,) = self.fields
        first, last = entry.columns
        shifts = range(0, self.per_card * entry.width, entry.width)
        return tuple(replace(entry, columns=(first + by, last + by)) for by in shifts)

    @cached_property
    def is_packed(self) -> bool:
        """Whether its fields run from column 1, in order and with no gaps."""
        ends = [0, *(slot.columns[1] for slot in self.slots)]
        return all(slot.columns[0] == end + 1 for slot, end in zip(self.slots, ends, strict=False))
