"""GraphML. networkx's reader refuses mixed graphs, rounds weights and has no line numbers."""

from typing import NamedTuple

import numpy as np

from graphcert.conventions.records import Records
from graphcert.core.arrays import Array
from graphcert.formats import cells
from graphcert.formats.graphs.attribute import UNTYPED
from graphcert.formats.graphs.gathered import (
    DOCUMENT,
    NO_VALUES,
    TEXT,
    Elements,
    Kind,
    Sparse,
    places_among,
)
from graphcert.formats.graphs.listed import (
    Typed,
    layer_among,
    listed_ends,
    listed_records,
    one_way_flags,
)
from graphcert.formats.graphs.xml_text import read_xml
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_REFUSED = {
    "locator": "external references are refused",
    "hyperedge": "a hyperedge has no place in a graph",
}
_NESTED = {"graph": "graph", "locator": "locator"}
_SCHEMA = {
    DOCUMENT: Kind({"graphml": "graphml"}),
    "graphml": Kind({"key": "key", "graph": "graph"}),
    "key": Kind({"default": "default"}),
    "default": Kind(has_text=True),
    "graph": Kind(
        {"data": "graph data", **{tag: tag for tag in ("node", "edge", "key", *_REFUSED)}},
        is_placed=True,
    ),
    "node": Kind({"data": "node data", **_NESTED}, is_placed=True),
    "edge": Kind({"data": "edge data", **_NESTED}, is_placed=True),
    "graph data": Kind(has_text=True),
    # yEd keeps the label that it shows deep within its own markup.
    "node data": Kind({"NodeLabel": "node label"}, has_text=True, sees_through=True),
    "edge data": Kind({"EdgeLabel": "edge label"}, has_text=True, sees_through=True),
    "node label": Kind(has_text=True),
    "edge label": Kind(has_text=True),
    **dict.fromkeys(_REFUSED, Kind(is_placed=True)),
}


class _Key(NamedTuple):
    title: str
    kind: str
    owner: str
    default: str | None
    is_drawing: bool


def read(source: Source, options: ReadOptions) -> Records:
    found = read_xml(source, "GraphML", _SCHEMA)
    for tag, cause in _REFUSED.items():
        if found[tag].count:
            raise source.error(cause, found[tag].lines[0])
    graphs, keys = found["graph"], _keys(found)
    for name, values in graphs.values.items():
        if name.endswith("href"):
            raise source.error(_REFUSED["locator"], graphs.lines[values.listed_rows()[0]])
    is_top = graphs.owner_kinds == list(_SCHEMA).index("graphml")
    about = _columns(found, keys, "graph", np.ones(graphs.count, bool))
    names = np.array(_names(graphs, about), object)[is_top].tolist()
    at, layer = layer_among(source, names or [""], options)
    is_chosen = is_top.cumsum() == at + 1
    is_node, is_edge = (is_chosen[found[kind].owners] for kind in ("node", "edge"))
    nodes, edges = found["node"].only(is_node), found["edge"].only(is_edge)
    is_directed = np.array([way != "undirected" for way in graphs.texts("edgedefault")], bool)
    crs = about["crs"].values.spread(graphs.count, about["crs"].default) if "crs" in about else None
    return listed_records(
        "GraphML",
        source,
        options,
        listed_ends(source, nodes, edges, all_listed=False),
        edges.lines,
        _columns(found, keys, "node", is_node),
        _columns(found, keys, "edge", is_edge),
        directed=one_way_flags(source, edges, "directed", is_directed[edges.owners]),
        crs=None if crs is None else crs[int(is_chosen.argmax())].as_py(),
        layer=layer,
    )


def _names(graphs: Elements, about: dict[str, Typed]) -> list[str | None]:
    names = about.get("name", Typed(NO_VALUES)).values.spread(graphs.count).to_pylist()
    return [own or name for own, name in zip(graphs.texts("id"), names, strict=True)]


def _keys(found: dict[str, Elements]) -> dict[str, _Key]:
    keys, defaults = found["key"], found["default"]
    default_of = dict(zip(defaults.owners.tolist(), defaults.texts(TEXT), strict=True))
    told = map(keys.texts, ("id", "attr.name", "attr.type", "for", "yfiles.type"))
    return {
        name or "": _Key(
            title or name or "", kind or "", owner or "all", default_of.get(at), bool(y)
        )
        for at, (name, title, kind, owner, y) in enumerate(zip(*told, strict=True))
    }


def _columns(
    found: dict[str, Elements], keys: dict[str, _Key], owner: str, is_kept: Array
) -> dict[str, Typed]:
    """The attributes of the nodes, the edges or the graphs, by their names."""
    data, labels = found[f"{owner} data"], found.get(f"{owner} label")
    used = data.by_key(data.cells("key", ""), data.cells(TEXT)) if data.count else {}
    for name, key in keys.items():
        if key.default is not None and key.owner in (owner, "all") and is_kept.any():
            used.setdefault(name, NO_VALUES)
    titled: dict[str, list[Typed]] = {}
    for name, values in used.items():
        key = keys.get(name, _Key(name, "", owner, None, False))
        if not key.is_drawing:
            titled.setdefault(key.title, []).append(Typed(values, key.kind, key.default))
    columns = {title: _merged(parts) for title, parts in titled.items()}
    if labels is not None and labels.count and "label" not in columns:
        # Of several labels, the first that is not empty counts.
        shown = np.flatnonzero(~cells.empty(labels.cells(TEXT)))[::-1]
        values = Sparse(data.owners[labels.owners[shown]], cells.take(labels.cells(TEXT), shown))
        columns |= {"label": Typed(values, "string" if owner == "node" else UNTYPED)}
    if is_kept.all():
        return columns
    place = places_among(is_kept)
    columns = {name: own._replace(values=own.values.among(place)) for name, own in columns.items()}
    return {
        n: own for n, own in columns.items() if len(own.values.cells) or own.default is not None
    }


def _merged(parts: list[Typed]) -> Typed:
    """One name may have several keys, as when some of its values are whole and some are not."""
    if len(parts) == 1:
        return parts[0]
    rows = np.concatenate([part.values.listed_rows() for part in parts])
    values = Sparse(rows, cells.joined([part.values.cells for part in parts]))
    default = next((part.default for part in parts if part.default is not None), None)
    kinds = {part.kind for part in parts}
    return Typed(values, kinds.pop() if len(kinds) == 1 else "double", default)
