"""`influence` without a result: each source is solved, checked, written and forgotten."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

import graphcert
from graphcert.cli.listing import MOST_LINES
from graphcert.cli.options import Solving
from graphcert.cli.path_listing import effect_lines, effect_rows
from graphcert.cli.session import (
    NOT_VERIFIED,
    require_destinations,
    what_was_proved,
    what_was_read,
    wrote,
)
from graphcert.cli.terminal import Exit, progress_bar, say
from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.graph import Graph, label_index
from graphcert.formats.writers.atomic import replacing
from graphcert.formats.writers.length_table import InfluenceTable
from graphcert.paths.check.lengths import proof_of_lengths
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of
from graphcert.paths.influence import Row, Sweep
from graphcert.paths.result import EFFECTS, effect_codes, influence_in_words, shown_lengths


class _Summary(NamedTuple):
    text: bytes
    effects: Array  # How many pairs have each.
    tally: tuple[int, int, int]  # Paths, open lengths, and 1 if it was not searched.
    first: list[tuple[str, ...]]


def stream_influence(
    file: str, reading: dict[str, Any], solving: Solving, nodes: Callable[[Graph], dict[str, Any]]
) -> int:
    require_destinations([file], solving)
    graph = graphcert.read_graph(file, problem="influence", **reading)
    paths = list(dict.fromkeys(solving.output or ()))
    effects, tally = np.zeros(len(EFFECTS), np.int64), np.zeros(3, np.int64)
    first: list[tuple[str, ...]] = []
    with ExitStack() as stack:
        deadline = Deadline(
            solving.limit().get("time_limit", 60), stack.enter_context(progress_bar())
        )
        sweep = Sweep(graph, **nodes(graph), deadline=deadline)
        digest = _Digest(sweep, solving)
        files = [stack.enter_context(replacing(path)) for path in paths]
        for written in files:
            written.write(digest.table.header())
        for _, row in sweep.rows(digest):
            for written in files:
                written.write(row.text)
            effects, tally = effects + row.effects, tally + row.tally
            first += row.first[: MOST_LINES - len(first)]
    proof = proof_of_lengths(*tally.tolist())
    lines = [what_was_read(graph), " ".join(influence_in_words(effects, proof.status == "stopped"))]
    lines += effect_lines(first, int(effects[1:].sum()))
    lines.append(NOT_VERIFIED if solving.no_verify else what_was_proved(proof))
    say("\n".join([*lines, *map(wrote, paths)]))
    if deadline.was_interrupted:
        return Exit.INTERRUPTED
    return Exit.STOPPED if proof.status == "stopped" else Exit.SETTLED


class _Digest:
    def __init__(self, sweep: Sweep, solving: Solving) -> None:
        self._sweep, self._solving, self._own = sweep, solving, threading.local()
        self._states = states_of(sweep.targets)
        self.table = InfluenceTable(sweep.network.graph, sweep.sources, sweep.targets)

    def __call__(self, row: int, found: Row | None) -> _Summary:
        sweep, writes = self._sweep, bool(self._solving.output)
        source = sweep.sources[row]
        is_other = sweep.targets != source
        if found is None:
            effects = np.bincount([len(EFFECTS) - 1]) * is_other.sum()
            return _Summary(self.table.unsearched(row) if writes else b"", effects, (0, 0, 1), [])
        columns, answer = found
        length, bound = answer.numbers(sweep.network)
        if not self._solving.no_verify:
            if not hasattr(self._own, "checker"):
                graph = sweep.network.graph
                excluded = label_index(graph).find_all(sweep.question.exclude or ())
                self._own.checker = Checker(Network(graph, excluded, parity=False))
            self._own.checker.check_row(source, self._states, columns, length, bound, answer.parts)
        others = where(is_other[columns])
        columns = columns[others]
        plus, minus = (
            (length[2 * others + sign], None if bound is length else bound[2 * others + sign])
            for sign in (0, 1)
        )
        effects = np.bincount(
            effect_codes(shown_lengths(*plus), shown_lengths(*minus)), minlength=len(EFFECTS)
        )
        effects[0] += is_other.sum() - len(columns)
        pairs = np.full(len(columns), source), sweep.targets[columns]
        return _Summary(
            self.table.lines(row, columns, plus, minus) if writes else b"",
            effects,
            (int(answer.is_found.sum()), int(answer.is_open.sum()), 0),
            effect_rows(sweep.network.graph, *pairs, plus, minus, np.arange(len(columns))),
        )
