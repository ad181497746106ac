"""The one table of units. Every other factor of conversion is made from these."""

from dataclasses import dataclass

STANDARD_GRAVITY = 9.80665  # m/s2
_POUND = 0.45359237 * STANDARD_GRAVITY  # N

NEWTONS = {
    "KIP": 1000 * _POUND,
    "LB": _POUND,
    "N": 1.0,
    "KN": 1e3,
    "MN": 1e6,
    "KGF": STANDARD_GRAVITY,
    "TF": 1000 * STANDARD_GRAVITY,
}
"""Each force, by its name on a UNITS card."""
METRES = {"IN": 0.0254, "FT": 0.3048, "MM": 0.001, "CM": 0.01, "M": 1.0}
"""Each length, by its name on a UNITS card."""
METRES_PER_MILE = 5280 * METRES["FT"]

IN_G = {
    "g": 1.0,
    "gal": METRES["CM"] / STANDARD_GRAVITY,
    **{f"{n.lower()}/s2": METRES[n] / STANDARD_GRAVITY for n in ("M", "IN", "CM", "MM", "FT")},
    "g/10": 0.1,
    "%g": 0.01,
    "mg": 0.001,
}
"""Each acceleration, by its name in a record's options."""

# DAMAGE (1980) works in kips, inches and seconds, with its own rounded g.
GRAVITY = 386.4  # in/s2
INCHES_PER_FOOT = 12.0
PSF_PER_PSI = 144.0
POUNDS_PER_KIP = 1000.0
PSI_PER_MPA = 1e6 * METRES["IN"] ** 2 / _POUND

_SYMBOLS = {"KN": "kN", "N": "N", "MN": "MN"}


@dataclass(frozen=True)
class Units:
    """The force and the length that a deck is in, such as `Units("KN", "M")`. Time is seconds."""

    force: str
    length: str

    def __post_init__(self) -> None:
        # Any letter case will do. The UNITS card refuses a name that it does not know.
        object.__setattr__(self, "force", str(self.force).upper())
        object.__setattr__(self, "length", str(self.length).upper())

    @property
    def newtons(self) -> float:
        return NEWTONS[self.force]

    @property
    def metres(self) -> float:
        return METRES[self.length]

    @property
    def is_metric(self) -> bool:
        return self.length not in ("IN", "FT")

    @property
    def megapascal(self) -> float:
        """One MPa, in these units."""
        return 1e6 * self.metres**2 / self.newtons

    @property
    def gravity(self) -> float:
        """Standard gravity, in these units."""
        return STANDARD_GRAVITY / self.metres

    @property
    def symbols(self) -> dict[str, str]:
        """As running text and JSON spell them: {"force": "kN", "length": "m"}."""
        return {
            "force": _SYMBOLS.get(self.force, self.force.lower()),
            "length": self.length.lower(),
        }
