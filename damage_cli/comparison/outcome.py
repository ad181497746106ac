"""The result of a comparison, and the checking of cells against their tolerances."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from damage_cli.comparison.blocks import Block, Cell, Placed, Row, cell, last_place, ocr_readings
from damage_cli.comparison.tolerances import Tolerance, Tolerances
from parser.errors import printable

Verdict = Literal["agrees", "probable scan error", "known difference", "differs"]
Side = Literal["reference", "candidate"]
_ROUND_OFF = 1e-9
_HEADINGS = "of headings"
_LONG_REPORT = 20  # differences and gaps


class ComparedCell(NamedTuple):
    section: str
    table: str
    row: str
    column: int
    """Counts from 1 after the row's name. It is 0 for that name, or for part of a heading."""
    heading: str
    reference: str
    candidate: str
    reference_line: int
    candidate_line: int
    verdict: Verdict

    @property
    def place(self) -> str:
        """The row and column within the table."""
        parts = [f"row {self.row}"] if self.row else []
        if self.column:
            heading = f" ({self.heading})" if self.heading else ""
            parts.append(f"column {self.column}{heading}")
        return ", ".join(parts)

    @property
    def relative_difference(self) -> float:
        """The difference over the larger value, or infinity unless both cells are numbers."""
        first, second = (cell(text).value for text in (self.reference, self.candidate))
        if first is None or second is None:
            return math.inf
        return abs(first - second) / (max(abs(first), abs(second)) or 1)

    def __str__(self) -> str:
        return (
            f"{self.verdict}: {', '.join(filter(None, [self.section, self.table, self.place]))}: "
            f"reference {self.reference} (line {self.reference_line}), "
            f"candidate {self.candidate} (line {self.candidate_line})"
        )


@dataclass
class Comparison:
    """The result of comparing two printouts. Convert it with `str` to get the report."""

    is_scan: bool = False
    cells: list[ComparedCell] = field(default_factory=list)
    """Every number compared, and every word or name of a row that differs."""
    gaps: list[str] = field(default_factory=list)
    """Tables, rows and cells that one side lacks."""
    notes: list[str] = field(default_factory=list)
    masked: int = 0
    is_subset: bool = False
    """Whether the candidate may hold more than the reference."""
    gaps_by_table: Counter[str] = field(default_factory=Counter)

    def add_gap(self, side: Side, what: str, line: int, table: str = "") -> None:
        """Record something that only `side` has."""
        if side == "reference" or not self.is_subset:
            kind = "missing" if side == "reference" else "extra"
            self.gaps.append(f"{kind}: {what} is only in the {side} (line {line})")
            self.gaps_by_table[table or what] += 1

    @property
    def differences(self) -> list[ComparedCell]:
        return [each for each in self.cells if each.verdict not in ("agrees", "known difference")]

    @property
    def known(self) -> list[ComparedCell]:
        """Cells that the tolerances list as known differences. They do not fail the comparison."""
        return [each for each in self.cells if each.verdict == "known difference"]

    @property
    def passed(self) -> bool:
        return bool(self.cells) and not self.differences and not self.gaps

    @property
    def summary(self) -> str:
        counts = Counter(each.verdict for each in self.cells)
        parts = [f"{counts['agrees']} agree", f"{counts['differs']} differ"]
        if self.is_scan:
            parts.insert(1, f"{counts['probable scan error']} probable scan errors")
        if known := counts["known difference"]:
            parts.append("1 known difference" if known == 1 else f"{known} known differences")
        if self.masked:
            parts.append(f"{self.masked} masked")
        if self.gaps:
            parts.append(f"{len(self.gaps)} missing or extra")
        outcome = "PASS" if self.passed else "FAIL" if self.cells else "FAIL, nothing was compared"
        return f"{len(self.cells)} cells compared: {', '.join(parts)}. {outcome}"

    def __str__(self) -> str:
        faults = [*map(str, self.differences), *self.gaps]
        opening = [*self._by_table(), ""] if len(faults) > _LONG_REPORT else []
        lines = [*opening, *faults, *self._known_lines(), *self.notes, self.summary]
        return "\n".join(map(printable, lines))

    def _known_lines(self) -> list[str]:
        known = self.known
        if len(known) <= _LONG_REPORT:
            return [*map(str, known)]
        counts = Counter(each.table for each in known)
        lines = [f"known in {table}: {count}" for table, count in counts.items()]
        return [*lines, "note: --json lists each known difference"]

    def _by_table(self) -> Iterator[str]:
        compared = Counter(each.table for each in self.cells)
        differing: dict[str, list[ComparedCell]] = {}
        for each in self.differences:
            differing.setdefault(each.table, []).append(each)
        for table in dict.fromkeys([*differing, *self.gaps_by_table]):
            parts = []
            if cells := differing.get(table):
                parts += [f"{len(cells)} of {compared[table]} differ", _largest(cells)]
            if gaps := self.gaps_by_table[table]:
                parts.append(f"{gaps} missing or extra")
            yield f"in {table}: {'; '.join(parts)}"


def _largest(cells: list[ComparedCell]) -> str:
    worst = max(cells, key=lambda each: each.relative_difference)
    share = worst.relative_difference
    size = f" {100 * share:.3g} %" if math.isfinite(share) else ""
    where = f" at {worst.place}" if worst.place else ""
    return f"largest{size}{where}: {worst.reference} against {worst.candidate}"


class CellChecker:
    """Checks the cells of one pair of blocks, and adds the verdicts to the comparison.

    The table and its rows are reported under the names that they have in the block `named`.
    """

    def __init__(self, comparison: Comparison, tolerances: Tolerances, named: Block) -> None:
        self._comparison, self._tolerances, self._named = comparison, tolerances, named
        self._rules = tolerances.for_table(named.title, named.name)
        self._place, self._row_names = (named.section, named.name), named.row_names()

    def row(self, row: int, reference: Row, candidate: Row, headings: Sequence[str]) -> None:
        """Check two rows that have the same number of cells."""
        place, name = self._place, self._row_names[row]
        lines, found = (reference.line, candidate.line), self._comparison.cells
        pairs = zip(reference.cells, candidate.cells, headings, strict=True)
        for column, (first, second, heading) in enumerate(pairs, start=1):
            if first.value is None or first.value != second.value or self._rules:
                self.cell(row, column, Placed(first, lines[0]), Placed(second, lines[1]), heading)
            else:  # Most cells are equal, and need no tolerance.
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
        if tolerance and tolerance.known and verdict == "differs":
            if _agree(cell(tolerance.known), second, None):
                verdict = "known difference"
        elif verdict == "differs" and self._comparison.is_scan:
            # The corrected number must match to the last digit. Otherwise every wrong last digit
            # would be excused as a scan error.
            strict = tolerance or Tolerance(0.5)
            if any(_agree(corrected, second, strict) for corrected in ocr_readings(first)):
                verdict = "probable scan error"
        if verdict != "agrees" or first.value is not None:
            self._add(name, column, heading, reference, candidate, verdict)

    def name(self, row: int | None, reference: Placed, candidate: Placed) -> None:
        """Check the name of a row, or a number in a heading. It is recorded only if it differs."""
        first, second = reference.cell, candidate.cell
        is_measure = row is None and not (first.is_whole or second.is_whole)
        tolerance = self._tolerances.overall if is_measure else None
        if not (_agree(first, second, tolerance) or _is_masked(first, second)):
            name = _HEADINGS if row is None else self._row_names[row]
            self._add(name, 0, "", reference, candidate, "differs")

    def headings(self, reference: Placed, candidate: Placed) -> None:
        """Record two headings that the caller has found to differ."""
        self._add(_HEADINGS, 0, "", reference, candidate, "differs")

    def gap(self, side: Side, what: str, line: int, row: int | None = None) -> None:
        name = "" if row is None else self._row_names[row]
        place = f"{self._named.name}, row {name}" if name else self._named.name
        self._comparison.add_gap(side, f"{what} of {place}", line, self._named.name)

    def _add(
        self, row: str, column: int, heading: str, first: Placed, second: Placed, verdict: Verdict
    ) -> None:
        place = (*self._place, row, column, heading)
        found = (first.cell.text, second.cell.text, first.line, second.line)
        self._comparison.cells.append(ComparedCell(*place, *found, verdict))


def _is_masked(first: Cell, second: Cell) -> bool:
    """A masked cell matches any number, but not a NaN or an overflow."""
    return (first.is_masked or second.is_masked) and not (first.is_failure or second.is_failure)


def _agree(reference: Cell, candidate: Cell, tolerance: Tolerance | None) -> bool:
    if reference.value is None or candidate.value is None:
        is_failure = reference.is_failure or candidate.is_failure
        return not is_failure and reference.text.upper() == candidate.text.upper()
    if reference.value == candidate.value:
        return True
    allowed = (tolerance or Tolerance()).allowed(reference.value, last_place(reference, candidate))
    return abs(reference.value - candidate.value) <= allowed * (1 + _ROUND_OFF)
