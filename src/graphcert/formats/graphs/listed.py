"""What GraphML, GEXF, GML and DOT share: a list of nodes and one of edges, with attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.column import Column
from graphcert.conventions.directions import way_of
from graphcert.conventions.layers import chosen_layer
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, Flags, first
from graphcert.core.errors import InputError
from graphcert.core.graph import simplest_direction
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.graphs.attribute import Attribute
from graphcert.formats.graphs.gathered import Elements, Sparse
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


class Typed(NamedTuple):
    values: Sparse
    kind: str = "string"
    default: str | None = None


def layer_among(
    source: Source, names: Sequence[Any], options: ReadOptions
) -> tuple[int, str | None]:
    """The network to read and, if it was chosen, its name. One alone may have layers within."""
    names = [name or "" for name in names]
    if len(names) == 1 and (options.layer is None or options.layer not in (names[0], "1")):
        return 0, None
    try:
        at = chosen_layer(names, options.layer)
    except InputError as error:
        raise source.error(str(error)) from None
    return at, names[at] or str(at + 1)


def listed_ends(source: Source, nodes: Elements, edges: Elements, *, all_listed: bool) -> Ends:
    """By the nodes' `id`, and the edges' `source` and `target`."""
    ids, tails, heads = nodes.cells("id"), edges.cells("source"), edges.cells("target")
    if (row := first(cells.absent(ids))) is not None:
        raise source.error("the node has no id", nodes.lines[row])
    for role, column in (("source", tails), ("target", heads)):
        if (row := first(cells.absent(column))) is not None:
            raise source.error(f"the edge has no {role}", edges.lines[row])
    left, right, labels = cells.numbered(cells.joined([ids, tails]), cells.joined([ids, heads]))
    if (row := first(left[: nodes.count] != np.arange(nodes.count))) is not None:
        raise source.error(f"the node {quoted(labels[left[row]])} comes twice", nodes.lines[row])
    left, right = left[nodes.count :], right[nodes.count :]
    if len(labels) > nodes.count and all_listed:
        row = int((np.maximum(left, right) >= nodes.count).argmax())
        raise source.error(f"no node has the id {quoted(labels[nodes.count])}", edges.lines[row])
    warn_of_unlisted(source, labels, nodes.count)
    return Ends(tuple(labels), (left, right))


def warn_of_unlisted(source: Source, labels: Sequence[Any], listed: int) -> None:
    """The labels past the first `listed` ones come from the edges alone."""
    if len(labels) > listed > 0:
        source.warn(f"the edges name nodes that are not listed, such as {quoted(labels[listed])}")


def one_way_flags(source: Source, edges: Elements, name: str, usual: bool | Array) -> bool | Flags:
    """As each edge's attribute of this name says, and otherwise as is `usual`."""
    flags = np.array(np.broadcast_to(usual, edges.count))
    if name in edges.values:
        stated = edges.values[name]
        rows = stated.listed_rows()
        with Places(source.name, edges.lines[rows]).blamed():
            flags[rows] = Attribute(len(rows), Sparse(None, stated.cells)).mapped(way_of) != 0
    return simplest_direction(flags)


def names_in(column: Typed | None, count: int) -> list[str] | None:
    """The column's texts, if each of the nodes has one of its own."""
    if column is None or len(column.values.cells) != count:
        return None
    texts = column.values.spread(count).to_pylist()
    return texts if all(texts) and len(set(texts)) == count else None


def listed_records(
    form: str,
    source: Source,
    options: ReadOptions,
    ends: Ends,
    lines: Array,
    node_columns: Mapping[str, Typed],
    edge_columns: Mapping[str, Typed],
    **stated: Any,
) -> Records:
    def columns(typed: Mapping[str, Typed], count: int) -> dict[str, Column]:
        return {name: Attribute(count, *own, options.decimal) for name, own in typed.items()}

    of_edges = columns(edge_columns, len(lines))
    records = Records(
        form,
        "markup",
        Places(source.name, lines),
        len(lines),
        list(of_edges),
        list(of_edges.values()),
        ends=ends,
        node_columns=columns(node_columns, len(ends.labels)),
    )
    return replace(records, **stated)
