"""Rows that join the same two nodes: opposite twins, symmetric matrices, and --merge-pairs."""

from dataclasses import replace

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records
from graphcert.core.arrays import Array, where
from graphcert.core.graph import Graph, with_edges
from graphcert.core.wording import counted

SYMMETRIC = "as the matrix is symmetric"


def has_opposite_twins(records: Records) -> bool:
    """Whether the rows that are no loops pair off with opposite ones of their weight and sign."""
    ends, _ = records.numbered()
    if ends.cells is not None and not np.array_equal(ends.cells, ends.cells.T):
        return False
    source, target = ends.source, ends.target
    if source.sum(dtype=np.int64) != target.sum(dtype=np.int64) or (source == target).all():
        return False
    kinds, size = _kinds(records), len(ends.labels)
    there, back = source.astype(np.int64) * size + target, target.astype(np.int64) * size + source
    one, other = np.lexsort((kinds, there)), np.lexsort((kinds, back))
    return np.array_equal(there[one], back[other]) and np.array_equal(kinds[one], kinds[other])


def _kinds(records: Records) -> Array:
    """A number for each row, which is the same just where the weight and the sign are."""
    _, weight = records.numbered()
    kinds = np.unique(weight.numerators, return_inverse=True)[1].astype(np.int64)
    for part in (weight.infinite, records.sign):
        if part is not None:
            kinds = 3 * kinds + part
    return kinds


def with_symmetry_folded(records: Records, choices: Choices) -> Records | None:
    """A symmetric matrix as an undirected graph: its upper triangle, row by row."""
    is_two_way = choices.defaults.two_way if choices.directed is None else not choices.directed
    may_fold = is_two_way and choices.is_current and records.directed is None
    if not (records.is_matrix and may_fold and has_opposite_twins(records)):
        return None
    ends, _ = records.numbered()
    folded = records.take(where(ends.source <= ends.target)).with_note("symmetric, each pair once")
    return replace(folded, directed=False, direction_by=SYMMETRIC)


def unfolded(graph: Graph) -> Graph:
    """The graph of a symmetric matrix with both arcs of each pair, row by row, as in edition 1."""
    twins = where(graph.source != graph.target)
    rows, columns = (
        np.append(graph.source, graph.target[twins]),
        np.append(graph.target, graph.source[twins]),
    )
    order = np.lexsort((columns, rows))
    edges = np.append(np.arange(len(graph.weight), dtype=np.int32), twins)[order]
    return with_edges(
        with_edges(graph, edges), None, ends=(rows[order], columns[order]), directed=True
    )


def with_pairs_merged(records: Records) -> Records:
    """Of the rows that repeat a pair, the first stays. It is two-way if they run both ways."""
    ends, _ = records.numbered()
    if not records.count:
        return records
    low, high = np.minimum(ends.source, ends.target), np.maximum(ends.source, ends.target)
    keys = np.stack([_kinds(records), high, low])
    order = np.lexsort(keys)
    is_first = np.append(True, np.diff(keys[:, order]).any(axis=0))
    kept_for = np.empty(records.count, np.int32)
    kept_for[order] = order[is_first][is_first.cumsum() - 1]
    is_one_way = np.array(np.broadcast_to(np.array(records.directed), records.count))
    is_one_way[kept_for[~is_one_way | (ends.source != ends.source[kept_for])]] = False
    if (turns := records.banned_turns) is not None:
        turns = np.column_stack([kept_for[turns[:, 0]], turns[:, 1], kept_for[turns[:, 2]]])
    kept = np.sort(order[is_first])
    merged = replace(records, directed=is_one_way, banned_turns=turns).take(kept)
    return merged.with_note(f"{counted(records.count - len(kept), 'repeated row')} merged")
