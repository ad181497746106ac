"""Holds each printout of a batch against its golden, or renews the golden."""

from collections import Counter
from pathlib import Path

from damage_cli.comparison.goldens import tolerances_for
from damage_cli.comparison.outline import outline
from damage_cli.comparison.printouts import compare_printouts
from damage_cli.output import replacing
from parser.errors import InputError
from parser.source import open_source

GOOD_VERDICTS = ("pass", "renewed")


class Goldens:
    def __init__(self, folder: Path, renew: bool) -> None:
        self.folder, self._renew = folder, renew
        self.verdicts: Counter[str] = Counter()

    def check(self, stem: str, printout: Path) -> str:
        """pass, differs, missing or renewed. The differing cells go beside the printout."""
        golden, report = self.folder / f"{stem}.out", printout.with_suffix(".diff")
        report.unlink(missing_ok=True)
        try:
            verdict, differences = self._judge(golden, printout)
        except InputError as error:
            verdict, differences = "differs", str(error)
        if differences:
            with replacing(report) as file:
                file.write(f"{differences}\n".encode(errors="replace"))
        self.verdicts[verdict] += 1
        return verdict

    def _judge(self, golden: Path, printout: Path) -> tuple[str, str]:
        printed = open_source(printout)
        if self._renew and not (golden.exists() and _is_historical(golden)):
            with replacing(golden) as file:
                file.write(printed.data)
            return "renewed", ""
        if not golden.exists():
            return "missing", ""
        reference = open_source(golden)
        if reference.data == printed.data:
            return "pass", ""
        comparison = compare_printouts(reference, printed, tolerances_for(golden))
        return ("pass", "") if comparison.passed else ("differs", str(comparison))


def _is_historical(golden: Path) -> bool:
    """A golden with masked cells is a transcription, which no run can make again."""
    rows = (row for block in outline(open_source(golden)) if block.is_table for row in block.rows)
    return any(cell.is_masked for row in rows for cell in row.cells)
