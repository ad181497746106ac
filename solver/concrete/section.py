"""A rectangular section, and the points of its moment-curvature curve."""

import math
from dataclasses import dataclass
from typing import Literal

from solver.concrete.checks import require_positive, require_within
from solver.concrete.materials import Concrete, Steel
from solver.errors import ModelError

YieldCause = Literal["steel yields", "concrete crushes", "given"]
FailureCause = Literal["core crushes", "steel breaks", "given"]


@dataclass(frozen=True)
class Section:
    """One layer of steel at the top and one at the bottom, inside hoops."""

    width: float
    depth: float
    cover: float  # from a face to the centre of its steel
    top_steel: float  # area
    bottom_steel: float
    hoop_ratio: float  # volume of the hoops over volume of the core
    concrete: Concrete
    steel: Steel
    axial_load: float = 0.0  # compression is positive; it acts at mid-depth
    hoop_spacing: float | None = None  # a quarter of the effective depth
    hoop_cover: float | None = None  # from a face to the outside of the hoops: 0.6 of `cover`
    hoop_strength: float | None = None  # the yield strength of `steel`

    def __post_init__(self) -> None:
        for name, value in (
            ("width", self.width),
            ("depth", self.depth),
            ("cover", self.cover),
            ("top steel area", self.top_steel),
            ("bottom steel area", self.bottom_steel),
            ("hoop spacing", self.hoop_spacing),
            ("hoop strength", self.hoop_strength),
        ):
            if value is not None:
                require_positive(f"the section's {name}", value)
        require_within("the hoop ratio (a fraction, not percent)", self.hoop_ratio, 0, 0.06)
        if 2 * self.cover >= self.depth:
            raise ModelError(
                f"a cover of {self.cover:g} leaves no room between the top and bottom steel"
                f" in a depth of {self.depth:g}"
            )
        require_within("the cover to the hoops", self.core_inset, 0, self.cover)
        if self.core_width <= 0:
            raise ModelError(
                f"a cover to the hoops of {self.core_inset:g} leaves no core"
                f" in a width of {self.width:g}"
            )
        share = (self.top_steel + self.bottom_steel) / self.area
        if share > 0.15:
            raise ModelError(f"the steel is {100 * share:.3g} % of the section; the limit is 15 %")
        if not math.isfinite(self.axial_load):
            raise ModelError(f"the section's axial load must be finite, not {self.axial_load:g}")

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def effective_depth(self) -> float:
        return self.depth - self.cover

    @property
    def core_inset(self) -> float:
        return 0.6 * self.cover if self.hoop_cover is None else self.hoop_cover

    @property
    def core_width(self) -> float:
        return self.width - 2 * self.core_inset

    @property
    def axial_stiffness(self) -> float:
        """EA of the gross concrete."""
        return self.concrete.modulus * self.area


@dataclass(frozen=True)
class CurvePoints:
    """First yield and failure for one sign of bending, as magnitudes."""

    yield_curvature: float
    yield_moment: float
    failure_curvature: float
    ultimate_moment: float  # the section's moment at the failure curvature; not Mf
    yield_cause: YieldCause = "given"
    failure_cause: FailureCause = "given"

    def __post_init__(self) -> None:
        require_positive("the yield curvature", self.yield_curvature)
        require_positive("the yield moment", self.yield_moment)
        require_positive("the failure curvature", self.failure_curvature)
        require_positive("the moment at the failure curvature", self.ultimate_moment)
        if self.failure_curvature <= self.yield_curvature:
            raise ModelError(
                f"the failure curvature, {self.failure_curvature:g}, must be greater than"
                f" the yield curvature, {self.yield_curvature:g}"
            )

    @property
    def stiffness(self) -> float:
        return self.yield_moment / self.yield_curvature


@dataclass(frozen=True)
class MomentCurvature:
    """Sagging stretches the bottom steel, and is positive; hogging stretches the top."""

    sagging: CurvePoints
    hogging: CurvePoints

    @property
    def stiffness(self) -> float:
        return (self.sagging.stiffness + self.hogging.stiffness) / 2
