"""The layouts in which agencies publish records. Each is known by its content."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from parser.records.cells import splitter_of, with_decimal_points
from parser.records.record_text import NUMBER, Cell, Channel, RecordText, Stated
from parser.records.titles import refuse_other_quantity, stated_units

_HEAD = range(100)
_AT2_COUNT = r"\bNPTS\s*=\s*([^\s,]+)[\s,]*DT\s*=|^\s*(\S+?)[\s,]+\S+\s+NPTS\s*,\s*DT"
_VOLUME_2_LEAD = re.compile(r"\s*(\d+)\s+POINTS OF (ACC|VEL|DIS)", re.IGNORECASE)
_SMC_INTEGERS, _SMC_REALS = range(11, 17), range(17, 27)
_SMC_NO_REAL = 1e38


def _at2_row(text: RecordText) -> int | None:
    rows = enumerate(text.lines[: len(_HEAD)])
    return next((row for row, line in rows if re.search(_AT2_COUNT, line[:200], re.I)), None)


def _read_at2(text: RecordText) -> list[Channel]:
    row = _at2_row(text) or 0
    here = range(row, row + 1)
    if count := text.find(r"NPTS\s*=\s*([^\s,]+)", here):
        step = text.require(r"DT\s*=\s*(\S+?)(?:\s|,(?!\d)|SEC|$)", here, "a time step")
    else:
        count, step = (c._replace(text=c.text.rstrip(",")) for c in islice(text.words(here), 2))
    refuse_other_quantity(text, range(row))
    cells = text.take(text.words(range(row + 1, len(text.lines))), text.count(count))
    return [Channel("", text.numbers(cells), text.step(step), stated_units(text, range(row + 1)))]


def _read_knet(text: RecordText) -> list[Channel]:
    header = range(text.require(r"^(Memo)", _HEAD, "a Memo line").row + 1)
    rate = text.require(r"^Sampling Freq\(Hz\)\s*(\S+?)\s*(?:Hz|$)", header, "Sampling Freq(Hz)")
    duration = text.require(r"^Duration Time\(s\)\s*(\S+)", header, "Duration Time(s)")
    scale = "a Scale Factor such as 7845(gal)/8223790"
    numerator = text.require(r"^Scale Factor\s*([^\s(]+)\s*\(", header, scale)
    units = text.require(r"^Scale Factor[^(]*\((.*)\)", header, scale)
    denominator = text.require(r"^Scale Factor.*\)\s*/\s*(\S+)", header, scale)
    step = text.step_of_rate(rate)
    points = round(text.positive(duration, "a duration") / step.value)
    count = Stated(text.count(duration._replace(text=str(points))).value, duration)
    counts = text.numbers(text.take(text.words(range(header.stop, len(text.lines))), count))
    values = counts * (text.positive(numerator, scale) / text.positive(denominator, scale))
    values -= values.mean()
    text.check_peak(text.find(r"^Max\. Acc\. \(gal\)\s*(\S+)", header), values)
    direction = text.find(r"^Dir\.\s*(\S+)", header)
    return [Channel(direction.text if direction else "", values, step, text.units(units))]


def _read_jma(text: RecordText) -> list[Channel]:
    names = text.require(r'^[\s"]*(NS\W+EW\W+UD)\W*$', range(20), "the line NS,EW,UD")
    header = range(names.row + 1)
    rate = text.require(r"SAMPLING (?:RATE|FREQ)\w*\s*=\s*(\S+?)\s*Hz", header, "SAMPLING RATE=")
    units = text.units(text.require(r"UNIT\s*=\s*([^,;\"]*[^,;\"\s])", header, "UNIT="))
    splitter = splitter_of(text.lines[header.stop :])
    split = (splitter.cells(text.lines[row], row) for row in range(header.stop, len(text.lines)))
    rows = list(filter(None, split))
    for cells in rows:
        if len(cells) != 3:
            raise text.error(text.whole(cells[0].row), "expected three values: NS, EW and UD")
    columns = with_decimal_points(text, [[cells[at] for cells in rows] for at in range(3)])
    return [
        Channel(name, text.numbers(cells), text.step_of_rate(rate), units)
        for name, cells in zip(("NS", "EW", "UD"), columns, strict=True)
    ]


def _read_volume_2(text: RecordText) -> list[Channel]:
    """Only a block's lead line is believed: the header also describes the uncorrected data."""
    leads = [(row, m) for row, line in enumerate(text.lines) if (m := _VOLUME_2_LEAD.match(line))]
    leads = [(row, lead) for row, lead in leads if not re.search("VEL.*DIS", lead.string, re.I)]
    channels = []
    for row, lead in leads:
        if lead[2].upper() == "ACC":
            channels.append(_volume_2_channel(text, row, Cell(lead[1], row, lead.start(1) + 1)))
    if not channels:
        raise text.error(text.whole(leads[0][0] if leads else 0), "expected a block of ACCEL DATA")
    return channels


def _volume_2_channel(text: RecordText, row: int, count_cell: Cell) -> Channel:
    lead, header = range(row, row + 1), range(max(row - 45, 0), row)
    count = text.count(count_cell)
    spacing = rf"SPACED (?:AT|INTERVALS OF)\s*({NUMBER})\s*SEC"
    step = text.find(spacing, lead) or text.find(spacing, header)
    units = text.find(r"UNITS\s*:?\s*([^\s)]+)", lead) or text.find(r"\bin\s+([^\s,]+)", lead)
    units = units or text.find(r"PEAK ACCELERATION\s*=\s*\S+\s+(\S+)", header)
    width = text.find(r"\(\d+[FE]([1-9]\d?)\.\d+\)", lead)

    def data_rows() -> Iterator[int]:
        for at in range(row + 1, len(text.lines)):
            if text.lines[at].startswith("/&") or _VOLUME_2_LEAD.match(text.lines[at]):
                return
            yield at

    cells = text.take(text.fields(data_rows(), int(width.text) if width else 10), count)
    for cell in cells:
        if "." not in cell.text:
            raise text.error(cell, "expected an acceleration with a decimal point")
    values = text.numbers(cells)
    text.check_peak(text.find(r"PEAK ACCELERATION\s*=\s*(\S+)", header), values)
    name = text.find(r"^(CHAN\s*\d+\s*:\s*\S+(?: DEG)?)", header)
    label = " ".join(name.text.split()) if name else ""
    dt = text.step(step) if step else None
    return Channel(label, values, dt, text.units(units) if units else None)


def _refuse_volume_1(text: RecordText) -> list[Channel]:
    problem = "this is an uncorrected (Volume I) record; expected the corrected Volume II or V2"
    raise text.error(text.whole(0), problem)


def _read_smc(text: RecordText) -> list[Channel]:
    if not re.match(r"\s*[12]\s+(UN)?CORRECTED ACCELEROGRAM", text.lines[0], re.IGNORECASE):
        raise text.error(text.whole(0), "this SMC file holds no accelerogram; expected type 1 or 2")
    if len(text.lines) <= _SMC_REALS.stop:
        raise text.error(text.whole(len(text.lines)), "the file ends inside its SMC header")
    integers = list(text.fields(_SMC_INTEGERS, 10))
    reals = list(text.fields(_SMC_REALS, 15))
    if (len(integers), len(reals)) != (48, 50):
        raise text.error(text.whole(_SMC_INTEGERS[0]), "expected 48 integers, then 50 reals")
    if text.number(reals[1], "samples a second") > _SMC_NO_REAL:
        problem = "no sampling rate is given, as in an unevenly sampled file; expected a rate"
        raise text.error(reals[1], problem)
    rows = range(_SMC_REALS.stop, len(text.lines))
    data = (row for row in rows if not text.lines[row].startswith("|"))
    values = text.numbers(text.take(text.fields(data, 10), text.count(integers[16])))
    extremes = {abs(text.number(cell, "a peak")): cell for cell in (reals[29], reals[31])}
    if max(extremes) < _SMC_NO_REAL:
        text.check_peak(extremes[max(extremes)], values)
    return [Channel("", values, text.step_of_rate(reals[1]), Stated("cm/s2", text.whole(0)))]


def _read_esm(text: RecordText) -> list[Channel]:
    header = range(text.require(r"^\s*([-+.\d][^:]*)$", range(200), "data after the keys").row)

    def value_of(key: str) -> Cell:
        return text.require(rf"^{key}:\s*(\S.*?)\s*$", header, f"a value for {key}")

    quantity = value_of("DATA_TYPE")
    if quantity.text.upper() != "ACCELERATION":
        raise text.error(quantity, f"the file holds {quantity.text}; expected ACCELERATION")
    cells = text.words(range(header.stop, len(text.lines)))
    values = text.numbers(text.take(cells, text.count(value_of("NDATA"))))
    text.check_peak(text.find(r"^PGA_\S+:\s*(\S+)", header), values)
    stream = text.find(r"^STREAM:\s*(\S+)", header)
    step, units = text.step(value_of("SAMPLING_INTERVAL_S")), text.units(value_of("UNITS"))
    return [Channel(stream.text if stream else "", values, step, units)]


class Layout(NamedTuple):
    name: str
    recognises: Callable[[RecordText], object]
    read: Callable[[RecordText], list[Channel]]


def _has(pattern: str, rows: range = _HEAD) -> Callable[[RecordText], object]:
    return lambda text: text.find(f"({pattern})", rows)


_SMC_TYPES = r"^\s*\d\s+((UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA)"

LAYOUTS = (
    Layout("K-NET", _has(r"^Scale Factor.*\(.*\)|^Sampling Freq\(Hz\)"), _read_knet),
    Layout("JMA CSV", _has(r'^[\s"]*SITE CODE\s*=', range(5)), _read_jma),
    Layout("ESM", _has(r"^SAMPLING_INTERVAL_S:"), _read_esm),
    Layout("USGS SMC", _has(_SMC_TYPES, range(1)), _read_smc),
    Layout("CSMIP V2 or Volume II", _has("^" + _VOLUME_2_LEAD.pattern), _read_volume_2),
    Layout("Volume I", _has("UNCORRECTED ACCELEROGRAM DATA", range(1)), _refuse_volume_1),
    Layout("PEER AT2", lambda text: _at2_row(text) is not None, _read_at2),
)
