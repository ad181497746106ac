"""A rectangular section, and the points of its moment-curvature curve."""

import math
from dataclasses import dataclass
from typing import Literal

from solver.concrete.materials import Concrete, Steel, require_positive, require_within
from solver.errors import ModelError

YieldCause = Literal["steel yields", "concrete crushes", "given"]
FailureCause = Literal["core crushes", "steel breaks", "given"]

MOST_HOOP_RATIO = 0.1
MOST_SIDE_LAYERS = 50
_DEPTHS_PER_BAR = 25  # Elwood and Eberhard (2009) take this for the columns of buildings


@dataclass(frozen=True)
class Section:
    """Steel at the top, at the bottom, and in even layers between them, inside hoops."""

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
    hoop_diameter: float | None = None
    hoop_legs: float | None = None  # in the plane of bending: 2
    bar_diameter: float | None = None  # of the main bars: the depth over 25
    side_steel: float = 0.0  # the area of all the bars between the top and bottom steel
    side_layers: int = 2
    takes_gravity_load: bool = False  # in a column, in place of `axial_load`

    def __post_init__(self) -> None:
        for name, value in (
            ("width", self.width),
            ("depth", self.depth),
            ("cover", self.cover),
            ("top steel area", self.top_steel),
            ("bottom steel area", self.bottom_steel),
            ("hoop spacing", self.hoop_spacing),
            ("hoop strength", self.hoop_strength),
            ("hoop diameter", self.hoop_diameter),
            ("number of hoop legs", self.hoop_legs),
            ("bar diameter", self.bar_diameter),
        ):
            if value is not None:
                require_positive(f"the section's {name}", value)
        require_within(
            "the hoop ratio (a fraction, not percent)", self.hoop_ratio, 0, MOST_HOOP_RATIO
        )
        require_within("the side steel area", self.side_steel, 0, self.area)
        require_within("the number of layers of side bars", self.side_layers, 1, MOST_SIDE_LAYERS)
        for name, size in (("bar", self.bar_diameter), ("hoop", self.hoop_diameter)):
            if size and size > 2 * self.cover:
                raise ModelError(
                    f"a {name} diameter of {size:g} does not fit in a cover of {self.cover:g}:"
                    " check the units"
                )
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
        share = self.steel_area / self.area
        if share > 0.15:
            raise ModelError(f"the steel is {100 * share:.3g} % of the section; the limit is 15 %")
        if not math.isfinite(self.axial_load):
            raise ModelError(f"the section's axial load must be finite, not {self.axial_load:g}")

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def steel_area(self) -> float:
        return self.top_steel + self.bottom_steel + self.side_steel

    @property
    def axial_ratio(self) -> float:
        """The axial load over f'c times the gross area."""
        return self.axial_load / (self.area * self.concrete.strength)

    @property
    def bar_size(self) -> float:
        return self.bar_diameter or self.depth / _DEPTHS_PER_BAR

    @property
    def hoop_pitch(self) -> float:
        return self.hoop_spacing or self.effective_depth / 4

    @property
    def hoop_yield_strength(self) -> float:
        return self.hoop_strength or self.steel.yield_strength

    @property
    def shear_steel_ratio(self) -> float:
        """Av / b s. Without the hoops' size, it comes from their ratio."""
        if self.hoop_diameter:
            area = (self.hoop_legs or 2) * math.pi * self.hoop_diameter**2 / 4
            return area / (self.width * self.hoop_pitch)
        return self.confining_ratio

    @property
    def confining_ratio(self) -> float:
        """Av / b s by the hoop ratio, with as many legs running each way."""
        return self.hoop_ratio / (1 / self.core_width + 1 / self.core_depth) / self.width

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
    def core_depth(self) -> float:
        return self.depth - 2 * self.core_inset

    @property
    def gross_stiffness(self) -> float:
        """EI of the gross concrete."""
        return self.axial_stiffness * self.depth**2 / 12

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


@dataclass(frozen=True)
class GivenSection:
    """A section known only by the points of its curve."""

    curve: MomentCurvature
    depth: float
    effective_depth: float
    axial_stiffness: float

    def __post_init__(self) -> None:
        require_positive("the axial stiffness", self.axial_stiffness)
        require_positive("the effective depth", self.effective_depth)
        if self.effective_depth > self.depth:
            raise ModelError(
                f"an effective depth of {self.effective_depth:g} is more than the depth,"
                f" {self.depth:g}"
            )


AnySection = Section | GivenSection
