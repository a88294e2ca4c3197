"""The checkers of one path, of distances and of influence. `source` has the proofs."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph
from graphcert.core.numbers import Numbers
from graphcert.core.result import Status, status_of
from graphcert.core.wording import counted, short_text
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of

if TYPE_CHECKING:
    from graphcert.paths.result import DistancesResult, InfluenceResult, LengthsResult, PathResult


def check_path(graph: Graph, result: PathResult) -> Proof:
    question = result.question
    source = checking.node(question.source, "the source", graph)
    target = checking.node(question.target, "the target", graph)
    require(type(question.sign) is int and question.sign in (1, -1), "the sign must be 1 or -1")
    checker = _checker(graph, question, [source, target])
    is_found = result.exact is not None
    require_parts(result, *checker.parts, solved=is_found)
    value = _walked(checker.network, result, source, target) if is_found else None
    bound = (
        None
        if result.status == "infeasible"
        else checking.fraction(result.exact_bound, "the bound")
    )
    states = np.array([2 * target + (question.sign < 0)], np.int32)
    checker.check(source, states, _one(value), _one(bound), result.certificate)
    kind = (("odd", "even") if question.parity else ("negative", "positive"))[question.sign > 0]
    means = "the blossoms" if checker.network.is_undirected else "the walks"
    if (cases := len(result.certificate.get("branch", ())) // 3 + 1) > 1:
        means += f" in {cases:,} cases"
    if bound is None:
        require(value is None, "an infeasible result has a path")
        return Proof(status="infeasible", statement=f"{means} prove that no {kind} path exists")
    shorter = f"{means} prove that no {kind} path is shorter than {short_text(bound)}"
    if value is None:
        return Proof(status="stopped", statement=shorter, exact_bound=bound)
    statement = f"the path is simple and {kind}, and {shorter}"
    return Proof(
        status=status_of(value, bound), statement=statement, exact=value, exact_bound=bound
    )


def check_distances(graph: Graph, result: DistancesResult) -> Proof:
    source = checking.node(result.question.source, "the source", graph)
    checker = _checker(graph, result.question, [source])
    require_parts(result, *checker.parts, solved=True)
    require(result.edges is None, "distances have no edges")
    targets = _listed(graph, result.question.targets, result.nodes, "nodes")
    length, bound = _lengths(result, len(targets))
    for first, floats in enumerate((result.positive, result.negative)):
        expected = length[first::2].to_floats()
        expected[~length[first::2].finite() & bound[first::2].finite()] = np.nan
        is_array = isinstance(floats, np.ndarray) and floats.dtype == expected.dtype
        is_equal = is_array and np.array_equal(np.asarray(floats), expected, equal_nan=True)
        require(is_equal, "the lengths as floats differ from the exact ones")
    checker.check(source, states_of(targets), length, bound, result.certificate)
    return proof_of_lengths(int(length.finite().sum()), int(length.differs(bound).sum()), 0)


def check_influence(graph: Graph, result: InfluenceResult) -> Proof:
    checker = _checker(graph, result.question, [])
    require_parts(result, *checker.parts, "sizes", solved=True)
    require(result.edges is None and result.nodes is None, "a matrix has no edges or nodes")
    sources = _listed(graph, result.question.sources, result.sources, "sources")
    targets = _listed(graph, result.question.targets, result.targets, "targets")
    rows = checking.positions(result.rows, "rows", len(sources))
    columns = checking.positions(result.columns, "columns", len(targets), shape=rows.shape)
    keys = rows.astype(np.int64) * len(targets) + columns
    require((keys[1:] > keys[:-1]).all(), "the pairs are not in order")
    unsearched = checking.positions(result.unsearched, "unsearched", len(sources))
    searched = np.setdiff1d(np.arange(len(sources)), unsearched)
    require(len(searched) + len(unsearched) == len(sources), "unsearched lists a row twice")
    require(not np.isin(rows, unsearched).any(), "an unsearched row has lengths")
    length, bound = _lengths(result, len(rows))
    starts, states = rows.searchsorted(np.arange(len(sources) + 1)), states_of(targets)
    for row, parts in zip(searched, _shares(result, checker.parts, len(searched)), strict=True):
        own = slice(2 * starts[row], 2 * starts[row + 1])
        lengths = length[own]
        bounds = lengths if bound is length else bound[own]
        listed = columns[starts[row] : starts[row + 1]]
        checker.check_row(sources[row], states, listed, lengths, bounds, parts)
    return proof_of_lengths(
        int(length.finite().sum()), int(length.differs(bound).sum()), len(unsearched)
    )


def proof_of_lengths(paths: int, still_open: int, unsearched: int) -> Proof:
    statement = f"{counted(paths, 'simple path')}, each the shortest of its kind; no other exists"
    if still_open or unsearched:
        statement = (
            f"{counted(paths, 'path')} and all bounds checked; {counted(still_open, 'length')} open"
            + f", and {counted(unsearched, 'source')} not searched" * bool(unsearched)
        )
    status: Status = "stopped" if still_open or unsearched else "optimal"
    return Proof(status=status, statement=statement)


def _checker(graph: Graph, question: Any, ends: list[int]) -> Checker:
    excluded = checking.listed_nodes(
        () if question.exclude is None else question.exclude, "exclude", graph
    )
    require(not np.isin(ends, excluded).any(), "an end of the path is excluded")
    return Checker(Network(graph, excluded, checking.flag(question.parity, "parity")))


def _listed(graph: Graph, asked: Any, listed: Any, name: str) -> Positions:
    nodes = np.arange(len(graph.nodes), dtype=np.int32)
    if asked is not None:
        nodes = checking.listed_nodes(asked, name, graph)
    if asked is not None or listed is not graph.nodes:
        is_same = np.array_equal(checking.listed_nodes(listed, name, graph), nodes)
        require(is_same, f"{name} are not those that were asked for")
    return nodes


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


def _one(value: Fraction | None) -> Numbers:
    if value is None:
        return Numbers(np.zeros(1, np.int64), infinite=np.ones(1, np.int8))
    return Numbers(np.array([value.numerator], object), value.denominator)


def _lengths(result: LengthsResult, count: int) -> tuple[Numbers, Numbers]:
    """The lengths and the bounds, each with the positive and the negative one by turns."""

    def by_turns(*names: str) -> Numbers:
        parts = [
            checking.exact_values(getattr(result, name), name, count, may_be_infinite=True)
            for name in names
        ]
        return Numbers.join(parts)[np.arange(2 * count).reshape(2, -1).T.ravel()]

    length = by_turns("exact_positive", "exact_negative")
    if result.positive_bound is None and result.negative_bound is None:
        return length, length
    return length, by_turns("positive_bound", "negative_bound")


def _shares(result: InfluenceResult, parts: tuple[str, ...], count: int) -> list[dict[str, Array]]:
    """The certificate of each source that was searched."""
    arrays = [checking.positions(result.certificate[name], name, 2**31, least=-1) for name in parts]
    sizes = checking.positions(
        result.certificate.sizes, "sizes", 2**31, shape=(count * len(parts),)
    )
    table = sizes.reshape(count, len(parts)).astype(np.int64)
    if table.sum(axis=0).tolist() != list(map(len, arrays)):
        raise CertificateError("the sizes do not add up to the certificate")
    pieces = (
        np.split(array, ends)[:-1]
        for array, ends in zip(arrays, table.cumsum(axis=0).T, strict=True)
    )
    return [dict(zip(parts, share, strict=True)) for share in zip(*pieces, strict=True)]
