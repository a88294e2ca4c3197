"""A search from each of many sources, on all threads, with each row handed on as it is done."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

import numpy as np

from graphcert.conventions.defaults import INFLUENCE
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import paired
from graphcert.core.threads import in_parallel, thread_count
from graphcert.paths.asking import chosen_nodes, network_for
from graphcert.paths.forecast import Forecast
from graphcert.paths.result import InfluenceQuestion
from graphcert.paths.search import QUICK_ROUNDS, Row, searcher

# What a thread takes on between two meetings of all threads, counted in edges and states, and in
# rows. With more they wait less for each other, and more finished rows lie in memory.
_WORK_PER_WAVE, _MOST_ROWS_PER_WAVE = 500_000, 64
_Done = TypeVar("_Done")
_Tool = TypeVar("_Tool")


class Pool(Generic[_Tool]):
    """Lends each thread a tool of its own, and makes no more than are in use at once."""

    def __init__(self, make: Callable[[], _Tool]) -> None:
        self._make = make
        self._idle: SimpleQueue[_Tool] = SimpleQueue()

    @contextmanager
    def borrowed(self) -> Iterator[_Tool]:
        try:
            tool = self._idle.get_nowait()
        except Empty:
            tool = self._make()
        yield tool
        self._idle.put(tool)


class Sweep:
    """Rows follow `sources`, and columns `targets`. `is_searched` flags the rows reached so far."""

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
        self.is_searched = np.zeros(len(self.sources), bool)
        self.column_of = np.full(len(graph.nodes), -1, np.int32)
        self.column_of[self.targets] = np.arange(len(self.targets))
        self._states = paired(2 * self.targets, 2 * self.targets + 1)
        self._searches, self._threads = Pool(searcher(self.network)), thread_count()
        self._prepare_dead_ends()

    def rows(self, digest: Callable[[int, Row], _Done]) -> Iterator[tuple[int, _Done]]:
        """What `digest`, on any thread, makes of each row that is searched within the limit.

        Rows come in order, but for the hard ones, which share the time that is left at the end.
        """
        hard: dict[int, Row] = {}

        def quickly(row: int) -> tuple[int, _Done] | None:
            if self.deadline.has_passed():
                return None
            found, self.is_searched[row] = self._search(row, 1, QUICK_ROUNDS), True
            if found.answer.is_open.any():
                hard[row] = found
                return None
            return row, digest(row, found)

        def at_length(row: int) -> tuple[int, _Done]:
            found = hard.pop(row)
            if not self.deadline.has_passed():
                again = self._search(row, min(self._threads / (len(hard) + 1), 1), None)
                found = min(again, found, key=lambda each: each.answer.is_open.sum())
            return row, digest(row, found)

        done, total = 0, len(self.sources)
        takes_time = ~self._is_dead_end[self.sources]
        forecast = Forecast(self.deadline, total, "sources", int(takes_time.sum()))
        with self.deadline.ending_on_interrupt():
            for wave in self._waves(range(total)):
                finished = list(filter(None, self._on_all_threads(quickly, wave)))
                yield from finished
                done += len(finished)
                self.deadline.report("sources", done, total)
                forecast.advance(int((takes_time[wave] & self.is_searched[wave]).sum()))
                if self.deadline.has_passed():
                    break
            for wave in self._waves(sorted(hard)):
                yield from self._on_all_threads(at_length, wave)
                done += len(wave)
                self.deadline.report("sources", done, total)

    def _waves(self, rows: Sequence[int]) -> Iterator[Sequence[int]]:
        work = len(self.network.ways) + 2 * len(self.column_of) + 1
        size = self._threads * min(_WORK_PER_WAVE // work + 1, _MOST_ROWS_PER_WAVE)
        return (rows[first : first + size] for first in range(0, len(rows), size))

    def _on_all_threads(self, work: Callable[[int], _Done], rows: Sequence[int]) -> list[_Done]:
        """A failure ends the time, so that it need not wait for another thread's hard row."""

        def guarded(row: int) -> _Done:
            try:
                return work(row)
            except BaseException:
                self.deadline.end()
                raise

        return in_parallel(guarded, rows)

    def _search(self, row: int, share: float, rounds: int | None) -> Row:
        source = self.sources[row]
        if self._is_dead_end[source]:  # As many nodes of a regulatory network are.
            columns = self.column_of[source : source + (self.column_of[source] >= 0)]
            return Row(columns, self._empty_paths[len(columns)])
        with self._searches.borrowed() as search:
            return search.row(source, self._states, self.deadline.part(share), rounds)

    def _prepare_dead_ends(self) -> None:
        """All sources without a way out have the same answer, but for their own column."""
        graph, ways = self.network.graph, self.network.ways
        self._is_dead_end = np.ones(len(graph.nodes), bool)
        self._is_dead_end[graph.source[ways > 0]] = False
        self._is_dead_end[graph.target[ways > 1]] = False
        for node in where(self._is_dead_end)[:1]:
            own = np.array([2 * node, 2 * node + 1], np.int32)
            with self._searches.borrowed() as search:
                self._empty_paths = [search.run(node, own[:size], self.deadline) for size in (0, 2)]
