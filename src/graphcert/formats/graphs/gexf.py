"""Gephi's GEXF. networkx's reader refuses mixed graphs and rounds weights."""

import re
from dataclasses import replace

import numpy as np

from graphcert.conventions.records import Records
from graphcert.core.columns import role_of
from graphcert.formats import cells
from graphcert.formats.graphs.gathered import DOCUMENT, NO_VALUES, TEXT, Elements, Kind, Sparse
from graphcert.formats.graphs.listed import (
    Typed,
    listed_ends,
    listed_records,
    names_in,
    one_way_flags,
)
from graphcert.formats.graphs.xml_text import read_xml
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_SERIAL_NUMBER = re.compile(r"n?\d+(\.0)?")
_LISTS = {"nodes": None, "edges": None, "node": "node", "edge": "edge"}
_SCHEMA = {
    DOCUMENT: Kind({"gexf": "gexf"}),
    "gexf": Kind({"graph": "graph"}),
    "graph": Kind({"attributes": "attributes", **_LISTS}, is_placed=True),
    "attributes": Kind({"attribute": "attribute"}),
    "attribute": Kind({"default": "default"}),
    "default": Kind(has_text=True),
    "node": Kind({"attvalues": None, "attvalue": "node value", **_LISTS}, is_placed=True),
    "edge": Kind({"attvalues": None, "attvalue": "edge value"}, is_placed=True),
    "node value": Kind(),
    "edge value": Kind(),
}


def read(source: Source, options: ReadOptions) -> Records:
    found = read_xml(source, "GEXF", _SCHEMA)
    graphs, nodes, edges = found["graph"], found["node"], found["edge"]
    if graphs.count > 1:
        raise source.error("a second graph starts here, but GEXF holds only one", graphs.lines[1])
    node_columns, edge_columns = _columns(found, "node"), _columns(found, "edge")
    _add_weights(edges, edge_columns)
    ids, labels = nodes.texts("id"), names_in(node_columns.get("label"), nodes.count)
    if labels == ids:
        del node_columns["label"]
    is_named = labels not in (None, ids) and all(_SERIAL_NUMBER.fullmatch(own or "") for own in ids)
    ends = listed_ends(source, nodes, edges, all_listed=is_named)
    if labels is not None and is_named:
        ends = replace(ends, labels=tuple(labels))
        del node_columns["label"]
        node_columns.setdefault("id", Typed(nodes.values["id"]))
    usual = "".join(filter(None, graphs.texts("defaultedgetype"))).lower() == "directed"
    return listed_records(
        "GEXF",
        source,
        options,
        ends,
        edges.lines,
        node_columns,
        edge_columns,
        directed=one_way_flags(source, edges, "type", usual),
        notes=("nodes named by 'label'",) * is_named,
    )


def _add_weights(edges: Elements, columns: dict[str, Typed]) -> None:
    """An edge without a weight has 1. Where all do, an attribute such as `length` may serve."""
    own = edges.values.get("weight")
    if (column := columns.get("weight")) is not None:
        stated = column.values.spread(edges.count, column.default)
        rows = np.arange(edges.count) + edges.count * cells.empty(stated)
        own = Sparse(None, cells.take(cells.joined([stated, edges.cells("weight", "1")]), rows))
    elif own is None or ("weight" in map(role_of, columns) and _are_ones(own)):
        return
    columns["weight"] = Typed(own, "double", "1")


def _are_ones(weights: Sparse) -> bool:
    return set(cells.numbered(weights.cells, weights.cells)[2]) <= {"1", "1.0"}


def _columns(found: dict[str, Elements], owner: str) -> dict[str, Typed]:
    elements, values, declared = found[owner], found[f"{owner} value"], found["attribute"]
    columns = {}
    if (labels := elements.values.get("label")) and not cells.empty(labels.cells).all():
        columns["label"] = Typed(labels)
    keys = values.cells("for" if "for" in values.values else "id", "")
    used = values.by_key(keys, values.cells("value", "")) if values.count else {}
    defaults = found["default"]
    default_of = dict(zip(defaults.owners.tolist(), defaults.texts(TEXT), strict=True))
    classes = found["attributes"].texts("class")
    told = {
        name or "": (title or name or "", kind or "string", default_of.get(at))
        for at, (name, title, kind) in enumerate(
            zip(*map(declared.texts, ("id", "title", "type")), strict=True)
        )
        if classes[declared.owners[at]] == owner
    }
    for name in dict.fromkeys([*told, *used]):
        title, kind, default = told.get(name, (name, "string", None))
        # A value that changes over time is no number, and so is refused as a weight.
        own = used.get(name, NO_VALUES).joined()
        if (default and elements.count) or not cells.empty(own.cells).all():
            columns["weight" if title.lower() == "weight" else title] = Typed(own, kind, default)
    return columns
