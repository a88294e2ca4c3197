"""The tables of a signed path, of distances, of influence and of loops."""

import math

import numpy as np

from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import LabelIndex, spelling
from graphcert.formats.writers.columns import Columns, Picked, with_input
from graphcert.formats.writers.length_table import length_values, picked
from graphcert.paths.loop_result import LoopsResult, loops_in
from graphcert.paths.result import (
    EFFECTS,
    DistancesResult,
    InfluenceResult,
    LengthsResult,
    OneWalkResult,
    effect_codes,
    shown_lengths,
    sign_word,
)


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
    effects = effect_codes(*(shown_lengths(*result._lengths(sign)) for sign in (1, -1)))
    return {
        "source": values_at(result.sources, result.rows),
        "target": values_at(result.targets, result.columns),
        **_length_columns(result, False),
        "effect": Picked(list(EFFECTS), effects),
    }


def all_pairs(result: InfluenceResult, most_sources: int | None = None) -> Columns:
    """What `influence_csv` streams: a row for each ordered pair of different nodes."""
    assert result.rows is not None
    assert result.columns is not None
    sources, targets = (result.sources or ())[:most_sources], result.targets or ()
    stored = int(result.rows.searchsorted(len(sources)))
    # A pair picks its stored entry, or one of two further ones.
    no_path, not_searched = stored, stored + 1
    entries = np.full((len(sources), len(targets)), no_path, np.int32)
    entries[result.rows[:stored], result.columns[:stored]] = np.arange(stored)
    entries[np.isin(np.arange(len(sources)), np.asarray(result.unsearched))] = not_searched
    is_other = LabelIndex(targets).find_all(sources)[:, None] != np.arange(len(targets))
    rows, columns = np.indices(entries.shape, np.int32)[:, is_other]
    picks = entries[is_other]
    lengths = [picked(result._lengths(sign), slice(stored)) for sign in (1, -1)]
    (plus, plus_bound), (minus, minus_bound) = (length_values(*own) for own in lengths)
    effects = effect_codes(*(shown_lengths(*own) for own in lengths))
    further = np.array([EFFECTS.index("none"), EFFECTS.index("unknown")], effects.dtype)
    return {
        "source": Picked(sources, rows),
        "target": Picked(targets, columns),
        "positive": Picked([*plus, math.inf, None], picks),
        "negative": Picked([*minus, math.inf, None], picks),
        "effect": Picked(EFFECTS, np.append(effects, further)[picks]),
        "positive_bound": Picked([*plus_bound, None, 0], picks),
        "negative_bound": Picked([*minus_bound, None, 0], picks),
    }


def _length_columns(result: LengthsResult, parity: bool) -> Columns:
    lengths, bounds = {}, {}
    for sign in (1, -1):
        name = sign_word(sign, parity)
        lengths[name], bounds[f"{name}_bound"] = length_values(*result._lengths(sign))
    return {**lengths, **bounds} if result.status == "stopped" else lengths
