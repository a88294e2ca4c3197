"""A route's start or end, given as a node or as a point on the map."""

import re
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from graphcert.conventions.streets.earth import are_degrees, metres_between
from graphcert.core.arrays import Array
from graphcert.core.errors import warn
from graphcert.core.graph import Graph, dart_ends, label_index
from graphcert.core.instance import input_error
from graphcert.core.naming import position_of
from graphcert.core.wording import quoted
from graphcert.routes.geography import Geography
from graphcert.routes.units import metres_text

# In metres from the nearest street. A car park or a front door is nearer than the first; a point
# beyond the second is more likely a slip of the keyboard than a long way to the start.
_NEAR, _FARTHEST = 250, 2000
_DEGREES = r"([+\-\u2212]?(?:\d+\.?\d*|\.\d+))°?"
_POINT = re.compile(rf"\s*\(?\s*{_DEGREES}\s*,\s*{_DEGREES}\s*\)?\s*", re.ASCII)


def end_position(
    graph: Graph, given: Any, role: str, among: Callable[[], Array] | None = None
) -> int:
    """The node with this label or, failing that, the one nearest to "LAT,LON" or (lat, lon).

    `among` gives the nodes that a point may choose from.
    """
    point = _point(given)
    if point is None or label_index(graph).find(given) is not None:
        return position_of(graph, given, role)
    geography, called = Geography(graph), f"the {role} {point[1]:.8g},{point[0]:.8g}"
    if np.isnan(geography.points).all() and not isinstance(given, str):
        return position_of(graph, given, role)
    if cause := geography.why_no_degrees():
        raise input_error(graph, f"{called} is no node, and as a point it needs degrees: {cause}")
    nodes = np.unique(dart_ends(graph)[graph.weight.finite().repeat(2)])
    if among is not None and len(allowed := np.intersect1d(nodes, among())):
        nodes = allowed
    if not len(nodes):
        return position_of(graph, given, role)
    _require_near(graph, geography, point, called)
    distances = metres_between(geography.points[nodes], point)
    node = int(nodes[distances.argmin()])
    if distances.min() > _NEAR:
        away = metres_text(float(distances.min()))
        warn(f"{called} is {away} from the nearest node of the route, {quoted(graph.nodes[node])}")
    return node


def _point(given: Any) -> Array | None:
    """Longitude first."""
    if isinstance(given, str) and (found := _POINT.fullmatch(given)):
        return np.array([float(part.replace("\u2212", "-")) for part in (found[2], found[1])])
    is_pair = isinstance(given, tuple | list) and len(given) == 2
    if is_pair and all(isinstance(part, Real) and -1000 < float(part) < 1000 for part in given):
        return np.array(given[::-1], float)
    return None


def _require_near(graph: Graph, geography: Geography, point: Array, called: str) -> None:
    def distance(point: Array) -> float:
        if not are_degrees(point):
            return np.inf
        return float(metres_between(geography.lines.points, point).min())

    if (away := distance(point)) <= _FARTHEST:
        return
    cause = f"is {metres_text(away)} from the map" if away < np.inf else "is not on the Earth"
    if distance(point[::-1]) <= _FARTHEST:
        advice = f"the latitude comes first, as in {point[0]:.8g},{point[1]:.8g}"
    else:
        longitude, latitude = np.nanmedian(geography.points, axis=0)
        advice = f"give LAT,LON of a point on it, such as {latitude:.4f},{longitude:.4f}"
    raise input_error(graph, f"{called} {cause}; {advice}")
