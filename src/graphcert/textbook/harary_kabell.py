"""Whether a signed graph is balanced, by Harary and Kabell's marking."""

from collections.abc import Iterator, Sequence

from graphcert.textbook.steps import Step, step


def harary_kabell(nodes: int, edges: Sequence[tuple[int, int, int]]) -> Iterator[Step]:
    """Yield the steps to two camps, or to a negative cycle, in O(n + m).

    Marks spread along a spanning forest, so that each tree edge's sign is the product of its ends'
    marks. The graph is balanced if the other edges, the chords, then agree too.

    Parameters
    ----------
    nodes : int
        How many there are. They are numbered from 0.
    edges : sequence of (u, v, sign)
        A sign is 1 or -1. Steps name an edge by its position here.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `root`: `node` is the first of its component, and is marked 1.
        - `mark`: `node` gets `mark`, through `edge` from `parent`.
        - `chord`: the marks at `edge` have this `product`; it is `compatible` if that is its sign.
        - `negative_cycle`: its `edges` in order, from the chord on, and the `nodes` they leave.
        - `done`: `marks` has each node's camp, 1 or -1.

    Examples
    --------
    >>> *_, last = harary_kabell(3, [(0, 1, 1), (1, 2, -1), (2, 0, -1)])
    >>> last.facts["marks"]
    [1, 1, -1]

    References
    ----------
    Harary and Kabell, "A simple algorithm to detect balance in signed graphs".
    """
    marks = [0] * nodes
    above: dict[int, tuple[int, int]] = {}
    around: list[list[tuple[int, int]]] = [[] for _ in range(nodes)]
    for edge, (u, v, _) in enumerate(edges):
        around[u].append((v, edge))
        around[v].append((u, edge))
    for root in range(nodes):
        if marks[root]:
            continue
        marks[root], queue = 1, [root]
        yield step("root", node=root)
        for parent in queue:
            for node, edge in around[parent]:
                if not marks[node]:
                    marks[node], above[node] = marks[parent] * edges[edge][2], (parent, edge)
                    queue.append(node)
                    yield step("mark", node=node, mark=marks[node], edge=edge, parent=parent)

    def to_root(node: int) -> list[int]:
        path = [node]
        while path[-1] in above:
            path.append(above[path[-1]][0])
        return path

    in_tree = {edge for _, edge in above.values()}
    for edge, (u, v, sign) in enumerate(edges):
        if edge in in_tree:
            continue
        product = marks[u] * marks[v]
        yield step("chord", edge=edge, product=product, compatible=product == sign)
        if product != sign:
            up, down = to_root(v), to_root(u)
            while len(up) > 1 < len(down) and up[-2] == down[-2]:
                up.pop()
                down.pop()
            tree = [above[node][1] for node in up[:-1] + down[-2::-1]]
            visits = [u, *up, *down[-2::-1]][:-1]
            yield step("negative_cycle", edges=[edge, *tree], nodes=visits)
            return
    yield step("done", marks=marks)
