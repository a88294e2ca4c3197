"""`influence` without a result: each source is solved, checked, written and forgotten."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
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
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import warn
from graphcert.core.graph import Graph, label_index
from graphcert.formats.writers.atomic import replacing
from graphcert.paths.check.lengths import proof_of_lengths
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of
from graphcert.paths.effects import (
    ACTIVATOR,
    EFFECTS,
    NONE,
    UNKNOWN,
    effect_codes,
    influence_in_words,
)
from graphcert.paths.lengths import Lengths, picked
from graphcert.paths.search import Row
from graphcert.paths.sweep import Pool, Sweep

_HUGE_TABLE = 10**8  # Rows: some gigabytes of CSV.


def stream_influence(
    file: str,
    reading: dict[str, Any],
    solving: Solving,
    nodes: Callable[[Graph], dict[str, Any]],
    skip_none: bool,
) -> int:
    require_destinations([file], solving, (".csv", ".parquet"))
    graph = graphcert.read_graph(file, problem="influence", **reading)
    paths = list(dict.fromkeys(solving.output or ()))
    with ExitStack() as stack:
        progress = stack.enter_context(progress_bar())
        deadline = Deadline(solving.limit().get("time_limit", 60), progress)
        sweep = Sweep(graph, **nodes(graph), deadline=deadline)
        pair_counts = len(sweep.targets) - (sweep.column_of[sweep.sources] >= 0)
        if paths and not skip_none and pair_counts.sum() > _HUGE_TABLE:
            warn(
                f"the table will have {pair_counts.sum():,} rows, whatever the time limit; "
                "--skip-none leaves out the pairs without an effect"
            )
        files = _Files(stack, paths, sweep, skip_none) if paths else None
        stream = _Stream(sweep, files, verifies=not solving.no_verify)
        stream.run()
    effects, unsearched = stream.effects, ~sweep.is_searched
    effects[UNKNOWN] += pair_counts[unsearched].sum()
    effects[NONE] = pair_counts.sum() - effects.sum()
    proof = proof_of_lengths(stream.paths, stream.still_open, int(unsearched.sum()))
    is_stopped = proof.status == "stopped"
    lines = [what_was_read(graph), " ".join(influence_in_words(effects, is_stopped))]
    lines += effect_lines(stream.first_rows, stream.listed)
    lines.append(NOT_VERIFIED if solving.no_verify else what_was_proved(proof))
    say("\n".join([*lines, *map(wrote, paths)]))
    if deadline.was_interrupted:
        return Exit.INTERRUPTED
    return Exit.STOPPED if is_stopped else Exit.SETTLED


class _Files:
    """The tables under way. They take their names only if the `stack` closes without an error."""

    def __init__(self, stack: ExitStack, paths: list[Path], sweep: Sweep, skip_none: bool) -> None:
        from graphcert.formats.writers.influence_table import InfluenceTable

        self.table = InfluenceTable(sweep.network.graph, sweep.sources, sweep.targets, skip_none)
        self._encoders = [_encoder_for(path, self.table) for path in paths]
        self._writers = [
            stack.enter_context(encoder.writing(stack.enter_context(replacing(path))))
            for encoder, path in zip(self._encoders, paths, strict=True)
        ]

    def encode(self, pairs: Any) -> list[Any]:
        return [encoder.encode(pairs) for encoder in self._encoders]

    def write(self, encoded: list[Any]) -> None:
        for write, own in zip(self._writers, encoded, strict=True):
            write(own)


def _encoder_for(path: Path, table: Any) -> Any:
    """Arrow is loaded only for Parquet, since it takes more memory than all the rest."""
    if path.suffix.lower() == ".csv":
        from graphcert.formats.writers.influence_csv import CsvPairs

        return CsvPairs(table)
    from graphcert.formats.writers.influence_arrow import ArrowPairs

    return ArrowPairs(table)


class _Digest(NamedTuple):
    """All that is kept of one source's row."""

    encoded: list[Any]
    effects: Array  # How many other nodes have each, but for "none".
    paths: int
    still_open: int
    first_rows: list[tuple[str, ...]]


class _Stream:
    """Its counts are of the sources that were searched. `listed` pairs have a path, or may have."""

    def __init__(self, sweep: Sweep, files: _Files | None, verifies: bool) -> None:
        self._sweep, self._files, self._states = sweep, files, states_of(sweep.targets)
        self._checkers = None
        if verifies:
            graph = sweep.network.graph
            excluded = label_index(graph).find_all(sweep.question.exclude or ())
            network = Network(graph, excluded, parity=False)
            self._checkers = Pool(lambda: Checker(network))
        self.effects = np.zeros(len(EFFECTS), np.int64)
        self.paths = self.still_open = self.listed = 0
        self.first_rows: list[tuple[str, ...]] = []

    def run(self) -> None:
        for _, digest in self._sweep.rows(self._digest):
            if self._files:
                self._files.write(digest.encoded)
            self.effects += digest.effects
            self.paths += digest.paths
            self.still_open += digest.still_open
            self.first_rows += digest.first_rows[: MOST_LINES - len(self.first_rows)]
        self.listed = int(self.effects.sum())
        if self._files:
            for pairs in self._files.table.unsearched(where(~self._sweep.is_searched)):
                self._files.write(self._files.encode(pairs))

    def _digest(self, row: int, found: Row) -> _Digest:
        """On any thread."""
        sweep, files, (columns, answer) = self._sweep, self._files, found
        source = sweep.sources[row]
        length, bound = answer.numbers(sweep.network)
        if self._checkers is not None:
            with self._checkers.borrowed() as checker:
                checker.check_row(source, self._states, columns, length, bound, answer.parts)
        both = length, None if bound is length else bound
        positive, negative = picked(both, slice(0, None, 2)), picked(both, slice(1, None, 2))
        effects = np.bincount(effect_codes(positive, negative), minlength=len(EFFECTS))
        effects[ACTIVATOR] -= sweep.column_of[source] >= 0  # The empty path is no effect.
        return _Digest(
            files.encode(files.table.searched(row, columns, positive, negative)) if files else [],
            effects,
            int(np.count_nonzero(answer.is_found)),
            int(np.count_nonzero(answer.is_open)),
            self._for_the_screen(source, columns, positive, negative),
        )

    def _for_the_screen(
        self, source: int, columns: Positions, positive: Lengths, negative: Lengths
    ) -> list[tuple[str, ...]]:
        if len(self.first_rows) == MOST_LINES:
            return []
        graph, targets = self._sweep.network.graph, self._sweep.targets[columns]
        sources = np.full(len(targets), source)
        return effect_rows(graph, sources, targets, positive, negative, where(targets != source))
