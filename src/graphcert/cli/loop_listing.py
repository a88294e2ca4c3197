"""Feedback loops, for the screen."""

from collections.abc import Sequence

import numpy as np

from graphcert.cli.listing import table
from graphcert.cli.path_listing import MOST_STEPS, length_text, path_lines
from graphcert.core.graph import Graph
from graphcert.core.wording import shown
from graphcert.paths.base_result import sign_word
from graphcert.paths.loop_result import CycleResult, LoopsResult, loops_in


def loop_lines(
    graph: Graph, result: CycleResult | LoopsResult, signs: Sequence[int] = (1, -1)
) -> list[str]:
    """For one node its loops edge by edge; for several, the shortest first, a line for each."""
    if isinstance(result, CycleResult):
        return path_lines(graph, result)
    nodes, names = result.nodes or (), [sign_word(sign, False) for sign in signs]
    if len(nodes) == 1:
        found, lines = {sign: loop for _, sign, loop in loops_in(graph, result)}, []
        for sign, name in zip(signs, names, strict=True):
            lines.append(f"  {name}: {length_text(result._lengths(sign), 0)}")
            if sign in found:
                lines += [f"  {line}" for line in path_lines(graph, result, found[sign])]
        return lines
    lengths = result._floats()[:, [int(sign < 0) for sign in signs]]
    listed = np.argsort(np.fmin.reduce(lengths, axis=1), kind="stable")
    if result.question.nodes is None:
        listed = listed[~np.isinf(lengths[listed]).all(axis=1)]
    rows = [
        (shown(nodes[at]), *(length_text(result._lengths(sign), at) for sign in signs))
        for at in listed[:MOST_STEPS].tolist()
    ]
    return table([("node", *names), *rows], len(listed) + 1) if rows else []
