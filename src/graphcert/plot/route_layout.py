"""What a picture of a route shows, as data, for the figure and the page alike."""

import math
from typing import NamedTuple

import numpy as np

from graphcert.conventions.streets.earth import on_plane
from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Flags, Floats, Positions
from graphcert.core.graph import Graph, label_index
from graphcert.core.street_rules import street_rules
from graphcert.routes.cues import darts_of
from graphcert.routes.geography import Geography
from graphcert.routes.result import PostmanResult, WalkResult, cut_off, step_lengths, witness_sets
from graphcert.routes.units import is_in_metres

_SET_NAMES = {
    "odd_nodes": "odd degree",
    "apart": "not joined to the rest",
    "trapped": "too many exits",
    "dead_end": "no way out",
    "other_dead_end": "no way out either",
}


class MapLayout(NamedTuple):
    """On a plane whose two axes have one scale, with north up."""

    points: Floats  # Of the nodes.
    streets: Lines  # One for each edge.
    steps: Lines  # One for each step, in the direction taken.
    is_in_metres: bool  # Otherwise it is in the map's own unit.


def map_layout(graph: Graph, result: WalkResult) -> MapLayout | None:
    """None unless every street has its place."""
    geography = Geography(graph)
    if not len(graph.weight) or geography.missing() is not None:
        return None
    points, streets, darts = geography.points, geography.lines, darts_of(result)
    if geography.is_in_degrees():
        points = on_plane(points, streets.points)
        streets = streets._replace(points=on_plane(streets.points))
    steps = streets.take(darts >> 1, darts & 1 > 0)
    return MapLayout(points, streets, steps, geography.is_in_degrees())


def progress(graph: Graph, result: WalkResult) -> tuple[Floats, str]:
    """How far along the route each of its nodes lies, and a caption with the unit."""
    lengths = step_lengths(graph, result).to_floats()
    if not 0 < lengths.max(initial=0) < 1e100 or lengths.min() < 0:
        return np.arange(len(lengths) + 1.0), "steps from the start"
    so_far = np.append(0, lengths.cumsum())
    if is_in_metres(graph):
        return so_far / 1000, "km from the start"
    return so_far, "length from the start"


def street_kinds(graph: Graph, result: WalkResult) -> dict[str, Flags]:
    """The edges of each kind that there is, by the legend's name for it."""
    is_out, uses = np.zeros(len(graph.weight), bool), np.zeros(len(graph.weight), int)
    is_required = ~is_out
    if result.edges is not None:
        uses = np.bincount(result.edges, minlength=len(uses))
    if isinstance(result, PostmanResult):
        is_out[cut_off(graph, result) if result.dropped is None else result.dropped] = True
        is_required = street_rules(graph, plain=not result.question.street_rules).is_required
    is_unused = graph.weight.finite() & (uses == 0) & ~is_out
    kinds = {
        "street": is_unused & is_required,
        "optional, not taken": is_unused & ~is_required,
        "taken once": uses == 1,
        "taken twice": uses == 2,
        "taken more often": uses > 2,
        "cut off" if result.edges is None else "dropped": is_out,
    }
    return {name: flags for name, flags in kinds.items() if flags.any()}


def marked_nodes(graph: Graph, result: WalkResult) -> dict[str, Positions]:
    """The route's ends or, where there is no route, the sets that show why."""
    if not result.nodes:
        return {_SET_NAMES[name]: nodes for name, nodes in witness_sets(graph, result).items()}
    start, end = (label_index(graph).find_all([result.nodes[at]]) for at in (0, -1))
    return {"start and end": start} if start == end else {"start": start, "end": end}


def round_number(most: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most this.

    >>> round_number(740), round_number(0.3)
    (500.0, 0.2)
    """
    power = 10.0 ** math.floor(math.log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)
