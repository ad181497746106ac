"""The damage index of Chung and Jeon, equations 1 and 2, kept as a history goes by.

A cycle is an excursion: from one change of the moment's sign to the next. Only the latest level
of each side can still grow, so the earlier ones are kept as one sum.
"""

from solver.jit import Record, inner, kernel


@inner
def backbone_moment(backbone: Record, curvature: float) -> float:
    """At a curvature past yield."""
    hardening: float = backbone.hardening_stiffness * (curvature - backbone.yield_curvature)
    return float(backbone.yield_moment + hardening)


@inner
def _cycle_at(backbone: Record, rules: Record, curvature: float) -> tuple[float, float, float]:
    """M, dM and N at a level."""
    failure = backbone.failure_curvature
    curvature = min(curvature, failure)
    moment = backbone_moment(backbone, curvature)
    reach = (curvature - backbone.yield_curvature) / (failure - backbone.yield_curvature)
    drop_at_failure = backbone_moment(backbone, failure) - backbone.failure_moment
    drop = drop_at_failure * reach**rules.strength_drop_exponent
    share = curvature / failure
    failure_moment = backbone.failure_moment * (2 * share / (share + 1))
    return moment, drop, max((moment - failure_moment) / drop, 1.0)


@inner
def _level_term(tally: Record, rules: Record) -> float:
    """The latest level's alpha n / N of equation 1; alpha is equation 2 in its second form."""
    moment, drop, life = _cycle_at(tally.backbone, rules, tally.level)
    mean_so_far = moment - (min(tally.cycles, life) - 1) * drop / 2
    mean_over_life = moment - (life - 1) * drop / 2
    alpha = mean_so_far / mean_over_life * (tally.level + tally.level_before) / (2 * tally.level)
    return float(alpha * tally.cycles / life)


@inner
def _counts(tally: Record, rules: Record, curvature: float, moment: float) -> bool:
    backbone = tally.backbone
    if curvature <= backbone.yield_curvature:
        return False
    needed = rules.counting_moment_ratio * backbone.yield_moment
    remaining = backbone_moment(backbone, tally.largest_curvature) - tally.strength_lost
    if remaining < needed:
        # A side worn this far would never count again, and would stop short of an index of 1.
        needed = rules.counting_moment_ratio * remaining
    return bool(moment >= needed)


@inner
def _count_cycle(tally: Record, rules: Record, curvature: float) -> None:
    if tally.excursions == 0:
        tally.level = tally.level_before = curvature
    elif abs(curvature - tally.level) > rules.level_tolerance * tally.level:
        tally.earlier_levels += _level_term(tally, rules)
        tally.level_before = tally.level
        tally.level = curvature
        tally.cycles = 0.0
    tally.cycles += 1
    tally.excursions += 1

    _, drop, life = _cycle_at(tally.backbone, rules, curvature)
    tally.index = max(tally.index, tally.earlier_levels + _level_term(tally, rules))
    if curvature > tally.largest_counted:
        tally.largest_counted = curvature
        tally.index = max(tally.index, 1 / life)
    limit = rules.strength_loss_limit * tally.backbone.yield_moment
    tally.strength_lost = min(tally.strength_lost + drop, limit)


@kernel
def close_excursion(damage: Record) -> None:
    """End the open excursion. To read the index in mid-run, call this on a copy."""
    tally = damage.positive if damage.sign > 0 else damage.negative
    tally.largest_curvature = max(tally.largest_curvature, damage.peak_curvature)
    if _counts(tally, damage.rules, damage.peak_curvature, damage.peak_moment):
        _count_cycle(tally, damage.rules, damage.peak_curvature)
    damage.sign = damage.peak_curvature = damage.peak_moment = 0.0


@kernel
def record_point(damage: Record, curvature: float, moment: float) -> None:
    """Take the next point of the history. A moment of exactly zero changes no sign."""
    if moment * damage.sign < 0:
        close_excursion(damage)
    if moment != 0:
        damage.sign = 1.0 if moment > 0 else -1.0
    damage.peak_curvature = max(damage.peak_curvature, damage.sign * curvature)
    damage.peak_moment = max(damage.peak_moment, damage.sign * moment)
