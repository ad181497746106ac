"""The cards of a CALIBRATE deck."""

from typing import Any

from parser.cards.declaration import CardType, Field, integer, real, text

EARTHQUAKE, WIND = 1, 2
STEEL, CONCRETE = 1, 2
HIGHEST_THRESHOLD_DUCTILITY = 0.9


def _optional(name: str, meaning: str, unit: str, blank: str, **rules: Any) -> Field:
    return real(name, meaning, unit, default=None, blank=blank, positive=True, **rules)


CARDS = (
    CardType("CALIBRATE", "Starts a job that revises a damage curve from a survey."),
    CardType("TITLE", "The job's title.", (text("title", "any text", default=""),), form="line"),
    CardType(
        "SURVEY",
        "The event, and the class of the buildings.",
        (
            integer("hazard", "hazard", choices={EARTHQUAKE: "earthquake", WIND: "wind"}),
            integer("material", "class", choices={STEEL: "steel", CONCRETE: "concrete"}),
            _optional("magnitude", "Richter magnitude", "", "only under wind", high=10),
            _optional("period", "typical period", "s", "that of ten stories", high=100),
            _optional(
                "drift_to_yield",
                "drift to yield",
                "in/in",
                "steel .0077, concrete .0044, wind .006",
                high=0.1,
            ),
            _optional(
                "threshold_ductility",
                "ductility at the threshold",
                "",
                "steel .39, concrete .19, wind .25. Where a drift is estimated in an earthquake, "
                "times participation / 2.34 (steel) or / 1.05 (concrete)",
                low=0.01,
                high=HIGHEST_THRESHOLD_DUCTILITY,
            ),
            _optional(
                "participation", "participation factor", "", "steel 1.5, concrete 1.05", high=10
            ),
            integer("fewest_stories", "leave out buildings with fewer stories", default=5, low=1),
            real("least_damage", "leave out less damage", "percent", default=0.1, positive=True),
        ),
    ),
    CardType(
        "PRIOR",
        "Judgment before the survey. A variation of 100 % is a factor of 2 at one sigma.",
        (
            _optional(
                "ductility_to_failure", "median", "", "steel 9.6, concrete 5.4", low=1, high=1000
            ),
            _optional(
                "ductility_variation",
                "its variation",
                "percent",
                "steel 16.5, concrete 43",
                low=0.01,
                high=1e6,
            ),
            real("threshold_damage", "median", "percent", default=0.5, low=0.001, high=25),
            real(
                "threshold_variation", "its variation", "percent", default=100.0, low=0.01, high=1e6
            ),
        ),
        when="optional",
        optional=True,
    ),
    CardType(
        "BUILDINGS",
        "One surveyed building.",
        (
            text("name", "its name"),
            real("damage", "repair cost over replacement cost", "percent", low=0, high=100),
            _optional("drift", "measured drift", "in/in", "estimated", high=0.2),
            _optional(
                "load", "Mercalli intensity, or wind speed in mph", "", "if unused", high=500
            ),
            integer("stories", "stories", default=None, blank="if unused", low=1, high=300),
            real("story_height", "story height", "in", default=150.0, low=60, high=1200),
            _optional("period", "period", "s", "from the stories", high=100),
            _optional("site_velocity", "peak ground velocity", "in/s", "from intensity", high=500),
        ),
        optional=True,
        repeats=True,
    ),
)
