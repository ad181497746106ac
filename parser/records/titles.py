"""What the free text above a record's numbers states about them."""

import re

from parser.records.record_text import NUMBER, RecordText, Stated
from parser.records.units import unit_named

_UNITS = r"\bUNITS?\b(?:\s+(?:OF|ARE|IS|IN)\b|\s*[:=])\s*\(?((?:[^\s,;)\"]| ?/ ?)+)"
_COUNTS = (r"\bNPTS\s*=\s*(\d+)", r"(?:NO\.|NUMBER) OF (?:POINTS|DATA)[\s:=\",]*(\d+)")
_STEP = rf"\b(?:DT|TIME STEP)\s*[=:][\s\",]*({NUMBER})(?![\d.]|,\d|\s*MS)"
_OTHER_QUANTITY = r"^\W*((?:VELOCITY|DISPLACEMENT)\s+TIME\s+(?:SERIES|HISTORY))"


def stated_units(text: RecordText, rows: range, strict: bool = True) -> Stated[str] | None:
    """Where `strict`, a unit that is stated and not known is an error."""
    cell = text.find(_UNITS, rows)
    if cell and (scaled := text.find(r"UNITS OF (G\s*[/*X]\s*[\d.]+)", [cell.row])):
        cell = scaled
    return text.units(cell) if cell and (strict or unit_named(cell.text)) else None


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
