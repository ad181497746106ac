"""The tolerances of a comparison: overall, by table and by cell."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from damage_cli.comparison.blocks import cell
from parser.errors import Diagnostics, Message
from parser.numbers import NumberError, parse_real
from parser.source import Source
from parser.text import read_text

_ANY = "*"
FORMS = "a number, a percentage such as 2%, or units in the last place such as 3u"


class Tolerance(NamedTuple):
    amount: float = 1.0
    kind: str = "u"
    """Units in the last printed place (u), percent of the reference (%), or absolute (empty)."""
    known: str = ""
    """What the candidate prints, in a cell that is known to differ from the reference."""

    def allowed(self, reference: float, last_place: float) -> float:
        if self.kind == "%":
            return max(self.amount / 100 * abs(reference), last_place)
        return self.amount * last_place if self.kind == "u" else self.amount


def parse_tolerance(text: str) -> Tolerance:
    """Read a tolerance such as `0.01`, `2%` or `3u`, or raise ValueError."""
    text = text.strip().lower()
    kind = text[-1] if text.endswith(("u", "%")) else ""
    try:
        amount = parse_real(text.removesuffix(kind))
    except NumberError:
        amount = -1.0
    if amount < 0:
        raise ValueError(f"'{text}' is no tolerance; expected {FORMS}")
    return Tolerance(amount, kind)


class Rule(NamedTuple):
    table: str
    row: str
    column: str
    tolerance: Tolerance
    file: str
    line: int


@dataclass
class Tolerances:
    overall: Tolerance | None = None
    rules: list[Rule] = field(default_factory=list)
    used: set[Rule] = field(default_factory=set)

    def for_table(self, title: str, name: str) -> list[Rule]:
        """List the rules for a table by priority: the most specific first, and then the latest."""
        if not self.rules:
            return []
        names = (_normalized(title), _normalized(name))
        matching = [
            rule
            for rule in reversed(self.rules)
            if rule.table in names
            or (rule.table[-1] == _ANY and names[1].startswith(rule.table[:-1]))
        ]
        return sorted(matching, key=lambda rule: sum(part.endswith(_ANY) for part in rule[:3]))

    def for_cell(self, rules: list[Rule], row: str, column: int, heading: str) -> Tolerance | None:
        if not rules:
            return self.overall
        rows, columns = (_ANY, _normalized(row)), (_ANY, str(column), _normalized(heading))
        matching = [rule for rule in rules if rule.row in rows and rule.column in columns]
        self.used.update(matching)
        if self.overall and matching and matching[0][:3] == (_ANY,) * 3:
            return self.overall
        return matching[0].tolerance if matching else self.overall


def _rule_tolerance(text: str) -> Tolerance:
    word, _, number = " ".join(text.split()).partition(" ")
    if word.lower() != "known":
        return parse_tolerance(text)
    if not number or cell(number).value is None:
        raise ValueError("expected 'known' and the number that the candidate prints")
    return Tolerance(known=number)


def read_rules(source: Source) -> list[Rule]:
    """Read lines of `table | row | column | tolerance`. An omitted name matches anything."""
    faults, rules = Diagnostics(), []
    for number, line in enumerate(read_text(source).lines(), start=1):
        if not line.strip() or line.lstrip().startswith("!"):
            continue
        *names, amount = re.split(r"\|" if "|" in line else r"\t", line.rstrip())
        amount = amount.partition("!")[0]
        try:
            if len(names) > 3:
                raise ValueError("expected table | row | column | tolerance")
            table, row, column = (_normalized(name) or _ANY for name in [*names, "", "", ""][:3])
            rules.append(Rule(table, row, column, _rule_tolerance(amount), source.name, number))
        except ValueError as error:
            faults.add(Message(source.name, str(error), number, (1, len(line.rstrip())), line))
    faults.raise_errors()
    return rules


def _normalized(name: str) -> str:
    return " ".join(name.upper().split())
