"""Compares each printout of a batch with its golden, or renews the golden."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from damage_cli.comparison.outcome import Comparison
from damage_cli.comparison.reader import read_blocks
from damage_cli.files import Inputs
from damage_cli.ownership import Ownership
from damage_cli.render.styles import DEFAULT, style_of
from parser.errors import InputError, Message
from parser.source import Source, open_source
from parser.text import read_text

GOOD_VERDICTS = ("pass", "renewed")
DIFFERENCES = ".diff"


@dataclass
class Goldens:
    goldens: Ownership
    results: Ownership
    inputs: Inputs
    compare: Callable[[Source, Source], Comparison]
    """Given a golden and a printout."""
    renews: bool
    set_the_style: bool
    """Whether each deck is printed in the style of its golden."""
    verdicts: Counter[str] = field(default_factory=Counter)
    notes: list[Message] = field(default_factory=list)

    def style(self, stem: str) -> str:
        try:
            golden = open_source(self.goldens.folder / f"{stem}.out", self.inputs.encoding)
            return style_of(read_text(golden).text)
        except InputError:
            return DEFAULT

    def check(self, stem: str) -> str:
        """pass, differs, missing or renewed. The differing cells go beside the printout."""
        self.results.remove(stem + DIFFERENCES)
        try:
            verdict, differences = self._judge(f"{stem}.out")
        except InputError as error:
            verdict, differences = "differs", str(error)
        if differences:
            self.results.write(stem + DIFFERENCES, [f"{differences}\n".encode(errors="replace")])
        self.verdicts[verdict] += 1
        return verdict

    def _judge(self, name: str) -> tuple[str, str]:
        golden, printed = self.goldens.folder / name, open_source(self.results.folder / name)
        reference = open_source(golden, self.inputs.encoding) if golden.exists() else None
        if self.renews and not (reference and _is_historical(reference)):
            self._renew(name, printed.data)
            return "renewed", ""
        if not reference:
            return "missing", ""
        comparison = self.compare(reference, printed)
        return ("pass", "") if comparison.passed else ("differs", str(comparison))

    def _renew(self, name: str, printout: bytes) -> None:
        """A golden that --renew did not write, or that was edited since, is kept as a .bak file."""
        self.goldens.claim(name, printout)
        self.goldens.raise_refusals()
        self.notes += self.goldens.make_way()
        self.goldens.write(name, [printout])


def _is_historical(golden: Source) -> bool:
    """A golden with masked cells is a transcription, which no run can make again."""
    rows = (row for block in read_blocks(golden) if block.is_table for row in block.rows)
    return any(cell.is_masked for row in rows for cell in row.cells)
