"""What the lines above a record's numbers state: its count of points, step, units and peak."""

import math
import re
from dataclasses import dataclass
from itertools import chain, islice
from unicodedata import normalize

from parser.records.options import RecordOptions
from parser.records.record_text import NUMBER, Cell, RecordText, Stated, StatedPeak
from parser.sheet.units import acceleration_named
from solver.units import IN_G

_UNITS_ARE = (
    r"(?:\bUNITS?\b(?:\s+(?:OF|ARE|IS|IN)\b|\s*[:=])"
    r"|(?:\b(?:UNIDAD(?:ES)?|UNIT[ÉÀ]S?|EINHEIT(?:EN)?|BIRIM)|単位|单位|單位)\s*[:=\uff1a])\s*\(?"
)
_UNIT = r"(?:[^\s,;)\"]| ?/ ?)+"
_UNITS = rf"{_UNITS_ARE}({_UNIT})"
_SCALED = r"\s*[/*X\u00d7]\s*\.?\d[-\d.E^]*"
_SCALED_UNITS = rf"{_UNITS_ARE}({_UNIT}{_SCALED})"
_OF_THE_DATA = r"\b(ACC\w*|DATA|VALUES|COLUMNS?)\b"
MULTIPLIER = r"(?<![A-Z_])[X\u00d7*] ?10|\b10\^|\b1E[-+]?\d"
_OF_SOMETHING_ELSE = rf"{MULTIPLIER}|PEAK|PGA|M[AÁ]X|CONVERT|ORIGINAL|MULTIPL|DIVID|SCALE|\bNOT\b"
_IN_PASSING = re.compile(rf"(?:\bIN\s+|[(\[])([^\s,;()\[\]\"]+(?:{_SCALED})?)", re.IGNORECASE)
_VELOCITY_UNITS = re.compile(r"(cm|mm|m|in|ft) ?/ ?s(e[cg])?\.?|kine", re.IGNORECASE)
_COUNTS = (
    r"\bNPTS\s*[=:][\s\",]*(\d+)",
    r"(?:NO\.|NUMBER) OF (?:POINTS|DATA|SAMPLES)(?: POINTS)?[\s:=\",]*(\d+)",
)
_COUNT_LINE = re.compile(
    rf"[\s\"]*({NUMBER})(?:[\s\",;]+({NUMBER}))?[\s\",;]*(?:[!#%].*)?", re.ASCII
)
_WHOLE_NUMBER = rf"[\s\",]*({NUMBER})(?![\d.]|,\d"
_STEP = (
    r"\b(?:DT|DELTA[ _]?T|TIME[ _]?(?:STEP|INTERVAL|INCREMENT)|SAMPLING[ _]INTERVAL)"
    rf"\s*(?:[(\[]S(?:EC)?[)\]]\s*)?[=:]{_WHOLE_NUMBER}|\s*M(?:S|ILLI))"
)
_SAMPLING = r"\b(?:SAMPL\w+[ _]?(?:RATE|FREQ\w*)|(?:TASA|FRECUENCIA) DE MUESTREO|ABTASTRATE)\s*"
_PER_SECOND = r"(?:HZ|ГЦ|SPS|\w{3,} ?/ ?S(?:E[CG])?)\b"
_RATES = (
    rf"{_SAMPLING}[=:]{_WHOLE_NUMBER})\s*{_PER_SECOND}",
    rf"{_SAMPLING}[(\[]HZ[)\]]\s*[=:]{_WHOLE_NUMBER})",
)
_PEAK = rf"\b(?:PGA|PEAK ACC\w*\.?)\s*[=:]\s*({NUMBER})\s*"
_OTHER_QUANTITY = r"^\W*(?:GROUND\s+)?(VELOCITY|DISPLACEMENT)\s+TIME\s+(?:SERIES|HISTORY)"
_OTHER_IN_PASSING = (
    r"\b(VELOCITY|DISPLACEMENT)\s*(?:IN\s+|[(\[]\s*)(?:UNITS OF\s+)?(?:[CM]?M|IN|FT)\b"
)

# A unit of acceleration, or a step or a rate, is known by its shape in any language.
_ANY_UNIT = re.compile(
    r"(?i:[^\W\d]{1,4} ?/ ?[^\W\d]{1,3}(?:/[^\W\d]{1,3}|(?:\^|\*\*)?2)\b|\b[cm]?m[ .*·]?s\^?-2)"
    r"|%g\b|(?<![A-Za-z])[Gg]als?\b|(?:(?<=[(\[:=])|(?<=[:=] )|(?<=[ei][nm] ))m?g\b(?!\.)"
)
_SIZE = r"(\d+(?:[.,]\d+)?(?:e-\d+)?|\.\d+)"
_TIME_UNITS = {_PER_SECOND: 0.0, r"(?:S|SE[CGK]\w*|SN|秒|\u0421)\b": 1.0, r"MS(?:E[CG])?\b": 1e-3}
_OF_SAMPLING = (
    r"SAMPLING|SAMPLE[ _]?(?:RATE|PERIOD|INTERVAL)|MUESTREO|CHANTILLONNAGE|AMOSTRAGEM"
    r"|CAMPIONAMENTO|ABTAST|\b(?:FS|SPS)\b|采样|取樣|サンプリング"
)
_OF_A_FILTER = (
    rf"^(?!.*(?:{_OF_SAMPLING})).*"
    r"(?:FILT|PASS(?!O)|CORNER|CUT|BAND|NATURAL|PERIOD|DAMP|PEAK|PGA|M[AÁ]X)"
)
_MOST_LINES = 100


@dataclass(frozen=True)
class CountLine:
    """A count of points, perhaps with the step, on a line of its own above the numbers."""

    row: int
    count: Stated[int]
    step: Stated[float] | None
    runs_across: bool
    """Whether the count covers all the numbers, with several on each line."""


@dataclass(frozen=True)
class Titles:
    count: Stated[int] | None
    step: Stated[float] | None
    units: Stated[str] | None
    peak: StatedPeak | None


def read_titles(
    text: RecordText, rows: range, counted: CountLine | None, options: RecordOptions
) -> Titles:
    for cell in other_quantity(text, rows):
        raise text.error(cell, f"the file holds {cell.text}; expected acceleration")
    titles = Titles(
        counted.count if counted else _stated_count(text, rows),
        (counted and counted.step) or _stated_step(text, rows),
        _stated_units(text, rows),
        _stated_peak(text, rows),
    )
    if not titles.units and (given := acceleration_named(options.units or "")):
        _warn_of_other_units(text, rows, given)
    if not titles.step and options.dt:
        _warn_of_another_step(text, rows, options.dt)
    return titles


def other_quantity(text: RecordText, rows: range) -> list[Cell]:
    """The word velocity or displacement, where the titles say that the file holds that."""
    cell = text.find(_OTHER_QUANTITY, rows)
    if not cell and not text.find(r"(ACC|\bGAL\b|\bG\b|/S\w*(?:\W*2|/S|²))", rows):
        cell = text.find(_OTHER_IN_PASSING, rows)
    return [cell._replace(text=cell.text.lower())] if cell else []


def units(text: RecordText, rows: range) -> list[Cell]:
    """Finds what follows the word UNITS, or else the one unit in the lines about the data."""
    if cell := text.find(_UNITS, rows):
        return [text.find(_SCALED_UNITS, [cell.row]) or cell]
    named = {}
    for row in rows[-_MOST_LINES:]:
        line = text.lines[row][:500]
        if re.search(_OF_THE_DATA, line, re.I) and not re.search(_OF_SOMETHING_ELSE, line, re.I):
            for match in _IN_PASSING.finditer(line):
                if unit := acceleration_named(match[1]):
                    named[IN_G[unit]] = Cell(match[1], row, match.start(1) + 1)
    return list(named.values()) if len(named) == 1 else []


def _stated_units(text: RecordText, rows: range) -> Stated[str] | None:
    for cell in units(text, rows):
        if acceleration_named(cell.text) or _VELOCITY_UNITS.fullmatch(cell.text):
            return text.units(cell)
        warn_of_unknown_units(text, cell)
    return None


def warn_of_unknown_units(text: RecordText, cell: Cell) -> None:
    """This is only a warning, since the user must then give the units and may know them."""
    line = text.lines[cell.row].strip()[:100]
    text.remark(cell, f"'{line}' names no known unit; check the units used", "warning")


def _stated_count(text: RecordText, rows: range) -> Stated[int] | None:
    cell = next(filter(None, (text.find(pattern, rows) for pattern in _COUNTS)), None)
    return text.count(cell) if cell else None


def _stated_step(text: RecordText, rows: range) -> Stated[float] | None:
    if cell := text.find(_STEP, rows):
        return text.step(cell)
    cell = next(filter(None, (text.find(pattern, rows) for pattern in _RATES)), None)
    return text.step_of_rate(cell) if cell else None


def _stated_peak(text: RecordText, rows: range) -> StatedPeak | None:
    """Finds a peak only if it has a unit, since it may be in g above data in other units."""
    cell = text.find(_PEAK, rows)
    after = cell and re.match(rf"\s*({_UNIT})", text.lines[cell.row][cell.columns[1] :])
    unit = acceleration_named(after[1]) if after else None
    return StatedPeak([cell], unit) if cell and unit else None


def _warn_of_other_units(text: RecordText, rows: range, given: str) -> None:
    sizes = {
        row: {IN_G.get(acceleration_named(word) or "") for word in words}
        for row, line in _lines_without(_OF_SOMETHING_ELSE, text, rows)
        if (words := _ANY_UNIT.findall(line))
    }
    if not any(IN_G[given] in each for each in sizes.values()):
        for row in sizes:
            _warn_of_line(text, row, f"other units than the {given} given")


def _warn_of_another_step(text: RecordText, rows: range, given: float) -> None:
    steps: dict[int, list[float]] = {}
    for row, line in _lines_without(_OF_A_FILTER, text, rows):
        for unit, seconds in _TIME_UNITS.items():
            pattern = rf"(?<![\d.])(?<!\d:){_SIZE}\s*{unit}|[(\[]{unit}[)\]][\s:=,;]*{_SIZE}"
            for match in re.finditer(pattern, line, re.I):
                size = float((match[1] or match[2]).replace(",", "."))
                step = size * seconds if seconds else 1 / (size or 1)
                if 0 < step <= 0.1:  # A longer time is a duration or a filter's corner.
                    steps.setdefault(row, []).append(step)
        bare = re.search(rf"(?:{_OF_SAMPLING})\D*?{_SIZE}[\s,;]*$", line, re.I)
        if bare and row not in steps and (size := float(bare[1].replace(",", "."))):
            steps[row] = [min(size, 1 / size)]  # A number with no unit is a step or a rate.
    if not any(math.isclose(step, given, rel_tol=0.01) for step in chain(*steps.values())):
        for row in steps:
            _warn_of_line(text, row, f"another step than the {given:g} s given")


def _lines_without(words: str, text: RecordText, rows: range) -> list[tuple[int, str]]:
    lines = ((row, normalize("NFKC", text.lines[row][:500])) for row in rows[-_MOST_LINES:])
    return [(row, line) for row, line in lines if not re.search(words, line, re.I)]


def _warn_of_line(text: RecordText, row: int, what: str) -> None:
    if not any(said.line == row + 1 and "unit" in said.text for said in text.remarks):
        line = text.lines[row].strip()[:100]
        text.remark(text.whole(row), f"'{line}' is not understood, and may state {what}", "warning")


def count_line(text: RecordText, skip: int) -> CountLine | None:
    """Looks for a count on the last line that is skipped, and on the first line of numbers."""
    head = range(skip, min(skip + _MOST_LINES, len(text.lines)))
    first = text.find(r"^([\s\"]*[-+]?\.?\d[-+.,;\"\s\dEeDd]*)(?:[!#%].*)?$", head)
    rows = [skip - 1] if 0 < skip < len(text.lines) else []
    rows += [first.row] if first else []
    return next(filter(None, (_count_line(text, row) for row in rows)), None)


def _count_line(text: RecordText, row: int) -> CountLine | None:
    match = _COUNT_LINE.fullmatch(text.lines[row][:200])
    if not match:
        return None
    cells = [Cell(match[at], row, match.start(at) + 1) for at in (1, 2) if match[at]]
    *step, count = sorted(cells, key=text.number)
    stated = text.number(count)
    if stated < 4 or not stated.is_integer() or (step and not 0 < text.number(step[0]) <= 1):
        return None
    below = range(row + 1, len(text.lines))
    following = list(
        islice(chain.from_iterable(re.findall(NUMBER, text.lines[r]) for r in below), 10)
    )
    sizes = [abs(float(re.sub("[Dd]", "e", each))) for each in following]
    # A count is far larger than a record's first values, or lacks their decimal point.
    stands_out = bool(sizes) and stated > 3 * max(sizes)
    is_unlike = bool(sizes) and count.text.isdigit() and all("." in each for each in following)
    if not (stands_out or is_unlike):
        return None
    data = (text.lines[at] for at in below if re.match(r"[\s\"]*[-+]?\.?\d", text.lines[at]))
    widths = [len(re.findall(NUMBER, line)) for line in data]
    heads_a_column = bool(step) and set(widths) == {1}
    if not heads_a_column and stated not in (len(widths), sum(widths)):
        return None
    across = stated != len(widths) and not heads_a_column
    return CountLine(row, text.count(count), text.step(step[0]) if step else None, across)
