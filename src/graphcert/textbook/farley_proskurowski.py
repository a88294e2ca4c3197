"""The line index of a maximal outerplanar graph, by pruning its tree of triangles.

Farley and Proskurowski's paper misprints two cases. Corrected, with (0, 0) at the leaves, they are

    (-, -):  w.p = min(2 + x.p + y.p, x.m + y.m)
    (+, +):  w.m = min(1 + x.m + y.p, 1 + x.p + y.m)

and one rule gives all eight: try both camps for the triangle's apex.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from graphcert.textbook.steps import Step, step

Number = int | Fraction


class _Triangle(NamedTuple):
    apex: int
    left: int
    right: int
    sides: tuple[int, int]  # The edges from the apex to the left and to the right.
    base: int


def farley_proskurowski(
    nodes: int, edges: Sequence[tuple[int, int, int]], weights: Sequence[Number] | None = None
) -> Iterator[Step]:
    """Yield the steps to the least weight of edges whose deletion leaves the graph balanced.

    The graph is a polygon cut into triangles, and those form a tree. Each edge has two values
    (p, m): the least cost of all that lies beyond it, if its ends are in the same camp, or apart.
    They are found from the leaves inwards, with a fixed number of sums for each triangle.

    Parameters
    ----------
    nodes : int
        How many there are. They are numbered from 0.
    edges : sequence of (u, v, sign)
        A sign is 1 or -1. Steps name an edge by its position here.
    weights : sequence of int or Fraction, optional
        What it costs to delete each edge; 1 unless given.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `not_outerplanar`: the graph is not a polygon cut into triangles.
        - `tree`: `triangles` has the nodes of each, the root last, and `sides` their edges;
          `rim` has the nodes in order round the polygon.
        - `leaves`: `edges` are the outer ones, whose values are (0, 0).
        - `prune`: `triangle`, with its `apex` and two `sides`, gives its `base` the values `p`
          and `m`; `options` has the two sums for each.
        - `root`: `options` has the cost of each split of the last `triangle`; `value` the least.
        - `unfold`: the `apex` of `triangle` gets the camp `mark`; `marks` has all so far.
        - `done`: the `value`, each node's camp in `marks`, and the `frustrated` edges.

    Examples
    --------
    >>> fan = [(0, v, -1) for v in range(1, 5)] + [(v, v + 1, -1) for v in range(1, 4)]
    >>> *_, last = farley_proskurowski(5, fan)
    >>> last.facts["value"]
    2

    References
    ----------
    Farley and Proskurowski, "Computing the line index of balance of signed outerplanar graphs".
    """
    weight = [1] * len(edges) if weights is None else weights
    triangles = _triangles(nodes, edges)
    if triangles is None:
        yield step("not_outerplanar")
        return
    *ears, root = triangles
    corners = [[each.apex, each.left, each.right] for each in triangles]
    sides = [[*each.sides, each.base] for each in triangles]
    yield step("tree", triangles=corners, sides=sides, rim=_rim(triangles))
    inner = {ear.base for ear in ears}
    beyond: dict[int, dict[int, Number]] = {
        edge: {1: 0, -1: 0} for edge in range(len(edges)) if edge not in inner
    }
    yield step("leaves", edges=list(beyond))

    def cost(edge: int, relation: int) -> Number:
        return beyond[edge][relation] + (weight[edge] if edges[edge][2] != relation else 0)

    def sides_cost(triangle: _Triangle, to_left: int, base: int) -> Number:
        return cost(triangle.sides[0], to_left) + cost(triangle.sides[1], to_left * base)

    for number, ear in enumerate(ears):
        options = [[sides_cost(ear, to_left, base) for to_left in (1, -1)] for base in (1, -1)]
        p, m = map(min, options)
        beyond[ear.base] = {1: p, -1: m}
        facts = {"apex": ear.apex, "sides": list(ear.sides), "base": ear.base}
        yield step("prune", triangle=number, p=p, m=m, options=options, **facts)

    splits = list(product((1, -1), repeat=2))
    totals = [sides_cost(root, to_left, base) + cost(root.base, base) for to_left, base in splits]
    value = min(totals)
    yield step("root", triangle=len(ears), options=totals, value=value)
    marks = [1] * nodes
    marks[root.apex], marks[root.right] = splits[totals.index(value)]
    for number, ear in reversed(list(enumerate(ears))):
        base = marks[ear.left] * marks[ear.right]
        to_left = 1 if sides_cost(ear, 1, base) <= sides_cost(ear, -1, base) else -1
        marks[ear.apex] = marks[ear.left] * to_left
        known = {node: marks[node] for each in triangles[number:] for node in each[:3]}
        yield step("unfold", triangle=number, apex=ear.apex, mark=marks[ear.apex], marks=known)
    frustrated = [edge for edge, (u, v, sign) in enumerate(edges) if marks[u] * marks[v] != sign]
    yield step("done", value=value, marks=marks, frustrated=frustrated)


def _triangles(nodes: int, edges: Sequence[tuple[int, int, int]]) -> list[_Triangle] | None:
    """Cut off one ear after another. None if the graph is not maximal outerplanar."""
    around: list[dict[int, int]] = [{} for _ in range(nodes)]
    for edge, (u, v, _) in enumerate(edges):
        around[u][v] = around[v][u] = edge
    if nodes < 3 or not sum(map(len, around)) == 2 * len(edges) == 4 * nodes - 6:
        return None
    triangles: list[_Triangle] = []
    bases = set()
    queue = [node for node in range(nodes) if len(around[node]) == 2]
    for apex in queue:
        if len(around[apex]) != 2:
            return None
        (left, one), (right, other) = around[apex].items()
        base = around[left].get(right)
        is_root = len(triangles) == nodes - 3
        if base is None or (base in bases and not is_root):
            return None
        triangles.append(_Triangle(apex, left, right, (one, other), base))
        if is_root:
            return triangles
        bases.add(base)
        for end in (left, right):
            del around[end][apex]
            if len(around[end]) == 2:
                queue.append(end)
    return None


def _rim(triangles: list[_Triangle]) -> list[int]:
    *ears, root = triangles
    following = {root.apex: root.left, root.left: root.right, root.right: root.apex}
    for ear in reversed(ears):
        before = ear.left if following[ear.left] == ear.right else ear.right
        following[before], following[ear.apex] = ear.apex, following[before]
    rim = [root.apex]
    while len(rim) < len(following):
        rim.append(following[rim[-1]])
    return rim
