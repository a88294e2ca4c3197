"""The ways to a cheapest arborescence. All give the same dual."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from graphcert.arborescence import _dense, _entering, _forest, _tarjan, unbounded
from graphcert.arborescence.arcs import Arcs
from graphcert.arborescence.forest import (
    Forest,
    NoTree,
    Tree,
    best_root,
    pruned,
    settle,
    unentered_sets,
)
from graphcert.core import integers
from graphcert.core.arrays import Flags, where
from graphcert.core.deadline import Deadline
from graphcert.core.kernels import build_for
from graphcert.core.numbers import Numbers
from graphcert.textbook.chu_liu_edmonds import chu_liu_edmonds
from graphcert.textbook.frank import frank
from graphcert.textbook.steps import Step

_Textbook = Callable[[int, Sequence[tuple[int, int, int]], int], Iterator[Step]]
_TEXTBOOK: dict[str, _Textbook] = {"chu-liu-edmonds": chu_liu_edmonds, "frank": frank}


def span(
    arcs: Arcs, root: int | None, method: str, deadline: Deadline, reached: Flags | None = None
) -> Tree | NoTree:
    """The cheapest tree over all nodes, or over the `reached` ones if no arc touches the rest."""
    if method != "auto":
        return _by_textbook(_TEXTBOOK[method], arcs, root, deadline, reached)
    weights, given_root = arcs.weight.numerators, -1 if root is None else root
    if weights.dtype == integers.UNBOUNDED:
        forest = unbounded.contract(
            arcs.tail, arcs.head, arcs.cost(), arcs.nodes, given_root, deadline
        )
    else:
        grouped = build_for(_entering, weights.dtype).group(
            arcs.tail, arcs.head, weights, arcs.sign, arcs.nodes, given_root, deadline
        )
        kernel = build_for(_tarjan, weights.dtype)
        parent, entered, choice, dual = kernel.contract(arcs.head, grouped, deadline)
        del grouped  # The largest arrays of all.
        forest = Forest(parent, entered, choice, Numbers(dual, arcs.weight.denominator))
    return settle(forest, arcs.nodes, root, spanning=reached is None)


def span_matrix(
    cells: Flags,
    weight: Numbers,
    root: int | None,
    *,
    maximize: bool,
    out: bool,
    deadline: Deadline,
) -> Tree | NoTree:
    """The same for a dense matrix. In place of each node's arc, the tree gives that arc's tail."""
    kernel = build_for(_dense, weight.numerators.dtype)
    table = kernel.tabulate(cells.view(np.uint8), weight.numerators, 1 if maximize else -1, out)
    parent, entered, choice, dual = kernel.contract(table, -1 if root is None else root, deadline)
    forest = Forest(parent, entered, choice, Numbers(dual, weight.denominator))
    return settle(forest, len(cells), root)


def _by_textbook(
    algorithm: _Textbook, arcs: Arcs, root: int | None, deadline: Deadline, reached: Flags | None
) -> Tree | NoTree:
    """The textbook wants one root that reaches all. An extra node, with dear arcs, is that root."""
    nodes, real = arcs.nodes, len(arcs.tail)
    costs = arcs.cost().whole_numerators()
    listed = list(zip(arcs.tail.tolist(), arcs.head.tolist(), costs, strict=True))
    if root is None:
        dear = 2 * sum(map(abs, costs)) + 1  # Python's integers are exact, so this is harmless.
        listed += [(nodes, node, dear) for node in range(nodes)]
    else:
        left_out = [] if reached is None else where(~reached).tolist()
        listed = [(tail, tail if head == root else head, cost) for tail, head, cost in listed]
        listed += [(nodes, node, 0) for node in (root, *left_out)]
    step = deadline.last(algorithm(nodes + 1, listed, nodes))
    if step.kind == "no_tree":
        return NoTree([np.array(step.facts["nodes"], np.int32)])

    parent = np.delete(np.array(step.facts["parent"], np.int32), nodes)
    parent[parent >= 0] -= 1
    duals = np.delete(np.array(step.facts["dual"], object), nodes)
    chosen = np.array(step.facts["entering"][:nodes], np.int32)
    starts = where(chosen >= real)
    chosen[starts] = -1
    if root is not None:
        return Tree(root, chosen, *pruned(parent, Numbers(duals, arcs.weight.denominator), nodes))
    sources = _forest.outermost(parent)[starts]
    if len(sources) > 1:
        return unentered_sets(parent, nodes, sources)
    duals[sources[0]] = 0
    _, dual = best_root(parent, Numbers(duals, arcs.weight.denominator), nodes, int(sources[0]))
    return Tree(int(starts[0]), chosen, *pruned(parent, dual, nodes))
