"""The options with which a user describes a record file."""

from dataclasses import dataclass
from numbers import Integral, Real

from parser.sheet.units import ACCELERATIONS, acceleration_named


@dataclass(frozen=True)
class RecordOptions:
    """Units and step fill in what a file does not state. They never overrule it."""

    units: str | None = None
    dt: float | None = None
    format: str | None = None
    """A FORTRAN FORMAT, which makes the file card images whatever it looks like."""
    skip: int = 0
    """This many title lines stand before the card images or columns."""
    count: int | None = None
    """How many points to take from the start."""
    side_by_side: bool = False
    """Columns with no times are channels."""

    @property
    def reads_across(self) -> bool:
        """Whether the FORMAT is FORTRAN's free one, `(*)`."""
        return (self.format or "").strip("() ") == "*"

    def fault(self) -> str | None:
        if self.units is not None and not (
            isinstance(self.units, str) and acceleration_named(self.units)
        ):
            return f"the units given are '{self.units}'; expected one of {ACCELERATIONS}"
        if not isinstance(self.dt, Real | None) or not isinstance(self.format, str | None):
            return "expected a number of seconds as the step, and text as the FORMAT"
        count = 2 if self.count is None else self.count
        is_whole = all(isinstance(each, Integral) for each in (self.skip, count))
        if not is_whole or self.skip < 0 or count < 2:
            return "expected 0 or more lines to skip, and a count of 2 or more points"
        if self.side_by_side and self.format is not None:
            return "a FORMAT reads one series; expected a FORMAT or --side-by-side, not both"
        return None
