"""A deck template, filled in a sandbox so that each cell's place in the deck is known."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from jinja2 import StrictUndefined, TemplateSyntaxError, meta, nodes

from parser.errors import Columns, InputError, Message, printable
from parser.inventory.values import CELL, FILTERS, CellError, Number, Origin, Text
from parser.sandbox import Sandbox
from parser.source import Source
from parser.text import read_text

# Private-use characters, which no cell can put in a deck, stand before and after each cell.
_FENCED = re.compile("\ue000(\\d+)\ue001(.*?)\ue002")
_FENCES = re.compile("\ue000\\d+\ue001|\ue002")


@dataclass(frozen=True)
class Filled:
    fenced: str = ""
    cells: tuple[Number | Text, ...] = ()

    @property
    def text(self) -> str:
        return _FENCES.sub("", self.fenced)

    def places(self) -> Iterator[tuple[int, Columns, Origin]]:
        """For each cell in the deck: its line, its columns, and where it came from.

        Raises CellError for a cell that would change the shape of its card.
        """
        for number, line in enumerate(self.fenced.split("\n"), start=1):
            is_free_field = "," in _FENCED.sub("", line)
            card, *pieces = _FENCED.split(line)
            for index, text, after in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
                origin = self.cells[int(index)].origin
                if is_free_field and "," in text:
                    problem = f"'{text}' has a comma; expected none in a card's field"
                    raise CellError(origin, problem)
                if is_free_field and not card.strip() and text.startswith(("!", "*")):
                    raise CellError(origin, f"'{text}' would make its card a comment or a label")
                yield number, (len(card) + 1, len(card) + len(text)), origin
                card += text + after


class DeckTemplate:
    def __init__(self, source: Source, tests: Mapping[str, Callable[[str], bool]]) -> None:
        self._file = source.name
        self._placed: list[Number | Text] = []
        self._may_break_a_card = False
        decoded = read_text(source)
        self.note = decoded.note
        environment = Sandbox(
            undefined=StrictUndefined,
            finalize=self._fence,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        environment.tests.update(tests)
        environment.filters.update(FILTERS)
        try:
            tree = environment.parse(decoded.text)
            self.variables = meta.find_undeclared_variables(tree)
            self._template = environment.from_string(decoded.text)
        except TemplateSyntaxError as error:
            raise InputError(Message(source.name, str(error.message), error.lineno)) from None
        self.attributes = {
            *(n.attr for n in tree.find_all(nodes.Getattr) if not isinstance(n.node, nodes.Const)),
            *re.findall(r"""attribute=["'](\w+)""", decoded.text),
        } - {getattr(call.node, "attr", None) for call in tree.find_all(nodes.Call)}
        """These are the attributes that the template may read from a row."""

    def fill(self, context: dict[str, Any], origin: Origin) -> Filled:
        """Raises InputError for a fault of the template, and otherwise CellError. That points to
        `origin` if no single cell is at fault.
        """
        self._placed, self._may_break_a_card = [], False
        try:
            fenced = self._template.render(context)
        except (CellError, InputError):
            raise
        except (ArithmeticError, TypeError, ValueError) as error:
            raise CellError(origin, f"{self._file}: {error}") from None
        except Exception as error:
            raise InputError(Message(self._file, str(error))) from None
        filled = Filled(fenced, tuple(self._placed))
        if self._may_break_a_card:
            list(filled.places())
        return filled

    def _fence(self, value: Any) -> Any:
        if not isinstance(value, CELL):
            return value
        if value.doubt:
            raise CellError(value.origin, value.doubt)
        text = printable(str(value))
        self._may_break_a_card |= "," in text or text.startswith(("!", "*"))
        self._placed.append(value)
        return f"\ue000{len(self._placed) - 1}\ue001{text}\ue002"
