"""Graphviz's DOT. Subgraphs are flattened. Ports and the settings of the whole are skipped."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graphcert.conventions import graphviz
from graphcert.conventions.records import Ends, Records
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.graphs.attribute import UNTYPED
from graphcert.formats.graphs.gathered import Sparse
from graphcert.formats.graphs.listed import Typed, layer_among, listed_records
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

MOST_NESTING = 100
# `{a b} -> {c d}` is four edges, and a default is an attribute of each edge after it.
ALWAYS_ALLOWED_VALUES, MOST_VALUES_PER_BYTE = 2_000_000, 4
_TOKEN = re.compile(
    r"(?:\s++|//.*+|#.*+|/\*(?s:.*?)\*/)*+"
    r'(?:"(?P<text>(?:[^"\\]++|\\(?s:.))*+)"'
    r"|(?P<word>-?(?:\.\d+|\d+\.\d*)(?:e[-+]?\d+)?|-?\d+e[-+]?\d+\b|-\d+|[\w\x80-\U0010ffff]+)"
    r"|(?P<mark>->|--|\S))"
)
_ANGLE = re.compile(r"[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_OWN_PREFIX = "data_"  # Which --output gives each attribute.
_NAME = "name"

Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str  # _NAME, a keyword, a mark, or "" at the end.
    text: str
    line: int


@dataclass
class _Graph:
    name: str
    is_directed: bool
    is_strict: bool
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[tuple[int, str, str, Attributes]] = field(default_factory=list)
    by_ends: dict[tuple[str, ...], Attributes] = field(default_factory=dict)


def read(source: Source, options: ReadOptions) -> Records:
    graphs = _Parser(source).graphs()
    at, layer = layer_among(source, [graph.name for graph in graphs], options)
    graph = graphs[at]
    position = {name: at for at, name in enumerate(graph.nodes)}
    rows = [(line, position[tail], position[head]) for line, tail, head, _ in graph.edges]
    lines, tails, heads = np.array(rows, np.int32).reshape(-1, 3).T.copy()
    return listed_records(
        graphviz.FORM,
        source,
        options,
        Ends(tuple(position), (tails, heads)),
        lines,
        _columns(list(graph.nodes.values())),
        _columns([attributes for *_, attributes in graph.edges]),
        directed=graph.is_directed,
        layer=layer,
    )


def _columns(rows: list[Attributes]) -> dict[str, Typed]:
    """Graphviz itself writes an empty value for one that is not set."""
    found: dict[str, dict[int, str]] = {}
    for row, attributes in enumerate(rows):
        for name, value in attributes.items():
            if value:
                found.setdefault(name.removeprefix(_OWN_PREFIX), {})[row] = value
    return {
        name: Typed(
            Sparse(np.array(list(own), np.int32), cells.from_strings([*own.values()])), UNTYPED
        )
        for name, own in found.items()
    }


def _tokens(source: Source) -> Iterator[_Token]:
    text, at, line = source.text.decode(), 0, 1
    while found := _TOKEN.match(text, at):
        start = found.start(found.lastgroup or 0)
        line, at = line + text.count("\n", at, start), found.end()
        if found["text"] is not None:
            plain = re.sub(r'\\(["\\])|\\\n', r"\1", found["text"])
            yield _Token(_NAME, plain, line)
        elif word := found["word"]:
            yield _Token(word.lower() if word.lower() in _KEYWORDS else _NAME, word, line)
        elif found["mark"] == '"':
            raise source.error("a quote is never closed", line)
        elif found["mark"] == "<":
            at = _end_of_html(source, text, start, line)
            yield _Token(_NAME, text[start + 1 : at - 1], line)
        elif text.startswith("/*", start):
            raise source.error("a comment is never closed", line)
        else:
            yield _Token(found["mark"], found["mark"], line)
        line += text.count("\n", start, at)
    while True:
        yield _Token("", "", line)


def _end_of_html(source: Source, text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        if not (depth := depth + (1 if angle[0] == "<" else -1)):
            return angle.end()
    raise source.error("a < is never closed", line)


class _Parser:
    """A method for each part of the grammar."""

    def __init__(self, source: Source) -> None:
        self._source, self._tokens = source, _tokens(source)
        self._next = next(self._tokens)
        self._values_left = ALWAYS_ALLOWED_VALUES + MOST_VALUES_PER_BYTE * len(source.text)
        self._graph = _Graph("", False, False)

    def graphs(self) -> list[_Graph]:
        graphs: list[_Graph] = []
        while self._next.kind or not graphs:
            is_strict, is_directed = self._skips("strict"), self._skips("digraph")
            if not is_directed:
                self._expect("graph", "graph or digraph")
            self._graph = _Graph(
                self._name() if self._next.kind == _NAME else "", is_directed, is_strict
            )
            self._block({"node": {}, "edge": {}, "graph": {}}, 0)
            self._skips(";")
            graphs.append(self._graph)
        return graphs

    def _block(self, outer: dict[str, Attributes], depth: int) -> dict[str, None]:
        """Returns the nodes that it names."""
        if depth > MOST_NESTING:
            raise self._error(f"subgraphs are nested more than {MOST_NESTING} deep")
        self._expect("{")
        defaults = {kind: dict(own) for kind, own in outer.items()}
        self._spend(sum(map(len, defaults.values())))
        named: dict[str, None] = {}
        while not self._skips("}"):
            if (kind := self._next.kind) in defaults:
                self._advance()
                defaults[kind] |= self._attributes()
            elif not self._skips(";"):
                named |= self._statement(defaults, depth)
        return named

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> dict[str, None]:
        line, is_plain = self._next.line, self._next.kind == _NAME
        name = self._name() if is_plain else None
        if is_plain and self._skips("="):
            self._name()
            return {}
        chain = [self._nodes(defaults, depth, name)]
        arrow, other = ("->", "--") if self._graph.is_directed else ("--", "->")
        while self._skips(arrow):
            chain.append(self._nodes(defaults, depth))
        if self._next.kind == other:
            kind = "digraph" if self._graph.is_directed else "graph"
            raise self._error(f"the edges of a {kind} are written {arrow}, not {other}")
        attributes = self._attributes()
        for name in chain[0] if len(chain) == 1 and is_plain else ():
            self._spend(len(attributes))
            self._graph.nodes[name] |= attributes
        for tails, heads in pairwise(chain):
            self._spend(len(tails) * len(heads) * (1 + len(attributes) + len(defaults["edge"])))
            for tail in tails:
                for head in heads:
                    self._add_edge(line, tail, head, defaults["edge"], attributes)
        return {name: None for names in chain for name in names}

    def _nodes(
        self, defaults: dict[str, Attributes], depth: int, name: str | None = None
    ) -> dict[str, None]:
        """A subgraph, or nodes with commas between them, of which the first may be read already."""
        if name is None and self._next.kind in ("subgraph", "{"):
            if self._skips("subgraph") and self._next.kind == _NAME:
                self._name()
            return self._block(defaults, depth + 1)
        named: dict[str, None] = {}
        while not named or self._skips(","):
            name = self._name() if name is None or named else name
            while self._skips(":"):
                self._name()
            if name not in self._graph.nodes:
                self._spend(len(defaults["node"]))
                self._graph.nodes[name] = dict(defaults["node"])
            named[name] = None
        return named

    def _add_edge(
        self, line: int, tail: str, head: str, usual: Attributes, own: Attributes
    ) -> None:
        graph, attributes = self._graph, usual | own
        if graph.is_strict:  # An edge that comes again only changes the attributes of the first.
            ends = (tail, head) if graph.is_directed else tuple(sorted((tail, head)))
            if (known := graph.by_ends.setdefault(ends, attributes)) is not attributes:
                known |= own
                return
        graph.edges.append((line, tail, head, attributes))

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._skips("["):
            while not self._skips("]"):
                name = self._name()
                attributes[name] = self._value() if self._skips("=") else "true"
                _ = self._skips(",") or self._skips(";")
        return attributes

    def _value(self) -> str:
        """Graphviz wants a lone sign in quotes, but people leave them out."""
        if self._next.kind in ("+", "-"):
            sign = self._advance().text
            return sign + (self._name() if self._next.text[:1].isdigit() else "")
        return self._name()

    def _name(self) -> str:
        parts = [self._expect(_NAME, "a name").text]
        while self._skips("+"):
            parts.append(self._expect(_NAME, "a name").text)
        return "".join(parts)

    def _advance(self) -> _Token:
        token, self._next = self._next, next(self._tokens)
        return token

    def _skips(self, kind: str) -> bool:
        return self._next.kind == kind and bool(self._advance())

    def _expect(self, kind: str, in_words: str | None = None) -> _Token:
        if self._next.kind != kind:
            found = quoted(self._next.text) if self._next.kind else "the end of the file"
            raise self._error(f"{found} stands where DOT needs {in_words or kind}")
        return self._advance()

    def _spend(self, values: int) -> None:
        self._values_left -= values
        if self._values_left < 0:
            raise self._error(
                "this spells out far more edges and attributes than the file has bytes"
            )

    def _error(self, cause: str) -> InputError:
        return self._source.error(cause, self._next.line)
