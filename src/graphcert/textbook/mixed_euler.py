"""An Euler circuit of a mixed graph: a flow with a node for each edge, then Hierholzer's walk."""

from collections.abc import Generator, Iterator, Sequence
from itertools import pairwise

from graphcert.textbook.steps import Step, step

Edge = tuple[int, int, bool]


def mixed_euler(nodes: int, edges: Sequence[Edge], start: int | None = None) -> Iterator[Step]:
    """Yield the steps to a circuit that takes each edge once, or to the reason that there is none.

    Each two-way edge sends one unit of flow to the end that it will enter. A node takes as many
    as it needs to be entered half as often as its degree. In the network, the graph's nodes keep
    their numbers; the two-way edges follow them, and then the source and the sink.

    Parameters
    ----------
    nodes : int
        How many there are. They are numbered from 0.
    edges : sequence of (u, v, is_one_way)
        A one-way edge leads from u to v. Steps name an edge by its position here.
    start : int, optional
        Where the circuit begins; the first edge's u unless given.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `degrees`: each node's, in `degrees`; `needs` has how many two-way edges must enter it.
        - `odd`: these `nodes` have an odd degree.
        - `apart`: these `nodes` are a component, and another has an edge.
        - `trapped`: these `nodes` have more one-way `exits` than `entries` and `two_way` edges.
        - `network`: the two-way `edges`, `source`, `sink`, and `arcs` as (tail, head, capacity).
        - `augment`: a unit goes along `path`, a shortest one; `flows` by arc, and their `value`.
        - `orient`: `arcs` has (tail, head) for each edge.
        - `cycle`: `edges` and `nodes` of a closed walk from `start` join the `circuit` so far.
        - `done`: the circuit's `edges` and `nodes`.

    Examples
    --------
    >>> *_, last = mixed_euler(3, [(0, 1, True), (2, 1, False), (0, 2, False)])
    >>> last.facts["nodes"]
    [0, 1, 2, 0]

    References
    ----------
    Ford and Fulkerson, "Flows in Networks".
    Edmonds and Johnson, "Matching, Euler tours and the Chinese postman".
    """
    degrees = [sum(edge[:2].count(v) for edge in edges) for v in range(nodes)]
    needs = [
        degrees[v] / 2 - sum(head == v for _, head, is_arc in edges if is_arc) for v in range(nodes)
    ]
    yield step(
        "degrees", degrees=degrees, needs=[int(need) if need % 1 == 0 else need for need in needs]
    )
    if odd := [v for v in range(nodes) if degrees[v] % 2]:
        yield step("odd", nodes=odd)
        return
    first = start if start is not None else edges[0][0] if edges else 0
    component = _reached(first, [pair for u, v, _ in edges for pair in ((u, v), (v, u))])
    if any(u not in component for u, _, _ in edges):
        yield step("apart", nodes=sorted(component))
    elif overfed := [v for v in range(nodes) if needs[v] < 0]:
        # A negative capacity means that the one-way edges alone enter too often.
        yield _trapped(set(range(nodes)) - {overfed[0]}, edges)
    elif (arcs := (yield from _orient(list(map(int, needs)), edges))) is not None:
        yield step("orient", arcs=arcs)
        yield from _hierholzer(arcs, first)


def _orient(
    needs: list[int], edges: Sequence[Edge]
) -> Generator[Step, None, list[tuple[int, int]] | None]:
    two_way = [edge for edge, (_, _, is_arc) in enumerate(edges) if not is_arc]
    source, sink = len(needs) + len(two_way), len(needs) + len(two_way) + 1
    spare = {(v, sink): need for v, need in enumerate(needs)}
    for own, edge in enumerate(two_way, len(needs)):
        spare |= {(source, own): 1, (own, edges[edge][0]): 1, (own, edges[edge][1]): 1}
    arcs = [(*pair, capacity) for pair, capacity in spare.items()]
    yield step("network", edges=two_way, source=source, sink=sink, arcs=arcs)
    spare |= {(head, tail): 0 for tail, head, _ in arcs}
    for value in range(1, len(two_way) + 1):
        before = _reached(source, [pair for pair in spare if spare[pair]])
        if sink not in before:
            # The nodes beyond the minimum cut need more edges than touch them.
            yield _trapped(set(range(len(needs))) - set(before), edges)
            return None
        path = [sink]
        while path[0] != source:
            path.insert(0, before[path[0]])
        for tail, head in pairwise(path):
            spare[tail, head] -= 1
            spare[head, tail] += 1
        yield step(
            "augment", path=path, flows=[spare[head, tail] for tail, head, _ in arcs], value=value
        )
    turned = {edge for own, edge in enumerate(two_way, len(needs)) if spare[edges[edge][0], own]}
    return [(v, u) if edge in turned else (u, v) for edge, (u, v, _) in enumerate(edges)]


def _hierholzer(arcs: list[tuple[int, int]], first: int) -> Iterator[Step]:
    unused, at = list(range(len(arcs))), 0
    circuit: list[int] = []
    visits = [first]
    while unused:
        walk, nodes = [], [visits[at]]
        while leaving := [edge for edge in unused if arcs[edge][0] == nodes[-1]]:
            unused.remove(leaving[0])
            walk.append(leaving[0])
            nodes.append(arcs[leaving[0]][1])
        if walk:
            circuit, visits = (
                [*circuit[:at], *walk, *circuit[at:]],
                [*visits[:at], *nodes, *visits[at + 1 :]],
            )
            yield step("cycle", start=nodes[0], edges=walk, nodes=nodes, circuit=circuit)
        at += 1
    yield step("done", edges=circuit, nodes=visits)


def _reached(root: int, arcs: list[tuple[int, int]]) -> dict[int, int]:
    """Breadth first: each node that is reached, and the one before it."""
    before, queue = {root: root}, [root]
    for node in queue:
        for tail, head in arcs:
            if tail == node and head not in before:
                before[head] = node
                queue.append(head)
    return before


def _trapped(inside: set[int], edges: Sequence[Edge]) -> Step:
    crossing = [(u in inside, is_arc) for u, v, is_arc in edges if (u in inside) != (v in inside)]
    exits, entries = crossing.count((True, True)), crossing.count((False, True))
    return step(
        "trapped",
        nodes=sorted(inside),
        exits=exits,
        entries=entries,
        two_way=len(crossing) - exits - entries,
    )
