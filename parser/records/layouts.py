"""The layouts in which agencies publish records: one table, which `agency_reader` follows.

Patterns ignore letter case. A file is read by the first layout whose mark it has.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice

from parser.records import titles
from parser.records.record_text import NUMBER, Cell, RecordText

Finder = Callable[[RecordText, range], list[Cell]]
"""A finder searches a header's rows, and returns no value, one, or one for each channel."""

_FIELD_WIDTH = r"\(\s*(?:\dP,?)?\d*[FEGI]S?([1-9]\d?)(?:\.\d+E?)?\s*\)"


@dataclass(frozen=True)
class Layout:
    name: str
    mark: str
    """A pattern that one of the first `mark_within` lines has, after any blank ones."""
    mark_within: int = 100
    refusal: str = ""
    """Why a file of this layout is not read."""

    # Where the numbers stand.
    lead: str = ""
    """The pattern of a header's last line. With none, the header ends where numbers start."""
    after_lead: int = 0
    """This many lines of the header follow the `lead` line."""
    end: str = ""
    """A line that ends a block of numbers. Only a layout that has one may have several blocks."""
    comment: str = ""
    width: Finder | None = None
    """This finds the width of fixed fields. Without it, blanks and signs separate numbers."""
    in_columns: bool = False
    """Whether each component has a column. Otherwise one series runs across the lines."""
    has_times: bool = False
    trailing: Finder | None = None
    """This finds the counts of velocities and displacements that follow with no header."""

    # What the header states.
    quantity: Finder | None = None
    count: Finder | None = None
    duration: Finder | None = None
    count_is_rough: bool = False
    """Whether real files have a few more rows of data than their headers state."""
    step: Finder | None = None
    milliseconds: Finder | None = None
    rate: Finder | None = None
    also_rate: Finder | None = None
    """A rate beside the step, if the file has one. The step may be rounded, and must agree."""
    units: Finder | None = None
    scale: Finder | None = None
    """This finds the numerator and denominator that scale raw counts, whose mean is removed."""
    peak: Finder | None = None
    peak_units: Finder | None = None
    component: Finder | None = None
    borehole: Finder | None = None
    may_lack: tuple[str, ...] = ()
    """Which of the step and the units the user may have to give."""
    names_lone_channel: bool = True
    """False where a lone horizontal is known by its file's name alone."""
    is_imitated: bool = False
    """Whether people copy this header onto their own tables, which are then read as columns."""


def _after(pattern: str, line: int | None = None) -> Finder:
    """The pattern's group, on the line nearest the data that has it, or on that `line` alone."""

    def find(text: RecordText, header: range) -> list[Cell]:
        cell = text.find(pattern, reversed(header if line is None else header[line:][:1]))
        return [cell] if cell else []

    return find


def _each(pattern: str, item: str, line: int | None = None) -> Finder:
    """Every `item` within the pattern's group, on every line that has it."""
    return lambda text, header: [
        Cell(match[1], row, cell.column + match.start(1))
        for row in (header if line is None else header[line:][:1])
        if (cell := text.find(pattern, [row]))
        for match in re.finditer(item, cell.text)
    ]


def _slots(
    under: str,
    below: int,
    width: int,
    numbers: tuple[int, ...],
    is_unset: Callable[[float], bool] = lambda _: False,
) -> Finder:
    """Fields, counted from 1, of the block that starts `below` lines after the line `under`.

    They have this `width`, unless that line gives a FORMAT.
    """

    def find(text: RecordText, header: range) -> list[Cell]:
        if not (above := text.find(f"({under})", header)):
            return []
        stated = text.find(_FIELD_WIDTH, [above.row])
        fields = text.fields(
            range(above.row + below, header.stop), int(stated.text) if stated else width
        )
        block = list(islice(fields, max(numbers)))
        cells = [block[number - 1].stripped() for number in numbers if number <= len(block)]
        return [cell for cell in cells if not is_unset(text.number(cell, "a header value"))]

    return find


def _coded(finder: Finder, meanings: Mapping[str, str], other: str | None = None) -> Finder:
    """What each code stands for. A code that is not listed means `other`, or else itself."""
    return lambda text, header: [
        cell._replace(text=meaning)
        for cell in finder(text, header)
        if (meaning := meanings.get(cell.text, other or cell.text))
    ]


def _always(value: str) -> Finder:
    """A value that the layout's definition fixes, so that no file states it."""
    return lambda text, header: [Cell(value, header.start, 1)]


def _first_of(*finders: Finder) -> Finder:
    return lambda text, header: next(filter(None, (find(text, header) for find in finders)), [])


def _key(label: str, value: str = r"\S+") -> Finder:
    return _after(rf"^\W*{label}\s*:\s*({value})")


def _by_channel(label: str) -> Finder:
    return _each(rf"^\s*{label}[^:]*:(.*)", r"/\s*([^/\s]+)")


def _smc_integer(number: int) -> Finder:
    return _slots("^", 11, 10, (number,), lambda value: value == -32768)


def _smc_reals(*numbers: int) -> Finder:
    return _slots("^", 17, 15, numbers, lambda value: value > 1e38)


def _cosmos_real(number: int) -> Finder:
    return _slots("Real.header values", 1, 15, (number,), lambda value: value == -999)


_AT2_COUNT = r"\bNPTS\s*=\s*[^\s,]+[\s,]*DT\s*=|^\s*\S+?[\s,]+\S+\s+NPTS\s*,\s*DT"
_VOLUME_2_LEAD = r"^\s*\d+\s+POINTS OF (?!.*VEL.*DIS)(?:ACC|VEL|DIS)"
_SMC_TYPES = "UNKNOWN|(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER"
_KIK_NET = {
    **{"1": "N-S borehole", "2": "E-W borehole", "3": "U-D borehole"},
    **{"4": "N-S", "5": "E-W", "6": "U-D"},
}
_UNDERGROUND = r"(BORE ?HOLE|DOWN ?HOLE|\bDEPTH\b|UNDERGROUND)"

LAYOUTS = (
    Layout(
        "Volume I",
        mark=r"^\W*(?:FILE\s+\d+ OF )?(?:UNCORRECTED ACCELEROGRAM|VOL1DS)",
        mark_within=1,
        refusal="this is an uncorrected (Volume I) record; expected the corrected Volume II or V2",
    ),
    Layout(
        "K-NET",
        mark=r"^Scale Factor.*\(.*\)|^Sampling Freq\(Hz\)",
        lead="^Memo",
        duration=_after(r"^Duration Time\(s\)\s*(\S+)"),
        rate=_after(r"^Sampling Freq\(Hz\)\s*(\S+?)\s*(?:Hz|$)"),
        units=_after(r"^Scale Factor[^(]*\((.*)\)"),
        scale=_each(r"^Scale Factor(.*)", r"(?:^|\)\s*/)\s*([^\s(]+)"),
        peak=_after(r"^Max\. Acc\. \(gal\)\s*(\S+)"),
        peak_units=_always("gal"),
        component=_coded(_after(r"^Dir\.\s*(\S+)"), _KIK_NET),
    ),
    Layout(
        "JMA CSV",
        mark=r'^[\s"]*SITE CODE\s*=',
        mark_within=5,
        lead=r'^[\s"]*NS\W+EW\W+UD\W*$',
        in_columns=True,
        rate=_after(r"SAMPLING (?:RATE|FREQ)\w*\s*=\s*(\S+?)\s*Hz"),
        units=_after(r"UNIT\s*=\s*([^,;\"]*[^,;\"\s])"),
        component=_each("(.*)", r"(\w+)", line=-1),
    ),
    Layout(
        "ESM",
        mark="^SAMPLING_INTERVAL_S:",
        quantity=_key("DATA_TYPE", r".*\S"),
        count=_key("NDATA"),
        step=_key("SAMPLING_INTERVAL_S"),
        units=_key("UNITS", r".*\S"),
        peak=_key(r"PGA_\S+"),
        peak_units=_after(r"^PGA_(\S+):"),
        component=_key("STREAM"),
        borehole=_key("SENSOR_DEPTH_M", r"(?:[5-9]|[1-9]\d+)(?:\.\d*)?"),
    ),
    Layout(
        "ITACA",
        mark=r"^Time Increment \(s\)\s*:",
        quantity=_after(r"^\s*(\w+) time series in"),
        count=_key("Number of Data"),
        step=_key(r"Time Increment \(s\)"),
        units=_after(r"time series in\s*(\S+)"),
        peak=_key(r"PGA \(.*\)"),
        peak_units=_after(r"^PGA \((.*)\)"),
        component=_key("Orientation"),
    ),
    Layout(
        "USGS SMC",
        mark=rf"^\s*\d\s+(?:{_SMC_TYPES})",
        mark_within=1,
        lead=rf"^\s*\d\s+(?:{_SMC_TYPES})",
        after_lead=26,
        comment="|",
        width=_coded(_slots("^", 11, 10, (47,)), {"8": "14"}, other="10"),
        quantity=_after(r"^\s*[1-9]\s+(.*\S)", line=0),
        count=_smc_integer(17),
        rate=_smc_reals(2),
        units=_coded(_after(r"^\s*(\d)", line=0), {"0": ""}, other="cm/s2"),
        peak=_smc_reals(30, 32),
        component=_after(r"component\s*=\s*(\w+)"),
        may_lack=("units",),
        names_lone_channel=False,
    ),
    Layout(
        "COSMOS",
        mark=r"\(Format v\d+\.\d+ with\s+\d+ text lines",
        mark_within=1,
        lead=r"^\s*\d+\s+[a-z. ]+(?:pts|points)\b.*units\s*=",
        end=r"^\s*End-of-data",
        width=_after(_FIELD_WIDTH, line=-1),
        quantity=_after(r"^\s*\d+\s+(.*?)\s*(?:pts|points)", line=-1),
        count=_after(r"(\d+)", line=-1),
        milliseconds=_cosmos_real(62),
        units=_after(r"units\s*=\s*([^\s(,]+)", line=-1),
        peak=_cosmos_real(64),
        component=_first_of(
            _after(r"^Sta\s+Chan[^:]*:\s*(?!Other)(\w+(?: +Deg)?)"),
            _after(r"<SCNL>\s*\w+\.(\w+)"),
        ),
        borehole=_after(rf"^Sta\s+Chan.*Location.*?{_UNDERGROUND}"),
    ),
    Layout(
        "GeoNet V2A",
        mark=r"^\s*Acceleration:\s+peak\b",
        mark_within=20,
        lead=r"^\s*Displacement:\s+peak\b",
        after_lead=10,
        end=r"^\s*Corrected accelerogram",
        width=_always("8"),
        trailing=_slots(r"^\s*Displacement:\s+peak", 1, 8, (35, 36)),
        count=_after(r"^\s*Number of points\s*(\S+)"),
        step=_after(r"data at\s*(\S+)\s*sec intervals"),
        units=_after(r"^\s*Acceleration:\s+peak\s*\S+\s+(\S+)"),
        peak=_after(r"^\s*Acceleration:\s+peak\s*(\S+)"),
        component=_after(r"^\s*Component\s+(\S+)"),
    ),
    Layout(
        "CSMIP V2 or Volume II",
        # The count and units come from a block's lead line. The header gives the raw data's too.
        mark=_VOLUME_2_LEAD,
        lead=_VOLUME_2_LEAD,
        end=r"^/&|^\s*CORRECTED ACCELEROGRAM",
        width=_first_of(_after(_FIELD_WIDTH, line=-1), _always("10")),
        quantity=_after(r"POINTS OF (\w+)", line=-1),
        count=_after(r"(\d+)", line=-1),
        step=_after(rf"SPACED (?:AT|INTERVALS OF)\s*({NUMBER})\s*SEC"),
        units=_first_of(
            _after(r"UNITS\s*:?\s*([^\s)]+)", line=-1),
            _after(r"\bin\s+([^\s,]+)", line=-1),
            _after(r"PEAK ACCELERATION\s*=\s*\S+\s+(\S+)"),
        ),
        peak=_after(r"PEAK ACCELERATION\s*=\s*(\S+)"),
        component=_first_of(
            _after(r"^(CHAN\s*\d+\s*:\s*\S+(?: DEG)?)"), _after(r"\bCOMP\.?\s+(\w{1,8})\b")
        ),
        borehole=_after(rf"LOCATION\s*:.*?{_UNDERGROUND}"),
        may_lack=("step", "units"),
        names_lone_channel=False,
    ),
    Layout(
        "Taiwan CWB",
        mark=r"^#\s*DataSequence\s*:",
        in_columns=True,
        has_times=True,
        duration=_key(r"RecordLength\s*\(sec\)"),
        count_is_rough=True,
        rate=_key(r"SampleRate\s*\(Hz\)"),
        units=_key("AmplitudeUnit", r"[^\s.,;]+"),
        peak=_each(r"^#\s*AmplitudeMAX[^:]*:(.*)", rf"({NUMBER})"),
        component=_each(r"^#\s*DataSequence\s*:\s*Time(?:\s*\(\w+\))?(.*)", r"([A-Za-z]\w*)"),
    ),
    Layout(
        "Turkey AFAD",
        mark="STRONG GROUND MOTION RECORDS OF T",
        mark_within=5,
        in_columns=True,
        count=_key("NUMBER OF DATA"),
        step=_key(r"SAMPLING INTERVAL\s*\(sec\)"),
        units=_after(r"PGA VALUES\s*\(([^)]+)\)"),
        peak=_each(r"PGA VALUES[^:]*:(.*)", rf"\)\s*({NUMBER})"),
        component=_each("(.*)", r"(\S+)", line=-1),
    ),
    Layout(
        "Mexico ASA",
        mark=r"^\s*ARCHIVO EST\S+ DE ACELERACI",
        lead=r"^\s*DATOS DE ACELERACI",
        after_lead=4,
        in_columns=True,
        count=_by_channel(r"NUM\. TOTAL DE MUESTRAS"),
        count_is_rough=True,
        step=_by_channel("INTERVALO DE MUESTREO"),
        also_rate=_by_channel(r"VEL\. DE MUESTREO"),
        units=_key("UNIDADES DE LOS DATOS", r".*\S"),
        peak=_by_channel(r"ACEL\. MAX\.\s*\("),
        peak_units=_after(r"^\s*ACEL\. MAX\.\s*\((\w+)\)"),
        component=_first_of(_by_channel("ORIENTACI"), _each("(.*)", r"(\S+)", line=-2)),
        borehole=_after(r"^(?:NOMBRE DE LA ESTACI|TIPO DE SUELO).*\b(POZO)\b"),
    ),
    Layout(
        "China CSMNC",
        mark=r"^\s*NO\. OF POINTS\s*:.*EQUALLY SPACED INTERVALS",
        quantity=_after(r"(\w.*?)\s+UNITS?\s*:"),
        count=_key(r"NO\. OF POINTS", r"\d+"),
        step=_after(rf"INTERVALS OF\s*:?\s*({NUMBER})\s*SEC"),
        units=_after(r"\bUNITS?\s*:\s*(\S+)"),
        peak=_key("PEAK VALUE"),
        component=_after(r"^\s*COMP\.?\s*(\S+)"),
        borehole=_after(rf"^OBSERVING POINT.*?{_UNDERGROUND}"),
    ),
    Layout(
        "PEER AT2",
        mark=_AT2_COUNT,
        lead=_AT2_COUNT,
        quantity=titles.other_quantity,
        count=_first_of(_after(r"NPTS\s*=\s*([^\s,]+)", -1), _after(r"([^\s,]+)", -1)),
        step=_first_of(
            _after(r"DT\s*=\s*(\S+?)(?:\s|,(?!\d)|SEC|$)", line=-1),
            _after(r"[^\s,]+[\s,]+(\S+?),?\s+NPTS", line=-1),
        ),
        units=titles.units,
        peak=_after(rf"\bPGA\s*=\s*({NUMBER})\s*G\b"),
        peak_units=_always("g"),
        component=_after(r",\s*([\w-]{1,8})\s*(?:\(.*\)\s*)?$", line=1),
        may_lack=("units",),
        names_lone_channel=False,
        is_imitated=True,
    ),
)
