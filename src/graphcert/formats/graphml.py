"""GraphML, with mixed graphs and OSMnx's maps.

networkx's reader refuses mixed graphs, rounds weights and has no line numbers, so this uses Expat.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from xml.parsers import expat

from graphcert.core.columns import assign_roles, role_of, warn_of_unused_weight
from graphcert.core.convert import one_way_codes
from graphcert.core.errors import InputError, RowError, error_at, warn
from graphcert.core.graph import Graph
from graphcert.core.two_way import with_paired_streets
from graphcert.core.wording import quoted
from graphcert.formats.lines import EdgeRows
from graphcert.formats.options import ReadOptions
from graphcert.formats.roles import is_spared, settled_roles, wanted_roles, weights_in_words
from graphcert.formats.source import Source

MOST_NESTING = 1000
_TYPES: dict[str, Any] = {
    "int": int,
    "integer": int,
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: ("false", "true", "0", "1").index(text.lower()) % 2 == 1,
}
_LONGITUDE_AND_LATITUDE = re.compile(
    r"4326|4269|4258|longlat|latlong|CRS84|^WGS.?84$", re.IGNORECASE
)


@dataclass
class _Element:
    """A key, a graph, a node or an edge."""

    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)


class _Document:
    def __init__(self, source: Source) -> None:
        self._name = source.name
        self.found: dict[str, list[_Element]] = {
            tag: [] for tag in ("key", "graph", "node", "edge")
        }
        self._open: list[tuple[str, _Element | None]] = []
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate("utf-8", " ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            parser.Parse(source.text, True)
        except expat.ExpatError as error:
            cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
            raise error_at(self._name, error.lineno, cause) from None

    def _error(self, cause: str) -> InputError:
        return error_at(self._name, self._parser.CurrentLineNumber, cause)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("entities and external references are refused; remove the <!DOCTYPE>")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        space, _, tag = name.rpartition(" ")
        above, holder = self._open[-1] if self._open else ("", None)
        if not self._open and tag != "graphml":
            raise self._error(f"this XML is no GraphML: it starts with {quoted(tag)}")
        if len(self._open) > MOST_NESTING:
            raise self._error(f"the XML is nested more than {MOST_NESTING:,} deep")
        if self._open and (above in ("data", "") or (space and "graphml" not in space.lower())):
            self._open.append(("", None))  # A drawing program's own markup.
            return
        if tag == "locator" or (tag == "graph" and any(key.endswith("href") for key in attributes)):
            raise self._error("external references are refused")
        if tag == "hyperedge":
            raise self._error("a hyperedge has no place in a graph")
        if tag == "graph" and above == "graphml" and self.found["graph"]:
            raise self._error("a second graph starts here; put each in a file of its own")
        element = _Element(self._parser.CurrentLineNumber, attributes)
        if tag == "edge" and holder is not None:
            is_directed = holder.attributes.get("edgedefault") != "undirected"
            attributes.setdefault("directed", str(is_directed))
        if tag in self.found:
            self.found[tag].append(element)
        self._open.append((tag, element))
        self._text.clear()

    def _end(self, _: str) -> None:
        tag, element = self._open.pop()
        if tag in ("data", "default") and element and (holder := self._open[-1][1]):
            holder.data[element.attributes.get("key", "")] = "".join(self._text).strip()

    def columns(self, kind: str) -> dict[str, tuple[str, list[str | None]]]:
        """For each attribute's name, its type and its text for each element of this kind."""
        elements = self.found[kind]
        columns: dict[str, tuple[str, list[str | None]]] = {}
        used = dict.fromkeys(key for element in elements for key in element.data)
        declared = {key.attributes.get("id", ""): key for key in self.found["key"]}
        for name, key in declared.items():
            if "" in key.data and key.attributes.get("for", "all") in (kind, "all"):
                used[name] = None
        for name in used:
            key = declared.get(name, _Element(0, {}))
            title = key.attributes.get("attr.name", name)
            # One name may have several keys, as when some of its values are whole and some not.
            texts = [element.data.get(name, key.data.get("")) for element in elements]
            kind_of, earlier = columns.get(title, (key.attributes.get("attr.type", ""), texts))
            merged = [
                text if name in element.data or before is None else before
                for element, text, before in zip(elements, texts, earlier, strict=True)
            ]
            columns[title] = (
                "double" if kind_of != key.attributes.get("attr.type", "") else kind_of,
                merged,
            )
        return columns


def read(source: Source, options: ReadOptions) -> Graph:
    document = _Document(source)
    labels, columns = _labels(source, document), document.columns("edge")
    roles, listed = _roles(source, columns, options), len(labels)
    rows = EdgeRows(source, replace(options, directed=None))
    ways = _ways(source, document, columns[roles["oneway"]][1] if "oneway" in roles else None)
    for edge, way in zip(document.found["edge"], ways, strict=True):
        if missing := {"source", "target"} - set(edge.attributes):
            raise error_at(source.name, edge.line, f"the edge has no {min(missing)}")
        ends = (
            labels.setdefault(edge.attributes[end], len(labels)) for end in ("source", "target")
        )
        tail, head = list(ends)[:: way or 1]
        rows.add(edge.line, tail, head, bool(way))
    if len(labels) > listed > 0:
        stranger = quoted(list(labels)[listed])
        warn(f"{source.name}: the edges name nodes that are not listed, such as {stranger}")
    if "weight" in roles:
        rows.weights = [text or "" for text in columns.pop(roles["weight"])[1]]
    for role in sorted({"sign", "oneway"} & set(roles)):
        columns[role] = columns.pop(roles[role])
    padding = (None,) * (len(labels) - listed)
    weights = weights_in_words({role: quoted(name) for role, name in roles.items()}, options)
    graph = rows.graph(
        tuple(labels),
        f"GraphML, {weights}",
        node_data={
            name: _typed(*column) + padding for name, column in document.columns("node").items()
        },
        edge_data={name: _typed(*column) for name, column in columns.items()},
    )
    if options.directed is not True:
        graph = with_paired_streets(graph)
    assert graph._origin is not None
    crs = document.columns("graph").get("crs", ("", [None]))[1][0]
    is_projected = bool(crs) and not _LONGITUDE_AND_LATITUDE.search(crs or "")
    origin = replace(graph._origin, options=options.given(), is_projected=is_projected)
    directed = graph.directed if options.directed is None else options.directed
    return graph._with_edges(None, directed=directed, origin=origin)


def _labels(source: Source, document: _Document) -> dict[str, int]:
    labels: dict[str, int] = {}
    for node in document.found["node"]:
        label = node.attributes.get("id")
        if label is None or label in labels:
            fault = "has no id" if label is None else f"{quoted(label)} comes twice"
            raise error_at(source.name, node.line, f"the node {fault}")
        labels[label] = len(labels)
    return labels


def _roles(source: Source, columns: dict[str, Any], options: ReadOptions) -> dict[str, str]:
    names = list(columns)
    wanted = [role for role in wanted_roles(options) if role not in ("source", "target")]
    chosen = {role: role for role in wanted if role in names} | (options.columns or {})
    try:
        roles = assign_roles(names, chosen, wanted=wanted)
    except InputError as error:
        raise error_at(source.name, None, str(error)) from None
    roles = settled_roles(roles, options, lambda at: map(str, columns[names[at]][1][:100]))
    if not options.unweighted and not {"weight", "sign"} & set(roles):
        for name, (kind, _) in columns.items():
            if kind in ("float", "double") and not role_of(name) and not is_spared(name, options):
                warn_of_unused_weight(source.name, name)
                break
    return {role: names[at] for role, at in roles.items()}


def _ways(source: Source, document: _Document, one_way: list[str | None] | None) -> list[int]:
    """In a wholly directed file, `oneway` tells instead which records are one street's two ways."""
    edges = document.found["edge"]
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


def _typed(kind: str, texts: list[str | None]) -> tuple[Any, ...]:
    """A column whose cells do not fit its declared type stays text."""
    with suppress(KeyError, ValueError):
        return tuple(None if text is None else _TYPES[kind](text) for text in texts)
    return tuple(texts)
