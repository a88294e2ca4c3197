"""Signed paths and their lengths, for the screen."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphcert.cli.listing import MOST_LINES, table
from graphcert.core.arrays import Array, where
from graphcert.core.graph import Graph, label_index
from graphcert.core.wording import short_text, shown
from graphcert.paths.base_result import sign_word
from graphcert.paths.effects import EFFECTS, effect_codes
from graphcert.paths.lengths import Lengths, shown_lengths
from graphcert.paths.result import DistancesResult, InfluenceResult, PathResult

MOST_STEPS = 40


def path_lines(graph: Graph, result: Any, path: Any = None) -> list[str]:
    """A line for each edge of the result's path, or of another, with its sign and length."""
    if path is None and isinstance(result, PathResult):
        question = result.question
        if hint := _on_loops(question.source, question.target):
            return hint
    path = path or result
    if path.edges is None:
        return []
    network, rows = result._network(graph), []
    for edge, tail, head in zip(path.edges[:MOST_STEPS], path.nodes, path.nodes[1:], strict=False):
        sign = "" if result.question.parity else "(-) " if network.negative[edge] else "(+) "
        rows.append(
            (f"{shown(tail)} -> {shown(head)}", sign + short_text(network.length[[edge]].sum()))
        )
    return table(rows, len(path.edges))


def distance_lines(
    graph: Graph, result: DistancesResult, signs: Sequence[int] = (1, -1)
) -> list[str]:
    names = [sign_word(sign, result.question.parity) for sign in signs]
    nodes, lines = result.nodes or (), []
    floats = [shown_lengths(*result._lengths(sign)) for sign in signs]
    if result.question.targets is not None:
        for sign, name, length in zip(signs, names, floats, strict=True):
            lines.append(f"  {name} to {shown(nodes[0])}: {length_text(result._lengths(sign), 0)}")
            if np.isfinite(length[0]):
                lines += [
                    f"  {line}" for line in path_lines(graph, result, result.path(nodes[0], sign))
                ]
        return lines + _on_loops(result.question.source, nodes[0])
    nearest = np.argsort(np.fmin.reduce(floats), kind="stable")[:MOST_STEPS].tolist()
    rows = [
        (shown(nodes[at]), *(length_text(result._lengths(sign), at) for sign in signs))
        for at in nearest
    ]
    return table([("target", *names), *rows], len(nodes) + 1)


def _on_loops(source: object, target: object) -> list[str]:
    hint = (
        "  A path never returns to its start. The command `loops` finds the cycles through a node."
    )
    return [hint] if source == target else []


def influence_lines(graph: Graph, result: InfluenceResult, **_table_options: bool) -> list[str]:
    sources = label_index(graph).find_all(result.sources or ())[result.rows]
    targets = label_index(graph).find_all(result.targets or ())[result.columns]
    others = where(sources != targets)
    rows = effect_rows(graph, sources, targets, result._lengths(1), result._lengths(-1), others)
    return effect_lines(rows, len(others))


def effect_rows(
    graph: Graph, sources: Array, targets: Array, positive: Lengths, negative: Lengths, pairs: Array
) -> list[tuple[str, ...]]:
    codes = effect_codes(positive, negative)
    return [
        (
            *(shown(graph.nodes[ends[at]]) for ends in (sources, targets)),
            *(length_text(lengths, at) for lengths in (positive, negative)),
            EFFECTS[codes[at]],
        )
        for at in pairs[:MOST_LINES].tolist()
    ]


def effect_lines(rows: list[tuple[str, ...]], count: int) -> list[str]:
    return (
        table([("source", "target", "positive", "negative", "effect"), *rows], count + 1)
        if rows
        else []
    )


def length_text(lengths: Lengths, at: int) -> str:
    length, bound = lengths[0][at], (lengths[1] or lengths[0])[at]
    if isinstance(bound, float):
        return "none"
    if isinstance(length, float):
        return f"open: {short_text(bound)} or more, or none"
    return (
        short_text(length)
        if length == bound
        else f"open: {short_text(bound)} to {short_text(length)}"
    )
