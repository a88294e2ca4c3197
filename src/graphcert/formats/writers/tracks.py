"""A route as GPX and as GeoJSON, along each street's shape in the direction driven."""

import json
from decimal import Decimal

import numpy as np

from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import portable
from graphcert.routes.geography import Geography, Point
from graphcert.routes.result import WalkResult, pass_numbers, step_lengths


def _lines(graph: Graph, result: WalkResult) -> list[list[Point]]:
    if result.edges is None or result.directions is None:
        return []
    geography = Geography(graph)
    return list(map(geography.line, result.edges.tolist(), result.directions.tolist()))


def route_gpx(graph: Graph, result: WalkResult) -> bytes:
    """GPX 1.1, with one track of one segment. Its numbers may have no exponent."""
    points: list[Point] = []
    for line in _lines(graph, result):
        points += line[bool(points) and points[-1] == line[0] :]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="graphcert" xmlns="http://www.topografix.com/GPX/1/1">',
        "<trk><name>Every street</name><trkseg>",
        *(f'<trkpt lat="{Decimal(repr(y)):f}" lon="{Decimal(repr(x)):f}"/>' for x, y in points),
        "</trkseg></trk></gpx>\n",
    ]
    return "\n".join(lines).encode()


def route_geojson(graph: Graph, result: WalkResult) -> bytes:
    """A LineString feature for each step, in driving order."""
    features = []
    if result.edges is not None and result.nodes is not None:
        names = graph.edge_data.get("name")
        columns = {
            "step": range(1, len(result.edges) + 1),
            "source": map(portable, result.nodes[:-1]),
            "target": map(portable, result.nodes[1:]),
            "length": values_at(
                step_lengths(graph, result), np.arange(len(result.edges), dtype=np.int32)
            ),
            "pass": pass_numbers(result).tolist(),
        }
        if names is not None:
            columns["name"] = [
                None if name is None else str(name) for name in values_at(names, result.edges)
            ]
        for line, *values in zip(_lines(graph, result), *columns.values(), strict=True):
            feature = {
                "type": "Feature",
                "properties": dict(zip(columns, values, strict=True)),
                "geometry": {"type": "LineString", "coordinates": line},
            }
            features.append(json.dumps(feature))
    return (
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()
