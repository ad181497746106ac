"""The units that a deck may be in. The concrete law and the steel limits are not unit-free."""

from dataclasses import dataclass

from solver.motion.model import STANDARD_GRAVITY

_POUND = 4.4482216152605
NEWTONS = {
    "KIP": 1000 * _POUND,
    "LB": _POUND,
    "N": 1.0,
    "KN": 1e3,
    "MN": 1e6,
    "KGF": STANDARD_GRAVITY,
    "TF": 1000 * STANDARD_GRAVITY,
}
METRES = {"IN": 0.0254, "FT": 0.3048, "MM": 0.001, "CM": 0.01, "M": 1.0}


@dataclass(frozen=True)
class Units:
    force: str
    length: str

    @property
    def megapascal(self) -> float:
        return 1e6 * METRES[self.length] ** 2 / NEWTONS[self.force]

    @property
    def gravity(self) -> float:
        return STANDARD_GRAVITY / METRES[self.length]
