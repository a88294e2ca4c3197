"""A GIS layer as a table of text, so that it follows the rules of every other table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from graphcert.conventions.column import is_empty
from graphcert.conventions.records import Places, Records
from graphcert.conventions.streets.shapes import shape_text
from graphcert.formats import cells
from graphcert.formats.source import Source
from graphcert.formats.text_cells import TextCells


class Layer(NamedTuple):
    tool: str
    shapes: Sequence[Any]  # Well-known text or binary, or None.
    properties: Mapping[str, Iterable[Any]]
    crs: str | None
    name: str | None = None


def layer_records(source: Source, layer: Layer) -> Records:
    places = Places(source.name, range(1, len(layer.shapes) + 1), unit="feature")
    if not len(layer.shapes):
        raise places.error("the layer is empty: it has no features")
    with places.blamed():
        shapes = [shape_text(shape, row) for row, shape in enumerate(layer.shapes)]
    columns = {name: list(map(_text, values)) for name, values in layer.properties.items()}
    columns.pop("geometry", None)
    return Records(
        f"a layer of {layer.tool}",
        "table",
        places,
        len(shapes),
        [*map(_text, columns), "geometry"],
        [TextCells(cells.from_strings(texts), ".") for texts in (*columns.values(), shapes)],
        roles={"geometry": len(columns)},
        layer=layer.name,
        crs=layer.crs,
        tools=(layer.tool,),
    )


def _text(value: Any) -> str:
    """Whole numbers are spelled as such, since a column of ids with a gap is stored as floats."""
    if is_empty(value):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value).strip().encode(errors="replace").decode()


def line_text(parts: Iterable[Iterable[Sequence[Any]]], kind: str) -> str:
    """Well-known text for the parts of a MULTILINESTRING or the rings of a POLYGON."""
    texts = [", ".join(f"{point[0]} {point[1]}" for point in part) for part in parts]
    if not (texts := [f"({text})" for text in texts if text]):
        return ""
    if kind == "MULTILINESTRING" and len(texts) == 1:
        return f"LINESTRING {texts[0]}"
    return f"{kind} ({', '.join(texts)})"
