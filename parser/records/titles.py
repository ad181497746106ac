"""What the free text above a record's numbers states about them."""

import re

from parser.records.record_text import NUMBER, Cell, RecordText, Stated, StatedPeak
from parser.sheet.units import acceleration_named
from solver.units import IN_G

_UNITS_ARE = r"\bUNITS?\b(?:\s+(?:OF|ARE|IS|IN)\b|\s*[:=])\s*\(?"
_UNIT = r"(?:[^\s,;)\"]| ?/ ?)+"
_UNITS = rf"{_UNITS_ARE}({_UNIT})"
_SCALED = r"\s*[/*X\u00d7]\s*\.?\d[-\d.E^]*"
_SCALED_UNITS = rf"{_UNITS_ARE}({_UNIT}{_SCALED})"
_OF_THE_DATA = r"\b(ACC\w*|DATA|VALUES|COLUMNS?)\b"
_OF_SOMETHING_ELSE = r"PEAK|PGA|MAX|CONVERT|ORIGINAL|MULTIPL|DIVID|SCALE|\bNOT\b"
_IN_PASSING = re.compile(rf"(?:\bIN\s+|[(\[])([^\s,;()\[\]\"]+(?:{_SCALED})?)", re.IGNORECASE)
_OTHER_UNITS = re.compile(r"(cm|mm|m|in|ft) ?/ ?s(ec)?\.?|kine", re.IGNORECASE)  # of velocity
_COUNTS = (
    r"\bNPTS\s*[=:][\s\",]*(\d+)",
    r"(?:NO\.|NUMBER) OF (?:POINTS|DATA|SAMPLES)(?: POINTS)?[\s:=\",]*(\d+)",
)
_WHOLE_NUMBER = rf"[\s\",]*({NUMBER})(?![\d.]|,\d"
_STEP = (
    r"\b(?:DT|DELTA[ _]?T|TIME[ _]?(?:STEP|INTERVAL|INCREMENT)|SAMPLING[ _]INTERVAL)"
    rf"\s*(?:[(\[]S(?:EC)?[)\]]\s*)?[=:]{_WHOLE_NUMBER}|\s*M(?:S|ILLI))"
)
_RATES = (
    rf"\bSAMPL\w+[ _]?(?:RATE|FREQ\w*)\s*[=:]{_WHOLE_NUMBER})\s*(?:HZ|SPS)",
    rf"\bSAMPL\w+[ _]?(?:RATE|FREQ\w*)\s*[(\[]HZ[)\]]\s*[=:]{_WHOLE_NUMBER})",
)
_PEAK = rf"\b(?:PGA|PEAK ACC\w*\.?)\s*[=:]\s*({NUMBER})\s*"
_OTHER_QUANTITY = r"^\W*(?:GROUND\s+)?(VELOCITY|DISPLACEMENT)\s+TIME\s+(?:SERIES|HISTORY)"
_OTHER_IN_PASSING = (
    r"\b(VELOCITY|DISPLACEMENT)\s*(?:IN\s+|[(\[]\s*)(?:UNITS OF\s+)?(?:[CM]?M|IN|FT)\b"
)


def units(text: RecordText, rows: range) -> list[Cell]:
    """After the word UNITS; or else the one unit that a line about the data names in passing."""
    if cell := text.find(_UNITS, rows):
        return [text.find(_SCALED_UNITS, [cell.row]) or cell]
    named = {}
    for row in rows[-100:]:
        line = text.lines[row][:500]
        if re.search(_OF_THE_DATA, line, re.I) and not re.search(_OF_SOMETHING_ELSE, line, re.I):
            for match in _IN_PASSING.finditer(line):
                if unit := acceleration_named(match[1]):
                    named[IN_G[unit]] = Cell(match[1], row, match.start(1) + 1)
    return list(named.values()) if len(named) == 1 else []


def stated_units(text: RecordText, rows: range) -> Stated[str] | None:
    """A unit that is stated and not known gets a warning, for the user must then give it."""
    for cell in units(text, rows):
        if acceleration_named(cell.text) or _OTHER_UNITS.fullmatch(cell.text):
            return text.units(cell)
        warn_of_unknown_units(text, cell)
    return None


def warn_of_unknown_units(text: RecordText, cell: Cell) -> None:
    text.remark(cell, f"'{cell.text}' names no known unit; check the units used", "warning")


def stated_count(text: RecordText, rows: range) -> Stated[int] | None:
    cell = next(filter(None, (text.find(pattern, rows) for pattern in _COUNTS)), None)
    return text.count(cell) if cell else None


def stated_step(text: RecordText, rows: range) -> Stated[float] | None:
    if cell := text.find(_STEP, rows):
        return text.step(cell)
    cell = next(filter(None, (text.find(pattern, rows) for pattern in _RATES)), None)
    return text.step_of_rate(cell) if cell else None


def stated_peak(text: RecordText, rows: range) -> StatedPeak | None:
    """Only one with its unit: titles often give the peak in g over data in other units."""
    cell = text.find(_PEAK, rows)
    after = cell and re.match(rf"\s*({_UNIT})", text.lines[cell.row][cell.columns[1] :])
    unit = acceleration_named(after[1]) if after else None
    return StatedPeak([cell], unit) if cell and unit else None


def other_quantity(text: RecordText, rows: range) -> list[Cell]:
    cell = text.find(_OTHER_QUANTITY, rows)
    if not cell and not text.find(r"(ACC|\bGAL\b|\bG\b|/S\w*(?:\W*2|/S|²))", rows):
        cell = text.find(_OTHER_IN_PASSING, rows)
    return [cell._replace(text=cell.text.lower())] if cell else []


def refuse_other_quantity(text: RecordText, rows: range) -> None:
    for cell in other_quantity(text, rows):
        raise text.error(cell, f"the file holds {cell.text}; expected acceleration")
