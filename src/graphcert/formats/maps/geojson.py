"""GeoJSON. It is read here, not by GDAL, which would fetch a coordinate system that is a link."""

import re
from typing import Any

from graphcert.conventions.records import Records
from graphcert.conventions.streets.earth import DEGREES
from graphcert.core.errors import error_at
from graphcert.formats.json_text import parse
from graphcert.formats.maps.layer import Layer, layer_records, line_text
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_KINDS = rb"(Feature(Collection)?|GeometryCollection|(Multi)?(LineString|Polygon|Point))"
_STARTS = re.compile(
    rb'\s*\{\s*("type"\s*:\s*"%s"|"(features|coordinates)"\s*:\s*\[|"geometry"\s*:\s*\{)' % _KINDS
)
_COLLECTION = re.compile(rb'"type"\s*:\s*"FeatureCollection"')
_NEAR_AN_END = 4096  # The type of the whole stands before its features, or after them.
_MOST_CELLS = 200_000_000  # Features that each have properties of their own make a sparse table.


def recognises(source: Source, options: ReadOptions) -> bool:
    ends = source.text[:_NEAR_AN_END] + source.text[-_NEAR_AN_END:]
    return bool(_STARTS.match(source.text) or _COLLECTION.search(ends))


def read(source: Source, options: ReadOptions) -> Records:
    return layer_records(source, layer_of(source))


def layer_of(source: Source) -> Layer:
    document = parse(source, parse_float=str)  # Decimals keep every digit.
    if not isinstance(document, dict) or not isinstance(kind := document.get("type"), str):
        raise source.error("this JSON is no GeoJSON: it has no type")
    features = document.get("features") if kind == "FeatureCollection" else [document]
    if kind == "GeometryCollection":
        features = document.get("geometries")
    if not isinstance(features, list):
        raise source.error("this GeoJSON has no list of features")
    shapes, rows = [], []
    for number, feature in enumerate(features, 1):
        try:
            is_bare = feature.get("type", "Feature") != "Feature"
            shapes.append(_shape(feature if is_bare else feature.get("geometry")))
            rows.append({**(feature.get("properties") or {})})
        except (TypeError, LookupError, AttributeError):
            cause = "this is no feature with a geometry as GeoJSON has them"
            raise error_at(source.name, number, cause, "feature") from None
    names = dict.fromkeys(name for row in rows for name in row)
    if len(names) * len(rows) > _MOST_CELLS:
        raise source.error(f"the features have {len(names):,} properties; keep only those needed")
    properties = {name: [row.get(name) for row in rows] for name in names}
    return Layer("GeoJSON", shapes, properties, _crs(source, document.get("crs")))


def _shape(geometry: Any) -> str:
    if geometry is None:
        return ""
    if (kind := geometry["type"]) in ("Point", "MultiPoint", "GeometryCollection"):
        return f"{kind.upper()} ()"
    coordinates = geometry["coordinates"]
    if kind == "MultiPolygon":
        polygons = [line_text(rings, "") for rings in coordinates]
        return f"MULTIPOLYGON ({','.join(filter(None, polygons))})"
    parts = {"LineString": [coordinates], "MultiLineString": coordinates, "Polygon": coordinates}
    if not all(isinstance(point, list) for part in parts[kind] for point in part):
        raise TypeError
    text = line_text(parts[kind], "POLYGON" if kind == "Polygon" else "MULTILINESTRING")
    return text.encode(errors="replace").decode()


def _crs(source: Source, said: Any) -> str:
    """Before RFC 7946 a file could name its own, and GIS programs still do."""
    if said is None:
        return DEGREES
    properties = said.get("properties") if isinstance(said, dict) else None
    if isinstance(properties, dict) and ("name" in properties or "code" in properties):
        return str(properties.get("name") or f"EPSG:{properties.get('code')}")
    raise source.error("its crs has no name, such as EPSG:3067; save it in longitude and latitude")
