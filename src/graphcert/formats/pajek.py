"""Pajek's networks: the vertices, then sections of arcs, edges, their lists, or a matrix."""

import re
from collections import Counter

from graphcert.core.errors import InputError, error_at, warn
from graphcert.core.graph import Graph
from graphcert.core.signs import sign_of
from graphcert.core.wording import counted, quoted
from graphcert.formats.dialect import looks_numeric
from graphcert.formats.lines import EdgeRows, numbered_lines, require_plausible
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|"([^"]*)"|(\S+)')
_COUNT = re.compile(r"[0-9]{1,18}")
_ONE_WAY = {"arcs": True, "edges": False, "arcslist": True, "edgeslist": False}
# A project file goes on with these, which are no part of the network.
_EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(source: Source, options: ReadOptions) -> Graph:
    network = _Network(source, options)
    for number, line in numbered_lines(source, "%"):
        network.line = number
        if line.startswith("*"):
            network.open_section(*line[1:].split() or [""])
        else:
            network.read_row(line)
    return network.graph()


class _Network:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._edges = source, EdgeRows(source, options)
        self.line = 0
        self._section = ""
        self._count: int | None = None
        self._first_mode = 0  # In a two-mode network, the vertices that are a matrix's rows.
        self._labels: dict[int, str] = {}
        self._cells = 0

    def _error(self, cause: str) -> InputError:
        return error_at(self._source.name, self.line, cause)

    def open_section(self, keyword: str, *arguments: str) -> None:
        self._close_section()
        name = keyword.lower().partition(":")[0]
        if name == "vertices" and self._section in _EXTRAS:
            return
        if name == "vertices":
            self._declare(arguments)
        elif name not in (*_ONE_WAY, *_EXTRAS, "matrix", "network", "end"):
            raise self._error(f"{quoted('*' + keyword)} is no section of a Pajek network")
        elif name in (*_ONE_WAY, "matrix") and self._count is None:
            raise self._error("*Vertices must come before the edges")
        self._section, self._cells = name, 0

    def _declare(self, arguments: tuple[str, ...]) -> None:
        if self._count is not None:
            raise self._error("a second network starts here; put each in a file of its own")
        counts = [int(word) for word in arguments[:2] if _COUNT.fullmatch(word)]
        if not arguments or not _COUNT.fullmatch(arguments[0]) or counts[-1] > counts[0]:
            raise self._error("*Vertices must be followed by their number")
        require_plausible(self._source, self.line, counts[0])
        self._count, self._first_mode = counts[0], sum(counts[1:])

    def _close_section(self) -> None:
        rows, columns = self._shape()
        if self._section == "matrix" and self._cells != rows * columns:
            raise self._error(
                f"the matrix has {counted(self._cells, 'cell')}, not {rows} by {columns}"
            )

    def _shape(self) -> tuple[int, int]:
        count = self._count or 0
        return self._first_mode or count, count - self._first_mode

    def read_row(self, line: str) -> None:
        if self._section == "vertices":
            self._read_vertex(line)
        elif self._section == "matrix":
            self._read_cells(line.split())
        elif self._section in ("arcs", "edges"):
            self._read_edge(line.split())
        elif self._section in _ONE_WAY:
            tail, *heads = line.split()
            for head in heads:  # A minus before a neighbour makes the line negative.
                self._add(tail, head.removeprefix("-"), "-1" if head[0] == "-" else "1")
        elif self._section not in _EXTRAS:
            raise self._error("this line is in no section; a Pajek network starts with *Vertices")

    def _read_vertex(self, line: str) -> None:
        number, *rest = line.split(None, 1)
        if (vertex := self._vertex(number)) in self._labels:
            raise self._error(f"vertex {number} is listed twice")
        if rest and (word := _WORD.match(rest[0])):
            if (word[3] or "").startswith('"'):
                raise self._error("the label's quote is never closed")
            self._labels[vertex] = (
                (word[1] or "").replace('\\"', '"') or word[2] or word[3] or number
            )

    def _read_edge(self, words: list[str]) -> None:
        if words[0].endswith(":"):  # The number of a relation.
            words = words[1:]
        if len(words) < 2:
            raise self._error("an edge needs two vertices")
        # Without a weight, drawing attributes such as `c Red` may follow at once.
        has_weight = len(words) == 3 or (len(words) > 3 and not words[2].isalpha())
        self._add(words[0], words[1], words[2] if has_weight and words[2][0] != "[" else "1")

    def _read_cells(self, words: list[str]) -> None:
        rows, columns = self._shape()
        for word in words:
            if self._cells >= rows * columns:
                raise self._error(f"the matrix has more than {rows} by {columns} cells")
            row, column = divmod(self._cells, columns)
            self._cells += 1
            if word != "0" and (sign_of(word) or not looks_numeric(word) or word[-1] > "9"):
                self._edges.add(self.line, row, self._first_mode + column, not self._first_mode)
                self._edges.weights.append(word)

    def _add(self, tail: str, head: str, weight: str) -> None:
        self._edges.add(self.line, self._vertex(tail), self._vertex(head), _ONE_WAY[self._section])
        self._edges.weights.append(weight)

    def _vertex(self, word: str) -> int:
        if not _COUNT.fullmatch(word) or not 1 <= int(word) <= (self._count or 0):
            raise self._error(f"{quoted(word)} is not a vertex from 1 to {self._count:,}")
        return int(word) - 1

    def graph(self) -> Graph:
        self._close_section()
        labels = [self._labels.get(at) or str(at + 1) for at in range(self._count or 0)]
        shared = {label for label, count in Counter(labels).items() if count > 1}
        if shared:
            example = quoted(min(shared))
            warn(
                f"{self._source.name}: vertices that share a label, as {example}, get their numbers"
            )
        while shared:
            labels = [
                f"{name} ({at})" if name in shared else name for at, name in enumerate(labels, 1)
            ]
            shared = {label for label, count in Counter(labels).items() if count > 1}
        weights = "each edge of weight 1" if self._edges.options.unweighted else "with its weights"
        return self._edges.graph(tuple(labels), f"a Pajek network, {weights}")
