"""From a kernel's contractions to a tree and Fulkerson's dual."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphcert.arborescence import _forest
from graphcert.core import integers
from graphcert.core.arrays import Positions, where
from graphcert.core.numbers import Numbers


class Forest(NamedTuple):
    """Nested sets: first the n single nodes, then each contracted cycle after its members."""

    parent: Positions  # The next larger set, or -1.
    entered: Positions  # The head of the arc that the set chose; -1 if no arc enters the set.
    choice: Positions  # That arc.
    dual: Numbers  # Its reduced cost when it was chosen.


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    root: int
    arcs: Positions  # The arc that enters each node, or -1.
    parent: Positions
    dual: Numbers


@dataclass(frozen=True, eq=False, repr=False)
class NoTree:
    unentered: list[Positions]  # Up to two disjoint sets of nodes that no arc enters.


def settle(forest: Forest, nodes: int, root: int | None, *, spanning: bool = True) -> Tree | NoTree:
    """Expand the forest. Unless `spanning`, the nodes that no arc enters stay out of the tree."""
    sources = where(forest.entered < 0)
    if spanning and len(sources) > 1:
        return unentered_sets(forest.parent, nodes, sources)
    dual = forest.dual
    if root is None:
        root, dual = best_root(forest.parent, dual, nodes, int(sources[0]))
    _forest.expand(forest.parent, forest.entered, forest.choice, len(forest.parent), root)
    return Tree(root, forest.choice[:nodes], *pruned(forest.parent, dual, nodes))


def unentered_sets(parent: Positions, nodes: int, sources: Positions) -> NoTree:
    top = _forest.outermost(parent)[:nodes]
    return NoTree([where(top == source) for source in sources[:2]])


def best_root(parent: Positions, dual: Numbers, nodes: int, source: int) -> tuple[int, Numbers]:
    """The root that saves the most, and the dual that proves it.

    A tree pays for every set but those around its root, which lies in the `source` set. No arc
    enters that set, so its dual can rise until no node outside it would save more.
    """
    fits = dual.bits + nodes.bit_length() + 1 <= 125
    totals = integers.convert(dual.numerators, integers.INT128 if fits else integers.UNBOUNDED)
    totals = totals.copy()
    _forest.add_enclosing(parent, totals)
    saving = Numbers(totals[:nodes], dual.denominator)
    candidates = where(_forest.outermost(parent)[:nodes] == source)
    root = int(candidates[saving[candidates].argmax()])
    raised = dual[[source]] + (saving[[saving.argmax()]] - saving[[root]])
    return root, Numbers.join([dual[:source], raised, dual[source + 1 :]])


def pruned(parent: Positions, dual: Numbers, nodes: int) -> tuple[Positions, Numbers]:
    """Drop the sets worth nothing. What is left is the same for every method and tie-break."""
    kept, parent = _forest.prune(parent, nodes, (~dual.zeros()).view(np.uint8))
    return parent, dual[kept]
