"""GraphML, with mixed graphs and OSMnx's maps.

networkx's reader refuses mixed graphs, rounds weights and has no line numbers, so this uses Expat.
"""

from graphcert.core.graph import Graph
from graphcert.formats.listed import SECOND_GRAPH, Column, Element, Listing, to_graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.xml_text import XmlReader


def read(source: Source, options: ReadOptions) -> Graph:
    document = _Document(source)
    crs = document.columns("graph").get("crs", Column("", [None])).texts[0]
    nodes, edges = document.found["node"], document.found["edge"]
    columns = document.columns("node"), document.columns("edge")
    return to_graph(source, options, Listing("GraphML", nodes, edges, *columns, crs))


class _Document(XmlReader):
    def __init__(self, source: Source) -> None:
        self.found: dict[str, list[Element]] = {tag: [] for tag in ("key", "graph", "node", "edge")}
        self._elements: list[Element] = []  # The open ones.
        super().__init__(source, "GraphML")

    def start(self, tag: str, attributes: dict[str, str], above: str) -> None:
        if tag == "locator" or (tag == "graph" and any(key.endswith("href") for key in attributes)):
            raise self.error("external references are refused")
        if tag == "hyperedge":
            raise self.error("a hyperedge has no place in a graph")
        if tag == "graph" and above == "graphml" and self.found["graph"]:
            raise self.error(SECOND_GRAPH)
        if tag == "edge":
            is_directed = self._elements[-1].attributes.get("edgedefault") != "undirected"
            attributes.setdefault("directed", str(is_directed))
        self._elements.append(Element(self.line, attributes))
        if tag in self.found:
            self.found[tag].append(self._elements[-1])

    def end(self, tag: str, text: str) -> None:
        element = self._elements.pop()
        if tag in ("data", "default"):
            self._elements[-1].data[element.attributes.get("key", "")] = text

    def columns(self, kind: str) -> dict[str, Column]:
        """For each attribute's name, its type and its text for each element of this kind."""
        elements = self.found[kind]
        columns: dict[str, Column] = {}
        used = dict.fromkeys(key for element in elements for key in element.data)
        declared = {key.attributes.get("id", ""): key for key in self.found["key"]}
        for name, key in declared.items():
            if elements and "" in key.data and key.attributes.get("for", "all") in (kind, "all"):
                used[name] = None
        for name in used:
            key = declared.get(name, Element(0, {}))
            title, own = key.attributes.get("attr.name", name), key.attributes.get("attr.type", "")
            # One name may have several keys, as when some of its values are whole and some not.
            texts = [element.data.get(name, key.data.get("")) for element in elements]
            earlier = columns.get(title, Column(own, texts))
            merged = [
                text if name in element.data or before is None else before
                for element, text, before in zip(elements, texts, earlier.texts, strict=True)
            ]
            columns[title] = Column(own if own == earlier.kind else "double", merged)
        return columns
