"""What GraphML, GEXF and GML share: a list of nodes and a list of edges, each with attributes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from graphcert.core.columns import assign_roles, role_of, warn_of_unused_weight
from graphcert.core.convert import one_way_codes
from graphcert.core.errors import InputError, RowError, error_at
from graphcert.core.exact import to_numbers
from graphcert.core.graph import Graph, with_edges
from graphcert.core.instance import file_origin
from graphcert.core.labels import warn_of_unlisted
from graphcert.core.two_way import with_paired_streets
from graphcert.core.wording import quoted
from graphcert.formats.lines import EdgeRows
from graphcert.formats.options import ReadOptions
from graphcert.formats.roles import (
    is_exact_node_column,
    is_spared,
    settled_roles,
    wanted_roles,
    weights_in_words,
)
from graphcert.formats.source import Source

SECOND_GRAPH = "a second graph starts here; put each in a file of its own"
_TYPES: dict[str, Any] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
    "boolean": lambda text: ("false", "true", "0", "1").index(text.lower()) % 2 == 1,
}
_NO_WEIGHTS = ("id", "key", "networkx_key")
_LONGITUDE_AND_LATITUDE = re.compile(
    r"4326|4269|4258|longlat|latlong|CRS84|^WGS.?84$", re.IGNORECASE
)


@dataclass
class Element:
    """A node has an `id` among its attributes; an edge a `source`, a `target` and `directed`."""

    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)


class Column(NamedTuple):
    kind: str
    texts: list[str | None]


class Listing(NamedTuple):
    title: str
    nodes: list[Element]
    edges: list[Element]
    node_columns: dict[str, Column]
    edge_columns: dict[str, Column]
    crs: str | None = None
    named_by: str | None = None  # A column of the nodes that labels them in place of their ids.


def can_name(column: Column | None) -> bool:
    return column is not None and all(column.texts) and len(set(column.texts)) == len(column.texts)


def to_graph(source: Source, options: ReadOptions, listing: Listing) -> Graph:
    columns, node_columns = dict(listing.edge_columns), dict(listing.node_columns)
    roles = _roles(source, columns, options)
    rows = EdgeRows(source, replace(options, directed=None))
    one_way = columns[roles["oneway"]].texts if "oneway" in roles else None
    labels: Sequence[Any] = _add_edges(rows, listing, _ways(source, listing.edges, one_way))
    if listing.named_by is not None:
        labels = node_columns.pop(listing.named_by).texts
    if "weight" in roles:
        rows.weights = [text or "" for text in columns[roles["weight"]].texts]
    renamed = {role: columns[roles[role]] for role in ("oneway", "sign") if role in roles}
    columns = {name: column for name, column in columns.items() if name not in roles.values()}
    padding = [None] * (len(labels) - len(listing.nodes))
    words = [
        listing.title,
        *([f"nodes named by {quoted(listing.named_by)}"] * bool(listing.named_by)),
    ]
    words.append(weights_in_words({role: quoted(name) for role, name in roles.items()}, options))
    graph = rows.graph(
        tuple(labels),
        ", ".join(words),
        node_data={
            name: _typed(Column(kind, texts + padding), is_exact_node_column(name, options))
            for name, (kind, texts) in node_columns.items()
        },
        edge_data={name: _typed(column) for name, column in (columns | renamed).items()},
    )
    if options.directed is not True:
        graph = with_paired_streets(graph)
    is_projected = bool(listing.crs) and not _LONGITUDE_AND_LATITUDE.search(listing.crs or "")
    origin = replace(file_origin(graph), options=options.given(), is_projected=is_projected)
    directed = graph.directed if options.directed is None else options.directed
    return with_edges(graph, None, directed=directed, origin=origin)


def _add_edges(rows: EdgeRows, listing: Listing, ways: list[int]) -> list[str]:
    """Returns the ids of the nodes."""
    file, ids = rows.source.name, _ids(rows.source, listing.nodes)
    for edge, way in zip(listing.edges, ways, strict=True):
        if missing := {"source", "target"} - set(edge.attributes):
            raise error_at(file, edge.line, f"the edge has no {min(missing)}")
        ends = [edge.attributes["source"], edge.attributes["target"]]
        if listing.named_by and (strangers := [end for end in ends if end not in ids]):
            raise error_at(file, edge.line, f"no node has the id {quoted(strangers[0])}")
        tail, head = [ids.setdefault(end, len(ids)) for end in ends][:: way or 1]
        rows.add(edge.line, tail, head, bool(way))
    warn_of_unlisted(file, ids, len(listing.nodes))
    return list(ids)


def _ids(source: Source, nodes: list[Element]) -> dict[str, int]:
    ids: dict[str, int] = {}
    for node in nodes:
        name = node.attributes.get("id")
        if name is None or name in ids:
            fault = "has no id" if name is None else f"{quoted(name)} comes twice"
            raise error_at(source.name, node.line, f"the node {fault}")
        ids[name] = len(ids)
    return ids


def _roles(source: Source, columns: dict[str, Column], options: ReadOptions) -> dict[str, str]:
    names = list(columns)
    wanted = [role for role in wanted_roles(options) if role not in ("source", "target")]
    chosen = {role: role for role in wanted if role in names} | (options.columns or {})
    try:
        roles = assign_roles(names, chosen, wanted=wanted)
    except InputError as error:
        raise error_at(source.name, None, str(error)) from None
    roles = settled_roles(roles, options, lambda at: map(str, columns[names[at]].texts[:100]))
    if not options.unweighted and not {"weight", "sign"} & set(roles):
        for name, (kind, _) in columns.items():
            is_spare = role_of(name) or is_spared(name, options) or name in _NO_WEIGHTS
            if _TYPES.get(kind) in (int, float) and not is_spare:
                warn_of_unused_weight(source.name, name)
                break
    return {role: names[at] for role, at in roles.items()}


def _ways(source: Source, edges: list[Element], one_way: list[str | None] | None) -> list[int]:
    """In a wholly directed file, `oneway` tells instead which records are one street's two ways."""
    stated = [edge.attributes.get("directed", "true") for edge in edges]
    try:
        ways = one_way_codes(stated)
        if one_way is not None:
            said = [text or default for text, default in zip(one_way, stated, strict=True)]
            is_arcs = ways.all()
            ways = one_way_codes(
                ("-1" if text == "-1" else "1") if is_arcs else text for text in said
            )
        return list(ways.tolist())
    except RowError as error:
        raise error_at(source.name, edges[error.row].line, error.cause) from None


def _typed(column: Column, is_exact: bool = False) -> Any:
    """A column whose cells do not fit its declared type stays text."""
    with suppress(KeyError, ValueError):
        if is_exact and _TYPES[column.kind] is float and all(column.texts):
            return to_numbers(column.texts)
        return tuple(None if text is None else _TYPES[column.kind](text) for text in column.texts)
    return tuple(column.texts)
