"""The questions, results and certificates of the arborescence family."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

from graphcert.conventions.defaults import ARCS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Positions, where
from graphcert.core.convert import attributes
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import Label
from graphcert.core.naming import counted_nodes, some_nodes
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Certificate, Result
from graphcert.core.wording import counted, number_text, shown

Direction: TypeAlias = Literal["out", "in"]
Method: TypeAlias = Literal["auto", "chu-liu-edmonds", "frank"]


@dataclass(frozen=True, kw_only=True)
class ArborescenceQuestion:
    root: Label | None
    direction: Direction
    maximize: bool
    reachable: bool
    method: Method


@dataclass(frozen=True, kw_only=True)
class BranchingQuestion:
    """A maximum branching has no arguments."""


@dataclass(frozen=True, kw_only=True)
class DisjointQuestion:
    root: Label
    count: int


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TreeCertificate(Certificate):
    """Fulkerson's dual, or the sets that rule out a tree. Nodes are positions in the graph.

    parent, dual
        Nested sets of nodes, and their values. The first n sets are the single nodes. `parent` is
        the next larger set, which comes later, or -1. For a maximum, the weights count negated.
    unentered, also_unentered
        A set without the root that no arc enters. Where the root is free, two disjoint such sets.
    """

    parent: Positions | None = None
    dual: Numbers | None = None
    unentered: Positions | None = None
    also_unentered: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DisjointCertificate(Certificate):
    """The trees prove themselves. Without them, `thin_set` lacks the root and entering arcs."""

    thin_set: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TreesResult(Result):
    """`parents` gives, for each of `nodes`, where in `nodes` its parent is; -1 marks a root.

    `edges` holds the edge to the parent for each node that has one, in the order of `nodes`.
    """

    parents: Positions | None = field(default=None, metadata=SOLUTION)

    def to_networkx(self) -> Any:
        """The solution as a `DiGraph`, or for disjoint trees a `MultiDiGraph` keyed by tree.

        The input's attributes are kept, and each edge has its `weight`. A loaded result has no
        input, and gives the bare nodes and edges.

        Returns
        -------
        networkx.DiGraph or networkx.MultiDiGraph
            A new graph, whose edges point the way that the tree's paths lead.

        Raises
        ------
        InputError
            If the result has no solution.

        Examples
        --------
        >>> from graphcert import Graph, min_arborescence
        >>> tree = min_arborescence(Graph("rra", "abb", weight=[1, 5, 2])).to_networkx()
        >>> list(tree.edges(data="weight"))
        [('r', 'a', 1), ('a', 'b', 2)]
        """
        import networkx

        if self.nodes is None or self.edges is None or self.parents is None:
            raise InputError(f"a result that is {self.status} has no solution")
        nodes, graph = self.nodes, self._graph
        node_data, edge_data = attributes({}, self.parents.T), attributes({}, self.edges)
        if graph is not None:
            node_data = attributes(graph.node_data, label_index(graph).find_all(nodes))
            edge_data = attributes({**graph.edge_data, "weight": graph.weight}, self.edges)
        several = self.parents.ndim == 2
        solution = networkx.MultiDiGraph() if several else networkx.DiGraph()
        solution.add_nodes_from(zip(nodes, node_data, strict=True))
        trees, tails, heads = (column.tolist() for column in self._arcs())
        solution.add_edges_from(
            (nodes[tail], nodes[head], *[tree] * several, data)
            for tree, tail, head, data in zip(trees, tails, heads, edge_data, strict=True)
        )
        return solution

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, ARCS, self._format)

    def _arcs(self) -> tuple[Positions, Positions, Positions]:
        """For each of `edges`: its tree, and its tail and head as positions in `nodes`."""
        assert self.parents is not None
        parents = np.atleast_2d(self.parents)
        tree, child = np.divmod(where(parents >= 0), parents.shape[1])
        if getattr(self.question, "direction", "out") == "in":
            return tree, child, parents[tree, child]
        return tree, parents[tree, child], child


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ArborescenceResult(TreesResult):
    """The answer of `min_arborescence` or `max_arborescence`. See `Result` for the shared fields.

    Attributes
    ----------
    root : label or None
        The tree's root, whether given or chosen.
    nodes : sequence or None
        The nodes that the tree spans.
    parents : numpy.ndarray or None
        For each of `nodes`, where in `nodes` its parent is; -1 at the root.
    edges : numpy.ndarray or None
        The edge to the parent for each node but the root, in the order of `nodes`.
    certificate : mapping
        Fulkerson's dual, as `parent` and `dual`. Where there is no tree, `unentered` is a set of
        nodes that no arc enters, without the root; for a free root, `also_unentered` is another.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rra", "abb", weight=[1, 5, 2]))
    >>> result.root, result.nodes, result.parents.tolist()
    ('r', ('r', 'a', 'b'), [-1, 0, 1])
    """

    problem: ClassVar[str] = "arborescence"
    question: ArborescenceQuestion
    certificate: TreeCertificate
    root: Label | None = field(default=None, metadata=SOLUTION)

    def _question_in_words(self) -> str:
        question = self.question
        root = "whichever root is best" if question.root is None else shown(question.root)
        return (
            f"the {'heaviest' if question.maximize else 'lightest'} arborescence "
            f"{'out of' if question.direction == 'out' else 'into'} {root}, spanning "
            f"{'only the nodes that it can' if question.reachable else 'every node'}"
        )

    def _sentences(self, graph: Graph) -> list[str]:
        if self.exact is None or self.nodes is None:
            return self._why_none(graph)
        best = "Maximum" if self.question.maximize else "Minimum"
        way = "out of" if self.question.direction == "out" else "into"
        chosen = " (the best root)" if self.question.root is None else ""
        sentences = [
            f"{best} arborescence {way} {shown(self.root)}{chosen}: "
            f"weight {number_text(self.exact)}, {counted(len(self.nodes) - 1, 'edge')}."
        ]
        if len(self.nodes) < len(graph.nodes):
            left_out = np.delete(
                np.arange(len(graph.nodes)), label_index(graph).find_all(self.nodes)
            )
            sentences.append(f"It leaves out {counted_nodes(graph, left_out)}.")
        return sentences

    def _why_none(self, graph: Graph) -> list[str]:
        one, other = self.certificate.unentered, self.certificate.also_unentered
        out = self.question.direction == "out"
        assert one is not None
        if other is not None:
            return [
                f"No arborescence, whatever the root: no edge {'enters' if out else 'leaves'} "
                f"{{{some_nodes(graph, one)}}}, nor {{{some_nodes(graph, other)}}}.",
                "To span only what one root reaches, name it and use --reachable "
                "(in Python, reachable=True).",
            ]
        root = shown(self.question.root)
        no_path = f"from {root} to" if out else f"to {root} from"
        return [
            f"No arborescence: no path leads {no_path} {counted_nodes(graph, one)}.",
            "Use --reachable (in Python, reachable=True) to span the others.",
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BranchingResult(TreesResult):
    """The answer of `max_branching`. See `Result` for the shared fields.

    Attributes
    ----------
    nodes : sequence or None
        Every node of the graph.
    parents : numpy.ndarray or None
        For each of `nodes`, where in `nodes` its parent is; -1 at each root.
    edges : numpy.ndarray or None
        The edge to the parent for each node that has one, in the order of `nodes`.
    certificate : mapping
        Fulkerson's dual, as `parent` and `dual`.

    Examples
    --------
    >>> from graphcert import Graph, max_branching
    >>> max_branching(Graph("ab", "bc", weight=[3, -1])).parents.tolist()
    [-1, 0, -1]
    """

    problem: ClassVar[str] = "branching"
    question: BranchingQuestion
    certificate: TreeCertificate

    def _question_in_words(self) -> str:
        return "the heaviest branching, with any number of roots"

    def _sentences(self, graph: Graph) -> list[str]:
        assert self.exact is not None
        assert self.edges is not None
        return [
            f"Maximum branching: weight {number_text(self.exact)}, "
            f"{counted(len(self.edges), 'edge')}, "
            f"{counted(len(graph.nodes) - len(self.edges), 'root')}."
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DisjointResult(TreesResult):
    """The answer of `disjoint_arborescences`. See `Result` for the shared fields.

    Attributes
    ----------
    trees : numpy.ndarray or None
        A row of edges for each tree. `edges` is those rows one after another.
    parents : numpy.ndarray or None
        A row for each tree: for each of `nodes`, where in `nodes` its parent is; -1 at the root.
    certificate : mapping
        Empty if the trees exist. Otherwise `thin_set` is a set of nodes without the root that too
        few arcs enter.

    Examples
    --------
    >>> from graphcert import Graph, disjoint_arborescences
    >>> disjoint_arborescences(Graph("rrab", "abba"), "r", 2).parents.tolist()
    [[-1, 0, 1], [-1, 2, 0]]
    """

    problem: ClassVar[str] = "disjoint"
    _uses_weights: ClassVar[bool] = False
    question: DisjointQuestion
    certificate: DisjointCertificate

    @property
    def trees(self) -> Positions | None:
        """`edges`, tree by tree."""
        if self.edges is None:
            return None
        return self.edges.reshape(self.question.count, len(self.edges) // self.question.count)

    def _question_in_words(self) -> str:
        trees = counted(self.question.count, "arc-disjoint arborescence")
        return f"{trees} out of {shown(self.question.root)}"

    def _sentences(self, graph: Graph) -> list[str]:
        count, thin, trees = (
            self.question.count,
            self.certificate.thin_set,
            self._question_in_words(),
        )
        if thin is None:
            return [f"Found {trees}, with {counted(len(graph.nodes) - 1, 'edge')} each."]
        too_few = "no arc enters" if count == 1 else f"fewer than {count:,} arcs enter"
        return [
            f"The graph does not have {trees}: {too_few} the set of {counted_nodes(graph, thin)}."
        ]
