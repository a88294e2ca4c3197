"""The two-phase method of Frank ("Kernel systems of directed graphs"), in O(nm).

It follows section 5.3 of Sampaio and Haddad's thesis, which docs/arborescence.md cites.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from graphcert.textbook.dual_sets import Arc, DualSets
from graphcert.textbook.steps import Step, step


def frank(
    node_count: int, arcs: Sequence[Arc], root: int, phase_two: str = "heap"
) -> Iterator[Step]:
    """The steps to a cheapest arborescence out of `root`.

    Phase 1 raises the dual of each source component of the tight arcs, until the root's is the
    only one. Phase 2 grows the tree, by "scan" or by "heap", always along the arc that became
    tight first. That order is no mere tie-break: it makes the tree enter each set only once.

    discard    arcs: the loops and the arcs into the root, which no tree uses
    merge      set: a new source component; parts: the sets that it is made of
    raise      set, amount: its dual; arcs, reduced: the arcs that enter it, and their new costs
    choose     set, arc: the arc that joins the tight list; ties: all that could have
    phase_two  arcs: the tight list, in order
    grow       arc, node: the arc that the tree takes, and the node that it gains
    done       entering: each node's arc, or -1; cost; parent, dual: the certificate
    no_tree    set, nodes: a set without the root that no arc enters

    >>> *_, last = frank(3, [(0, 1, 5), (1, 2, 1), (2, 1, 1)], root=0, phase_two="scan")
    >>> last.facts
    {'entering': [-1, 0, 1], 'cost': 6, 'parent': [-1, 3, 3, -1], 'dual': [0, 1, 1, 4]}
    """
    grow = {"scan": _grow_by_scan, "heap": _grow_by_heap}[phase_two]
    sets = DualSets(node_count, arcs, root)
    yield step("discard", arcs=sets.useless)

    chosen: dict[int, int] = {}  # In the order in which the arcs became tight.
    sources = [[node] for node in range(node_count) if node != root]
    while sources:
        raised = []
        for parts in sources:
            name = parts[0]
            if len(parts) > 1:
                name = sets.merge(parts)
                yield step("merge", set=name, parts=parts)
            if not sets.entering[name]:
                yield sets.no_tree(name)
                return
            yield sets.raise_dual(name)
            ties = sets.tight_arcs(name)
            chosen[name] = ties[0]
            raised.append(name)
            yield step("choose", set=name, arc=ties[0], ties=ties)
        sources = _source_components(sets, chosen, raised)

    tight = list(chosen.values())
    yield step("phase_two", arcs=tight)
    entering = [-1] * node_count
    for arc in grow(sets, tight, root):
        entering[sets.head(arc)] = arc
        yield step("grow", arc=arc, node=sets.head(arc))
    yield sets.done(entering)


def _source_components(
    sets: DualSets, chosen: dict[int, int], raised: Sequence[int]
) -> list[list[int]]:
    """The strong components of the tight list that none of its arcs enters, but for the root's.

    Just one listed arc enters each outermost set. So such a component is a cycle of sets, and it
    passes through one that was just `raised`.
    """
    components = []
    seen: set[int] = set()
    for name in raised:
        walk = []
        while name in chosen and name not in seen:
            seen.add(name)
            walk.append(name)
            name = sets.outermost[sets.tail(chosen[name])]
        if name in walk:
            components.append(walk[walk.index(name) :][::-1])
    return components


def _grow_by_scan(sets: DualSets, tight: Sequence[int], root: int) -> Iterator[int]:
    """Each time, read the list from its start for an arc that leaves the tree. O(n²)."""
    tree = {root}
    while len(tree) < len(sets.outermost):
        arc = next(arc for arc in tight if sets.tail(arc) in tree and sets.head(arc) not in tree)
        tree.add(sets.head(arc))
        yield arc


def _grow_by_heap(sets: DualSets, tight: Sequence[int], root: int) -> Iterator[int]:
    """Keep the arcs out of the tree in a heap, by their place in the list. O(n log n)."""
    leaving = defaultdict(list)
    for place, arc in enumerate(tight):
        leaving[sets.tail(arc)].append(place)
    tree = {root}
    heap = list(leaving[root])
    while heap:
        arc = tight[heappop(heap)]
        if sets.head(arc) not in tree:
            tree.add(sets.head(arc))
            for place in leaving[sets.head(arc)]:
                heappush(heap, place)
            yield arc
