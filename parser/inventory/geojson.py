"""A GeoJSON file as an inventory: a feature is a row, and its properties are the columns."""

import json
import math
import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from parser.errors import InputError, Message
from parser.inventory.own_columns import AXES
from parser.sheet.cells import NumberedRow, StoredNumber, tidied
from parser.sheet.grid import Grid
from parser.sheet.headings import Header, name_key
from parser.sheet.table import ID_COLUMNS
from parser.source import Source
from parser.text import read_text

Point = tuple[float, float]

# Before RFC 7946 a file could name another system. These are within two metres of WGS 84.
_DEGREES = re.compile(r"CRS84|EPSG\D*(4326|4269)\b")


class _Feature(NamedTuple):
    """A feature reduced to its cells and one point, so that its polygon is not kept in memory."""

    names: tuple[str, ...]
    cells: list[str]
    id: str
    point: Point | None
    has_geometry: bool


def is_json(source: Source) -> bool:
    """Whether the file opens with a brace, after any byte-order mark of UTF-8 or UTF-16."""
    return source.data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"{"


def read_features(source: Source) -> Grid:
    """Each feature is a row. Its geometry gives the longitude and the latitude."""
    text = read_text(source).text
    features = _features(source.name, text)
    lines = _lines_of_features(text, len(features))
    headings = list(dict.fromkeys(n for names in {f.names: 0 for f in features} for n in names))

    def place_of(spellings: tuple[str, ...]) -> int:
        keys = [*map(name_key, headings)]
        for key in map(name_key, spellings):
            if key in keys:
                return keys.index(key)
        headings.append(spellings[0])
        return len(keys)

    id_at = place_of(ID_COLUMNS) if any(each.id for each in features) else None
    axes = [*map(place_of, AXES)] if any(each.point for each in features) else []

    def rows() -> Iterator[NumberedRow]:
        for number, feature in enumerate(features, start=1):
            given = dict(zip(feature.names, feature.cells, strict=True))
            cells = [given.get(heading, "") for heading in headings]
            if id_at is not None:
                cells[id_at] = cells[id_at] or feature.id
            for at, degrees in zip(axes, feature.point or (), strict=False):
                cells[at] = StoredNumber(repr(degrees))
            yield number, cells

    remarks = []
    if unplaced := [at for at, each in enumerate(features) if each.has_geometry and not each.point]:
        said = (
            f"feature {unplaced[0] + 1}: its geometry is no sound point or polygon, so it gives "
            f"no point (features like that: {len(unplaced):,})"
        )
        remarks.append(Message(source.name, said, lines[unplaced[0]], severity="warning"))
    return Grid(Header(0, 1, headings), rows(), remarks, feature_lines=lines)


def _lines_of_features(text: str, count: int) -> list[int | None]:
    """The json module keeps no positions, so each feature is found again by its type."""
    starts = [0, *(match.start() for match in re.finditer(r'"type"\s*:\s*"Feature"', text))]
    if len(starts) != count + 1:
        return [None] * count
    return [1 + above for above in accumulate(text.count("\n", *each) for each in pairwise(starts))]


def _features(file: str, text: str) -> list[_Feature]:
    shapes: dict[tuple[str, ...], tuple[str, ...]] = {}

    def reduced(item: dict[str, Any]) -> Any:
        if item.get("type") != "Feature" or not item.keys() & {"geometry", "properties"}:
            return item
        given = item.get("properties")
        properties = given if isinstance(given, dict) else {}
        names = shapes.setdefault(tuple(properties), tuple(properties))
        cells = [*map(_cell, properties.values())]
        geometry = item.get("geometry")
        return _Feature(names, cells, _cell(item.get("id")), _centre(geometry), bool(geometry))

    def refuse(problem: str, line: int | None = None) -> InputError:
        return InputError(Message(file, problem, line))

    try:
        document = json.loads(text, object_hook=reduced)
    except json.JSONDecodeError as error:
        raise refuse(f"is not JSON ({error.msg}); expected GeoJSON", error.lineno) from None
    except RecursionError:
        raise refuse("is nested too deeply; expected GeoJSON") from None
    if isinstance(document, _Feature):
        return [document]
    features = document.get("features")
    if document.get("type") != "FeatureCollection" or not isinstance(features, list):
        raise refuse("is JSON, but no FeatureCollection; expected GeoJSON, CSV or .xlsx")
    if (system := document.get("crs")) and not _DEGREES.search(json.dumps(system)):
        raise refuse(f"its crs is {json.dumps(system)}; expected WGS 84 degrees (EPSG:4326)")
    if not features:
        raise refuse("has no features; expected one for each building")
    for number, feature in enumerate(features, start=1):
        if not isinstance(feature, _Feature):
            raise refuse(f"feature {number} is no Feature; expected its geometry and properties")
    return features


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return tidied(value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if type(value) in (int, float):
        return StoredNumber(repr(value).removesuffix(".0"))
    return json.dumps(value, ensure_ascii=False)


def _centre(geometry: Any) -> Point | None:
    """Returns a point, or a polygon's centroid. Other geometries and faulty ones give None."""
    try:
        kind, coordinates = geometry["type"], geometry["coordinates"]
        if kind == "Point" or (kind == "MultiPoint" and len(coordinates) == 1):
            east, north, *_ = coordinates if kind == "Point" else coordinates[0]
            return float(east), float(north)
        if kind in ("Polygon", "MultiPolygon"):
            return _centroid([coordinates] if kind == "Polygon" else coordinates)
    except (TypeError, LookupError, ValueError, ArithmeticError):
        pass  # `read_features` warns of a feature with no point.
    return None


def _centroid(polygons: list[list[list[list[float]]]]) -> Point:
    """Uses the shoelace formula, relative to the first corner to avoid cancellation."""
    east, north, *_ = polygons[0][0][0]
    area = moment_x = moment_y = 0.0
    for rings in polygons:
        for number, ring in enumerate(rings):
            # A footprint may cross the 180th meridian.
            corners = [(math.remainder(x - east, 360), y - north) for x, y, *_ in (*ring, ring[0])]
            sides = [(a * d - b * c, a + c, b + d) for (a, b), (c, d) in pairwise(corners)]
            doubled = sum(cross for cross, _, _ in sides)
            # A polygon's first ring is its outline, and the rest are holes, however they wind.
            sign = math.copysign(1, doubled) * (-1 if number else 1)
            area += sign * doubled
            moment_x += sign * sum(cross * x for cross, x, _ in sides)
            moment_y += sign * sum(cross * y for cross, _, y in sides)
    if area:
        east, north = east + moment_x / (3 * area), north + moment_y / (3 * area)
    return round(east, 8), round(north, 8)
