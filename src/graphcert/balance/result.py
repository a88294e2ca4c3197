"""The questions, results and certificates of the balance family."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from graphcert.balance.signed import Signed
from graphcert.conventions.defaults import CAMPS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.convert import to_multigraph
from graphcert.core.digest import digest
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Certificate, Result, relative_gap
from graphcert.core.wording import counted, gap_text, short_text, some

DELETED = 2  # Where a node's camp is 0 or 1.


@dataclass(frozen=True, kw_only=True)
class BalanceQuestion:
    """Whether a graph is balanced has no arguments."""


@dataclass(frozen=True, kw_only=True)
class FrustrationQuestion:
    vertices: bool


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CycleCertificate(Certificate):
    """The camps prove themselves. Without them, `cycle` lists the edges of a negative cycle."""

    cycle: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PackingCertificate(Certificate):
    """A lower bound on either index. docs/results.md says in full what each part must meet.

    kept, merged
        The reductions: in step i, the edge merged[i] goes into kept[i], in series or in parallel.
    live_edges, round_sizes, dominating_edges, dominated_nodes
        The edges that go on from there, and rounds in which edges that dominate an end are
        contracted.
    branch
        Trees, one after another and each in preorder: an edge, or -1 for a leaf. Below an edge
        comes the case that it is satisfied, and then the case that it is frustrated. For the
        vertex index it is a node, kept and then deleted.
    leaf_cycles, cycle_sizes, cycle_edges, cycle_amounts
        How many negative cycles each leaf has; their sizes and edges; the amount packed on each.
    leaf_pentagons, pentagon_corners, walk_sizes, walk_edges, pentagon_amounts
        Likewise the pentagonal rows, each with five corners and ten walks.
    leaf_cliques, clique_sizes, clique_corners, clique_amounts
        Likewise the clique rows of the vertex index.
    block_sizes, block_edges
        For each tree, the edges whose parity rounds its bound up, if any.
    eliminated_edges, eliminated_ends
        The edges that are solved by elimination, and the turns at which their ends go.
    elimination_order
        For the vertex index, the nodes that are solved by elimination.
    """

    kept: Positions | None = None
    merged: Positions | None = None
    branch: Positions | None = None
    leaf_cycles: Positions | None = None
    cycle_sizes: Positions | None = None
    cycle_edges: Positions | None = None
    cycle_amounts: Numbers | None = None
    live_edges: Positions | None = None
    round_sizes: Positions | None = None
    dominating_edges: Positions | None = None
    dominated_nodes: Positions | None = None
    leaf_pentagons: Positions | None = None
    pentagon_corners: Positions | None = None
    walk_sizes: Positions | None = None
    walk_edges: Positions | None = None
    pentagon_amounts: Numbers | None = None
    leaf_cliques: Positions | None = None
    clique_sizes: Positions | None = None
    clique_corners: Positions | None = None
    clique_amounts: Numbers | None = None
    block_sizes: Positions | None = None
    block_edges: Positions | None = None
    eliminated_edges: Positions | None = None
    eliminated_ends: Positions | None = None
    elimination_order: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CampsResult(Result):
    """`camps` holds the labels of the two camps. The first has the first node that is kept."""

    camps: tuple[Labels, Labels] | None = field(default=None, metadata=SOLUTION)

    def to_networkx(self) -> Any:
        """The input as a networkx graph, marked with the camps.

        Returns
        -------
        networkx.MultiGraph
            Each node has a `camp`, 0 or 1, and each edge a `sign` and a flag `frustrated`. Deleted
            nodes are left out. A loaded result has no input, and gives the nodes alone.

        Raises
        ------
        InputError
            If there are no camps, because the graph is not balanced.
        """
        if self.camps is None:
            raise InputError("a graph that is not balanced has no camps")
        if (graph := self._graph) is None:
            import networkx

            bare = networkx.MultiGraph()
            for number, members in enumerate(self.camps):
                bare.add_nodes_from(members, camp=number)
            return bare
        camp, signed = self._camp_of(graph), Signed.of(graph)
        is_kept = camp != DELETED
        edges = where(is_kept[graph.source] & is_kept[graph.target] & (signed.sign != 0))
        marks = {"sign": signed.sign[edges], "frustrated": signed.frustrated(graph, camp)[edges]}
        return to_multigraph(graph, where(is_kept), edges, {"camp": camp[is_kept]}, marks)

    def _camp_of(self, graph: Graph) -> Array:
        camp = np.full(len(graph.nodes), DELETED, np.uint8)
        for number, members in enumerate(self.camps or ()):
            camp[label_index(graph).find_all(members)] = number
        return camp

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, CAMPS, self._format)

    def _digest(self, graph: Graph) -> str:
        signed = Signed.of(graph)
        return digest(graph, [Numbers(signed.sign.astype(np.int64)), signed.size])

    def _sizes(self) -> str:
        assert self.camps is not None
        return f"camps of {len(self.camps[0]):,} and {len(self.camps[1]):,} nodes"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BalanceResult(CampsResult):
    """The answer of `balanced_partition`. The fields of every `Result` are here too.

    Attributes
    ----------
    camps : tuple of two tuples of labels, or None
        The two camps. The first has the graph's first node. None if the graph is not balanced.
    nodes : tuple of labels, or None
        The first camp.
    certificate : CycleCertificate
        If the graph is not balanced, `certificate.cycle` lists the edges of a negative cycle, by
        position and in order.

    Examples
    --------
    >>> from graphcert import Graph, balanced_partition
    >>> print(balanced_partition(Graph("abc", "bca", sign=[1, -1, -1])))
    Balanced: camps of 2 and 1 nodes.
    """

    problem: ClassVar[str] = "balance"
    question: BalanceQuestion
    certificate: CycleCertificate

    def _question_in_words(self) -> str:
        return "two camps with every positive edge inside one, and every negative edge between them"

    def _sentences(self, graph: Graph) -> list[str]:
        if (cycle := self.certificate.cycle) is None:
            return [f"Balanced: {self._sizes()}."]
        negative = int((Signed.of(graph).sign[cycle] < 0).sum())
        return [
            f"Not balanced: a cycle of {counted(len(cycle), 'edge')} has "
            f"{counted(negative, 'negative edge')}, an odd number."
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FrustrationResult(CampsResult):
    """The answer of `frustration_index` or `vertex_frustration_index`.

    The fields of every `Result` are here too. `value` is the index of the camps found, and `bound`
    is what any camps are proved to cost.

    Attributes
    ----------
    camps : tuple of two tuples of labels
        The two camps. For the vertex index, the deleted nodes are in neither.
    edges : array of int, or None
        The positions of the frustrated edges. None for the vertex index.
    nodes : tuple of labels
        The first camp; for the vertex index, the nodes to delete.
    normalized : float or None
        1 - 2·value / total weight, which is 1 for a balanced graph. None for the vertex index.
    certificate : PackingCertificate
        The proof of `bound`.

    Examples
    --------
    >>> from graphcert import Graph, frustration_index
    >>> print(frustration_index(Graph("abc", "bca", weight=[3, 1, -4])))
    Frustration index: 1; normalised 0.7500. Camps of 2 and 1 nodes frustrate 1 edge.
    """

    problem: ClassVar[str] = "frustration"
    question: FrustrationQuestion
    certificate: PackingCertificate
    normalized: float | None = field(default=None, metadata=SOLUTION)

    def _question_in_words(self) -> str:
        least = "fewest nodes" if self.question.vertices else "least weight of edges"
        return f"the {least} to delete so that the graph is balanced"

    def _sentences(self, graph: Graph) -> list[str]:
        assert self.exact is not None
        assert self.exact_bound is not None
        value = short_text(self.exact)
        if self.status == "stopped":
            gap = gap_text(relative_gap(self.exact, self.exact_bound))
            value = (
                f"between {short_text(self.exact_bound)} and {value} (stopped at a gap of {gap})"
            )
        if self.edges is None:
            nodes = self.nodes or ()
            deleted = f"without {some(nodes, len(nodes))}, there are " if nodes else ""
            return [f"Vertex frustration index: {value}; {deleted}{self._sizes()}."]
        return [
            f"Frustration index: {value}; normalised {self.normalized:.4f}.",
            f"{self._sizes().capitalize()} frustrate {counted(len(self.edges), 'edge')}.",
            *_on_repeats(graph),
        ]


def _on_repeats(graph: Graph) -> list[str]:
    low, high = np.minimum(graph.source, graph.target), np.maximum(graph.source, graph.target)
    pairs = np.sort(low.astype(np.int64) << 32 | high)
    if not (repeats := int((pairs[1:] == pairs[:-1]).sum())):
        return []
    return [f"Each edge counts, including {repeats:,} between nodes that were already joined."]
