"""A route's first steps, for the screen."""

from itertools import pairwise
from typing import Any

import numpy as np

from graphcert.cli.listing import MOST_LINES, table
from graphcert.core.graph import Graph
from graphcert.core.naming import edge_name
from graphcert.core.wording import shown
from graphcert.routes.cues import Stages, darts_of, stage_steps, step_metres, street_names
from graphcert.routes.result import step_lengths
from graphcert.routes.turns import turn_words
from graphcert.routes.units import length_text, metres_text


def route_lines(graph: Graph, result: Any, stages: Stages = None) -> list[str]:
    if result.edges is None:
        return []
    lines = _step_lines(graph, result) if stages is None else _stage_lines(graph, result, stages)
    dropped = np.asarray(getattr(result, "dropped", result.edges[:0]))
    names = street_names(graph, dropped[:MOST_LINES])
    rows = [
        ("dropped:", edge_name(graph, edge), shown(name))
        for edge, name in zip(dropped.tolist(), names, strict=False)
    ]
    return lines + table(rows, len(dropped), "json")


def _step_lines(graph: Graph, result: Any) -> list[str]:
    darts, nodes = darts_of(result)[:MOST_LINES], result.nodes[: MOST_LINES + 1]
    columns = [
        [f"{shown(tail)} -> {shown(head)}" for tail, head in pairwise(nodes)],
        [length_text(graph, own) for own in step_lengths(graph, result)[:MOST_LINES].fractions()],
        turn_words(graph, darts),
        list(map(shown, street_names(graph, darts >> 1))),
    ]
    return table(list(zip(*filter(None, columns), strict=True)), len(result.edges))


def _stage_lines(graph: Graph, result: Any, stages: Stages) -> list[str]:
    parts = stage_steps(graph, result, stages)
    lengths, metres = step_lengths(graph, result), step_metres(graph, result)
    is_measured = metres is not None and isinstance(stages, str) and stages.strip()[-1].isalpha()
    rows = []
    for number, steps in enumerate(parts[:MOST_LINES], 1):
        own = slice(steps.start, steps.stop)
        length = length_text(graph, lengths[own].sum())
        if is_measured and metres is not None:
            length = metres_text(metres[own].sum())
        ends = f"{shown(result.nodes[steps.start])} -> {shown(result.nodes[steps.stop])}"
        (street,) = street_names(graph, result.edges[steps.start : steps.start + 1])
        rows.append((f"stage {number}", length, ends, f"from {shown(street)}" * bool(street)))
    return table(rows, len(parts))
