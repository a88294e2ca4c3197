"""The polygons in the file that --area names."""

import re
from collections.abc import Sequence
from typing import Any

from graphcert.conventions.streets.extra import maps_package
from graphcert.formats.known import format_of, part_of
from graphcert.formats.maps.layer import line_text
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_WELL_KNOWN = re.compile(r"(?:SRID=(\d+);)?((?:MULTI)?POLYGON\s*Z?\s*\([-+\d\s.,()eE]*\))", re.I)
_RING = re.compile(r"^[ \t]*(!?).*\n((?:[ \t]*[-+\d.eE]+[ \t]+[-+\d.eE]+[ \t]*\n)++)\s*END", re.M)


def outlines(source: Source) -> tuple[Sequence[Any], str | None]:
    """Its shapes, and their coordinate system."""
    row = format_of(source, ReadOptions())
    if row is not None and row.name in ("geojson", "geoparquet"):
        layer = part_of(row, "layer_of")(source)
    elif row is not None and row.name in ("geopackage", "shapefile"):
        layer = part_of(row, "layer_of")(source, "Polygon", None)
    else:
        return _in_text(source)
    return layer.shapes, layer.crs


def _in_text(source: Source) -> tuple[Sequence[Any], str | None]:
    text = "" if source.container else source.text.decode()
    if found := _WELL_KNOWN.findall(text):
        return [polygon for _, polygon in found], found[0][0] and f"EPSG:{found[0][0]}"
    if rings := _RING.findall(text.partition("\n")[2]):
        return [_from_osmosis(source, rings)], None
    raise source.error(
        "an area's file must hold a polygon: as GeoJSON, a GeoPackage, a shapefile, GeoParquet, "
        "well-known text or Osmosis's .poly"
    )


def _from_osmosis(source: Source, rings: list[tuple[str, str]]) -> Any:
    """A ring whose name starts with ! is a hole."""
    shapely = maps_package("shapely", "an area that is a polygon")
    whole = shapely.Polygon()
    try:
        for is_hole, lines in rings:
            points = [line.split() for line in lines.splitlines()]
            ring = shapely.from_wkt(line_text([[*points, points[0]]], "POLYGON")).buffer(0)
            whole = whole.difference(ring) if is_hole else whole.union(ring)
    except shapely.errors.ShapelyError:
        raise source.error("a ring of this .poly file is no polygon") from None
    return whole
