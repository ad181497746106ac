"""What the free text above a record's numbers states about them."""

import re

from parser.records.record_text import NUMBER, Cell, RecordText, Stated
from parser.records.units import unit_named

_UNITS_ARE = r"\bUNITS?\b(?:\s+(?:OF|ARE|IS|IN)\b|\s*[:=])\s*\(?"
_UNIT = r"(?:[^\s,;)\"]| ?/ ?)+"
_UNITS = rf"{_UNITS_ARE}({_UNIT})"
_SCALED_UNITS = rf"{_UNITS_ARE}({_UNIT}\s*[/*X\u00d7]\s*\.?\d[-\d.E^]*)"
_OTHER_UNITS = re.compile(r"(cm|mm|m|in|ft) ?/ ?s(ec)?\.?|kine", re.IGNORECASE)  # of velocity
_COUNTS = (r"\bNPTS\s*=\s*(\d+)", r"(?:NO\.|NUMBER) OF (?:POINTS|DATA)[\s:=\",]*(\d+)")
_STEP = rf"\b(?:DT|TIME STEP)\s*[=:][\s\",]*({NUMBER})(?![\d.]|,\d|\s*MS)"
_OTHER_QUANTITY = r"^\W*((?:VELOCITY|DISPLACEMENT)\s+TIME\s+(?:SERIES|HISTORY))"


def stated_units(text: RecordText, rows: range, strict: bool = True) -> Stated[str] | None:
    """A unit that is stated and not known is an error, or if not `strict` a warning."""
    cell = text.find(_UNITS, rows)
    if cell is None:
        return None
    cell = text.find(_SCALED_UNITS, [cell.row]) or cell
    if strict or unit_named(cell.text) or _OTHER_UNITS.fullmatch(cell.text):
        return text.units(cell)
    warn_of_unknown_units(text, cell)
    return None


def warn_of_unknown_units(text: RecordText, cell: Cell) -> None:
    text.remark(cell, f"'{cell.text}' names no known unit; check the units used", "warning")


def stated_count(text: RecordText, rows: range) -> Stated[int] | None:
    cell = next(filter(None, (text.find(pattern, rows) for pattern in _COUNTS)), None)
    return text.count(cell) if cell else None


def stated_step(text: RecordText, rows: range) -> Stated[float] | None:
    cell = text.find(_STEP, rows)
    return text.step(cell) if cell else None


def refuse_other_quantity(text: RecordText, rows: range) -> None:
    if cell := text.find(_OTHER_QUANTITY, rows):
        quantity = re.split(r"\s", cell.text)[0].lower()
        raise text.error(cell, f"the file holds {quantity}; expected acceleration")
