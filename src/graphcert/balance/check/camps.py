"""The solutions: camps, a negative cycle, the frustrated edges and the deleted nodes."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.balance.check.bounds import edge_bound, vertex_bound
from graphcert.balance.check.network import Network, negative_walks
from graphcert.core import checking
from graphcert.core.arrays import Array, Flags, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph
from graphcert.core.ragged import Ragged
from graphcert.core.result import status_of
from graphcert.core.wording import counted, short_text

if TYPE_CHECKING:
    from graphcert.balance.result import BalanceResult, CampsResult, FrustrationResult

_NEITHER = 2  # Where a node's camp is 0 or 1.


def check_balance(graph: Graph, result: BalanceResult) -> Proof:
    network = Network.of(graph)
    if result.status == "infeasible":
        require_parts(result, "cycle", solved=False)
        edges = checking.positions(result.certificate.cycle, "the cycle", len(network.sign))
        require(len(edges), "the cycle is empty")
        cycle = Ragged(np.array([len(edges)], np.int32), edges)
        nodes = negative_walks(cycle, network.ends, network.sign[edges])
        require(len(np.unique(nodes)) == len(nodes), "the cycle repeats a node")
        statement = f"a cycle of {counted(len(edges), 'edge')} is negative, so no camps exist"
        return Proof(status="infeasible", statement=statement)
    require_parts(result, solved=True)
    require(not _listed_edges(graph, network, result).any(), "the camps frustrate an edge")
    statement = "every positive edge lies inside a camp, and every negative one between the two"
    return Proof(status="optimal", statement=statement, exact=Fraction(), exact_bound=Fraction())


def check_frustration(graph: Graph, result: FrustrationResult) -> Proof:
    network = Network.of(graph)
    if checking.flag(result.question.vertices, "vertices"):
        deleted = _deleted_nodes(graph, network, result)
        value, (bound, means) = Fraction(deleted), vertex_bound(network, result)
        statement = (
            f"the graph is balanced without {counted(deleted, 'node')}, "
            f"and at least {bound} must go (proved by {means})"
        )
    else:
        value = _frustrated_weight(graph, network, result)
        bound, means = edge_bound(network, result)
        statement = (
            f"the camps frustrate a weight of {short_text(value)}, "
            f"and no camps frustrate less than {short_text(bound)} (proved by {means})"
        )
    status = status_of(value, bound)
    return Proof(status=status, statement=statement, exact=value, exact_bound=bound)


def _frustrated_weight(graph: Graph, network: Network, result: FrustrationResult) -> Fraction:
    value, total = network.size[_listed_edges(graph, network, result)].sum(), network.size.sum()
    normalized = float(1 - 2 * value / total) if total else 1.0
    require(
        type(result.normalized) in (int, float) and result.normalized == normalized,
        f"the normalised index must be {normalized}",
    )
    return value


def _deleted_nodes(graph: Graph, network: Network, result: FrustrationResult) -> int:
    camp = _camps(graph, result)
    deleted = checking.listed_nodes(result.nodes, "nodes", graph)
    require(np.array_equal(deleted, where(camp == _NEITHER)), "nodes must be those of neither camp")
    require(result.edges is None and result.normalized is None, "only nodes are deleted")
    require(not _frustrated(network, camp).any(), "the camps frustrate an edge that is left")
    return len(deleted)


def _listed_edges(graph: Graph, network: Network, result: CampsResult) -> Flags:
    """The edges that the camps frustrate, once the rest of the solution agrees with them."""
    camp = _camps(graph, result)
    require((camp != _NEITHER).all(), "a node is in neither camp")
    if result.camps is None or result.nodes is not result.camps[0]:
        first = checking.listed_nodes(result.nodes, "nodes", graph)
        require(np.array_equal(first, where(camp == 0)), "nodes must be the first camp")
    flags = _frustrated(network, camp)
    listed = checking.positions(result.edges, "edges", len(flags))
    require(np.array_equal(listed, where(flags)), "edges must be those that the camps frustrate")
    return flags


def _camps(graph: Graph, result: CampsResult) -> Array:
    camps = result.camps
    if not isinstance(camps, tuple) or len(camps) != 2:
        raise CertificateError("there must be two camps")
    camp = np.full(len(graph.nodes), _NEITHER, np.uint8)
    for number, labels in enumerate(camps):
        members = checking.listed_nodes(labels, "a camp", graph)
        require((camp[members] == _NEITHER).all(), "a node is in both camps")
        camp[members] = number
    return camp


def _frustrated(network: Network, camp: Array) -> Flags:
    one, other = camp.take(network.pairs()).T
    is_against = np.where(one == other, network.sign < 0, network.sign > 0)
    flags: Flags = is_against & (one != _NEITHER) & (other != _NEITHER)
    return flags
