"""Residual drift and crack width, each from the other (Maeda, Nakano and Lee 2004)."""

import math
from dataclasses import dataclass

from solver.errors import ModelError
from solver.residual.survey import CrackedMember, CrackSums, class_of_crack

# Below equation 7:  alpha, n_f, n_s
CRACK_CONSTANTS = {"DUCTILE": (0.75, 2.0, 4.0), "BRITTLE": (0.5, 2.0, 2.0)}


@dataclass(frozen=True)
class CrackEstimate:
    member: CrackedMember
    drift: float
    flexural_width: float
    shear_width: float
    damage_class: int


@dataclass(frozen=True)
class DriftOfCracks:
    name: str
    flexural: float
    shear: float
    drift: float


def estimate_cracks(member: CrackedMember) -> CrackEstimate:
    """Equations 6 and 7. A width that is given is that of the wider kind of crack."""
    flexural = member.flexural_share * member.depth / member.flexural_cracks
    across = member.shear_cracks * math.sin(math.radians(member.angle))
    shear = (1 - member.flexural_share) * member.clear_height / across
    if member.crack_width is not None:
        drift, widest = member.crack_width / max(flexural, shear), member.crack_width
    elif member.drift is not None:
        # Rounded, so that a width on the limit of a class is on it.
        drift, widest = member.drift, float(f"{member.drift * max(flexural, shear):.12g}")
    else:
        raise ModelError(f"member {member.name} has neither a drift nor a crack width")
    return CrackEstimate(member, drift, flexural * drift, shear * drift, class_of_crack(widest))


def drift_of_cracks(sums: CrackSums) -> DriftOfCracks:
    """Equations 3 to 5."""
    flexural = sums.flexural / sums.depth
    shear = sums.shear * math.sin(math.radians(sums.angle)) / sums.clear_height
    return DriftOfCracks(sums.name, flexural, shear, flexural + shear)
