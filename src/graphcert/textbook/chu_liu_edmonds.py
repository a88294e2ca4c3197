"""The cheapest arborescence, by the method of Chu, Liu and Edmonds."""

from collections.abc import Iterator, Sequence

from graphcert.textbook.dual_sets import Arc, DualSets
from graphcert.textbook.steps import Step, step


def chu_liu_edmonds(node_count: int, arcs: Sequence[Arc], root: int) -> Iterator[Step]:
    """Yield the steps to a cheapest arborescence out of `root`, by contracting cycles.

    Each node takes its cheapest entering arc. A cycle of such arcs becomes one node, a set, and
    the method goes on. Sets are numbered after the nodes, as they are made. It takes O(nm).

    Parameters
    ----------
    node_count : int
        The nodes are 0 to `node_count` - 1.
    arcs : sequence of (tail, head, cost)
        Steps name an arc by its position here. A cost is an `int` or a `Fraction`.
    root : int
        The node from which the tree reaches all others.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `discard`: `arcs` are the loops and the arcs into the root, which no tree uses.
        - `raise`: `set` gets the dual `amount`; the `arcs` that enter it now cost `reduced`.
        - `choose`: `set` takes `arc`, and could have taken any of `ties`.
        - `contract`: the new `set` is made of `parts`, which lie on the cycle of chosen `arcs`.
        - `expand`: `arc` enters `set` at `part`, whose own arc is `dropped`.
        - `done`: `entering` has each node's arc, or -1, and `cost` their sum. The certificate is
          each set's `dual`, and its `parent` among the sets.
        - `no_tree`: no arc enters `set`, whose `nodes` lack the root.

    Examples
    --------
    >>> steps = list(chu_liu_edmonds(3, [(0, 1, 5), (1, 2, 1), (2, 1, 1)], root=0))
    >>> [step.kind for step in steps[5:]]
    ['contract', 'raise', 'choose', 'expand', 'done']
    >>> steps[-1].facts
    {'entering': [-1, 0, 1], 'cost': 6, 'parent': [-1, 3, 3, -1], 'dual': [0, 1, 1, 4]}

    References
    ----------
    Chu and Liu, "On the shortest arborescence of a directed graph".
    Edmonds, "Optimum branchings".
    """
    sets = DualSets(node_count, arcs, root)
    yield step("discard", arcs=sets.useless)

    chosen: dict[int, int] = {}
    rooted = {root}
    waiting = [node for node in range(node_count) if node != root]
    starts = waiting[::-1]
    while waiting:
        for name in waiting:
            if not sets.entering[name]:
                yield sets.no_tree(name)
                return
            yield sets.raise_dual(name)
            ties = sets.tight_arcs(name)
            chosen[name] = ties[0]
            yield step("choose", set=name, arc=ties[0], ties=ties)
        waiting = []
        if cycle := _find_cycle(sets, chosen, starts, rooted):
            waiting = [sets.merge(cycle)]
            yield step("contract", set=waiting[0], parts=cycle, arcs=[chosen[c] for c in cycle])

    for name in reversed(range(node_count, len(sets.parent))):
        part = sets.head(chosen[name])
        while sets.parent[part] != name:
            part = sets.parent[part]
        yield step("expand", set=name, arc=chosen[name], part=part, dropped=chosen[part])
        chosen[part] = chosen[name]
    yield sets.done([chosen.get(node, -1) for node in range(node_count)])


def _find_cycle(
    sets: DualSets, chosen: dict[int, int], starts: list[int], rooted: set[int]
) -> list[int]:
    """Walk back along chosen arcs from each of `starts`, striking off those that meet the root."""
    while starts:
        walk: dict[int, int] = {}
        name = sets.outermost[starts[-1]]
        while name not in rooted:
            if name in walk:
                return list(walk)[walk[name] :][::-1]
            walk[name] = len(walk)
            name = sets.outermost[sets.tail(chosen[name])]
        rooted.update(walk)
        starts.pop()
    return []
