"""Range checks of the concrete models. NaN and infinity fail every one."""

import math

from solver.errors import ModelError


def require_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise ModelError(f"{name} must be greater than 0, not {value:g}")


def require_within(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise ModelError(f"{name} must be from {least:g} to {most:g}, not {value:g}")
