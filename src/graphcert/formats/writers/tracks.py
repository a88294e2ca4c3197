"""A route as GPX and as GeoJSON, along each street's shape in the direction taken."""

import json
from collections.abc import Iterator
from decimal import Decimal
from html import escape
from typing import Any

import numpy as np

from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Floats
from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import portable
from graphcert.core.wording import printable
from graphcert.routes.cues import (
    Cue,
    Stages,
    cue_sheet,
    darts_of,
    stage_numbers,
    step_metres,
    street_names,
)
from graphcert.routes.geography import Geography
from graphcert.routes.result import WalkResult, pass_numbers, step_lengths
from graphcert.routes.turns import turn_words
from graphcert.routes.units import metres_text

_TITLE = "Every street"


def _steps(graph: Graph, result: WalkResult) -> Lines:
    darts = darts_of(result)
    return Geography(graph).lines.take(darts >> 1, darts & 1 > 0)


def route_gpx(graph: Graph, result: WalkResult, stages: Stages = None) -> bytes:
    """GPX 1.1. Each stage has a route, whose points are its turns, and a track of one segment."""
    steps, metres = _steps(graph, result), step_metres(graph, result)
    sheet = cue_sheet(graph, result, stages)
    routes, tracks = [], []
    for number, cues in enumerate(sheet, 1):
        assert metres is not None
        name = _TITLE if stages is None else f"Stage {number} of {len(sheet)}"
        length = metres_text(metres[cues[0].first : cues[-1].stop].sum())
        about = f"<name>{name}</name><desc>{length}</desc>"
        routes += [f"<rte>{about}", *_route_points(steps, metres, cues), "</rte>"]
        tracks += [f"<trk>{about}<trkseg>", *_track_points(steps, cues), "</trkseg></trk>"]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="graphcert" xmlns="http://www.topografix.com/GPX/1/1">',
        *routes,
        *(tracks or [f"<trk><name>{_TITLE}</name><trkseg></trkseg></trk>"]),
        "</gpx>\n",
    ]
    return "\n".join(lines).encode()


def _route_points(steps: Lines, metres: Floats, cues: list[Cue]) -> Iterator[str]:
    for cue in cues:
        words = escape(printable(str(cue)), quote=False)
        length = metres_text(metres[cue.first : cue.stop].sum())
        about = f"<name>{words}</name><desc>{words}, for {length}</desc><type>{cue.turn}</type>"
        yield f"<rtept {_place(*steps.line(cue.first)[0].tolist())}>{about}</rtept>"
    end = _place(*steps.line(cues[-1].stop - 1)[-1].tolist())
    yield f"<rtept {end}><name>Finish</name><type>finish</type></rtept>"


def _track_points(steps: Lines, cues: list[Cue]) -> Iterator[str]:
    points = steps.points[steps.starts[cues[0].first] : steps.starts[cues[-1].stop]]
    is_new = np.append(True, np.diff(points, axis=0).any(axis=1))
    return (f"<trkpt {_place(x, y)}/>" for x, y in points[is_new].tolist())


def _place(x: float, y: float) -> str:
    """GPX's numbers may have no exponent."""
    return f'lat="{Decimal(repr(y)):f}" lon="{Decimal(repr(x)):f}"'


def route_geojson(graph: Graph, result: WalkResult, stages: Stages = None) -> bytes:
    """A LineString feature for each step, in order."""
    features = []
    if result.edges is not None and result.nodes is not None:
        steps, order = _steps(graph, result), np.arange(len(result.edges), dtype=np.int32)
        columns: dict[str, Any] = {
            "step": range(1, len(result.edges) + 1),
            "source": map(portable, result.nodes[:-1]),
            "target": map(portable, result.nodes[1:]),
            "length": values_at(step_lengths(graph, result), order),
            "pass": pass_numbers(result).tolist(),
            "turn": turn_words(graph, darts_of(result)) or (),
        }
        if any(names := street_names(graph, result.edges)) or "name" in graph.edge_data:
            columns["name"] = [name or None for name in names]
        if stages is not None:
            columns["stage"] = stage_numbers(graph, result, stages).tolist()
        for step, values in enumerate(zip(*columns.values(), strict=True)):
            feature = {
                "type": "Feature",
                "properties": dict(zip(columns, values, strict=True)),
                "geometry": {"type": "LineString", "coordinates": steps.line(step).tolist()},
            }
            features.append(json.dumps(feature))
    return (
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()
