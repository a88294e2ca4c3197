"""Algorithm 1 of Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo"."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from graphcert.textbook.harary_kabell import harary_kabell
from graphcert.textbook.steps import Step, step

Number = int | Fraction
State = tuple[int, int]


def signed_dijkstra(
    nodes: int, edges: Sequence[tuple[int, int, int, Number]], source: int
) -> Iterator[Step]:
    """Dijkstra's method on pairs of a node and a sign. An edge is (u, v, sign, length), two-way.

    It finds shortest walks. Those are paths if the graph is balanced, and otherwise may not be.

    balanced     the lengths will be those of paths
    unbalanced   edges, nodes: a negative cycle
    settle       node, sign, length
    relax        edge; parent, node, sign, length; former: the length that it replaces, or None
    fooled       node, sign, length; nodes, edges: its walk; repeated: a node that comes twice
    done         positive, negative: the walks' lengths, or None; walks: the edges of each, by sign;
                 fooled: how many are no paths

    >>> lollipop = [(0, 1, -1, 1), (1, 2, 1, 1), (2, 3, 1, 1), (3, 1, -1, 1)]
    >>> next(s.facts["nodes"] for s in signed_dijkstra(4, lollipop, 0) if s.kind == "fooled")
    [0, 1, 2, 3, 1]
    """
    *_, marking = harary_kabell(nodes, [edge[:3] for edge in edges])
    yield step("balanced") if marking.kind == "done" else step("unbalanced", **marking.facts)
    length: dict[State, Number] = {(source, 1): 0}
    before: dict[State, tuple[State, int]] = {}
    settled: list[State] = []
    while waiting := [state for state in length if state not in settled]:
        node, sign = state = min(waiting, key=length.__getitem__)
        settled.append(state)
        yield step("settle", node=node, sign=sign, length=length[state])
        for edge, (u, v, edge_sign, weight) in enumerate(edges):
            # Comparing here, also at the source, takes the least of parallel edges.
            head, offer = (u + v - node, sign * edge_sign), length[state] + weight
            former = length.get(head)
            if node in (u, v) and head[0] != source and (former is None or offer < former):
                length[head], before[head] = offer, (state, edge)
                facts = {"edge": edge, "parent": node, "length": offer, "former": former}
                yield step("relax", node=head[0], sign=head[1], **facts)

    walks: dict[State, list[int]] = {(source, 1): []}
    visits, fooled = {(source, 1): [source]}, 0
    for state in settled[1:]:
        earlier, edge = before[state]
        walks[state], visits[state] = [*walks[earlier], edge], [*visits[earlier], state[0]]
        if repeated := [node for node in visits[state] if visits[state].count(node) > 1]:
            fooled += 1
            walk = {"nodes": visits[state], "edges": walks[state], "repeated": repeated[0]}
            yield step("fooled", node=state[0], sign=state[1], length=length[state], **walk)
    yield step(
        "done",
        positive=[length.get((node, 1)) for node in range(nodes)],
        negative=[length.get((node, -1)) for node in range(nodes)],
        walks={sign: [walks.get((node, sign)) for node in range(nodes)] for sign in (1, -1)},
        fooled=fooled,
    )
