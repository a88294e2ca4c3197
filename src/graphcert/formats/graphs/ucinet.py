"""UCINET's DL: a header of phrases, `DATA:`, and then matrices, or lists of edges or neighbours."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from graphcert.conventions.matrices import matrix_records
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import where
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either, quoted
from graphcert.formats import cells
from graphcert.formats.decimals import read_numbers
from graphcert.formats.graphs.listed import layer_among
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels

_DATA = re.compile(r"(?i)\bdata\s*:")
_WORD = re.compile(r""""([^"\n]*)"|(?<![^\s,])'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_PHRASE = re.compile(
    r"""(?ix) "[^"\n]*"
    | \b(?P<size>n[rcm]?) \s*[=\s]\s* (?P<count>[0-9]{1,18})
    | \bformat \s*[=\s]\s* (?P<layout>(?:full|upper|lower|edge|node)\s+[a-z]+\d?|\w+)
    | \bdiag(?:onal)? \s*[=\s]\s* (?P<diagonal>\w+)
    | \b(?:(?P<whose>row|col(?:umn)?|matrix|level)\s+)? labels? \s*
      (?: =?\s*(?P<embedded>embedded)\s*:? | : )"""
)
_LAYOUTS = {
    **{name: name for name in ("fullmatrix", "upperhalf", "lowerhalf")},
    **{f"{kind}list{mode}": f"{kind}list{mode}" for kind in ("edge", "node") for mode in "12"},
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "full": "fullmatrix",
    "edgelist": "edgelist1",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nodelist": "nodelist1",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}
_NO_VALUE = ("na", ".", "")


@dataclass
class _Header:
    sizes: dict[str, int] = field(default_factory=dict)
    layout: str = "fullmatrix"
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)  # Of "row", "col" and "mat".
    embedded: set[str] = field(default_factory=set)

    @property
    def is_two_mode(self) -> bool:
        rows, columns = self.labels.get("row"), self.labels.get("col")
        differ = bool(rows and columns) and _folded(rows or []) != _folded(columns or [])
        return differ or self.layout.endswith("2") or self.sizes["row"] != self.sizes["col"]


class _Tie(NamedTuple):
    line: int
    row: int
    column: int
    value: str


class _Side:
    """The labels of the rows or of the columns. Those embedded in the data count in any case."""

    def __init__(self, source: Source, size: int, labels: list[str], is_embedded: bool) -> None:
        self._source, self.size, self._is_embedded = source, size, is_embedded
        self._numbers, self.labels = numbered_labels(source, 1, size), labels[:size]
        self._position = {label.casefold(): at for at, label in enumerate(self.labels)}

    def find(self, word: str, line: int) -> int:
        if not self._is_embedded:
            if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= self.size):
                raise self._source.error(
                    f"{quoted(word)} is not a node from 1 to {self.size:,}", line
                )
            return int(word) - 1
        if (at := self._position.setdefault(word.casefold(), len(self.labels))) == len(self.labels):
            if at == self.size:
                cause = f"{quoted(word)} is one label more than the {self.size:,} of the header"
                raise self._source.error(cause, line)
            self.labels.append(word)
        return at

    def all_labels(self, prefix: str = "") -> list[str]:
        numbers = self._numbers[len(self.labels) :]
        return [*self.labels, *(prefix + number for number in numbers)]


def read(source: Source, options: ReadOptions) -> Records:
    text = source.text.decode()
    if (data := _DATA.search(text)) is None:
        raise source.error("a DL file needs DATA: after its header")
    header = _header(source, text[: data.start()])
    start = text.count("\n", 0, data.end()) + 1
    lines = [(at, _words(line)) for at, line in enumerate(text[data.end() :].split("\n"), start)]
    lines = [(at, words) for at, words in lines if words]
    names = numbered_labels(source, 1, header.sizes["mat"])
    names = (*header.labels.get("mat", ()), *names[len(header.labels.get("mat", ())) :])
    level, layer = layer_among(source, names[: header.sizes["mat"]], options)
    rows, columns = (
        _Side(source, header.sizes[own], header.labels.get(own, []), own in header.embedded)
        for own in ("row", "col")
    )
    is_two_mode, is_list = header.is_two_mode, "list" in header.layout
    if not is_two_mode:
        rows = columns = rows if rows.labels or "row" in header.embedded else columns
    if is_list:
        ties = _listed_ties(source, header, _level(source, lines, level), rows, columns)
    else:
        ties = _matrix_ties(source, header, lines, level, rows, columns)
    labels = rows.all_labels("L") + columns.all_labels("R") if is_two_mode else rows.all_labels()
    if len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise source.error(f"two nodes have the label {quoted(twice)}")
    ties = [tie for tie in ties if tie.value.lower() not in (*_NO_VALUE, options.missing)]
    places, tails, heads = np.array([tie[:3] for tie in ties], np.int32).reshape(-1, 3).T.copy()
    with Places(source.name, places).blamed():
        weight = read_numbers(cells.from_strings([tie.value for tie in ties]), "weight", ".")
    ends = Ends(tuple(labels), (tails, heads + rows.size * is_two_mode))
    records = matrix_records("UCINET's DL", Places(source.name, places), ends, weight, options)
    records = _without_zeros(records, options)
    is_half = header.layout.endswith("half")
    return replace(records, directed=False if is_two_mode or is_half else None, layer=layer)


def _without_zeros(records: Records, options: ReadOptions) -> Records:
    """To UCINET a zero is no tie."""
    weight: Numbers = records.numbered()[1]
    return records if options.zeros == "edge" else records.take(where(~weight.zeros()))


def _words(text: str) -> list[str]:
    return [found[found.lastindex or 0] for found in _WORD.finditer(text)]


def _folded(labels: list[str]) -> list[str]:
    return list(map(str.casefold, labels))


def _header(source: Source, text: str) -> _Header:
    header, sizes = _Header(), {}
    phrases = [found for found in _PHRASE.finditer(text) if not found[0].startswith('"')]
    for found, end in zip(phrases, [*(later.start() for later in phrases[1:]), None], strict=False):
        if found["size"]:
            sizes[found["size"].lower()] = int(found["count"])
        elif found["layout"]:
            if (layout := _LAYOUTS.get("".join(found["layout"].lower().split()))) is None:
                known = either(dict.fromkeys(_LAYOUTS.values()))
                cause = (
                    f"graphcert does not read DL's {quoted(found['layout'])}; export it as {known}"
                )
                raise source.error(cause, text.count("\n", 0, found.start()) + 1)
            header.layout = layout
        elif found["diagonal"]:
            header.has_diagonal = found["diagonal"].lower() not in ("absent", "no")
        else:
            whose = (found["whose"] or "").lower().replace("level", "mat")[:3]
            for own in [whose] if whose else ["row", "col"]:
                if found["embedded"]:
                    header.embedded.add(own)
                else:
                    header.labels[own] = _words(text[found.end() : end])
    if "n" not in sizes and not {"nr", "nc"} <= set(sizes):
        raise source.error("the header of a DL file must give N, or NR and NC")
    header.sizes = {own: sizes.get(f"n{own[0]}", sizes.get("n", 0)) for own in ("row", "col")}
    header.sizes["mat"] = max(sizes.get("nm", 1), 1)
    return header


def _level(
    source: Source, lines: list[tuple[int, list[str]]], level: int
) -> list[tuple[int, list[str]]]:
    """An exclamation mark parts the lists of two matrices."""
    levels: list[list[tuple[int, list[str]]]] = [[]]
    for line, words in lines:
        if words[0] in ("!", "|"):
            levels.append([])
        else:
            levels[-1].append((line, words))
    if level >= len(levels):
        raise source.error(f"the data ends after {counted(len(levels), 'list')}")
    return levels[level]


def _listed_ties(
    source: Source, header: _Header, lines: list[tuple[int, list[str]]], rows: _Side, columns: _Side
) -> list[_Tie]:
    ties = []
    for line, (ego, *others) in lines:
        row = rows.find(ego, line)
        if header.layout.startswith("node"):
            ties += [_Tie(line, row, columns.find(other, line), "1") for other in others]
        elif len(others) > 2:
            raise source.error("a row of an edge list has two nodes, and perhaps a value", line)
        elif others:
            ties.append(_Tie(line, row, columns.find(others[0], line), [*others, "1"][1]))
    return ties


def _matrix_ties(
    source: Source,
    header: _Header,
    lines: list[tuple[int, list[str]]],
    level: int,
    rows: _Side,
    columns: _Side,
) -> list[_Tie]:
    """A row may run over several lines. The diagonal is ignored, as in any matrix."""
    has_rows, has_columns = ("row" in header.embedded), ("col" in header.embedded)
    size = rows.size * columns.size - (not header.has_diagonal) * min(rows.size, columns.size)
    if header.layout != "fullmatrix":
        size = rows.size * (rows.size + (1 if header.has_diagonal else -1)) // 2
    size += has_rows * rows.size + has_columns * columns.size
    words = list(chain.from_iterable(((at, word) for word in own) for at, own in lines))
    if len(words) != size * header.sizes["mat"]:
        cause = f"the header calls for {counted(size * header.sizes['mat'], 'cell')}"
        raise source.error(
            f"{cause}, but the data has {len(words):,}", lines[-1][0] if lines else None
        )
    stream, ties = iter(words[level * size :]), []
    order = [columns.find(*next(stream)[::-1]) if has_columns else at for at in range(columns.size)]
    for at in range(rows.size):
        row = rows.find(*next(stream)[::-1]) if has_rows else at
        stored = {"upperhalf": range(at, columns.size), "lowerhalf": range(at + 1)}
        for place in stored.get(header.layout, range(columns.size)):
            if place != at or header.has_diagonal:
                line, value = next(stream)
                if rows is not columns or row != order[place]:
                    ties.append(_Tie(line, row, order[place], value))
    return ties
