"""The shortest walks of each sign, and when they are not paths."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from graphcert.textbook.harary_kabell import harary_kabell
from graphcert.textbook.steps import Step, step

Number = int | Fraction
State = tuple[int, int]


def signed_dijkstra(
    nodes: int, edges: Sequence[tuple[int, int, int, Number]], source: int
) -> Iterator[Step]:
    """Yield the steps of Dijkstra's method on pairs of a node and a sign.

    It finds shortest walks. Those are paths if the graph is balanced, and otherwise may not be.

    Parameters
    ----------
    nodes : int
        How many there are. They are numbered from 0.
    edges : sequence of (u, v, sign, length)
        Each is two-way. A sign is 1 or -1, and a length an `int` or a `Fraction`, at least 0.
        Steps name an edge by its position here.
    source : int
        Where the walks begin.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `balanced`: the lengths will be those of paths.
        - `unbalanced`: the `edges` and `nodes` of a negative cycle.
        - `settle`: the shortest walk of `sign` to `node` has this `length`.
        - `relax`: `edge` from `parent` gives `node` a walk of `sign` and `length`, in place of
          the length `former`, or None.
        - `fooled`: the walk of `sign` and `length` to `node`, by these `nodes` and `edges`,
          meets the node `repeated` twice.
        - `done`: each node's `positive` and `negative` length, or None. `walks` has their edges,
          by sign, and `fooled` counts those that are no paths.

    Examples
    --------
    >>> lollipop = [(0, 1, -1, 1), (1, 2, 1, 1), (2, 3, 1, 1), (3, 1, -1, 1)]
    >>> next(s.facts["nodes"] for s in signed_dijkstra(4, lollipop, 0) if s.kind == "fooled")
    [0, 1, 2, 3, 1]

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo", Algorithm 1.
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
