"""GeoParquet: a Parquet table with a column of shapes, which its metadata describes."""

import json
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from graphcert.conventions.records import Places, Records
from graphcert.conventions.streets.earth import DEGREES
from graphcert.conventions.streets.shapes import shape_text
from graphcert.formats import cells
from graphcert.formats.maps.layer import Layer, line_text
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.edge_list import edge_list_of
from graphcert.formats.tables.parquet import stored_table, text_table


def recognises(source: Source, options: ReadOptions) -> bool:
    try:
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(source.text)).metadata
    except (pa.ArrowException, OSError, ValueError):
        return False
    return b"geo" in (metadata or {})


def read(source: Source, options: ReadOptions) -> Records:
    stored = stored_table(source)
    layer, shape_columns = _layer(source, stored)
    stored = stored.drop_columns(shape_columns)
    stored = stored.append_column("geometry", cells.from_strings(layer.shapes))
    records = edge_list_of(text_table(source, stored, options), source, options)
    roles = {"geometry": len(records.names) - 1}
    return replace(records, roles=roles, crs=layer.crs, tools=(layer.tool,))


def layer_of(source: Source) -> Layer:
    return _layer(source, stored_table(source))[0]


def _layer(source: Source, stored: Any) -> tuple[Layer, list[str]]:
    """Its shapes alone; and the names of all the columns that hold shapes."""
    try:
        about = json.loads(stored.schema.metadata[b"geo"])
        name = about["primary_column"]
        column = about["columns"][name]
        values = stored[name].to_pylist()
        if (encoding := column.get("encoding", "WKB").lower()) != "wkb":
            values = [_native(value, encoding) for value in values]
        crs = _crs(column.get("crs", DEGREES))
        others = [own for own in stored.column_names if own in about["columns"]]
    except (TypeError, LookupError, ValueError, AttributeError, RecursionError):
        raise source.error("the Parquet file's metadata does not describe its shapes") from None
    with Places(source.name, range(1, len(values) + 1), unit="row").blamed():
        shapes = [shape_text(value, row) for row, value in enumerate(values)]
    return Layer("GeoParquet", shapes, {}, crs), others


def _native(value: Any, encoding: str) -> str:
    """GeoArrow's nested lists of points."""
    if value is None or encoding not in ("linestring", "multilinestring", "polygon"):
        return "" if value is None else f"{encoding.upper()} ()"
    parts = [value] if encoding == "linestring" else value
    points = ([(point["x"], point["y"]) for point in part] for part in parts)
    return line_text(points, "POLYGON" if encoding == "polygon" else "MULTILINESTRING")


def _crs(said: Any) -> str | None:
    if not isinstance(said, dict):
        return None if said is None else str(said)
    return f"{said['id']['authority']}:{said['id']['code']}" if "id" in said else json.dumps(said)
