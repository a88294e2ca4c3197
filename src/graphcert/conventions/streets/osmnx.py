"""Street maps that store each two-way street twice, once in each direction, as OSMnx does."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records
from graphcert.core.arrays import where
from graphcert.core.columns import ONE_WAY_WORDS


def paired_streets(records: Records, choices: Choices) -> Records | None:
    """In a directed graph, each pair of records whose `oneway` says no becomes a two-way edge.

    Between two nodes they pair off in order of length, since their keys need not agree. A record
    that says neither yes nor no is two-way if it has a twin.
    """
    if records.container == "markup":
        applies = choices.directed is not True
    else:
        is_graph = records.container in ("json", "network")
        applies = is_graph and choices.defaults.streets and choices.directed is None
    if not applies or records.directed is not True or (said := records.column("oneway")) is None:
        return None
    ways = [ONE_WAY_WORDS.get(str(value).strip().lower()) for value in said.values()]
    ends, weight = records.numbered()
    source, target, lengths = ends.source.tolist(), ends.target.tolist(), weight.to_floats()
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
    if is_one_way.all():
        return None
    return replace(records, directed=is_one_way).take(where(is_kept))
