"""The questions, results and certificate of feedback loops."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from graphcert.conventions.defaults import INFLUENCE
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.labels import Label, LabelIndex, Labels
from graphcert.core.naming import position_of
from graphcert.core.result import SOLUTION, Certificate
from graphcert.core.wording import counted, quoted, shown
from graphcert.paths.base_result import OneWalkResult, PerNodeResult, listed_labels, sign_word
from graphcert.paths.network import Network
from graphcert.paths.tracing import Path, path_along


@dataclass(frozen=True, kw_only=True)
class CycleQuestion:
    node: Label
    sign: int
    exclude: Labels | None
    parity: ClassVar[bool] = False


@dataclass(frozen=True, kw_only=True)
class LoopsQuestion:
    nodes: Labels | None
    exclude: Labels | None
    parity: ClassVar[bool] = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LoopCertificate(Certificate):
    """Lower bounds on the cycles through a node, as paths from it to a copy of it.

    level
        For each node a number that no edge lowers, so that each cycle stays on one level.
    branch, tree, merges
        For one search after another, the cases or else the blossoms, as for paths.
    sizes
        Three for each search: how much of each of those arrays is its own.
    """

    level: Positions | None = None
    branch: Positions | None = None
    tree: Positions | None = None
    merges: Positions | None = None
    sizes: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CycleResult(OneWalkResult):
    """The answer of `signed_cycle`.

    Attributes
    ----------
    nodes : sequence or None
        The loop's labels in order, with the node first and last. None if there is no loop.
    edges : numpy.ndarray or None
        Its edges in order, as positions in the graph.
    value : int, float or None
        Its length.
    bound : int, float or None
        No such loop is shorter. None if it is proved that none exists.

    Examples
    --------
    >>> from graphcert import Graph, signed_cycle
    >>> print(signed_cycle(Graph("ab", "ba", sign=[1, -1]), "a", -1))
    Shortest negative loop through a: length 2, 2 edges.
    """

    problem: ClassVar[str] = "cycle"
    question: CycleQuestion
    certificate: LoopCertificate

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, INFLUENCE, self._format)

    def _sought(self) -> str:
        question = self.question
        return f"{sign_word(question.sign, False)} loop through {shown(question.node)}"

    def _question_in_words(self) -> str:
        return f"the shortest {self._sought()}, as a simple cycle{self._avoiding()}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LoopsResult(PerNodeResult):
    """The answer of `feedback_loops`.

    Attributes
    ----------
    nodes : sequence
        The nodes that were asked for.
    positive, negative : numpy.ndarray
        The length of each one's shortest loop of that sign, as a float. It is `inf` where no such
        loop exists and, in a stopped result, NaN where none was found.
    exact_positive, exact_negative : Numbers
        The lengths with every digit, or `inf` where no loop was found.
    positive_bound, negative_bound : Numbers or None
        In a stopped result, a lower bound on each of those.
    cycle_darts, cycle_sizes : numpy.ndarray
        The loops as they are stored, and their numbers of edges. `cycle` reads them.

    Examples
    --------
    >>> from graphcert import Graph, feedback_loops
    >>> print(feedback_loops(Graph("abb", "bac", sign=[1, -1, 1])))
    Feedback in 3 nodes: 0 on a positive loop, 2 on a negative loop, 0 on both.
    """

    problem: ClassVar[str] = "loops"
    question: LoopsQuestion
    certificate: LoopCertificate
    cycle_sizes: Positions | None = field(default=None, metadata=SOLUTION)
    cycle_darts: Positions | None = field(default=None, metadata=SOLUTION)

    def cycle(self, node: Label, sign: int = 1) -> Path | None:
        """The shortest loop of one sign through one node.

        Parameters
        ----------
        node : label
            One of `nodes`.
        sign : {1, -1}, default 1
            Positive or negative.

        Returns
        -------
        named tuple or None
            Its `nodes`, `edges`, and length as `value` and `exact`. None if no such loop exists.

        Raises
        ------
        InputError
            If the node was not asked for, the search stopped before it found such a loop, or the
            result was loaded from a file.

        Examples
        --------
        >>> from graphcert import Graph, feedback_loops
        >>> feedback_loops(Graph("ab", "ba", sign=[1, -1])).cycle("b", -1).nodes
        ('b', 'a', 'b')
        """
        network, index = self._lookup
        position_of(network.graph, node, "node")
        if isinstance(sign, bool) or sign not in (1, -1):
            raise InputError(f"the sign must be 1 or -1, not {quoted(sign)}")
        if (row := index.find(node)) is None:
            raise InputError(f"{quoted(node)} was not among the nodes")
        length = np.asarray(self.positive if sign > 0 else self.negative)[row]
        if np.isnan(length):
            raise InputError(f"the search stopped before it found such a loop of {quoted(node)}")
        return None if np.isinf(length) else self._loop(network, 2 * row + (sign < 0))

    def _loop(self, network: Network, entry: int) -> Path:
        darts = np.asarray(self.cycle_darts)[self._starts[entry] : self._starts[entry + 1]]
        return path_along(network, int(network.ends[darts[0]]), darts)

    @cached_property
    def _lookup(self) -> tuple[Network, LabelIndex]:
        return self._network(self._input_graph()), LabelIndex(self.nodes or ())

    @cached_property
    def _starts(self) -> Array:
        """Where the darts of each node's positive loop begin, and then of its negative one."""
        is_found = np.isfinite(self._floats()).ravel()
        sizes = np.zeros(len(is_found) + 1, np.int64)
        sizes[1:][is_found] = np.asarray(self.cycle_sizes)
        return sizes.cumsum()

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, INFLUENCE, self._format)

    def _question_in_words(self) -> str:
        return (
            f"the shortest positive and negative loops through {listed_labels(self.question.nodes)}"
            f", as simple cycles{self._avoiding()}"
        )

    def _sentences(self, graph: Graph) -> list[str]:
        nodes, is_found = self.nodes or (), np.isfinite(self._floats())
        positive, negative = is_found.sum(axis=0)
        words = (
            f"Feedback in {counted(len(nodes), 'node')}{self._without()}: "
            f"{positive:,} on a positive loop, {negative:,} on a negative loop, "
            f"{is_found.all(axis=1).sum():,} on both."
        )
        if len(nodes) == 1:
            words = f"Shortest loops through {shown(nodes[0])}{self._without()}."
        return [words, *self._on_open_lengths()]


def loops_in(
    graph: Graph, result: LoopsResult, rows: Iterable[int] | None = None
) -> Iterator[tuple[int, int, Path]]:
    """The loops that were found for these rows, or for all, each with its row and its sign."""
    network, starts = result._network(graph), result._starts
    for row in range(len(result.nodes or ())) if rows is None else rows:
        for entry, sign in ((2 * row, 1), (2 * row + 1, -1)):
            if starts[entry] < starts[entry + 1]:
                yield row, sign, result._loop(network, entry)
