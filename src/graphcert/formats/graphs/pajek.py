"""Pajek's networks: the vertices, then sections of arcs, edges, their lists, or a matrix."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from graphcert.conventions.layers import chosen_layer
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, first, where
from graphcert.core.errors import InputError
from graphcert.core.graph import simplest_direction
from graphcert.core.numbers import Numbers
from graphcert.core.signs import sign_of
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.decimals import read_numbers
from graphcert.formats.graphs.entities import unescaped
from graphcert.formats.graphs.words import Words
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels
from graphcert.formats.tables.dialect import looks_numeric
from graphcert.formats.text_cells import TextCells

_VERTEX = re.compile(r'\s*(\S+)(?:\s+(?:"((?:[^"\\]++|\\.)*+)"|"([^"]*)"|(\S+)))?')
_HEADING = re.compile(r"\*([^\s:]*)\s*(?::\s*(\d+))?\s*(.*)")
_COUNT = re.compile(r"[0-9]{1,18}")
_ONE_WAY = {"arcs": True, "edges": False, "arcslist": True, "edgeslist": False, "matrix": True}
# A project file goes on with these, which are no part of the network.
_EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    keyword: str
    relation: str  # Its number, where the heading has one.
    rest: str
    line: int
    start: int
    end: int


@dataclass
class _Network:
    name: str = ""
    vertices: _Section | None = None
    edges: list[_Section] = field(default_factory=list)


class _Rows(NamedTuple):
    lines: Array
    tails: Array
    heads: Array
    weights: Cells


def read(source: Source, options: ReadOptions) -> Records:
    networks = _networks(source)
    network, relation, layer = _chosen(source, networks, options.layer)
    if network.vertices is None:
        raise source.error("the graph is empty: it has no *Vertices")
    reader = _Reader(source, network.vertices)
    labels, aliases = reader.labels(options)
    found = [(own, part) for own in network.edges for part in reader.rows(own, relation)]
    parts = [part for _, part in found]
    lines, tails, heads = (
        np.concatenate([np.empty(0, np.int32), *(part[at] for part in parts)], dtype=np.int32)
        for at in range(3)
    )
    places, weight = Places(source.name, lines), Numbers.repeat(1, len(lines))
    if options.defaults.signs or not options.unweighted:
        with places.blamed():
            weights = cells.joined([part.weights for part in parts])
            weight = read_numbers(weights, "weight", options.decimal)
    keywords = {section.keyword for section, part in found if len(part.lines)}
    is_matrix = not reader.first_mode and keywords == {"matrix"}
    flags = np.array([reader.is_one_way(section) for section, _ in found], bool)
    one_way = flags.repeat(np.array([len(part.lines) for part in parts], np.intp))
    return Records(
        "a Pajek network",
        "fixed",
        places,
        len(lines),
        ends=Ends(labels, (tails, heads)),
        weight=weight,
        directed=None if is_matrix else simplest_direction(one_way),
        is_matrix=is_matrix,
        layer=layer,
        aliases=aliases,
    )


def _sections(source: Source) -> Iterator[_Section]:
    text, headings, at = source.text, [], 0
    while (star := text.find(b"*", at)) >= 0:
        at = text.find(b"\n", star) + 1 or len(text)
        if not text[text.rfind(b"\n", 0, star) + 1 : star].strip():
            headings.append((star, at))
    line, counted_to = 1, 0
    for (star, start), (end, _) in zip(headings, [*headings[1:], (len(text), 0)], strict=False):
        line, counted_to = line + text.count(b"\n", counted_to, star), star
        found = _HEADING.match(text[star:start].decode().strip())
        assert found is not None
        yield _Section(found[1].lower(), found[2] or "", found[3], line, start, end)


def _networks(source: Source) -> list[_Network]:
    """Whatever stands above a network's *Vertices is its title."""
    networks, above = [_Network()], ""
    for section in _sections(source):
        keyword, network = section.keyword, networks[-1]
        if keyword == "network" or (keyword == "vertices" and above not in _EXTRAS):
            if network.vertices is not None:
                networks.append(network := _Network())
            if keyword == "network":
                network.name = section.rest.strip('"')
            else:
                network.vertices = section
        elif keyword in _ONE_WAY:
            if network.vertices is None:
                raise source.error("*Vertices must come before the edges", section.line)
            network.edges.append(section)
        elif keyword not in (*_EXTRAS, "vertices", "end") and network.vertices is not None:
            cause = f"{quoted('*' + keyword)} is no section of a Pajek network"
            raise source.error(cause, section.line)
        above = keyword
    return [network for network in networks if network.vertices is not None] or networks


def _chosen(
    source: Source, networks: list[_Network], layer: str | None
) -> tuple[_Network, int | None, str | None]:
    """The network, the number of the one relation that is wanted, and the name of that choice."""
    relations: dict[str, str] = {}
    for section in networks[0].edges:
        if section.relation:
            name = section.rest.strip('"') or relations.get(section.relation, section.relation)
            relations[section.relation] = name
    try:
        if len(networks) > 1 or layer is None or not relations:
            names = [network.name for network in networks]
            at = chosen_layer(names, layer)
            return networks[at], None, layer and (names[at] or layer)
        is_number = layer in relations and layer not in relations.values()
        number = layer if is_number else list(relations)[chosen_layer([*relations.values()], layer)]
    except InputError as error:
        raise source.error(str(error)) from None
    return networks[0], int(number[:18]), relations[number]


class _Reader:
    def __init__(self, source: Source, vertices: _Section) -> None:
        self._source, self._vertices = source, vertices
        words = vertices.rest.split()[:2]
        counts = [int(word) for word in words if _COUNT.fullmatch(word)]
        if not words or not _COUNT.fullmatch(words[0]) or counts[-1] > counts[0]:
            raise source.error("*Vertices must be followed by their number", vertices.line)
        # In a two-mode network, the vertices that are a matrix's rows.
        self._count, self.first_mode = counts[0], sum(counts[1:])

    def is_one_way(self, section: _Section) -> bool:
        return _ONE_WAY[section.keyword] and not (section.keyword == "matrix" and self.first_mode)

    def labels(self, options: ReadOptions) -> tuple[tuple[str, ...], dict[str, str]]:
        """Also the labels that the file spells with entities, as it does."""
        section, source = self._vertices, self._source
        labels = list(numbered_labels(source, section.line, self._count))
        listed: set[int] = set()
        rows = source.text[section.start : section.end].decode().split("\n")
        for line, found in enumerate(map(_VERTEX.match, rows), section.line + 1):
            if found is None or found[1][0] == "%":
                continue
            number, escaped, quoted_label, word = found.groups()
            vertex = int(number) if _COUNT.fullmatch(number) else 0
            if not 1 <= vertex <= self._count:
                raise self._no_vertex(number, line)
            if vertex in listed:
                raise source.error(f"vertex {number} is listed twice", line)
            if word and word[0] == '"':
                raise source.error("the label's quote is never closed", line)
            listed.add(vertex)
            labels[vertex - 1] = (
                (escaped or "").replace('\\"', '"') or quoted_label or word or number
            )
        written = self._told_apart(labels)
        if not options.is_current or "&" not in "".join(written):
            return tuple(written), {}
        plain = self._told_apart(list(map(unescaped, written)))
        return tuple(plain), {
            old: new for old, new in zip(written, plain, strict=True) if old != new
        }

    def _told_apart(self, labels: list[str]) -> list[str]:
        has_warned = False
        while len(set(labels)) < len(labels):
            shared = {label for label, count in Counter(labels).items() if count > 1}
            if not has_warned:
                example, has_warned = quoted(min(shared)), True
                self._source.warn(f"vertices that share a label, as {example}, get their numbers")
            labels = [f"{own} ({at})" if own in shared else own for at, own in enumerate(labels, 1)]
        return labels

    def rows(self, section: _Section, relation: int | None) -> Iterator[_Rows]:
        text, usual = self._source.text, int(section.relation[:18] or 0)
        span = text, section.start, section.end, section.line + 1, b"%"
        if section.keyword == "matrix":  # Its rows may run on over several lines.
            if relation in (None, usual):
                yield self._matrix(next(Words.blocks(*span, size=len(text))), section)
            return
        has_marks = text.find(b":", section.start, section.end) >= 0
        for words in Words.blocks(*span):
            relations = np.full(len(words), usual)
            if has_marks:
                own = TextCells(cells.take(words.cells, words.starts)).mapped(_relation, np.int64)
                words, relations = words.without_first(own >= 0), np.where(own >= 0, own, usual)
            words = words if relation is None else words.only(relations == relation)
            yield self._lists(words) if section.keyword.endswith("list") else self._pairs(words)

    def _pairs(self, words: Words) -> _Rows:
        if (row := first(words.sizes < 2)) is not None:
            raise self._source.error("an edge needs two vertices", words.lines[row])
        tails, heads = (self._vertices_at(words, words.starts + at, words.lines) for at in (0, 1))
        # Without a weight, drawing attributes such as `c Red` or times in brackets may follow.
        third = words.initials[words.at(2)]
        is_word = ((third | 32) >= ord("a")) & ((third | 32) <= ord("z"))
        has_weight = (words.sizes > 2) & (third != ord("[")) & ~(is_word & (words.sizes > 3))
        weights = cells.take_or(words.cells, np.where(has_weight, words.starts + 2, -1), "1")
        return _Rows(words.lines, tails, heads, weights)

    def _lists(self, words: Words) -> _Rows:
        """A minus before a neighbour makes the line negative."""
        import pyarrow.compute

        neighbours, rows = words.after(1)
        is_negative = words.initials[neighbours] == ord("-")
        words = replace(words, cells=pyarrow.compute.ascii_ltrim(words.cells, "-"))
        lines = words.lines[rows]
        tails, heads = (
            self._vertices_at(words, at, lines) for at in (words.starts[rows], neighbours)
        )
        return _Rows(lines, tails, heads, cells.take(cells.from_strings(["1", "-1"]), is_negative))

    def _matrix(self, words: Words, section: _Section) -> _Rows:
        height, width = self.first_mode or self._count, self._count - self.first_mode
        places, rows = words.after(0)
        if len(places) > height * width:
            cause = f"the matrix has more than {height} by {width} cells"
            raise self._source.error(cause, words.lines[rows[height * width]])
        if len(places) < height * width:
            cause = f"the matrix has {counted(len(places), 'cell')}, not {height} by {width}"
            raise self._source.error(cause, words.lines[-1] if len(words) else section.line)
        entries = where(words.counts[places] != 0)
        texts = TextCells(cells.take(words.cells, places[entries]))
        entries = entries[texts.mapped(_is_entry, bool)]
        tails, heads = np.divmod(entries, max(width, 1))
        weights = cells.take(words.cells, places[entries])
        return _Rows(words.lines[rows[entries]], tails, heads + self.first_mode, weights)

    def _vertices_at(self, words: Words, places: Array, lines: Array) -> Array:
        numbers = words.counts[places]
        if (row := first((numbers < 1) | (numbers > self._count))) is not None:
            raise self._no_vertex(words.text(places[row]), int(lines[row]))
        vertices: Array = (numbers - 1).astype(np.int32)
        return vertices

    def _no_vertex(self, word: str, line: int) -> InputError:
        return self._source.error(f"{quoted(word)} is not a vertex from 1 to {self._count:,}", line)


def _relation(word: str) -> int:
    """The number of a relation, as in `2: 7 9`, or -1."""
    return (int(word[:-1]) if _COUNT.fullmatch(word[:-1]) else 0) if word.endswith(":") else -1


def _is_entry(word: str) -> bool:
    return bool(sign_of(word) or not looks_numeric(word) or word[-1] > "9")
