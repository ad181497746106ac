"""What a user should know about a result before relying on it."""

from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["note", "warning", "error"]
"""A note explains a result, a warning doubts it, and an error says that it was not reached."""


@dataclass(frozen=True)
class Remark:
    code: str
    """Lower case with hyphens, such as `not-converged`. Scripts select by it: never change one."""
    severity: Severity
    text: str
    """Ready to print. It may be reworded, but stored printouts need it to keep its numbers."""


class HasRemarks:
    """The base of a result that declares a field `remarks`."""

    remarks: tuple[Remark, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """The text of each remark."""
        return tuple(remark.text for remark in self.remarks)


@dataclass(frozen=True)
class ReadModel:
    """The base of a model that Python callers can read from a deck, change, and run later."""

    reader_remarks: tuple[Any, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    """The reader's warnings and notes, which the results repeat."""
