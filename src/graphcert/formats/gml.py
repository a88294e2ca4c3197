"""The Graph Modelling Language: keys and values, where a value may be a list in brackets.

networkx's reader takes only ASCII, refuses parallel edges that are not announced, and rounds.
"""

import html.entities
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from graphcert.core.errors import error_at, warn
from graphcert.core.graph import Graph
from graphcert.core.wording import quoted
from graphcert.formats.listed import SECOND_GRAPH, Column, Element, Listing, can_name, to_graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_TOKEN = re.compile(r'#.*|"[^"]*"?|[][]|[^]["\s]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|\w+);")
_WHOLE = re.compile(r"[-+]?[0-9]+")
_OWN_KEYS = {"node": ("id",), "edge": ("source", "target", "directed")}
_DEEPEST = 3  # A node's or an edge's key. Below that is a drawing program's own.


class _Pair(NamedTuple):
    line: int
    path: tuple[str, ...]  # The keys of the lists around it, and its own.
    value: str  # As written; "[" for a list.


def read(source: Source, options: ReadOptions) -> Graph:
    found: dict[str, list[Element]] = {"graph": [], "node": [], "edge": []}
    for line, path, value in _pairs(source):
        if path == ("graph",) and found["graph"]:
            raise error_at(source.name, line, SECOND_GRAPH)
        if value == "[" and path in (("graph",), ("graph", "node"), ("graph", "edge")):
            found[path[-1]].append(Element(line, {}))
        elif value != "[" and path[:-1] in (("graph",), ("graph", "node"), ("graph", "edge")):
            _enter(found[path[-2]][-1], path[-1], value, _OWN_KEYS.get(path[-2], ()))
    if not found["graph"]:
        raise error_at(source.name, None, "GML must hold a list that starts with: graph [")
    whole, nodes, edges = found["graph"][0].data, found["node"], found["edge"]
    for edge in edges:
        edge.attributes.setdefault("directed", _text(whole.get("directed", "0")))
    columns = _columns(nodes)
    named_by = next((name for name in ("label", "name") if can_name(columns.get(name))), None)
    if named_by is None and "label" in columns:
        warn(f"{source.name}: some labels are missing or shared, so the nodes go by their ids")
    crs = _text(whole.get("crs", ""))
    listing = Listing("GML", nodes, edges, columns, _columns(edges), crs, named_by)
    return to_graph(source, options, listing)


def _enter(element: Element, key: str, value: str, own_keys: tuple[str, ...]) -> None:
    """A key that comes again, as for a list in networkx, gives one text of all its values."""
    holder = element.attributes if key in own_keys else element.data
    if key in holder:
        value = f'"{holder[key].strip(chr(34))}; {value.strip(chr(34))}"'
    holder[key] = _text(value) if key in own_keys else value


def _pairs(source: Source) -> Iterator[_Pair]:
    text = source.text.decode()
    above: list[str] = []
    line, counted_to, key = 1, 0, None
    for match in _TOKEN.finditer(text):
        line, counted_to = line + text.count("\n", counted_to, match.start()), match.start()
        if (token := match[0]).startswith("#"):
            continue
        if token[0] == '"' and (len(token) < 2 or token[-1] != '"'):
            raise error_at(source.name, line, "a quote is never closed")
        if key is not None:
            if token == "]":
                raise error_at(source.name, line, f"the key {quoted(key)} has no value")
            if len(above) < _DEEPEST:
                yield _Pair(line, (*above, key), token)
            if token == "[":
                above.append(key)
            key = None
        elif token == "]" and above:
            above.pop()
        elif _KEY.fullmatch(token):
            key = token if len(above) > 1 else token.lower()
        else:
            raise error_at(source.name, line, f"{quoted(token)} stands where GML needs a key")
    if above or key is not None:
        raise error_at(source.name, line, "the file ends too soon: a value or a ] is missing")


def _columns(elements: list[Element]) -> dict[str, Column]:
    columns = {}
    for name in dict.fromkeys(key for element in elements for key in element.data):
        values = [element.data.get(name) for element in elements]
        present = [value for value in values if value is not None]
        kind = "long" if all(map(_WHOLE.fullmatch, present)) else "double"
        if any(value[0] == '"' for value in present):
            kind = "string"
        columns[name] = Column(kind, [value and _text(value) for value in values])
    return columns


def _text(value: str) -> str:
    return _ENTITY.sub(_character, value[1:-1]) if value.startswith('"') else value


def _character(entity: re.Match[str]) -> str:
    if not entity[1] and not entity[2]:
        return html.entities.html5.get(entity[0][1:], entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else entity[0]
