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
    """The answer of `signed_cycle`: its `edges` in order, and its `nodes` from and to the node."""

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
    """The answer of `feedback_loops`. All lengths are aligned with `nodes`.

    `positive` and `negative` are floats: `inf` where no such loop exists and, in a stopped result,
    NaN where none was found. `cycle_darts` has the loops that were found, node by node and the
    positive one first, and `cycle_sizes` their numbers of edges.
    """

    problem: ClassVar[str] = "loops"
    question: LoopsQuestion
    certificate: LoopCertificate
    cycle_sizes: Positions | None = field(default=None, metadata=SOLUTION)
    cycle_darts: Positions | None = field(default=None, metadata=SOLUTION)

    def cycle(self, node: Label, sign: int = 1) -> Path | None:
        """The loop behind an entry, or None if there is none. An error if that is not known."""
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
            f"Of {counted(len(nodes), 'node')}{self._without()}, positive loops pass {positive:,}, "
            f"negative loops {negative:,}, and both {is_found.all(axis=1).sum():,}."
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
