"""The cards of the parameter study and the automatic design."""

from parser.cards.declaration import Field, integer, text
from parser.drain.declaration import (
    DrainCard,
    constant,
    data_card,
    optional_label,
    run,
    separator,
    slot,
    switch,
)
from solver.design.criteria import MAX_ITERATIONS, DesignCriteria
from solver.sarcf.request import Parameter


def _criterion(place: int, field: str, meaning: str, low: float, high: float) -> Field:
    return constant(DesignCriteria, place, field, meaning, low=low, high=high)


def _variation(parameter: Parameter, percent: float) -> DrainCard:
    return data_card(
        f"INFLUENCE {parameter.name}",
        f"Changes the {parameter.value} of each of a run of members, one member at a time.",
        slot(2, "change", "The change", "percent", default=percent, low=-90, high=200),
        optional_label("group", "Group", (21, 25), "every concrete member"),
        *run("element", 26, 5, all_if_blank=True),
        switch("together", "Change them all at once instead", 45),
        key=parameter.name,
    )


VARIATIONS = {
    _variation(parameter, percent): parameter
    for parameter, percent in zip(Parameter, (5.0, 30.0, 5.0), strict=True)
}
CRITERIA = data_card(
    "DESIGN C",
    "The criteria of acceptance.",
    _criterion(1, "target", "Target for the beams' mean damage", 1e-3, 1),
    _criterion(2, "tolerance", "Tolerance on that mean", 1e-4, 1),
    _criterion(3, "deviation", "Allowed deviation of any beam from the mean", 1e-4, 1),
    _criterion(4, "column_damage", "Allowed damage of a column, above the foundation", 0, 1),
    integer(
        "iterations",
        "Most iterations",
        default=DesignCriteria.iterations,
        low=1,
        high=MAX_ITERATIONS,
        columns=(41, 50),
    ),
    key="C",
)
STEPS = data_card(
    "DESIGN R",
    "The constants of the rules, and the floor on the frame's strength.",
    _criterion(1, "trial_step", "Trial change, as a share of the preliminary steel", 1e-3, 0.9),
    _criterion(2, "largest_step", "Largest change, as a share of the present steel", 1e-3, 0.9),
    _criterion(3, "dead_band", "Share of the deviation within which a beam is left alone", 0, 1),
    _criterion(
        4, "column_strength", "A column's My over the strongest beam's at its joints", 0, 10
    ),
    _criterion(5, "strength_kept", "Least pushover strength, over the preliminary one", 0, 10),
    _criterion(6, "least_base_shear", "Least pushover strength, as a force", 0, 1e12),
    _criterion(7, "pushover_drift", "Roof drift to which that pushover goes", 1e-3, 0.1),
    key="R",
)
LIMITS = data_card(
    "DESIGN L",
    "The steel limits. The defaults are those of ACI 318-89.",
    _criterion(1, "beam_least_psi", "Least ratio in each face of a beam, times fy in psi", 1, 2000),
    _criterion(2, "beam_most", "Greatest ratio in each face of a beam, on b d", 1e-3, 0.07),
    _criterion(3, "column_least", "Least ratio in a column, on the gross area", 1e-4, 0.14),
    _criterion(4, "column_most", "Greatest ratio in a column", 1e-3, 0.14),
    key="L",
)
DESIGN_FILE = data_card(
    "DESIGN F",
    "Names the deck of the final design. Without it, that is the problem's name and -final.dck.",
    text("file", "A file name, with no folder", columns=(3, 80)),
    key="F",
)
CONCRETE_STUDY_CARDS = (
    separator("INFLUENCE", "Opens parameter studies. Each case runs the whole ensemble."),
    *VARIATIONS,
    separator("DESIGN", "Asks for the automatic design. Each of its cards may be left out."),
    CRITERIA,
    STEPS,
    LIMITS,
    DESIGN_FILE,
)
