"""--area: the district whose streets are required."""

import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.conventions.streets import earth
from graphcert.conventions.streets.extra import maps_package
from graphcert.conventions.streets.shapes import coordinate, shape_text
from graphcert.core.arrays import Flags, Floats
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.wording import counted, quoted
from graphcert.routes.geography import Geography

if TYPE_CHECKING:
    from graphcert.formats.source import Source

_POLYGON = re.compile(r"\s*(MULTI)?POLYGON\s*Z?\s*\(", re.IGNORECASE)
_NUMBERS = re.compile(
    r"[\s(\[]*[-+\u2212]?[\d.]+(e-?\d+)?([\s,;]+[-+\u2212]?[\d.]+(e-?\d+)?)+[\s)\]]*"
)
_FORMS = "W,S,E,N in degrees, or a polygon's file"


def area_text(area: Any) -> str:
    """A box or a polygon as the text that a result records. A polygon's file is read here."""
    if isinstance(area, str) and (_NUMBERS.fullmatch(area) or _POLYGON.match(area)):
        return area
    if isinstance(area, str | os.PathLike):
        from graphcert.formats.source import load

        return _polygon_in(load(area, may_be_table=True))
    if hasattr(area, "crs") and hasattr(area, "geometry"):  # GeoPandas.
        return _united(list(area.geometry), None if area.crs is None else str(area.crs))
    if hasattr(area, "wkt"):
        return _united([area], None)
    if hasattr(area, "__iter__"):
        return ",".join(map(str, area))
    raise InputError(f"the area must be {_FORMS}, not {quoted(area)}")


def _polygon_in(source: "Source") -> str:
    from graphcert.formats.maps.outlines import outlines

    shapes, crs = outlines(source)
    try:
        return _united(shapes, crs)
    except InputError as error:
        raise source.error(getattr(error, "cause", str(error))) from None


def _united(shapes: Iterable[Any], crs: str | None) -> str:
    shapely = maps_package("shapely", "an area that is a polygon")
    texts = (shape_text(shape, row) for row, shape in enumerate(shapes))
    if not (polygons := [_polygon(text) for text in texts if _POLYGON.match(text)]):
        raise InputError("the area holds no polygon")
    whole = polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    if earth.is_projected(crs):
        whole = shapely.transform(whole, lambda points: earth.in_degrees(points, crs or ""))
    return str(shapely.to_wkt(whole, rounding_precision=-1, output_dimension=2))


def _polygon(text: str) -> Any:
    shapely = maps_package("shapely", "an area that is a polygon")
    try:
        with np.errstate(all="ignore"):
            polygon = shapely.from_wkt(text)
            if np.isnan(list(map(coordinate, shapely.get_coordinates(polygon).flat))).any():
                raise ValueError
            # An outline that is drawn by hand often crosses itself.
            return polygon if polygon.is_valid else _enclosed(shapely, polygon)
    except (shapely.errors.ShapelyError, ValueError):
        raise InputError(f"the area {quoted(text)} is no closed polygon") from None


def _enclosed(shapely: Any, polygon: Any) -> Any:
    return shapely.make_valid(polygon).buffer(0)


def with_area(records: Records, graph: Graph, area: str) -> Records:
    """Only streets with both ends inside stay required. `graph` is that of the records."""
    geography = Geography(graph)
    if geography.missing() is not None:
        cause = f"--area needs each node's coordinates, but {geography.why_no_degrees()}"
        raise records.places.error(cause)
    is_inside = _inside(area, geography.points)
    is_required = is_inside[graph.source] & is_inside[graph.target]
    if (said := records.column("required")) is not None:
        is_required &= said.stored()
    if not is_required.any():
        kind = "street" if said is None else "required street"
        corners = np.nanmin(geography.points, axis=0), np.nanmax(geography.points, axis=0)
        box = ",".join(f"{value:.4f}" for value in np.concatenate(corners))
        cause = f"the area holds no {kind} with both its ends; as W,S,E,N the map spans {box}"
        raise records.places.error(cause)
    consulted = records.derived_from.get("required", ())
    records = records.with_derived("required", Values(is_required), consulted)
    return records.with_note(f"{counted(int(is_required.sum()), 'street')} required in the area")


def _inside(area: str, points: Floats) -> Flags:
    """The border counts as inside."""
    x, y = points.T
    if _POLYGON.match(area):
        polygon = _polygon(area)
        flags: Flags = maps_package("shapely", "an area").intersects_xy(polygon, x, y)
        return flags
    sides = re.split(r"[\s,;]+", area.replace("\u2212", "-").strip("()[] \t"))
    box = np.array(list(map(coordinate, sides)))
    if len(box) != 4 or np.isnan(box).any():
        raise InputError(f"the area must be {_FORMS}, not {quoted(area)}")
    west, south, east, north = box
    spans_date_line = west > 90 and east < -90
    if south > north or (west > east and not spans_date_line):
        raise InputError(f"the area {quoted(area)} is not in the order west, south, east, north")
    is_between = (x >= west) | (x <= east) if spans_date_line else (x >= west) & (x <= east)
    is_inside: Flags = is_between & (y >= south) & (y <= north)
    return is_inside
