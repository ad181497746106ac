"""Which way a channel points, from the name that its file gives it."""

import re

from parser.records.record_text import Cell, Channel

_VERTICAL = re.compile(r"(?<![A-Z])(U[-_]?D[12]?|VERT(ICAL\w*)?|[BEH][GHLN]Z)(?![A-Z\d])", re.I)
# These mean the vertical only where they stand alone: a title may say "scaled up".
_VERTICAL_ALONE = re.compile(r"[\W_]*(UP|DOWN|DWN|DN|VER|VRT|[UVZ]|AZ)[\W_]*", re.I)
_NO_DIRECTION = re.compile(r"[(\[].*|^CHAN\s*\d+\s*:|ACC(EL(ERATION)?)?|COMP(ONENT)?", re.I)


def vertical_mark(channel: Channel) -> Cell | None:
    name = channel.component.text if channel.component else ""
    is_vertical = _VERTICAL.search(name) or _VERTICAL_ALONE.fullmatch(_NO_DIRECTION.sub("", name))
    return channel.component if is_vertical else None


def borehole_mark(channel: Channel) -> Cell | None:
    cell = channel.component
    return cell if cell and re.search("(bore|down) ?hole", cell.text, re.I) else channel.borehole
