"""The frame in line-printer characters, with the damage index at each member end."""

from collections.abc import Sequence

from damage_cli.report.fields import field
from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember, is_foundation

_BAY_COLUMNS = 20
_STORY_LINES = 4
_PANEL_COLUMNS = 6 * _BAY_COLUMNS
_LABEL_COLUMNS = 6
MAX_GRID_CELLS = 5000


class _Canvas:
    """The lines of the frame's grid are evenly spaced, whatever their true distances."""

    def __init__(self, members: Sequence[ConcreteMember]) -> None:
        joints = [joint for member in members for joint in member.joints]
        across = sorted({joint.x for joint in joints})
        down = sorted({joint.y for joint in joints}, reverse=True)
        self.column_at = {x: _BAY_COLUMNS * at for at, x in enumerate(across)}
        self.line_at = {y: _STORY_LINES * at for at, y in enumerate(down)}
        self.marks: dict[tuple[int, int], str] = {}

    def write(self, line: int, column: int, text: str) -> None:
        self.marks.update({(line, column + at): mark for at, mark in enumerate(text)})

    def draw(self, member: ConcreteMember, damage: Sequence[float]) -> None:
        places = [(self.line_at[joint.y], self.column_at[joint.x]) for joint in member.joints]
        ends = sorted(zip(places, map(_label, damage), strict=True))
        ((top, left), first), ((bottom, right), last) = ends
        if member.is_beam:
            self.write(top, left + 1, f"-{first} ".ljust(right - left - len(last) - 3, "-"))
            self.write(top, right - len(last) - 2, f" {last}-")
        else:
            for line in range(top + 1, bottom):
                self.write(line, left, "|")
            self.write(top + 1, left + 1, first)
            self.write(bottom - 1, left + 1, last)
        for place, joint in zip(places, member.joints, strict=True):
            self.write(*place, "#" if is_foundation(joint) else "+")

    def panels(self) -> list[str]:
        """Side by side they make the frame; each repeats the last column line of the one before."""
        width, lines = max(self.column_at.values()), range(max(self.line_at.values()) + 1)
        panels = []
        for start in range(0, max(width, 1), _PANEL_COLUMNS):
            columns = range(start, start + _PANEL_COLUMNS + _LABEL_COLUMNS + 1)
            rows = ("".join(self.marks.get((line, at), " ") for at in columns) for line in lines)
            panels.append("\n".join("   " + (row.rstrip() or ":") for row in rows))
        return panels


def _label(index: float) -> str:
    return field(index, "F1.3" if index < 9.9995 else "F1.0") if index else "0"


def _is_on_grid(member: ConcreteMember) -> bool:
    start, end = member.joints
    return start.x == end.x or start.y == end.y


def damage_map(title: str, members: Sequence[ConcreteMember], damage: Floats) -> str:
    """`damage` has a row a member and a column an end."""
    drawn = [pair for pair in zip(members, damage.tolist(), strict=True) if _is_on_grid(pair[0])]
    canvas = _Canvas([member for member, _ in drawn])
    if not 0 < len(canvas.column_at) * len(canvas.line_at) <= MAX_GRID_CELLS:
        return f" {title}\n NOT DRAWN: THE MEMBERS DO NOT LIE ON A GRID OF BAYS AND STORIES"
    for member, ends in drawn:
        canvas.draw(member, ends)
    key = "NOT TO SCALE; # IS A FOUNDATION"
    if len(drawn) < len(members):
        key += "; SLOPING MEMBERS ARE LEFT OUT"
    return f" {title} ({key})\n" + "\n\n CONTINUED TO THE RIGHT\n".join(canvas.panels())
