"""Gephi's GEXF. networkx's reader refuses mixed graphs and rounds weights."""

import re

from graphcert.core.columns import role_of
from graphcert.core.graph import Graph
from graphcert.formats.listed import SECOND_GRAPH, Column, Element, Listing, can_name, to_graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.xml_text import XmlReader

_SERIAL_NUMBER = re.compile(r"n?\d+(\.0)?")


def read(source: Source, options: ReadOptions) -> Graph:
    document = _Document(source)
    nodes, edges = document.found["node"], document.found["edge"]
    node_columns, edge_columns = document.columns("node"), document.columns("edge")
    _add_weights(edges, edge_columns)
    ids = [node.attributes.get("id", "") for node in nodes]
    named_by = None
    if (labels := node_columns.get("label")) and labels.texts == ids:
        del node_columns["label"]
    elif can_name(labels) and all(map(_SERIAL_NUMBER.fullmatch, ids)):
        named_by = "label"
        node_columns.setdefault("id", Column("string", [*ids]))
    listing = Listing("GEXF", nodes, edges, node_columns, edge_columns, named_by=named_by)
    return to_graph(source, options, listing)


def _add_weights(edges: list[Element], columns: dict[str, Column]) -> None:
    """An edge without a weight has 1. Where all do, an attribute such as `length` may serve."""
    own = [edge.attributes.get("weight") for edge in edges]
    if "weight" in columns:
        own = [text or plain for text, plain in zip(columns["weight"].texts, own, strict=True)]
    is_plain = set(own) <= {None, "1", "1.0"} and "weight" not in columns
    if set(own) - {None} and not (is_plain and "weight" in map(role_of, columns)):
        columns["weight"] = Column("double", ["1" if text is None else text for text in own])


class _Document(XmlReader):
    def __init__(self, source: Source) -> None:
        self.found: dict[str, list[Element]] = {"node": [], "edge": []}
        self._declared: dict[str, dict[str, Element]] = {"node": {}, "edge": {}}
        self._elements: list[Element] = []  # The open ones.
        self._usual_type: str | None = None
        super().__init__(source, "GEXF")

    def start(self, tag: str, attributes: dict[str, str], above: str) -> None:
        element = Element(self.line, attributes)
        if tag == "graph":
            if self._usual_type is not None:
                raise self.error(SECOND_GRAPH)
            is_directed = attributes.get("defaultedgetype", "").lower() == "directed"
            self._usual_type = "directed" if is_directed else "undirected"
        elif tag in self.found:
            attributes["directed"] = attributes.get("type", self._usual_type or "undirected")
            self.found[tag].append(element)
        elif tag == "attribute":
            kind = self._elements[-1].attributes.get("class", "")
            self._declared.get(kind, {})[attributes.get("id", "")] = element
        elif tag == "attvalue":
            holder = self._elements[-2 if above == "attvalues" else -1]
            name, value = (
                attributes.get("for", attributes.get("id", "")),
                attributes.get("value", ""),
            )
            # A value that changes over time is no number, and so is refused as a weight.
            earlier = holder.data.get(name, value)
            holder.data[name] = value if earlier == value else f"{earlier}; {value}"
        self._elements.append(element)

    def end(self, tag: str, text: str) -> None:
        self._elements.pop()
        if tag == "default":
            self._elements[-1].attributes["default"] = text

    def columns(self, kind: str) -> dict[str, Column]:
        elements, declared = self.found[kind], self._declared[kind]
        columns = {}
        if any(labels := [element.attributes.get("label") for element in elements]):
            columns["label"] = Column("string", labels)
        for name in dict.fromkeys([*declared, *(key for each in elements for key in each.data)]):
            told = declared[name].attributes if name in declared else {}
            texts = [element.data.get(name, told.get("default")) for element in elements]
            if any(texts):
                title = told.get("title", name)
                title = "weight" if title.lower() == "weight" else title
                columns[title] = Column(told.get("type", "string"), texts)
        return columns
