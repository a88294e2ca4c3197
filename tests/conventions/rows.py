"""A graph as plain rows, for comparing readings."""

from graphcert.core.graph import two_way_flags


def rows(graph):
    """Such as "a>b -2" or "a-b 1": the ends, the direction, any sign, and the weight."""
    signs = (
        [""] * len(graph.weight)
        if graph.sign is None
        else ["-+"[s > 0] for s in graph.sign.tolist()]
    )
    parts = zip(graph.source, graph.target, two_way_flags(graph), signs, graph.weight, strict=True)
    return [
        f"{graph.nodes[tail]}{'>-'[int(is_two_way)]}{graph.nodes[head]} {sign}{weight}"
        for tail, head, is_two_way, sign, weight in parts
    ]
