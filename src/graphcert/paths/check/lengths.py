"""The checkers of one path, of distances and of influence. `source` has the proofs."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Flags, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.graph import Graph
from graphcert.core.result import Status, status_of
from graphcert.core.threads import in_parallel
from graphcert.core.wording import counted, short_text
from graphcert.paths.check import claims
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of

if TYPE_CHECKING:
    from graphcert.paths.result import DistancesResult, InfluenceResult, PathResult

_PAIRS_FOR_THREADS = 1000  # In an average row. On fewer, threads only queue for the interpreter.
_ROWS_PER_TASK = 64  # More share one checker's set-up; fewer keep the threads even.


def check_path(graph: Graph, result: PathResult) -> Proof:
    question = result.question
    source = checking.node(question.source, "the source", graph)
    target = checking.node(question.target, "the target", graph)
    require(type(question.sign) is int and question.sign in (1, -1), "the sign must be 1 or -1")
    checker = Checker(claims.network_of(graph, question, [source, target]))
    is_found = result.exact is not None
    require_parts(result, *checker.parts, solved=is_found)
    value = _walked(checker.network, result, source, target) if is_found else None
    bound = (
        None
        if result.status == "infeasible"
        else checking.fraction(result.exact_bound, "the bound")
    )
    states = np.array([2 * target + (question.sign < 0)], np.int32)
    checker.check(
        source, states, claims.one_length(value), claims.one_length(bound), result.certificate
    )
    kind = (("odd", "even") if question.parity else ("negative", "positive"))[question.sign > 0]
    means = (
        "Dijkstra's tree and its blossoms" if checker.network.is_undirected else "shortest walks"
    )
    if (cases := len(result.certificate.get("branch", ())) // 3 + 1) > 1:
        means += f" in {cases:,} cases"
    if bound is None:
        require(value is None, "an infeasible result has a path")
        return Proof(status="infeasible", statement=f"no {kind} path exists (proved by {means})")
    shorter = f"no {kind} path is shorter than {short_text(bound)} (proved by {means})"
    if value is None:
        return Proof(status="stopped", statement=shorter, exact_bound=bound)
    statement = f"the path is simple and {kind}, and {shorter}"
    return Proof(
        status=status_of(value, bound), statement=statement, exact=value, exact_bound=bound
    )


def check_distances(graph: Graph, result: DistancesResult) -> Proof:
    source = checking.node(result.question.source, "the source", graph)
    checker = Checker(claims.network_of(graph, result.question, [source]))
    require_parts(result, *checker.parts, solved=True)
    require(result.edges is None, "distances have no edges")
    targets = claims.asked_nodes(graph, result.question.targets, result.nodes, "nodes")
    length, bound = claims.lengths_and_bounds(result, len(targets))
    claims.require_floats(result, length, bound)
    checker.check(source, states_of(targets), length, bound, result.certificate)
    return proof_of_lengths(int(length.finite().sum()), int(length.differs(bound).sum()), 0)


def check_influence(graph: Graph, result: InfluenceResult) -> Proof:
    checker = Checker(claims.network_of(graph, result.question, []))
    require_parts(result, *checker.parts, "sizes", solved=True)
    require(result.edges is None and result.nodes is None, "a matrix has no edges or nodes")
    sources = claims.asked_nodes(graph, result.question.sources, result.sources, "sources")
    targets = claims.asked_nodes(graph, result.question.targets, result.targets, "targets")
    rows = checking.positions(result.rows, "rows", len(sources))
    columns = checking.positions(result.columns, "columns", len(targets), shape=rows.shape)
    keys = rows.astype(np.int64) * len(targets) + columns
    require((keys[1:] > keys[:-1]).all(), "the pairs are not in order")
    unsearched = checking.positions(result.unsearched, "unsearched", len(sources))
    searched = np.setdiff1d(np.arange(len(sources)), unsearched)
    require(len(searched) + len(unsearched) == len(sources), "unsearched lists a row twice")
    require(not np.isin(rows, unsearched).any(), "an unsearched row has lengths")
    length, bound = claims.lengths_and_bounds(result, len(rows))
    starts, states = rows.searchsorted(np.arange(len(sources) + 1)), states_of(targets)
    shares = claims.shares(result.certificate, checker.parts)
    require(len(shares) == len(searched), "sizes must have a share for each searched source")

    def check_rows(chosen: slice) -> None:
        own_checker = Checker(checker.network)
        for row, parts in zip(searched[chosen], shares[chosen], strict=True):
            own = slice(2 * starts[row], 2 * starts[row + 1])
            lengths = length[own]
            bounds = lengths if bound is length else bound[own]
            listed = columns[starts[row] : starts[row + 1]]
            own_checker.check_row(sources[row], states, listed, lengths, bounds, parts)

    if len(rows) < _PAIRS_FOR_THREADS * len(searched):
        check_rows(slice(None))
    else:
        firsts = range(0, len(searched), _ROWS_PER_TASK)
        in_parallel(check_rows, [slice(first, first + _ROWS_PER_TASK) for first in firsts])
    return proof_of_lengths(
        int(length.finite().sum()), int(length.differs(bound).sum()), len(unsearched)
    )


def proof_of_lengths(paths: int, still_open: int, unsearched: int) -> Proof:
    statement = f"{counted(paths, 'shortest simple path')}; where none is given, none exists"
    if still_open or unsearched:
        statement = (
            f"{counted(paths, 'path')} and all bounds checked; {counted(still_open, 'length')} open"
            + f", and {counted(unsearched, 'source')} not searched" * bool(unsearched)
        )
    status: Status = "stopped" if still_open or unsearched else "optimal"
    return Proof(status=status, statement=statement)


def _walked(network: Network, result: PathResult, source: int, target: int) -> Fraction:
    graph = network.graph
    nodes = checking.distinct_nodes(result.nodes, "the path", graph)
    edges = checking.positions(result.edges, "edges", len(network.ways), shape=(len(nodes) - 1,))
    require((nodes[0], nodes[-1]) == (source, target), "the path has the wrong ends")
    tails, heads, ways = graph.source[edges], graph.target[edges], network.ways[edges]
    forwards: Flags = (tails == nodes[:-1]) & (heads == nodes[1:]) & (ways > 0)
    backwards: Flags = (heads == nodes[:-1]) & (tails == nodes[1:]) & (ways > 1)
    require((forwards | backwards).all(), "an edge of the path does not lead to its next node")
    is_negative = len(where(network.negative[edges])) % 2
    require(is_negative == (result.question.sign < 0), "the path has the wrong sign")
    return network.length[edges].sum()
