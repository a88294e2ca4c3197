"""The signed paths of many pairs: who activates or inhibits whom."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

import numpy as np

from graphcert.conventions.defaults import INFLUENCE
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Positions, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.incidence import paired
from graphcert.paths.result import (
    DIRECTED_PARTS,
    UNDIRECTED_PARTS,
    InfluenceQuestion,
    InfluenceResult,
    PathCertificate,
)
from graphcert.paths.search import Answer, searcher
from graphcert.paths.solve import chosen_nodes, length_fields, network_for

_QUICK_ROUNDS = 3
_STATES_PER_TASK = 100_000
_Done = TypeVar("_Done")


def influence_matrix(
    graph: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> InfluenceResult:
    """Both lengths and the effect for all ordered pairs, or for these sources and targets.

    A source is an "activator" of a target if all its simple paths there are positive, an
    "inhibitor" if all are negative, "ambivalent" if there are both, and else its effect is "none".
    All cores are used. The other arguments are those of `signed_path`.

    >>> from graphcert import Graph
    >>> result = influence_matrix(Graph("aab", "bcc", sign=[-1, 1, 1]))
    >>> result.effects[0].tolist(), result.negative[0]
    (['none', 'inhibitor', 'ambivalent'], array([inf,  1.,  2.]))
    """
    sweep = Sweep(graph, sources, targets, exclude, Deadline(time_limit, progress))
    rows = dict(sweep.rows(lambda _, row: row))
    searched = {number: row for number, row in sorted(rows.items()) if row is not None}
    network, graph = sweep.network, sweep.network.graph
    columns = [row.columns for row in searched.values()]
    answers = [row.answer for row in searched.values()]
    joined = Answer.join(answers, network)
    names = UNDIRECTED_PARTS if network.is_undirected else DIRECTED_PARTS
    parts = {name: _joined([answer.parts[name] for answer in answers]) for name in names}
    sizes = np.array([len(answer.parts[name]) for answer in answers for name in names], np.int32)
    unsearched = np.array([row for row in sorted(rows) if rows[row] is None], np.int32)
    question = sweep.question
    return InfluenceResult(
        question=question,
        status="stopped" if len(unsearched) or joined.is_open.any() else "optimal",
        certified=True,
        certificate=PathCertificate(**parts, sizes=sizes),
        sources=graph.nodes if question.sources is None else question.sources,
        targets=graph.nodes if question.targets is None else question.targets,
        rows=np.repeat(np.array(list(searched), np.int32), list(map(len, columns)) or 0),
        columns=_joined(columns),
        unsearched=unsearched,
        **length_fields(*joined.numbers(network)),
        _graph=graph,
        _interrupted=sweep.deadline.was_interrupted,
    )


def _joined(arrays: list[Positions]) -> Positions:
    return np.concatenate([np.empty(0, np.int32), *arrays])


class Row(NamedTuple):
    """The targets that have a path or may have one, and the answer for just those."""

    columns: Positions
    answer: Answer


class Sweep:
    """Searches from each source on all cores, and hands on each row as it is done."""

    def __init__(
        self, graph: Any, sources: Any, targets: Any, exclude: Any, deadline: Deadline
    ) -> None:
        graph, self.deadline = as_graph(graph, INFLUENCE), deadline
        self.sources, source_labels = chosen_nodes(graph, sources, "source")
        self.targets, target_labels = chosen_nodes(graph, targets, "target")
        self.network, excluded = network_for(graph, exclude, [], parity=False)
        self.question = InfluenceQuestion(
            sources=source_labels, targets=target_labels, exclude=excluded
        )
        self.states = paired(2 * self.targets, 2 * self.targets + 1)
        self._new_search, self._own = searcher(self.network), threading.local()
        self._prepare_dead_ends()
        self._cores = (
            len(os.sched_getaffinity(0))
            if hasattr(os, "sched_getaffinity")
            else os.cpu_count() or 1
        )

    def rows(self, digest: Callable[[int, Row | None], _Done]) -> Iterator[tuple[int, _Done]]:
        """What `digest`, in a worker thread, makes of each row; None if it has no search.

        Rows come in order, but for the hard ones, which share the time that is left at the end.
        """
        hard: dict[int, Row] = {}

        def quickly(rows: range) -> list[tuple[int, _Done]]:
            done = []
            for row in rows:
                found = None if self.deadline.has_passed() else self._run(row, 1, _QUICK_ROUNDS)
                if found is not None and found.answer.is_open.any():
                    hard[row] = found
                else:
                    done.append((row, digest(row, found)))
            return done

        def at_length(rows: range) -> list[tuple[int, _Done]]:
            row, found = sorted(hard.items())[rows.start]
            if not self.deadline.has_passed():
                again = self._run(row, min(self._cores / (len(hard) - rows.start), 1), None)
                found = min(again, found, key=lambda each: each.answer.is_open.sum())
            return [(row, digest(row, found))]

        total = len(self.sources)
        stride = min(
            max(_STATES_PER_TASK // (len(self.network.ways) + len(self.states) + 1), 1), 32
        )
        with self.deadline.ending_on_interrupt():
            done = 0
            for work, step in ((quickly, stride), (at_length, 1)):
                count = total if work is quickly else len(hard)
                tasks = (range(first, min(first + step, count)) for first in range(0, count, step))
                for finished in self._in_order(work, tasks):
                    yield from finished
                    done += len(finished)
                    self.deadline.report("sources", done, total)

    def _run(self, row: int, share: float, rounds: int | None) -> Row:
        source = self.sources[row]
        if self._is_dead_end[source]:  # As most nodes of a regulatory network are.
            columns = self._column_of[source : source + (self._column_of[source] >= 0)]
            return Row(columns, self._empty_paths[len(columns)])
        if not hasattr(self._own, "search"):
            self._own.search = self._new_search()
        answer = self._own.search.run(source, self.states, self.deadline.part(share), rounds)
        columns = where((answer.is_found | answer.is_open).view(np.uint16))
        return Row(columns, answer.take(paired(2 * columns, 2 * columns + 1)))

    def _prepare_dead_ends(self) -> None:
        """All sources without a way out have the same answer, but for their own column."""
        graph, ways = self.network.graph, self.network.ways
        self._is_dead_end = np.ones(len(graph.nodes), bool)
        self._is_dead_end[graph.source[ways > 0]] = self._is_dead_end[graph.target[ways > 1]] = (
            False
        )
        self._column_of = np.full(len(graph.nodes), -1, np.int32)
        self._column_of[self.targets] = np.arange(len(self.targets))
        for node in where(self._is_dead_end)[:1]:
            search, own = self._new_search(), np.array([2 * node, 2 * node + 1], np.int32)
            self._empty_paths = [search.run(node, own[:size], self.deadline) for size in (0, 2)]

    def _in_order(self, work: Callable[[range], _Done], tasks: Iterable[range]) -> Iterator[_Done]:
        """Only a few tasks are under way at once, so that finished rows never pile up."""
        waiting: deque[Future[_Done]] = deque()
        with ThreadPoolExecutor(self._cores) as threads:
            try:
                for task in tasks:
                    waiting.append(threads.submit(work, task))
                    if len(waiting) > 4 * self._cores:
                        yield waiting.popleft().result()
                while waiting:
                    yield waiting.popleft().result()
            except BaseException:
                self.deadline.end()
                raise
