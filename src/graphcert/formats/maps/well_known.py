"""A file of nothing but well-known text: one shape after another."""

import re
from dataclasses import replace

import numpy as np

from graphcert.conventions.records import Places, Records
from graphcert.formats.maps.layer import Layer, layer_records
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_START = re.compile(
    r'^[ \t"]*(?=SRID=|(?:MULTI)?(?:LINESTRING|POLYGON|POINT)|GEOMETRY)', re.I | re.M
)
_HEADER = re.compile(r'\s*"?(wkt|geom(etry)?)"?,?[ \t]*\n', re.IGNORECASE)


def read(source: Source, options: ReadOptions) -> Records:
    text = source.text.decode()
    header = _HEADER.match(text)
    above, *shapes = _START.split(text[header.end() if header else 0 :])
    if above.strip():
        raise source.error("this is no well-known text, such as LINESTRING (0 0, 1 1)", 1)
    heights = [(header[0] if header else "").count("\n") + above.count("\n")]
    heights += [shape.count("\n") for shape in shapes[:-1]]
    layer = Layer("WKT", [shape.rstrip('",; \t\n') for shape in shapes], {}, None)
    return replace(layer_records(source, layer), places=Places(source.name, 1 + np.cumsum(heights)))
