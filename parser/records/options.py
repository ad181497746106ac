"""What a user says about a record file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RecordOptions:
    """Units and step fill in what a file does not state. They never overrule it."""

    units: str | None = None
    dt: float | None = None
    format: str | None = None
    """A FORTRAN FORMAT, which makes the file card images whatever it looks like."""
    skip: int = 0
    """Title lines before card images or columns."""
    count: int | None = None
    """How many points to take from the start."""
    side_by_side: bool = False
    """Columns with no times are channels."""

    @property
    def reads_across(self) -> bool:
        """Whether the FORMAT is FORTRAN's free one, `(*)`."""
        return (self.format or "").strip("() ") == "*"
