"""What the readers of formats with a few words on each line share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphcert.core.errors import RowError, error_at
from graphcert.core.graph import Graph, assemble_graph, simplest_direction
from graphcert.core.labels import Labels, warn_of_lookalikes
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.formats import cells
from graphcert.formats.decimals import read_numbers
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

MOST_UNLISTED_NODES = 5_000_000


def require_plausible(source: Source, line: int, nodes: int) -> None:
    """A number of nodes that a file declares is not trusted."""
    if nodes > MOST_UNLISTED_NODES + len(source.text):
        raise error_at(source.name, line, f"{nodes:,} nodes are too many for a file of this size")


def numbered_lines(source: Source, comment: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, and do not start with the pattern `comment`."""
    is_comment = re.compile(comment).match
    for number, line in enumerate(source.text.decode().split("\n"), 1):
        if (line := line.strip()) and not is_comment(line):
            yield number, line


@dataclass
class EdgeRows:
    source: Source
    options: ReadOptions
    rows: list[tuple[int, int, int, bool]] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)  # One for each row, or none.

    def add(self, line: int, tail: int, head: int, is_one_way: bool) -> None:
        self.rows.append((line, tail, head, is_one_way))

    def graph(self, labels: Labels, layout: str, **data: Any) -> Graph:
        file, options = self.source.name, self.options
        if not labels:
            raise error_at(file, None, "the graph is empty: it has no nodes")
        lines, tails, heads, one_way = np.array(self.rows, np.int32).reshape(-1, 4).T.copy()
        weight = Numbers.repeat(1, len(lines))
        if self.weights and (options.defaults.signs or not options.unweighted):
            try:
                weight = read_numbers(cells.from_strings(self.weights), "weight", options.decimal)
            except RowError as error:
                raise error_at(file, int(lines[error.row]), error.cause) from None
        names = [label for label in labels if isinstance(label, str)]
        if not all(map(str.isascii, names)):
            warn_of_lookalikes(file, names)
        stated = simplest_direction(one_way.astype(bool))
        return assemble_graph(
            labels,
            weight,
            ends=(tails, heads),
            directed=stated if options.directed is None else options.directed,
            origin=Origin(file, options.given(), layout, lines),
            **data,
        )
