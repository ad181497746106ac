"""What a comparison finds, and the judging of one cell."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from damage_cli.comparison.cells import Cell, last_place, one_glyph_away
from damage_cli.comparison.outline import Block, Placed, Row
from damage_cli.comparison.tolerances import Tolerance, Tolerances
from parser.errors import printable

Verdict = Literal["agrees", "probable scan error", "differs"]
Side = Literal["reference", "candidate"]
_ROUND_OFF = 1e-9


class ComparedCell(NamedTuple):
    section: str
    table: str
    row: str
    column: int
    """From 1, not counting the name of the row. 0 is that name, or a number in a heading."""
    heading: str
    reference: str
    candidate: str
    reference_line: int
    candidate_line: int
    verdict: Verdict

    def __str__(self) -> str:
        column = f"column {self.column}" + f" ({self.heading})" * bool(self.heading)
        place = [self.section, self.table, f"row {self.row}" * bool(self.row)]
        place.append(column * bool(self.column))
        return (
            f"{self.verdict}: {', '.join(filter(None, place))}: "
            f"reference {self.reference} (line {self.reference_line}), "
            f"candidate {self.candidate} (line {self.candidate_line})"
        )


@dataclass
class Comparison:
    """`str` gives the report."""

    is_scan: bool = False
    cells: list[ComparedCell] = field(default_factory=list)
    """Every number compared, and every word or name of a row that differs."""
    gaps: list[str] = field(default_factory=list)
    """Tables, rows and cells that one side lacks."""
    notes: list[str] = field(default_factory=list)
    masked: int = 0
    is_subset: bool = False
    """Whether the candidate may hold more than the reference."""

    def add_gap(self, side: Side, what: str, line: int) -> None:
        """`side` is the one that has it."""
        if side == "reference" or not self.is_subset:
            kind = "missing" if side == "reference" else "extra"
            self.gaps.append(f"{kind}: {what} is only in the {side} (line {line})")

    @property
    def differences(self) -> list[ComparedCell]:
        return [each for each in self.cells if each.verdict != "agrees"]

    @property
    def passed(self) -> bool:
        return bool(self.cells) and not self.differences and not self.gaps

    @property
    def summary(self) -> str:
        counts = Counter(each.verdict for each in self.cells)
        parts = [f"{counts['agrees']} agree", f"{counts['differs']} differ"]
        if self.is_scan:
            parts.insert(1, f"{counts['probable scan error']} probable scan errors")
        parts += [f"{self.masked} masked"] * bool(self.masked)
        parts += [f"{len(self.gaps)} missing or extra"] * bool(self.gaps)
        outcome = "PASS" if self.passed else "FAIL" if self.cells else "FAIL, nothing was compared"
        return f"{len(self.cells)} cells compared: {', '.join(parts)}. {outcome}"

    def __str__(self) -> str:
        lines = [*map(str, self.differences), *self.gaps, *self.notes, self.summary]
        return "\n".join(map(printable, lines))


class TableJudge:
    """Judges the cells of one pair of blocks, naming them as `named` does."""

    def __init__(self, comparison: Comparison, tolerances: Tolerances, named: Block) -> None:
        self._comparison, self._tolerances, self._named = comparison, tolerances, named
        self._rules = tolerances.for_table(named.title, named.name)
        self._place, self._row_names = (named.section, named.name), named.row_names()

    def row(self, row: int, reference: Row, candidate: Row, headings: Sequence[str]) -> None:
        """Two rows of one length."""
        place, name = self._place, self._row_names[row]
        lines, found = (reference.line, candidate.line), self._comparison.cells
        pairs = zip(reference.cells, candidate.cells, headings, strict=True)
        for column, (first, second, heading) in enumerate(pairs, start=1):
            if first.value is None or first.value != second.value or self._rules:
                self.cell(row, column, Placed(first, lines[0]), Placed(second, lines[1]), heading)
            else:  # most cells are equal, and need no tolerance
                texts = (first.text, second.text)
                found.append(ComparedCell(*place, name, column, heading, *texts, *lines, "agrees"))

    def cell(
        self, row: int, column: int, reference: Placed, candidate: Placed, heading: str
    ) -> None:
        name, first, second = self._row_names[row], reference.cell, candidate.cell
        tolerance = self._tolerances.for_cell(self._rules, name, column, heading)
        if _is_masked(first, second):
            self._comparison.masked += 1
            return
        verdict: Verdict = "agrees" if _agree(first, second, tolerance) else "differs"
        if verdict == "differs" and self._comparison.is_scan:
            # A mended number must match as printed, or nearly any last digit would pass for one.
            strict = tolerance or Tolerance(0.5)
            if any(_agree(mended, second, strict) for mended in one_glyph_away(first)):
                verdict = "probable scan error"
        if verdict != "agrees" or first.value is not None:
            self._add(name, column, heading, reference, candidate, verdict)

    def name(self, row: int | None, reference: Placed, candidate: Placed) -> None:
        """The name of a row or a number in a heading. It counts only if it differs."""
        first, second = reference.cell, candidate.cell
        if not (_agree(first, second, None) or _is_masked(first, second)):
            name = "of headings" if row is None else self._row_names[row]
            self._add(name, 0, "", reference, candidate, "differs")

    def gap(self, side: Side, what: str, line: int, row: int | None = None) -> None:
        name = "" if row is None else self._row_names[row]
        place = f"{self._named.name}" + f", row {name}" * bool(name)
        self._comparison.add_gap(side, f"{what} of {place}", line)

    def _add(
        self, row: str, column: int, heading: str, first: Placed, second: Placed, verdict: Verdict
    ) -> None:
        place = (*self._place, row, column, heading)
        found = (first.cell.text, second.cell.text, first.line, second.line)
        self._comparison.cells.append(ComparedCell(*place, *found, verdict))


def _is_masked(first: Cell, second: Cell) -> bool:
    """A mask stands for some number, so it does not excuse a failure."""
    return (first.is_masked or second.is_masked) and not (first.is_failure or second.is_failure)


def _agree(reference: Cell, candidate: Cell, tolerance: Tolerance | None) -> bool:
    if reference.value is None or candidate.value is None:
        is_failure = reference.is_failure or candidate.is_failure
        return not is_failure and reference.text.upper() == candidate.text.upper()
    if reference.value == candidate.value:
        return True
    allowed = (tolerance or Tolerance()).allowed(reference.value, last_place(reference, candidate))
    return abs(reference.value - candidate.value) <= allowed * (1 + _ROUND_OFF)
