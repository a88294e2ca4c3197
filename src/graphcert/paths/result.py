"""The questions, results and certificates of paths, distances and influence."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from graphcert.conventions.defaults import INFLUENCE
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions, frozen, where
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.labels import Label, LabelIndex, Labels
from graphcert.core.naming import position_of
from graphcert.core.result import SOLUTION, Certificate
from graphcert.core.wording import counted, quoted, shown
from graphcert.paths import _unfold
from graphcert.paths.base_result import (
    LengthsResult,
    OneWalkResult,
    PerNodeResult,
    listed_labels,
    sign_word,
)
from graphcert.paths.effects import EFFECTS, NONE, UNKNOWN, effect_codes, influence_in_words
from graphcert.paths.lengths import shown_lengths
from graphcert.paths.network import Network
from graphcert.paths.tracing import Path, path_along, trace, unfolder


@dataclass(frozen=True, kw_only=True)
class PathQuestion:
    """By `parity`, a `sign` of 1 asks for an even number of edges, and -1 for an odd one."""

    source: Label
    target: Label
    sign: int
    exclude: Labels | None
    parity: bool


@dataclass(frozen=True, kw_only=True)
class DistancesQuestion:
    source: Label
    targets: Labels | None
    exclude: Labels | None
    parity: bool


@dataclass(frozen=True, kw_only=True)
class InfluenceQuestion:
    sources: Labels | None
    targets: Labels | None
    exclude: Labels | None
    parity: ClassVar[bool] = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathCertificate(Certificate):
    """A dart is twice an edge's position, plus 1 if it is taken from its target to its source.

    tree, merges
        Undirected: the darts of Dijkstra's tree, and those that merge blossoms, each in order.
    steps, parents, last_steps
        Otherwise: a tree of paths, as each step's dart and earlier step, and where each path ends.
    branch
        And the cases. A case is any number of a node with its two cases, and then -1.
    sizes
        For several sources, a row for each: how much of each of those arrays is its own.
    """

    tree: Positions | None = None
    merges: Positions | None = None
    steps: Positions | None = None
    parents: Positions | None = None
    last_steps: Positions | None = None
    branch: Positions | None = None
    sizes: Positions | None = None


UNDIRECTED_PARTS = ("tree", "merges")
DIRECTED_PARTS = ("steps", "parents", "last_steps", "branch")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathResult(OneWalkResult):
    """The answer of `signed_path`.

    Attributes
    ----------
    nodes : sequence or None
        The path's labels in order. None if there is no path.
    edges : numpy.ndarray or None
        Its edges in order, as positions in the graph.
    value : int, float or None
        Its length.
    bound : int, float or None
        No such path is shorter. None if it is proved that none exists.

    Examples
    --------
    >>> from graphcert import Graph, signed_path
    >>> print(signed_path(Graph("ab", "bc", sign=[1, -1]), "a", "c", -1))
    Shortest negative path from a to c: length 2, 2 edges.
    """

    problem: ClassVar[str] = "path"
    question: PathQuestion
    certificate: PathCertificate

    def _sought(self) -> str:
        question = self.question
        ends = f"from {shown(question.source)} to {shown(question.target)}"
        return f"{sign_word(question.sign, question.parity)} path {ends}"

    def _question_in_words(self) -> str:
        question = self.question
        return (
            f"the shortest {sign_word(question.sign, question.parity)} simple path from "
            f"{shown(question.source)} to {shown(question.target)}{self._avoiding()}"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DistancesResult(PerNodeResult):
    """The answer of `signed_distances`.

    Attributes
    ----------
    nodes : sequence
        The targets.
    positive, negative : numpy.ndarray
        The length of each one's shortest path of that sign, as a float. It is `inf` where no such
        path exists and, in a stopped result, NaN where none was found.
    exact_positive, exact_negative : Numbers
        The lengths with every digit, or `inf` where no path was found.
    positive_bound, negative_bound : Numbers or None
        In a stopped result, a lower bound on each of those.

    Examples
    --------
    >>> from graphcert import Graph, signed_distances
    >>> result = signed_distances(Graph("ab", "bc", sign=[1, -1]), "a")
    >>> result.nodes, result.negative
    (('a', 'b', 'c'), array([inf, inf,  2.]))
    """

    problem: ClassVar[str] = "distances"
    question: DistancesQuestion
    certificate: PathCertificate

    def path(self, target: Label, sign: int = 1) -> Path | None:
        """The shortest path of one sign to one target.

        Parameters
        ----------
        target : label
            One of `nodes`.
        sign : {1, -1}, default 1
            Positive or negative.

        Returns
        -------
        named tuple or None
            Its `nodes`, `edges`, and length as `value` and `exact`. None if no such path exists.

        Raises
        ------
        InputError
            If the target was not asked for, the search stopped before it found such a path, or the
            result was loaded from a file.

        Examples
        --------
        >>> from graphcert import Graph, signed_distances
        >>> signed_distances(Graph("ab", "bc", sign=[1, -1]), "a").path("c", -1).nodes
        ('a', 'b', 'c')
        """
        graph, network, source = self._input_graph(), *self._start
        if isinstance(sign, bool) or sign not in (1, -1):
            raise InputError(f"the sign must be 1 or -1, not {quoted(sign)}")
        node = position_of(graph, target, "target")
        at = node if self.question.targets is None else LabelIndex(self.nodes or ()).find(target)
        if at is None:
            raise InputError(f"{quoted(target)} was not among the targets")
        assert self.positive is not None
        assert self.negative is not None
        length = (self.positive if sign > 0 else self.negative)[at]
        if np.isnan(length):
            raise InputError(f"the search stopped before it found such a path to {quoted(target)}")
        if np.isinf(length):
            return None
        if self.certificate.last_steps is None:
            return path_along(network, source, self._unfolder.darts(node, sign < 0))
        last_step = self.certificate.last_steps[self._found.searchsorted(2 * at + (sign < 0))]
        return path_along(network, source, trace(self.certificate, last_step))

    @cached_property
    def _start(self) -> tuple[Network, int]:
        graph = self._input_graph()
        return self._network(graph), position_of(graph, self.question.source, "source")

    @cached_property
    def _found(self) -> Positions:
        return where(np.isfinite(self._floats()))

    @cached_property
    def _unfolder(self) -> _unfold.Unfolder:
        network, source = self._start
        return unfolder(network, source, self.certificate)

    def _question_in_words(self) -> str:
        question = self.question
        return (
            f"the shortest {'even and odd' if question.parity else 'positive and negative'} simple "
            f"paths from {shown(question.source)} to {listed_labels(question.targets)}"
            f"{self._avoiding()}"
        )

    def _sentences(self, graph: Graph) -> list[str]:
        kinds = (sign_word(sign, self.question.parity) for sign in (1, -1))
        counts = (
            np.isfinite(np.asarray(lengths)).sum() for lengths in (self.positive, self.negative)
        )
        reach = ", ".join(f"{c:,} reached by {k} paths" for k, c in zip(kinds, counts, strict=True))
        words = (
            f"From {shown(self.question.source)} to {counted(len(self.nodes or ()), 'target')}"
            f"{self._without()}: {reach}."
        )
        if self.nodes is not None and len(self.nodes) == 1:
            words = f"Shortest paths from {shown(self.question.source)} to {shown(self.nodes[0])}"
            words += f"{self._without()}."
        return [words, *self._on_open_lengths()]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InfluenceResult(LengthsResult):
    """The answer of `influence_matrix`. Its three matrices are made on first use.

    Attributes
    ----------
    sources, targets : sequence
        The labels of the matrices' rows and columns.
    effects : numpy.ndarray
        A matrix of "activator", "inhibitor", "ambivalent", "none" and, if open, "unknown".
    positive, negative : numpy.ndarray
        Matrices of the shortest paths' lengths, as floats: `inf` where no such path exists and, in
        a stopped result, NaN where none was found.
    rows, columns : numpy.ndarray
        The pairs that have a path or may have one, as places in `sources` and `targets`.
    exact_positive, exact_negative : Numbers
        The lengths with every digit, for just those pairs.
    positive_bound, negative_bound : Numbers or None
        In a stopped result, a lower bound on each of those.
    unsearched : numpy.ndarray
        The rows that a stopped search never reached. Nothing is known about them.

    Examples
    --------
    >>> from graphcert import Graph, influence_matrix
    >>> print(influence_matrix(Graph("ab", "bc", sign=[1, -1])))
    Effects in 6 ordered pairs: 1 activator, 2 inhibitor, 0 ambivalent, 3 none.
    """

    problem: ClassVar[str] = "influence"
    question: InfluenceQuestion
    certificate: PathCertificate
    sources: Labels | None = field(default=None, metadata=SOLUTION)
    targets: Labels | None = field(default=None, metadata=SOLUTION)
    rows: Positions | None = field(default=None, metadata=SOLUTION)
    columns: Positions | None = field(default=None, metadata=SOLUTION)
    unsearched: Positions | None = field(default=None, metadata=SOLUTION)

    @cached_property
    def positive(self) -> Array:
        return self._matrix(1)

    @cached_property
    def negative(self) -> Array:
        return self._matrix(-1)

    @cached_property
    def effects(self) -> Array:
        """For each pair: "activator", "inhibitor", "ambivalent", "none" or, if open, "unknown"."""
        return frozen(np.array(EFFECTS, object)[self._codes()])

    def to_networkx(self) -> Any:
        """A `DiGraph` with an edge for each pair that has an effect, and both its lengths."""
        import networkx

        sources, targets, codes = self.sources or (), self.targets or (), self._codes()
        influence = networkx.DiGraph()
        influence.add_nodes_from([*sources, *targets])
        for row, column in np.argwhere(codes).tolist():
            lengths = {
                name: float(getattr(self, name)[row, column]) for name in ("positive", "negative")
            }
            influence.add_edge(
                sources[row], targets[column], effect=EFFECTS[codes[row, column]], **lengths
            )
        return influence

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, INFLUENCE, self._format)

    def _question_in_words(self) -> str:
        sources, targets = (
            listed_labels(self.question.sources),
            listed_labels(self.question.targets),
        )
        return f"the effect of {sources} on {targets}, by simple paths{self._avoiding()}"

    def _matrix(self, sign: int) -> Array:
        matrix = np.full((len(self.sources or ()), len(self.targets or ())), np.inf)
        matrix[self.rows, self.columns] = shown_lengths(*self._lengths(sign))
        matrix[np.asarray(self.unsearched)] = np.nan
        return frozen(matrix)

    def _codes(self) -> Array:
        """A node has no effect on itself, though the empty path is positive."""
        codes = np.zeros((len(self.sources or ()), len(self.targets or ())), np.uint8)
        codes[self.rows, self.columns] = effect_codes(self._lengths(1), self._lengths(-1))
        codes[np.asarray(self.unsearched)] = UNKNOWN
        own = LabelIndex(self.targets or ()).find_all(self.sources or ())
        codes[where(own >= 0), own[own >= 0]] = NONE
        return codes

    def _sentences(self, graph: Graph) -> list[str]:
        own = LabelIndex(self.targets or ()).find_all(self.sources or ())
        codes = effect_codes(self._lengths(1), self._lengths(-1))
        counts = np.bincount(codes[own[self.rows] != self.columns], minlength=len(EFFECTS))
        others = len(self.targets or ()) - (own >= 0)
        counts[UNKNOWN] += others[self.unsearched].sum()
        counts[NONE] += others.sum() - counts.sum()
        return influence_in_words(counts, self.status == "stopped")
