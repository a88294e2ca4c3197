"""Lists of edges under a line of counts, as in Gset, Biq Mac and many contests: "nodes edges"."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphcert.conventions.records import Ends, Records
from graphcert.core.arrays import first
from graphcert.core.wording import counted, quoted
from graphcert.formats.decimals import read_counts
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels
from graphcert.formats.tables.edge_list import edge_list_of
from graphcert.formats.tables.table import read_text_table

_COUNTS = re.compile(
    rb"(?:\s*+[#%].*+)*+\s*+(\d{1,18}(?:(?:[ \t,]+\d{1,18}){1,2}|[ \t]*\n\d{1,18})?)[ \t,]*\n"
)
_ROW = re.compile(rb"(?m)^[ \t]*[^#%\s].*")
_WORD = re.compile(rb"[^ \t\n,]+")
# With fewer rows than this, a first edge may look like their counts by chance.
_ROWS_BEYOND_CHANCE = 10


class _Counts(NamedTuple):
    nodes: int
    edges: list[int]  # What may be their number.
    line: int
    written: str
    end: int  # The offset of the next line.
    may_be_edge: bool  # It has the cells that the rows after it need.


def _counts(source: Source, options: ReadOptions) -> _Counts | None:
    found = _COUNTS.match(source.text)
    if found is None or (row := _ROW.search(source.text, found.end())) is None:
        return None
    numbers, words = list(map(int, _WORD.findall(found[1]))), _WORD.findall(row[0])
    if len(words) < 2 or not (words[0].isdigit() and words[1].isdigit()):
        return None
    may_be_edge = len(numbers) == min(len(words), 3) or (len(numbers) > 1 and options.unweighted)
    return _Counts(
        numbers[0],
        numbers[1:] if numbers[1:2] == numbers[:1] else numbers[1:2],  # Matrix Market has n n m.
        source.text.count(b"\n", 0, found.start(1)) + 1,
        found[1].decode(),
        found.end(),
        bool(may_be_edge) and b"\n" not in found[1],
    )


def recognises(source: Source, options: ReadOptions) -> bool:
    if options.header is False or options.named_columns.keys() & {"source", "target"}:
        return False
    if (counts := _counts(source, options)) is None or not counts.may_be_edge:
        return counts is not None
    fitting = (own for own in counts.edges if _fit(counts, own, source.text))
    if (edges := next(fitting, None)) is None:
        return False
    # An edge could not end at a node past the count, and would seldom be a loop.
    is_likely = edges >= min(_ROWS_BEYOND_CHANCE, counts.nodes) or len(counts.edges) > 1
    if options.header is None:
        source.warn(
            f"{quoted(counts.written)} may count the nodes and edges, or be an edge; read as "
            f"{'counts' if is_likely else 'an edge'}; say which with --header or --no-header",
            counts.line,
        )
    return is_likely or bool(options.header)


def _fit(counts: _Counts, edges: int, text: bytes) -> bool:
    """Whether there are just so many rows, and none has a node past the count."""
    spare = text.count(b"\n", counts.end) + 1 - edges
    marks = (b"#", b"%", b"\n\n")
    if spare < 0 or (spare > 1 and spare > 1 + sum(text.count(mark, counts.end) for mark in marks)):
        return False
    rows = _ROW.findall(text, counts.end)
    named = {end for row in rows for end in _WORD.findall(row)[:2]}
    if len(rows) != edges or not all(end.isdigit() and len(end) < 19 for end in named):
        return False
    numbers = set(map(int, named))
    return max(numbers, default=0) <= counts.nodes - (0 in numbers)


def read(source: Source, options: ReadOptions) -> Records:
    if (counts := _counts(source, options)) is None:
        raise source.error("expected the numbers of nodes and edges, and then a row for each edge")
    above = b"\n" * source.text.count(b"\n", 0, counts.end)
    plain = replace(options, header=False)
    table = read_text_table(replace(source, text=above + source.text[counts.end :]), plain)
    records = edge_list_of(table, source, plain).with_note(
        f"under the counts on line {counts.line}"
    )
    if not counts.edges and counts.nodes == records.count:
        return records  # The one number counts the edges.
    if counts.edges and records.count not in counts.edges:
        raise source.error(
            f"this line counts {counted(counts.edges[-1], 'edge')}, but {records.count:,} follow; "
            "if it is an edge, give it as many cells as the other rows",
            counts.line,
        )
    if len(records.names) < 2:
        raise records.places.error("an edge needs two nodes, but the row has only 1 cell", 0)
    tails, heads = map(read_counts, table.with_first_row().columns[:2])
    least = 0 if (tails == 0).any() or (heads == 0).any() else 1
    most = least + counts.nodes - 1
    is_stray = (np.minimum(tails, heads) < 0) | (np.maximum(tails, heads) > most)
    if (row := first(is_stray)) is not None:
        cause = (
            f"the counts above call for nodes from {least} to {most:,}, but this row has another"
        )
        raise records.places.error(cause, row)
    labels = numbered_labels(source, counts.line, counts.nodes, least)
    ends = Ends(labels, ((tails - least).astype(np.int32), (heads - least).astype(np.int32)))
    return replace(records, ends=ends).with_roles(source=0, target=1)
