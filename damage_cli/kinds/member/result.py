"""One member beside its test."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.remarks import HasRemarks, Remark
from solver.specimen.drive import Driven, Specimen
from solver.specimen.loops import Agreement, agreement, failure_row, reversal_rows, work_done
from solver.units import Units

_FAR_APART = 3.0  # computed over measured strength, or its inverse


@dataclass(frozen=True, eq=False)
class HingeFit:
    before: dict[str, float]
    constants: dict[str, float]
    cards: str
    force_error_before: float


@dataclass(frozen=True, eq=False)
class MemberResult(HasRemarks):
    """Arrays have a row for each row of the history, in the deck's units."""

    title: str
    remarks: tuple[Remark, ...]
    units: Units
    specimen: Specimen
    displacement: Floats
    measured: Floats | None
    computed: Driven  # with the fitted constants, if there is a fit
    fit: HingeFit | None = None

    @property
    def force(self) -> Floats:
        return self.computed.force

    @property
    def index(self) -> Floats:
        return self.computed.index

    @cached_property
    def energy(self) -> Floats:
        return work_done(self.displacement, self.force)

    @cached_property
    def measured_energy(self) -> Floats | None:
        return None if self.measured is None else work_done(self.displacement, self.measured)

    @cached_property
    def reversals(self) -> list[int]:
        return reversal_rows(self.displacement, self.specimen.member.length)

    @cached_property
    def agreement(self) -> Agreement | None:
        if self.measured is None:
            return None
        return agreement(self.displacement, self.force, self.measured)

    @cached_property
    def index_at_measured_failure(self) -> float | None:
        """Where the specimen had lost a fifth of its strength, if it did."""
        if self.measured is None:
            return None
        row = failure_row(self.displacement, self.measured, self.reversals)
        return None if row is None else float(self.index[row])

    @property
    def shear_ratio(self) -> float | None:
        ratios = self.computed.shear_ratio
        return None if ratios is None else float(ratios[-1])

    @cached_property
    def first_failure(self) -> tuple[str, int] | None:
        """Its kind and its row, from 0."""
        ratios = self.computed.shear_ratio
        passed = {
            "axial": np.array([(self.computed.axial_ratio or 0.0) > 1]),
            "shear": np.zeros(0, bool) if ratios is None else ratios > 1,
            "flexure": self.index >= 1,
        }
        found = [(kind, int(rows.argmax())) for kind, rows in passed.items() if rows.any()]
        return min(found, key=lambda each: each[1], default=None)


def member_remarks(result: MemberResult, noise: float) -> Iterator[Remark]:
    if noise:
        text = f"The displacements jitter. Steps back of under {noise:.3g} are left out as noise."
        yield Remark("jitter-removed", "note", text)
    if result.agreement and result.measured is not None:
        if np.dot(result.force, result.measured) < 0:
            text = "The measured forces oppose the computed ones: look at the columns' signs."
            yield Remark("opposite-signs", "warning", text)
        if not 1 / _FAR_APART < result.agreement.strength_ratio < _FAR_APART:
            text = "The computed and measured strengths are far apart: look for a wrong unit."
            yield Remark("strengths-far-apart", "warning", text)
    span = result.specimen.shear_span
    if not np.isclose(result.specimen.member.shear_span or span, span):
        text = f"The shear span is {span:g}, as the bending makes it, and not that on the card."
        yield Remark("shear-span-of-bending", "warning", text)
    if not result.specimen.p_delta and result.specimen.axial_load:
        text = "The group has no P-delta, so a force is the end moment over the shear span."
        yield Remark("no-p-delta", "note", text)
    if max(result.shear_ratio or 0.0, result.computed.axial_ratio or 0.0) > 1:
        text = "The shear or axial force passed the capacity. The loops do not show that failure."
        yield Remark("capacity-passed", "warning", text)
    if result.fit:
        text = (
            "The constants are fitted to this one history, so the agreement is no prediction. "
            "In a deck they apply to every concrete member."
        )
        yield Remark("fitted", "note", text)
