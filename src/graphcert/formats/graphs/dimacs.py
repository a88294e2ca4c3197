"""The files of the DIMACS challenges: `p KIND NODES EDGES`, then lines that start with a or e."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, Flags, first
from graphcert.core.graph import simplest_direction
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.graphs.attribute import UNTYPED, Attribute
from graphcert.formats.graphs.gathered import Sparse
from graphcert.formats.graphs.words import Words
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels

_PROBLEM = re.compile(rb"(?m)^[ \t]*p[ \t]+(.*)")
_SIZES = re.compile(r"([A-Za-z]+)\s+([0-9]{1,18})\s+([0-9]{1,18})(\s+[0-9]+)*")
_NO_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "sat": "a formula", "aux": "auxiliary data"}
# For each kind of problem: what follows an edge's two ends, and what follows a node.
_COLUMNS = {"min": ("lower", "capacity", "weight")}
_NODE_COLUMNS = {"min": "supply", "max": "terminal"}


class _Lines(NamedTuple):
    """Some lines of one kind: of edges, or of nodes."""

    numbers: Array
    is_arc: Array
    nodes: list[Array]  # The positions that stand in each of the first places.
    values: list[Cells]  # The words in the places after those.


def read(source: Source, options: ReadOptions) -> Records:
    if (problem := _PROBLEM.search(source.text)) is None:
        raise source.error("DIMACS needs a line such as: p sp 4 5")
    line, told = source.text.count(b"\n", 0, problem.start()) + 1, problem[1].decode().strip()
    if (kind := "".join(told.split()[:1])) in _NO_GRAPHS:
        raise source.error(f"this DIMACS file holds {_NO_GRAPHS[kind]}, not a graph", line)
    if (sizes := _SIZES.fullmatch(told)) is None:
        raise source.error("expected p, the kind, and the numbers of nodes and edges", line)
    labels, names = numbered_labels(source, line, int(sizes[2])), _COLUMNS.get(kind, ("weight",))
    blocks = Words.blocks(source.text, problem.end(), len(source.text), line, b"c")
    parts = [_edges_and_nodes(source, words, len(labels), len(names)) for words in blocks]
    edges, nodes = map(_joined, zip(*parts, strict=True))
    count = len(edges.numbers)
    # Some files count an undirected edge once in each direction.
    if int(sizes[3]) != count and (edges.is_arc.any() or int(sizes[3]) != 2 * count):
        announced = counted(int(sizes[3]), "edge")
        source.warn(f"this line announces {announced}, but the file has {count:,}", line)
    columns = {
        name: Attribute(count, Sparse(None, texts), UNTYPED, None, options.decimal)
        for name, texts in zip(names, edges.values, strict=True)
        if texts.null_count < count
    }
    of_nodes = Attribute(len(labels), Sparse(nodes.nodes[0], nodes.values[0]), UNTYPED)
    return Records(
        "DIMACS",
        "markup",
        Places(source.name, edges.numbers),
        count,
        list(columns),
        list(columns.values()),
        ends=Ends(labels, (edges.nodes[0], edges.nodes[1])),
        directed=simplest_direction(edges.is_arc),
        node_columns={_NODE_COLUMNS.get(kind, "value"): of_nodes} if len(nodes.numbers) else {},
    )


def _edges_and_nodes(source: Source, words: Words, size: int, values: int) -> tuple[_Lines, _Lines]:
    # PACE's variant writes an edge without a letter.
    letters = np.where(words.counts[words.starts] >= 0, 0, words.initials[words.starts])
    if (row := first(~np.isin(letters, [0, *b"aen"]))) is not None:
        word = quoted(words.text(words.starts[row]))
        raise source.error(
            f"a line of DIMACS starts with c, n, a or e, not {word}", words.lines[row]
        )

    def lines(rows: Flags, nodes: int, more: int) -> _Lines:
        own = words.without_first(letters != 0).only(rows)
        positions = [_nodes(source, own, place, size) for place in range(nodes)]
        texts = [cells.take_or(own.cells, own.at(nodes + place), None) for place in range(more)]
        return _Lines(own.lines, letters[rows] == ord("a"), positions, texts)

    return lines(letters != ord("n"), 2, values), lines(letters == ord("n"), 1, 1)


def _joined(parts: Sequence[_Lines]) -> _Lines:
    numbers, is_arc, nodes, values = zip(*parts, strict=True)
    return _Lines(
        np.concatenate(numbers),
        np.concatenate(is_arc),
        list(map(np.concatenate, zip(*nodes, strict=True))),
        list(map(cells.joined, zip(*values, strict=True))),
    )


def _nodes(source: Source, words: Words, place: int, count: int) -> Array:
    if (row := first(words.sizes <= place)) is not None:
        raise source.error("the line is too short: a node's number is missing", words.lines[row])
    numbers = words.counts[words.starts + place]
    if (row := first((numbers < 1) | (numbers > count))) is not None:
        word = quoted(words.text(words.starts[row] + place))
        raise source.error(f"{word} is not a node from 1 to {count:,}", words.lines[row])
    positions: Array = (numbers - 1).astype(np.int32)
    return positions
