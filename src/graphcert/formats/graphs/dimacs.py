"""The files of the DIMACS challenges: `p KIND NODES EDGES`, then lines that start with a or e."""

import re

import numpy as np

from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, first
from graphcert.core.graph import simplest_direction
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.graphs.attribute import UNTYPED, Attribute
from graphcert.formats.graphs.gathered import Sparse
from graphcert.formats.graphs.words import Words
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels

_PROBLEM = re.compile(rb"(?m)^[ \t]*p[ \t]+(.*)")
_SIZES = re.compile(r"([A-Za-z]+)\s+([0-9]{1,18})\s+([0-9]{1,18})(\s+[0-9]+)*")
_NO_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "sat": "a formula", "aux": "auxiliary data"}
# What follows an edge's two ends, and the kind of its node lines.
_COLUMNS = {"min": ("lower", "capacity", "weight")}
_NODE_COLUMNS = {"min": "supply", "max": "terminal"}


def read(source: Source, options: ReadOptions) -> Records:
    if (problem := _PROBLEM.search(source.text)) is None:
        raise source.error("DIMACS needs a line such as: p sp 4 5")
    line, told = source.text.count(b"\n", 0, problem.start()) + 1, problem[1].decode().strip()
    if (kind := "".join(told.split()[:1])) in _NO_GRAPHS:
        raise source.error(f"this DIMACS file holds {_NO_GRAPHS[kind]}, not a graph", line)
    if (sizes := _SIZES.fullmatch(told)) is None:
        raise source.error("expected p, the kind, and the numbers of nodes and edges", line)
    labels = numbered_labels(source, line, int(sizes[2]))
    words = Words.of(source.text, problem.end(), len(source.text), b"c")
    # PACE's variant writes an edge without a letter.
    letters = np.where(words.counts[words.starts] >= 0, 0, words.initials[words.starts])
    if (row := first(~np.isin(letters, [0, *b"aen"]))) is not None:
        word = quoted(words.text(words.starts[row]))
        raise source.error(
            f"a line of DIMACS starts with c, n, a or e, not {word}", words.lines[row]
        )
    words = words.without_first(letters != 0)
    nodes, edges = words.only(letters == ord("n")), words.only(letters != ord("n"))
    # Some files count each edge once in each direction.
    if int(sizes[3]) not in (len(edges), 2 * len(edges) * (ord("a") not in letters)):
        announced = counted(int(sizes[3]), "edge")
        source.warn(f"this line announces {announced}, but the file has {len(edges):,}", line)
    names = _COLUMNS.get(kind, ("weight",))
    columns = {
        name: _column(edges, 2 + at, len(edges), None, options) for at, name in enumerate(names)
    }
    columns = {name: column for name, column in columns.items() if column is not None}
    listed = _nodes(source, nodes, 0, len(labels))
    of_nodes = _column(nodes, 1, len(labels), listed, options)
    return Records(
        "DIMACS",
        "markup",
        Places(source.name, edges.lines),
        len(edges),
        list(columns),
        [column for column in columns.values() if column is not None],
        ends=Ends(
            labels, (_nodes(source, edges, 0, len(labels)), _nodes(source, edges, 1, len(labels)))
        ),
        directed=simplest_direction(letters[letters != ord("n")] == ord("a")),
        node_columns={} if of_nodes is None else {_NODE_COLUMNS.get(kind, "value"): of_nodes},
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


def _column(
    words: Words, place: int, count: int, owners: Array | None, options: ReadOptions
) -> Attribute | None:
    """The words in this place, for the rows that they stand in or else for those rows' `owners`."""
    if not len(rows := np.flatnonzero(words.sizes > place)):
        return None
    texts = cells.take(words.cells, words.starts[rows] + place)
    values = Sparse(rows if owners is None else owners[rows], texts)
    return Attribute(count, values, UNTYPED, None, options.decimal)
