"""A USGS ShakeMap's grid.xml, and the shaking that it gives at any place."""

import math
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from parser.errors import InputError, Message
from parser.source import Source
from solver.arrays import Floats, Integers

FIELDS = {"pga_g": "PGA", "sa03_g": "PSA03", "sa10_g": "PSA10", "sds_g": "PSA03", "sd1_g": "PSA10"}
"""The columns that a grid gives to a template, with the grid's name for each."""
MAX_NODES = 4_000_000
_UNITS = {"pctg": 0.01, "%g": 0.01, "g": 1.0}
_DECIMALS = 6  # An acceleration in g then has all of a grid's digits, and fits a card.


@dataclass(frozen=True, eq=False)
class ShakeMap:
    file: str
    magnitude: float
    west: float
    south: float
    width: float  # The width and the height are in degrees.
    height: float
    fields: dict[str, Floats]
    """Each field is in g, with its rows from the south and its columns from the west."""

    @property
    def extent(self) -> str:
        east, north = self.west + self.width, self.south + self.height
        return f"longitudes {self.west:g} to {east:g} and latitudes {self.south:g} to {north:g}"

    def covers(self, east: float, north: float) -> bool:
        return bool((abs(self.shares(np.array([[east, north]])) - 0.5) <= 0.5).all())

    def at(self, name: str, points: Floats) -> Floats:
        """A field at each (longitude, latitude), bilinear between nodes. NaN off the grid."""
        from scipy.ndimage import map_coordinates

        values = self.fields[name]
        places = np.nan_to_num(self.shares(points), nan=-1) * (np.array(values.shape) - 1)
        found: Floats = map_coordinates(values, places.T, order=1, cval=np.nan)
        return found.round(_DECIMALS)

    def shares(self, points: Floats) -> Floats:
        """How far north and east each point lies: from 0 to 1 on the grid."""
        # A grid may cross the 180th meridian, so a longitude is taken from the grid's middle.
        east = (points[:, 0] - self.west - self.width / 2 + 180) % 360 - 180
        shares = np.stack([(points[:, 1] - self.south) / self.height, east / self.width + 0.5], 1)
        return np.round(shares, 12)  # Round-off must not put the grid's edge outside it.


@dataclass
class _Element:
    file: str
    name: str
    line: int
    attributes: dict[str, str]
    text: list[str] = field(default_factory=list)

    def refuse(self, problem: str, lines_down: int = 0) -> NoReturn:
        raise InputError(Message(self.file, problem, self.line + lines_down))

    def number(self, name: str, low: float, high: float) -> float:
        try:
            value = float(self.attributes.get(name, ""))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            given = f"'{self.attributes[name]}'" if name in self.attributes else "missing"
            expected = f"a number from {low:,} to {high:,}"
            self.refuse(f"{name} of <{self.name}> is {given}; expected {expected}")
        return value


def read_shakemap(source: Source) -> ShakeMap:
    root, *elements = _elements(source)
    if root.name != "shakemap_grid":
        root.refuse(f"holds <{root.name}>; expected a ShakeMap's grid.xml, with <shakemap_grid>")

    def only(name: str) -> _Element:
        found = [each for each in elements if each.name == name]
        if len(found) != 1:
            root.refuse(f"has {len(found)} <{name}> elements; expected one")
        return found[0]

    magnitude = only("event").number("magnitude", 1, 10)
    layout, data = only("grid_specification"), only("grid_data")
    west, east = (layout.number(name, -360, 360) for name in ("lon_min", "lon_max"))
    south, north = (layout.number(name, -90, 90) for name in ("lat_min", "lat_max"))
    rows, columns = (int(layout.number(name, 2, MAX_NODES)) for name in ("nlat", "nlon"))
    if rows * columns > MAX_NODES:
        layout.refuse(f"the grid has more than the limit of {MAX_NODES:,} nodes")
    if west == east or south >= north:
        layout.refuse("the grid covers no area; expected lon_max and lat_max above their minima")
    grid = ShakeMap(
        source.name, magnitude, west, south, (east - west) % 360 or 360, north - south, {}
    )

    declared = [each for each in elements if each.name == "grid_field"]
    places, factors = _places_and_units(root, declared)
    table, lines = _table(data, len(declared), rows * columns)
    order = _node_order(grid, table[:, [places["LON"], places["LAT"]]], rows, columns, data, lines)
    for name, factor in factors.items():
        values = table[:, places[name]]
        if len(bad := np.flatnonzero((values < 0) | np.isinf(values))):
            data.refuse(f"{name} is {values[bad[0]]:g}; expected 0 or more", lines[bad[0]])
        grid.fields[name] = factor * values[order].reshape(rows, columns)
    return grid


def _elements(source: Source) -> list[_Element]:
    parser = expat.ParserCreate(namespace_separator=" ")
    elements: list[_Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(" ")[2]
        elements.append(_Element(source.name, name, parser.CurrentLineNumber, attributes))

    def refuse_doctype(*_: object) -> None:
        """Only a DOCTYPE can declare an entity, so none is ever expanded."""
        problem = "has a DOCTYPE; expected a ShakeMap's grid.xml, which has none"
        raise InputError(Message(source.name, problem, parser.CurrentLineNumber))

    parser.buffer_text = True
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    parser.CharacterDataHandler = lambda text: elements[-1].text.append(text)
    is_at_end = False
    try:
        parser.Parse(source.data, False)
        is_at_end = True
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        if elements and is_at_end:
            problem = f"is cut short in <{elements[-1].name}>; expected the whole grid.xml"
        else:
            problem = f"is not XML ({error}); expected a ShakeMap's grid.xml, unzipped"
        raise InputError(Message(source.name, problem, parser.CurrentLineNumber)) from None
    return elements


def _places_and_units(
    root: _Element, declared: list[_Element]
) -> tuple[dict[str, int], dict[str, float]]:
    """Each wanted field's place on a line of data, and what turns each acceleration into g."""
    names = [each.attributes.get("name", "").upper() for each in declared]
    accelerations = dict.fromkeys(FIELDS.values())
    wanted = ("LON", "LAT", *accelerations)
    if missing := [name for name in wanted if name not in names]:
        root.refuse(f"the grid lacks {', '.join(missing)}; its fields are {', '.join(names)}")
    places: dict[str, int] = {}
    factors = {}
    for name, each in zip(names, declared, strict=True):
        place = int(each.number("index", 1, len(declared))) - 1
        if name in places or place in places.values():
            each.refuse(f"the field {name} repeats a name or an index; expected each once")
        places[name] = place
        if name in accelerations:
            unit = each.attributes.get("units", "")
            if unit.lower() not in _UNITS:
                each.refuse(f"the unit of {name} is '{unit}'; expected {', '.join(_UNITS)}")
            factors[name] = _UNITS[unit.lower()]
    return places, factors


def _table(data: _Element, width: int, nodes: int) -> tuple[Floats, list[int]]:
    """A row for each node, and how many lines below <grid_data> each stands."""
    texts = "".join(data.text).split("\n")
    lines = [at for at, text in enumerate(texts) if text.strip()]
    if len(lines) != nodes:
        cause = "is cut short: it has" if len(lines) < nodes else "has"
        data.refuse(f"the grid {cause} {len(lines):,} nodes; expected nlon times nlat, {nodes:,}")
    table = np.empty((nodes, width))
    for node, at in enumerate(lines):
        try:
            table[node] = np.array(texts[at].split(), dtype=float).reshape(width)
        except ValueError:
            data.refuse(f"expected {width} numbers, one for each <grid_field>", at)
    return table, lines


def _node_order(
    grid: ShakeMap, points: Floats, rows: int, columns: int, data: _Element, lines: list[int]
) -> Integers:
    """The nodes from south to north and west to east, each placed by its own coordinates."""
    last = np.array([rows - 1, columns - 1])
    with np.errstate(invalid="ignore"):
        places = grid.shares(points) * last
        nearest = np.clip(np.round(places), 0, last)
        is_placed = (abs(places - nearest) < 0.25).all(axis=1)
    if not is_placed.all():
        problem = f"this node is not on the grid that <grid_specification> gives, of {grid.extent}"
        data.refuse(problem, lines[is_placed.argmin()])
    numbers = nearest @ [columns, 1]
    order = np.argsort(numbers, kind="stable")
    if len(repeats := order[1:][np.diff(numbers[order]) == 0]):
        data.refuse("this node repeats another; expected each once", lines[repeats[0]])
    return order
