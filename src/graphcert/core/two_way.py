"""Street maps that store each two-way street twice, once in each direction, as OSMnx does."""

from collections import defaultdict
from typing import Any

import numpy as np

from graphcert.core.arrays import where
from graphcert.core.columns import ONE_WAY_WORDS, role_of
from graphcert.core.graph import Graph, simplest_direction, with_edges


def with_paired_streets(graph: Graph) -> Graph:
    """In a directed graph, each pair of records whose `oneway` says no becomes a two-way edge.

    Between two nodes they pair off in order of length, since their keys need not agree. A record
    that says neither yes nor no is two-way if it has a twin.
    """
    name = next((name for name in graph.edge_data if role_of(name) == "oneway"), None)
    if graph.directed is not True or name is None:
        return graph
    ways = [ONE_WAY_WORDS.get(str(value).strip().lower()) for value in graph.edge_data[name]]
    source, target, lengths = graph.source.tolist(), graph.target.tolist(), graph.weight.to_floats()
    sides: dict[Any, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for edge in np.argsort(lengths, kind="stable").tolist():
        if not ways[edge]:
            u, v = source[edge], target[edge]
            sides[min(u, v), max(u, v), ways[edge]][u > v].append(edge)
    is_kept, is_one_way = np.ones(len(ways), bool), np.array([way != 0 for way in ways], bool)
    for (u, v, _), (there, back) in sides.items():
        more, fewer = sorted(
            (there[::2], there[1::2]) if u == v else (there, back), key=len, reverse=True
        )
        if len(more) > len(fewer):  # Those left over are the ones least like any twin.
            more.sort(
                key=lambda edge: min((abs(lengths[edge] - lengths[f]) for f in fewer), default=0)
            )
        is_kept[fewer], is_one_way[more[: len(fewer)]] = False, False
    return with_edges(graph, where(is_kept), directed=simplest_direction(is_one_way))
