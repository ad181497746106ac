"""How Hazus classes a building: its labels, its height class, and its level of seismic code."""

import re
from collections.abc import Collection

CODE_LEVELS = {"HC": "high code", "MC": "moderate code", "LC": "low code", "PC": "pre-code"}
HEIGHT_CLASSES = {"L": "low-rise", "M": "mid-rise", "H": "high-rise"}
LOW_RISE_STORIES, MID_RISE_STORIES = 3, 7
_LOW_RISE_MASONRY_STORIES = 2

LEVELS_BY_ZONE = {
    "4": ("HC", "MC", "PC"),
    "3": ("MC", "MC", "PC"),
    "2B": ("MC", "LC", "PC"),
    "2A": ("LC", "LC", "PC"),
    "1": ("LC", "PC", "PC"),
}
"""The code levels by Uniform Building Code zone, for after 1975, 1941 to 1975, and before 1941."""
_NEVER_ABOVE_LOW_CODE = ("S5", "C3", "URM")


def split_type(label: str) -> tuple[str, str | None]:
    """`C1L` and `C1.L` are the type C1 and the height class L."""
    found = re.fullmatch(r"((?:S|C|PC|RM)\d|URM)[-._ ]?([LMH])", label)
    return (found[1], found[2]) if found else (label, None)


def plain_code(label: str) -> str:
    """`HIGH-CODE`, `HIGH CODE` and `HIGH` are HC."""
    found = re.fullmatch(r"(HIGH|MODERATE|LOW|PRE)([-_ ]?CODE)?", label)
    return found[1][0] + "C" if found else label


def plain_occupancy(label: str) -> str:
    """Drop a suffix for the count of units (`RES3A`) or for stories and basement (`RES1-1SNB`)."""
    found = re.fullmatch(r"(RES3)[A-F]|(RES1)-?(?:[123]S|SL)(?:NB|WB)?", label)
    return found[1] or found[2] if found else label


def height_class(building_type: str, stories: int, available: Collection[str]) -> str | None:
    """Return the height class of the stories, or else the highest available class below it.

    It is "" for a type that has no height classes, and None if only higher classes are available.
    """
    low_rise = _LOW_RISE_MASONRY_STORIES if building_type == "URM" else LOW_RISE_STORIES
    wanted = "L" if stories <= low_rise else "ML" if stories <= MID_RISE_STORIES else "HML"
    return next((height for height in (*wanted, "") if height in available), None)


def height_in(name: str) -> str | None:
    """The height class in an id such as C1.M.MC, if it has one."""
    height = name.split(".")[-2]
    return height if height in HEIGHT_CLASSES else None


def code_era(year_built: float) -> int | None:
    """Return the index into a zone's code levels, or None for a placeholder such as 0 or 9999."""
    if not (1000 <= year_built <= 2100 and year_built == int(year_built)):
        return None
    if year_built > 1975:
        return 0
    return 1 if year_built >= 1941 else 2


def code_level(building_type: str, era: int, zone: str) -> str:
    level = LEVELS_BY_ZONE[zone][era]
    best_first = list(CODE_LEVELS).index
    if building_type == "W1":
        return min(level, "MC" if zone in ("3", "4") else "LC", key=best_first)
    if building_type in _NEVER_ABOVE_LOW_CODE:
        return max(level, "LC", key=best_first)
    return level
