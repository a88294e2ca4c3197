"""Where a map's nodes lie, and the shapes of its streets."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from graphcert.conventions.streets import earth
from graphcert.conventions.streets.shapes import (
    SHAPE_NAMES,
    Lines,
    coordinate,
    one_line_per_row,
    read_shapes,
)
from graphcert.core.arrays import Array, Floats, first
from graphcert.core.columns import bare
from graphcert.core.errors import InputError, RowError, warn
from graphcert.core.graph import Graph, dart_ends
from graphcert.core.instance import crs_of, input_error, origin_of
from graphcert.core.wording import quoted

DEGREES = ("lon", "long", "lng", "longitude"), ("lat", "latitude")
_PLAIN = ("x",), ("y",)
# A street's bearing is that of its first so many metres. Fewer would follow each kerb's flare,
# and more would cut the corner of a bend.
_SIGHT = 15
_NO_LINES = Lines(np.empty((0, 2)), np.zeros(1, np.intp)), np.empty(0, np.intp)


class _Layout(NamedTuple):
    points: Floats
    lines: Lines
    is_in_degrees: bool
    why_not_degrees: str
    bad_shape: tuple[str, int | None] | None  # A cause and an edge. Then no shape is used.
    drops_shapes: bool


_LAYOUTS: WeakKeyDictionary[Graph, _Layout] = WeakKeyDictionary()


class Geography:
    """From the nodes' lon and lat or x and y, and the edges' `geometry`.

    `points` has a row for each node, which is NaN where its place is unknown. `lines` has a line
    for each edge, from its source to its target. Both are in longitude and latitude if the map is,
    or says how to get them; otherwise they are as the map has them.
    """

    def __init__(self, graph: Graph) -> None:
        if graph not in _LAYOUTS:
            _LAYOUTS[graph] = _layout(graph)
        self._graph, self._layout = graph, _LAYOUTS[graph]
        self.points, self.lines = self._layout.points, self._layout.lines

    def missing(self) -> int | None:
        """A node of some street that has no place."""
        ends = dart_ends(self._graph)
        dart = first(np.isnan(self.points[ends, 0]))
        return None if dart is None else int(ends[dart])

    def is_in_degrees(self) -> bool:
        return self._layout.is_in_degrees

    def why_no_degrees(self) -> str | None:
        """What keeps some street from having a longitude and a latitude."""
        if np.isnan(self.points).all():
            return "the map has none; give them with --nodes TABLE, or in a column named geometry"
        if (node := self.missing()) is not None:
            return f"the node {quoted(self._graph.nodes[node])} has none"
        return None if self.is_in_degrees() else self._layout.why_not_degrees

    def require_degrees(self, kind: str) -> None:
        """For a track of this `kind`, so that what would spoil it is refused before the solve."""
        if self._layout.bad_shape is not None:
            raise input_error(self._graph, *self._layout.bad_shape)
        if cause := self.why_no_degrees():
            cause = f"{kind} cannot be written without longitude and latitude: {cause}"
            raise input_error(self._graph, cause)
        if self._layout.drops_shapes:
            warn("the streets' shapes are projected, so the track runs straight from node to node")

    def line(self, edge: int, direction: int = 1) -> Floats:
        """A street's points, forwards or backwards."""
        return self.lines.line(edge)[::direction]

    def bearings(self) -> Floats | None:
        """In degrees clockwise from north, as each dart leaves its tail. NaN where unknown.

        Dart 2e leaves the source of edge e, and dart 2e + 1 its target.
        """
        if np.isnan(self.points).all() or not len(self._graph.weight):
            return None
        darts = np.arange(2 * len(self._graph.weight))
        lines = self.lines.take(darts >> 1, darts & 1 > 0)
        on_earth, tails = self.is_in_degrees(), lines.starts[:-1]
        along = np.nan_to_num(lines.strides(on_earth=on_earth)).cumsum()
        # Half the length at most, so that a short loop has a bearing too.
        sight = np.minimum((along[lines.starts[1:] - 1] - along[tails]) / 2, _SIGHT)
        seen = along.searchsorted(along[tails] + sight).clip(tails + 1, lines.starts[1:] - 1)
        stride = along[seen] - along[seen - 1]
        share = (along[tails] + sight - along[seen - 1]) / np.where(stride > 0, stride, 1)
        near, far = (lines.points[at] - lines.points[tails] for at in (seen - 1, seen))
        if on_earth:
            for offset in (near, far):
                offset[:, 0] = (offset[:, 0] + 180) % 360 - 180
                offset[:, 0] *= np.cos(np.radians(lines.points[tails, 1]))
        east, north = (near + (far - near) * share[:, None]).T
        return np.where(sight > 0, np.degrees(np.arctan2(east, north)) % 360, np.nan)


def _layout(graph: Graph) -> _Layout:
    degrees = _axes(graph, DEGREES)
    points = degrees if degrees is not None else _axes(graph, _PLAIN)
    if points is None:
        points = np.full((len(graph.nodes), 2), np.nan)
    crs, origin = crs_of(graph), origin_of(graph)
    is_projected = earth.is_projected(crs) or (not crs and bool(origin and origin.is_projected))
    bad_shape, drops_shapes = None, False
    why_not = "the map's x and y are no degrees, and it names no coordinate system"
    try:
        (shapes, edges), own_crs = _shapes(graph)
    except InputError as error:
        (shapes, edges), own_crs = _NO_LINES, None
        bad_shape = (error.cause, error.row) if isinstance(error, RowError) else (str(error), None)
    if earth.is_projected(crs := crs or own_crs):
        try:
            # A projected map may have kept its nodes' degrees, but not its streets'.
            shapes = shapes._replace(points=earth.in_degrees(shapes.points, crs or ""))
            points = points if degrees is not None else earth.in_degrees(points, crs or "")
            is_projected = False
        except InputError as error:
            is_projected, why_not = True, str(error)
    if is_projected and degrees is not None:
        is_projected, drops_shapes, (shapes, edges) = False, bool(len(edges)), _NO_LINES
    points[~np.isfinite(points).all(axis=1)] = np.nan
    stray = first(~earth.are_degrees(shapes.points))
    if not np.isfinite(shapes.points).all():
        bad_shape, (shapes, edges) = (
            ("a geometry lies outside its coordinate system", None),
            _NO_LINES,
        )
    _place_by_streets(graph, points, shapes, edges)
    is_in_degrees = not is_projected and earth.are_degrees(np.nan_to_num(points)).all()
    if is_in_degrees and stray is not None and len(edges):
        bad_shape = "the geometry is not in longitude and latitude", edges[shapes.owners()[stray]]
        shapes, edges = _NO_LINES
    lines = _all_lines(graph, points, shapes, edges)
    return _Layout(points, lines, bool(is_in_degrees), why_not, bad_shape, drops_shapes)


def _axes(graph: Graph, names: tuple[tuple[str, ...], ...]) -> Floats | None:
    found: list[list[Any]] = [
        [column for name, column in graph.node_data.items() if bare(name) in axis] for axis in names
    ]
    return np.column_stack([list(map(coordinate, own[0])) for own in found]) if all(found) else None


def _shapes(graph: Graph) -> tuple[tuple[Lines, Array], str | None]:
    """The lines and the edges that have one; and their coordinate system, if they name it."""
    columns = {bare(name): column for name, column in graph.edge_data.items()}
    if (name := next((name for name in SHAPE_NAMES if name in columns), None)) is None:
        return _NO_LINES, None
    shapes = read_shapes(columns[name])
    for row, kind in shapes.others.items():
        raise RowError(row, f"the geometry is a {kind}, and no LINESTRING")
    return one_line_per_row(shapes), shapes.crs


def _place_by_streets(graph: Graph, points: Floats, shapes: Lines, edges: Array) -> None:
    """Without coordinates of its own, a node lies where most of its streets end."""
    is_unplaced = np.isnan(points[:, 0])
    votes: dict[int, Counter[tuple[float, ...]]] = defaultdict(Counter)
    if is_unplaced.any():
        nodes = graph.source[edges].tolist(), graph.target[edges].tolist()
        tips = (map(tuple, ends.tolist()) for ends in shapes.ends())
        for source, target, start, end in zip(*nodes, *tips, strict=True):
            # A shape may be stored backwards, but a tie goes to its order.
            votes[source].update({end: 999, start: 1000})
            votes[target].update({start: 999, end: 1000})
    for node, tally in votes.items():
        if is_unplaced[node]:
            points[node] = tally.most_common(1)[0][0]


def _all_lines(graph: Graph, points: Floats, shapes: Lines, edges: Array) -> Lines:
    """An edge without a shape is straight."""
    count, ends = len(graph.weight), points[dart_ends(graph)]
    both = Lines(
        np.concatenate([ends, shapes.points]),
        np.append(2 * np.arange(count), 2 * count + shapes.starts),
    )
    chosen, is_backwards = np.arange(count), np.zeros(count, bool)
    chosen[edges] = count + np.arange(len(edges))
    (start, end), source, target = shapes.ends(), ends[2 * edges], ends[2 * edges + 1]
    as_stored = np.hypot(*(start - source).T) + np.hypot(*(end - target).T)
    is_backwards[edges] = np.hypot(*(end - source).T) + np.hypot(*(start - target).T) < as_stored
    return both.take(chosen, is_backwards)
