"""Where a map's nodes lie, and the shapes of its streets."""

import math
import re
from collections import Counter, defaultdict
from functools import cached_property
from typing import Any

from graphcert.core.columns import bare
from graphcert.core.graph import Graph
from graphcert.core.instance import input_error, origin_of
from graphcert.core.wording import quoted

Point = tuple[float, float]
DEGREES = ("lon", "long", "lng", "longitude"), ("lat", "latitude")
_PLAIN = ("x",), ("y",)
_LINE = re.compile(r"\s*LINESTRING\s*[ZM]{0,2}\s*\(([^()]*)\)\s*", re.IGNORECASE)


class Geography:
    """From the nodes' lon and lat or x and y, and the edges' `geometry` as well-known text."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        said_projected = (origin := origin_of(graph)) is not None and origin.is_projected
        self._is_projected = said_projected
        degrees = _columns(graph, DEGREES)
        self._axes = degrees or _columns(graph, _PLAIN)
        shapes = next(
            (c for name, c in graph.edge_data.items() if bare(name) in ("geometry", "wkt")), None
        )
        # A projected map may have kept its nodes' degrees, but not its streets'.
        self.drops_shapes = bool(degrees) and self._is_projected and shapes is not None
        self._is_projected &= not degrees
        self._shapes = [] if shapes is None or self.drops_shapes else list(shapes)

    @cached_property
    def points(self) -> list[Point | None]:
        """Without coordinates of its own, a node lies where most of its streets end."""
        graph = self._graph
        points: list[Point | None] = [None] * len(graph.nodes)
        if self._axes:
            points = [_point(x, y) for x, y in zip(*self._axes, strict=True)]
        votes: dict[int, Counter[Point]] = defaultdict(Counter)
        for edge in range(len(self._shapes) if None in points else 0):
            if shape := self._shape(edge):
                votes[int(graph.source[edge])].update({shape[0]: 1000, shape[-1]: 999})
                votes[int(graph.target[edge])].update({shape[-1]: 1000, shape[0]: 999})
        for node, ends in votes.items():
            points[node] = points[node] or ends.most_common(1)[0][0]
        return points

    def missing(self) -> int | None:
        """A node of some street that has no place."""
        ends = {*self._graph.source.tolist(), *self._graph.target.tolist()}
        return next((node for node in ends if self.points[node] is None), None)

    def is_in_degrees(self) -> bool:
        places = (point for point in self.points if point)
        return not self._is_projected and all(abs(x) <= 180 and abs(y) <= 90 for x, y in places)

    def require_degrees(self, kind: str) -> None:
        """Also reads every shape, so that a bad one is refused before the solve."""
        cause = None
        if not any(self.points):
            cause = "the map has none; give them with --nodes TABLE, or in a column named geometry"
        elif (node := self.missing()) is not None:
            cause = f"the node {quoted(self._graph.nodes[node])} has none"
        elif not self.is_in_degrees():
            cause = "the map's x and y are no degrees; save it before it is projected"
        if cause:
            raise input_error(
                self._graph, f"{kind} cannot be written without longitude and latitude: {cause}"
            )
        for edge in range(len(self._shapes)):
            if not all(abs(x) <= 180 and abs(y) <= 90 for x, y in self._shape(edge)):
                raise input_error(
                    self._graph, "the geometry is not in longitude and latitude", edge
                )

    def line(self, edge: int, direction: int = 1) -> list[Point]:
        """A street's points in the direction driven, whichever way its geometry was stored."""
        start, end = (self.points[ends[edge]] for ends in (self._graph.source, self._graph.target))
        assert start is not None
        assert end is not None
        shape = self._shape(edge) or [start, end]
        as_stored = math.dist(shape[0], start) + math.dist(shape[-1], end)
        is_turned = math.dist(shape[-1], start) + math.dist(shape[0], end) < as_stored
        return shape[::-1] if is_turned != (direction < 0) else shape

    def _shape(self, edge: int) -> list[Point]:
        text = str(self._shapes[edge] or "") if self._shapes else ""
        if text.strip().upper() in ("", "NAN", "NONE", "LINESTRING EMPTY"):
            return []
        found = _LINE.fullmatch(text)
        points = (
            [_point(*[*pair.split(), "", ""][:2]) for pair in found[1].split(",")] if found else []
        )
        if len(points) < 2 or None in points:
            raise input_error(self._graph, f"the geometry {quoted(text)} is no LINESTRING", edge)
        return [point for point in points if point]


def _columns(graph: Graph, names: tuple[tuple[str, ...], ...]) -> list[Any]:
    found = [
        [column for name, column in graph.node_data.items() if bare(name) in axis] for axis in names
    ]
    return [columns[0] for columns in found] if all(found) else []


def _point(x: Any, y: Any) -> Point | None:
    try:
        point = float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        return None
    return point if math.isfinite(point[0] + point[1]) else None
