"""The layouts in which agencies publish records: one table, which `agency_reader` follows.

Patterns ignore letter case. A file is read by the first layout whose mark it has.
"""

from dataclasses import dataclass

from parser.records import titles
from parser.records.header import FIELD_WIDTH, After, Coded, Each, Finder, Slot, always, first_of
from parser.records.record_text import NUMBER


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
    """The line that ends a header. If none, that is the last before a line of numbers."""
    after_lead: int = 0
    """Further lines of the header."""
    end: str = ""
    """A line that ends a block of numbers. Only a layout that has one may have several blocks."""
    comment: str = ""
    width: Finder | None = None
    """Of fixed fields. If none, blanks and signs part the numbers."""
    in_columns: bool = False
    """A column for each component; otherwise one series runs across the lines."""
    has_times: bool = False
    trailing: Finder | None = None
    """Counts of the velocities and displacements that follow with no lead of their own."""

    # What the header states.
    quantity: Finder | None = None
    count: Finder | None = None
    duration: Finder | None = None
    count_is_rough: bool = False
    """Real files have a few more rows than they state, and all are data."""
    step: Finder | None = None
    milliseconds: Finder | None = None
    rate: Finder | None = None
    also_rate: Finder | None = None
    """A rate beside the step, if the file has one. The step may be rounded, and must agree."""
    units: Finder | None = None
    scale: Finder | None = None
    """Numerator and denominator, for a recorder's counts. Their mean is then removed."""
    peak: Finder | None = None
    peak_units: Finder | None = None
    component: Finder | None = None
    borehole: Finder | None = None
    may_lack: tuple[str, ...] = ()
    """Which of the step and the units the user may have to give."""
    names_lone_channel: bool = True
    """False where a lone horizontal is known by its file's name alone."""
    is_imitated: bool = False
    """People write this header over tables of their own, which are then read as columns."""


def _key(label: str, value: str = r"\S+") -> After:
    return After(rf"^\W*{label}\s*:\s*({value})")


def _by_channel(label: str) -> Each:
    return Each(rf"^\s*{label}[^:]*:(.*)", r"/\s*([^/\s]+)")


def _smc_integer(number: int) -> Slot:
    return Slot("^", 11, 10, (number,), lambda value: value == -32768)


def _smc_reals(*numbers: int) -> Slot:
    return Slot("^", 17, 15, numbers, lambda value: value > 1e38)


def _cosmos_real(number: int) -> Slot:
    return Slot("Real.header values", 1, 15, (number,), lambda value: value == -999)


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
        duration=After(r"^Duration Time\(s\)\s*(\S+)"),
        rate=After(r"^Sampling Freq\(Hz\)\s*(\S+?)\s*(?:Hz|$)"),
        units=After(r"^Scale Factor[^(]*\((.*)\)"),
        scale=Each(r"^Scale Factor(.*)", r"(?:^|\)\s*/)\s*([^\s(]+)"),
        peak=After(r"^Max\. Acc\. \(gal\)\s*(\S+)"),
        peak_units=always("gal"),
        component=Coded(After(r"^Dir\.\s*(\S+)"), _KIK_NET),
    ),
    Layout(
        "JMA CSV",
        mark=r'^[\s"]*SITE CODE\s*=',
        mark_within=5,
        lead=r'^[\s"]*NS\W+EW\W+UD\W*$',
        in_columns=True,
        rate=After(r"SAMPLING (?:RATE|FREQ)\w*\s*=\s*(\S+?)\s*Hz"),
        units=After(r"UNIT\s*=\s*([^,;\"]*[^,;\"\s])"),
        component=Each("(.*)", r"(\w+)", line=-1),
    ),
    Layout(
        "ESM",
        mark="^SAMPLING_INTERVAL_S:",
        quantity=_key("DATA_TYPE", r".*\S"),
        count=_key("NDATA"),
        step=_key("SAMPLING_INTERVAL_S"),
        units=_key("UNITS", r".*\S"),
        peak=_key(r"PGA_\S+"),
        peak_units=After(r"^PGA_(\S+):"),
        component=_key("STREAM"),
        borehole=_key("SENSOR_DEPTH_M", r"(?:[5-9]|[1-9]\d+)(?:\.\d*)?"),
    ),
    Layout(
        "ITACA",
        mark=r"^Time Increment \(s\)\s*:",
        quantity=After(r"^\s*(\w+) time series in"),
        count=_key("Number of Data"),
        step=_key(r"Time Increment \(s\)"),
        units=After(r"time series in\s*(\S+)"),
        peak=_key(r"PGA \(.*\)"),
        peak_units=After(r"^PGA \((.*)\)"),
        component=_key("Orientation"),
    ),
    Layout(
        "USGS SMC",
        mark=rf"^\s*\d\s+(?:{_SMC_TYPES})",
        mark_within=1,
        lead=rf"^\s*\d\s+(?:{_SMC_TYPES})",
        after_lead=26,
        comment="|",
        width=Coded(Slot("^", 11, 10, (47,)), {"8": "14"}, other="10"),
        quantity=After(r"^\s*[1-9]\s+(.*\S)", line=0),
        count=_smc_integer(17),
        rate=_smc_reals(2),
        units=Coded(After(r"^\s*(\d)", line=0), {"0": ""}, other="cm/s2"),
        peak=_smc_reals(30, 32),
        component=After(r"component\s*=\s*(\w+)"),
        may_lack=("units",),
        names_lone_channel=False,
    ),
    Layout(
        "COSMOS",
        mark=r"\(Format v\d+\.\d+ with\s+\d+ text lines",
        mark_within=1,
        lead=r"^\s*\d+\s+[a-z. ]+(?:pts|points)\b.*units\s*=",
        end=r"^\s*End-of-data",
        width=After(FIELD_WIDTH, line=-1),
        quantity=After(r"^\s*\d+\s+(.*?)\s*(?:pts|points)", line=-1),
        count=After(r"(\d+)", line=-1),
        milliseconds=_cosmos_real(62),
        units=After(r"units\s*=\s*([^\s(,]+)", line=-1),
        peak=_cosmos_real(64),
        component=first_of(
            After(r"^Sta\s+Chan[^:]*:\s*(?!Other)(\w+(?: +Deg)?)"),
            After(r"<SCNL>\s*\w+\.(\w+)"),
        ),
        borehole=After(rf"^Sta\s+Chan.*Location.*?{_UNDERGROUND}"),
    ),
    Layout(
        "GeoNet V2A",
        mark=r"^\s*Acceleration:\s+peak\b",
        mark_within=20,
        lead=r"^\s*Displacement:\s+peak\b",
        after_lead=10,
        end=r"^\s*Corrected accelerogram",
        width=always("8"),
        trailing=Slot(r"^\s*Displacement:\s+peak", 1, 8, (35, 36)),
        count=After(r"^\s*Number of points\s*(\S+)"),
        step=After(r"data at\s*(\S+)\s*sec intervals"),
        units=After(r"^\s*Acceleration:\s+peak\s*\S+\s+(\S+)"),
        peak=After(r"^\s*Acceleration:\s+peak\s*(\S+)"),
        component=After(r"^\s*Component\s+(\S+)"),
    ),
    Layout(
        "CSMIP V2 or Volume II",
        # Only a block's lead is believed on count and units: the rest tells of the raw data too.
        mark=_VOLUME_2_LEAD,
        lead=_VOLUME_2_LEAD,
        end=r"^/&|^\s*CORRECTED ACCELEROGRAM",
        width=first_of(After(FIELD_WIDTH, line=-1), always("10")),
        quantity=After(r"POINTS OF (\w+)", line=-1),
        count=After(r"(\d+)", line=-1),
        step=After(rf"SPACED (?:AT|INTERVALS OF)\s*({NUMBER})\s*SEC"),
        units=first_of(
            After(r"UNITS\s*:?\s*([^\s)]+)", line=-1),
            After(r"\bin\s+([^\s,]+)", line=-1),
            After(r"PEAK ACCELERATION\s*=\s*\S+\s+(\S+)"),
        ),
        peak=After(r"PEAK ACCELERATION\s*=\s*(\S+)"),
        component=first_of(
            After(r"^(CHAN\s*\d+\s*:\s*\S+(?: DEG)?)"), After(r"\bCOMP\.?\s+(\w{1,8})\b")
        ),
        borehole=After(rf"LOCATION\s*:.*?{_UNDERGROUND}"),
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
        peak=Each(r"^#\s*AmplitudeMAX[^:]*:(.*)", rf"({NUMBER})"),
        component=Each(r"^#\s*DataSequence\s*:\s*Time(?:\s*\(\w+\))?(.*)", r"([A-Za-z]\w*)"),
    ),
    Layout(
        "Turkey AFAD",
        mark="STRONG GROUND MOTION RECORDS OF T",
        mark_within=5,
        in_columns=True,
        count=_key("NUMBER OF DATA"),
        step=_key(r"SAMPLING INTERVAL\s*\(sec\)"),
        units=After(r"PGA VALUES\s*\(([^)]+)\)"),
        peak=Each(r"PGA VALUES[^:]*:(.*)", rf"\)\s*({NUMBER})"),
        component=Each("(.*)", r"(\S+)", line=-1),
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
        peak_units=After(r"^\s*ACEL\. MAX\.\s*\((\w+)\)"),
        component=first_of(_by_channel("ORIENTACI"), Each("(.*)", r"(\S+)", line=-2)),
        borehole=After(r"^(?:NOMBRE DE LA ESTACI|TIPO DE SUELO).*\b(POZO)\b"),
    ),
    Layout(
        "China CSMNC",
        mark=r"^\s*NO\. OF POINTS\s*:.*EQUALLY SPACED INTERVALS",
        quantity=After(r"(\w.*?)\s+UNITS?\s*:"),
        count=_key(r"NO\. OF POINTS", r"\d+"),
        step=After(rf"INTERVALS OF\s*:?\s*({NUMBER})\s*SEC"),
        units=After(r"\bUNITS?\s*:\s*(\S+)"),
        peak=_key("PEAK VALUE"),
        component=After(r"^\s*COMP\.?\s*(\S+)"),
        borehole=After(rf"^OBSERVING POINT.*?{_UNDERGROUND}"),
    ),
    Layout(
        "PEER AT2",
        mark=_AT2_COUNT,
        lead=_AT2_COUNT,
        quantity=titles.other_quantity,
        count=first_of(After(r"NPTS\s*=\s*([^\s,]+)", -1), After(r"([^\s,]+)", -1)),
        step=first_of(
            After(r"DT\s*=\s*(\S+?)(?:\s|,(?!\d)|SEC|$)", line=-1),
            After(r"[^\s,]+[\s,]+(\S+?),?\s+NPTS", line=-1),
        ),
        units=titles.units,
        peak=After(rf"\bPGA\s*=\s*({NUMBER})\s*G\b"),
        peak_units=always("g"),
        component=After(r",\s*([\w-]{1,8})\s*(?:\(.*\)\s*)?$", line=1),
        may_lack=("units",),
        names_lone_channel=False,
        is_imitated=True,
    ),
)
