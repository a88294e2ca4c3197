"""The tables of a signed path, of distances, of influence and of loops."""

import numpy as np

from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import spelling
from graphcert.formats.writers.columns import Columns, Picked, with_input
from graphcert.paths.base_result import LengthsResult, OneWalkResult, sign_word
from graphcert.paths.effects import EFFECTS, effect_codes
from graphcert.paths.lengths import length_values
from graphcert.paths.loop_result import LoopsResult, loops_in
from graphcert.paths.result import DistancesResult, InfluenceResult


def path_edges(graph: Graph, result: OneWalkResult) -> Columns:
    edges = np.empty(0, np.int32) if result.edges is None else result.edges
    network, nodes = result._network(graph), result.nodes or ()
    columns: Columns = {"source": nodes[:-1], "target": nodes[1:]}
    if not result.question.parity:
        columns["sign"] = network.signs.of_rows[edges]
    return with_input({**columns, "weight": network.length[edges].tolist()}, graph, edges)


def distance_rows(_: Graph, result: DistancesResult) -> Columns:
    return {"target": result.nodes, **_length_columns(result, result.question.parity)}


def loop_rows(graph: Graph, result: LoopsResult) -> Columns:
    """Each node's two lengths, and the nodes of its two loops as text."""
    nodes = result.nodes or ()
    columns: Columns = {"node": nodes, **_length_columns(result, False)}
    texts: dict[int, list[str | None]] = {sign: [None] * len(nodes) for sign in (1, -1)}
    for row, sign, loop in loops_in(graph, result):
        texts[sign][row] = " -> ".join(map(spelling, loop.nodes))
    columns.update(positive_loop=texts[1], negative_loop=texts[-1])
    return columns


def influence_pairs(_: Graph, result: InfluenceResult) -> Columns:
    """Only the pairs that may have a path. The CSV has them all."""
    assert result.rows is not None
    assert result.columns is not None
    effects = effect_codes(result._lengths(1), result._lengths(-1))
    return {
        "source": values_at(result.sources, result.rows),
        "target": values_at(result.targets, result.columns),
        **_length_columns(result, False),
        "effect": Picked(list(EFFECTS), effects),
    }


def _length_columns(result: LengthsResult, parity: bool) -> Columns:
    lengths, bounds = {}, {}
    for sign in (1, -1):
        name = sign_word(sign, parity)
        lengths[name], bounds[f"{name}_bound"] = length_values(*result._lengths(sign))
    return {**lengths, **bounds} if result.status == "stopped" else lengths
