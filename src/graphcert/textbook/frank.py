"""The cheapest arborescence, by Frank's two-phase method."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import Literal

from graphcert.textbook.dual_sets import Arc, DualSets
from graphcert.textbook.steps import Step, step


def frank(
    node_count: int, arcs: Sequence[Arc], root: int, phase_two: Literal["heap", "scan"] = "heap"
) -> Iterator[Step]:
    """Yield the steps to a cheapest arborescence out of `root`, in Frank's two phases.

    Phase 1 raises the dual of each source component of the tight arcs, until the root's is the
    only one, in O(nm). Phase 2 grows the tree, always along the arc that became tight first. That
    order is no mere tie-break: it makes the tree enter each set only once.

    Parameters
    ----------
    node_count : int
        The nodes are 0 to `node_count` - 1.
    arcs : sequence of (tail, head, cost)
        Steps name an arc by its position here. A cost is an `int` or a `Fraction`.
    root : int
        The node from which the tree reaches all others.
    phase_two : {"heap", "scan"}
        Find the next arc with a heap, O(n log n) in all, or by reading the list again, O(n²).

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `discard`: `arcs` are the loops and the arcs into the root, which no tree uses.
        - `merge`: `set` is a new source component, made of the sets in `parts`.
        - `raise`: `set` gets the dual `amount`; the `arcs` that enter it now cost `reduced`.
        - `choose`: `arc`, into `set`, joins the list of tight arcs; any of `ties` could have.
        - `phase_two`: `arcs` is that list, in order.
        - `grow`: the tree takes `arc` and gains `node`.
        - `done`: `entering` has each node's arc, or -1, and `cost` their sum. The certificate is
          each set's `dual`, and its `parent` among the sets.
        - `no_tree`: no arc enters `set`, whose `nodes` lack the root.

    Examples
    --------
    >>> *_, last = frank(3, [(0, 1, 5), (1, 2, 1), (2, 1, 1)], root=0, phase_two="scan")
    >>> last.facts
    {'entering': [-1, 0, 1], 'cost': 6, 'parent': [-1, 3, 3, -1], 'dual': [0, 1, 1, 4]}

    References
    ----------
    Frank, "Kernel systems of directed graphs".
    Sampaio and Haddad, "Análise e Implementação de Algoritmos de Busca de uma r-Arborescência
    Inversa de Custo Mínimo em Grafos Dirigidos com Aplicação Didática Interativa", section 5.3.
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
