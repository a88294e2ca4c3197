"""A maximum closure as a minimum cut, after Picard."""

from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from graphcert.textbook.steps import Step, step

Number = int | Fraction


def picard(values: Sequence[Number], arcs: Sequence[tuple[int, int]]) -> Iterator[Step]:
    """Yield the steps to the smallest closed set of the greatest value, by a minimum cut.

    The source feeds each positive value, each negative one drains to the sink, and a node may pass
    any amount on to one that it needs. What the source still reaches in the end is the answer.
    The flow is found by shortest augmenting paths, in O(nm²).

    Parameters
    ----------
    values : sequence of int or Fraction
        What each node is worth.
    arcs : sequence of (v, w)
        w can be taken only with v. Nodes are numbered from 0.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `network`: the numbers of `source` and `sink`, and `arcs` as (tail, head, capacity). An
          endless capacity is None.
        - `augment`: `amount` goes along `path`, from the source to the sink.
        - `done`: the closed set's `nodes` and `value`. The certificate is `flows`, each as
          (sender, receiver, amount).

    Examples
    --------
    >>> *_, last = picard([-2, 5, -1], [(0, 1), (1, 2)])
    >>> last.facts
    {'nodes': [0, 1], 'value': 3, 'flows': [[1, 0, 2]]}

    References
    ----------
    Picard, "Maximal closure of a graph and applications to combinatorial problems".
    """
    source, sink = len(values), len(values) + 1
    endless = sum(max(value, -value) for value in values) + 1
    capacity: dict[tuple[int, int], Number] = {(w, v): endless for v, w in arcs if v != w}
    for node, value in enumerate(values):
        if value:
            capacity[(source, node) if value > 0 else (node, sink)] = max(value, -value)
    listed = [[*ends, None if room == endless else room] for ends, room in capacity.items()]
    yield step("network", source=source, sink=sink, arcs=listed)

    spare: list[dict[int, Number]] = [{} for _ in range(sink + 1)]
    for (tail, head), room in capacity.items():
        spare[tail][head] = room
        spare[head].setdefault(tail, 0)
    while sink in (came_from := _search(spare, source)):
        path = [sink]
        while path[-1] != source:
            path.append(came_from[path[-1]])
        path.reverse()
        amount = min(spare[tail][head] for tail, head in pairwise(path))
        for tail, head in pairwise(path):
            spare[tail][head] -= amount
            spare[head][tail] += amount
        yield step("augment", path=path, amount=amount)

    nodes = sorted(set(came_from) - {source})
    used = ((tail, head, room - spare[tail][head]) for (tail, head), room in capacity.items())
    flows = [list(flow) for flow in used if flow[2] > 0 and max(flow[:2]) < source]
    yield step("done", nodes=nodes, value=sum(values[node] for node in nodes), flows=flows)


def _search(spare: list[dict[int, Number]], source: int) -> dict[int, int]:
    came_from, waiting = {source: source}, deque([source])
    while waiting:
        tail = waiting.popleft()
        for head, room in spare[tail].items():
            if room and head not in came_from:
                came_from[head] = tail
                waiting.append(head)
    return came_from
