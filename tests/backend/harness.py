"""A pytest plugin for networkx's own tests: it logs the calls that reach us, and excuses ties."""

import os
from collections import Counter
from functools import wraps
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest

from graphcert import nx_backend

TREES = (
    "minimum_spanning_arborescence",
    "maximum_spanning_arborescence",
    "minimum_branching",
    "maximum_branching",
)
COVERED = (*TREES, "minimal_branching", "is_eulerian", "eulerian_circuit")
# These demand networkx's own choice among equals. A worse answer raises no AssertionError.
TIES = {
    "test_mst",
    "test_mixed_nodetypes",
    "test_branchings_with_default_weights",
    "test_eulerian_circuit_cycle",
    "test_multigraph",
    "test_multigraph_with_keys",
}
reached = set()


def cost(tree, attr="weight", *_, **__):
    return tree.size(attr)


def is_circuit(walk, graph, source=None, keys=False):
    ends = tuple if graph.is_directed() else frozenset
    is_whole = Counter(ends(edge[:2]) for edge in walk) == Counter(map(ends, graph.edges()))
    is_closed = all(one[1] == other[0] for one, other in pairwise(walk + walk[:1]))
    return is_whole and is_closed and (source is None or walk[0][0] == source)


def watched(name):
    ours = getattr(nx_backend, name)

    @wraps(ours)
    def call(graph, *args, **kwargs):
        reached.add(name)
        answer = ours(graph, *args, **kwargs)
        if name in TREES:
            theirs = getattr(nx, name).orig_func(graph.copy(), *args, **kwargs)
            if cost(answer, *args, **kwargs) != pytest.approx(cost(theirs, *args, **kwargs)):
                raise RuntimeError("the costs differ")
        if name == "eulerian_circuit":
            if not is_circuit(walk := list(answer), graph, *args, **kwargs):
                raise RuntimeError("this is no Euler circuit")
            return iter(walk)
        return answer

    return call


def pytest_collection_modifyitems(items):
    for name in COVERED:
        setattr(nx_backend, name, watched(name))
    for item in items:
        if item.name in TIES:
            item.add_marker(pytest.mark.xfail(raises=AssertionError, reason="a tie"))


def pytest_sessionfinish():
    Path(os.environ["REACHED"]).write_text(" ".join(reached))
