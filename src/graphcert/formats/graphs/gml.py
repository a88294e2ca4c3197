"""The Graph Modelling Language: keys and values, where a value may be a list in brackets.

networkx's reader takes only ASCII, refuses parallel edges that are not announced, and rounds.
"""

from dataclasses import replace

from graphcert.conventions.directions import way_of
from graphcert.conventions.records import Records
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.graphs import _gml
from graphcert.formats.graphs.attribute import UNTYPED
from graphcert.formats.graphs.entities import unescaped
from graphcert.formats.graphs.gathered import DOCUMENT, Elements, Kind, Sparse, gather
from graphcert.formats.graphs.listed import (
    Typed,
    layer_among,
    listed_ends,
    listed_records,
    names_in,
    one_way_flags,
)
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_SCHEMA = {
    DOCUMENT: Kind({"graph": "graph"}),
    "graph": Kind({"node": "node", "edge": "edge"}, is_placed=True),
    "node": Kind(is_placed=True),
    "edge": Kind(is_placed=True),
}
_FAULTS = {
    _gml.OPEN_QUOTE: "a quote is never closed",
    _gml.NO_VALUE: "the key {} has no value",
    _gml.NO_KEY: "{} stands where GML needs a key",
    _gml.TOO_SHORT: "the file ends too soon: a value or a ] is missing",
}


def read(source: Source, options: ReadOptions) -> Records:
    found, (fault, start, end) = gather(source, _SCHEMA, _gml.scan)
    if fault != _gml.SOUND:
        word = quoted(source.text[start : min(end, start + 1000)].decode(errors="replace"))
        raise source.error(_FAULTS[fault].format(word), source.text.count(b"\n", 0, start) + 1)
    if not found["graph"].count:
        raise source.error("GML must hold a list that starts with: graph [")
    graphs, _ = _unquoted(found["graph"])
    told = zip(*map(graphs.texts, ("name", "label", "id")), strict=True)
    at, layer = layer_among(source, [next(filter(None, names), "") for names in told], options)
    nodes, node_columns = _unquoted(found["node"].only(found["node"].owners == at), "id")
    edges, edge_columns = _unquoted(
        found["edge"].only(found["edge"].owners == at), "source", "target", "directed"
    )
    names = {name: names_in(node_columns.get(name), nodes.count) for name in ("label", "name")}
    named_by = next((name for name, labels in names.items() if labels), None)
    if named_by is None and "label" in node_columns:
        source.warn("some labels are missing or shared, so the nodes go by their ids")
    ends = listed_ends(source, nodes, edges, all_listed=named_by is not None)
    if named_by is not None:
        ends = replace(ends, labels=tuple(names[named_by] or ()))
        del node_columns[named_by]
    try:
        usual = way_of(graphs.texts("directed")[at] or "0") != 0
    except ValueError:
        raise source.error("directed must be 0 or 1", graphs.lines[at]) from None
    return listed_records(
        "GML",
        source,
        options,
        ends,
        edges.lines,
        node_columns,
        edge_columns,
        directed=one_way_flags(source, edges, "directed", usual),
        crs=graphs.texts("crs")[at],
        layer=layer,
        notes=() if named_by is None else (f"nodes named by {quoted(named_by)}",),
    )


def _unquoted(elements: Elements, *own_keys: str) -> tuple[Elements, dict[str, Typed]]:
    """The elements with plain values, and the columns other than the format's own."""
    columns = {name: _typed(values) for name, values in elements.values.items()}
    plain = replace(elements, values={name: column.values for name, column in columns.items()})
    return plain, {name: column for name, column in columns.items() if name not in own_keys}


def _typed(values: Sparse) -> Typed:
    """A key that comes again, as for a list in networkx, gives one text of all its values."""
    if not (cells.initials(values.cells) == ord('"')).any():
        return Typed(values.joined(), UNTYPED)
    import pyarrow.compute

    texts = pyarrow.compute.ascii_trim(values.cells, '"')
    if cells.as_flags(pyarrow.compute.match_substring(texts, "&")).any():
        texts = cells.from_strings(list(map(unescaped, texts.to_pylist())))
    return Typed(Sparse(values.rows, texts).joined())
