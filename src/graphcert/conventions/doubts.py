"""Warnings where the data is open to a second reading that would change the answer."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.defaults import ReadDefaults
from graphcert.conventions.directions import ASSUMED
from graphcert.conventions.pairs import has_opposite_twins
from graphcert.conventions.records import Records
from graphcert.core.arrays import first
from graphcert.core.columns import bare, role_of
from graphcert.core.errors import place, warn
from graphcert.core.graph import Graph, label_index
from graphcert.core.instance import origin_of
from graphcert.core.signs import is_sign_word, sign_column
from graphcert.core.wording import either, quoted, shown

_NO_WEIGHTS = ("id", "key", "networkxkey", "suid", "unnamed:0", "")
_OWN_WEIGHTS = ("fixed", "network")  # In those, an edge without a weight is meant to count as 1.
_STREET_COLUMNS = {"reversecost", "dir", "osmid", "reversed"}
_NEGATIVE_NUMBER = re.compile(r"[-\u2212][0-9.,]*[1-9].*")
_MOST_SUGGESTED = 5
_ALL_POSITIVE = "no column is named as the sign, so all are positive"


def warn_of_unused_columns(records: Records, choices: Choices) -> None:
    """Where a question lacks its signs or its weights, and some column may hold them."""
    spare = {records.names[at]: records.columns[at] for at in records.free()}
    lacks_signs = "sign" not in records.roles and choices.negative is None
    if choices.defaults.signs and lacks_signs and records.count and _are_positive(records):
        likely = _likely_signs((name, column.sample()) for name, column in spare.items())
        if likely or records.places.file is not None or records.container == "frame":
            records.places.warn(_ALL_POSITIVE + _advice(records, "sign", likely))
        if likely:
            return
    is_settled = {"weight", "sign"} & set(records.roles) or records.container in _OWN_WEIGHTS
    if is_settled or choices.unweighted or choices.defaults.precedences or not records.has_header:
        return
    unnamed = (name for name in spare if not role_of(name) and bare(name) not in _NO_WEIGHTS)
    if likely := [name for name in unnamed if spare[name].is_numeric()]:
        advice = _advice(records, "weight", likely)
        records.places.warn(f"nothing is named as a weight, so each edge counts as 1{advice}")


def _are_positive(records: Records) -> bool:
    signs = records.numbered()[1].signs() if records.sign is None else records.sign
    return bool(signs.min() >= 0)


def _likely_signs(samples: Iterable[tuple[Any, list[str]]]) -> list[Any]:
    """The columns with signs in them, and after those the columns with just two values."""
    signed, two_valued = [], []
    for name, sample in samples:
        cells = set(sample) - {""}
        if any(is_sign_word(cell) or _NEGATIVE_NUMBER.fullmatch(cell) for cell in cells):
            signed.append(name)
        elif len(cells) == 2 < len(sample) and not role_of(name) and bare(name) not in _NO_WEIGHTS:
            two_valued.append(name)
    return signed + two_valued


def _advice(records: Records, role: str, names: list[Any]) -> str:
    if not names:
        return ""
    called = quoted if records.has_header else "column {}".format
    listed = either(map(called, names[:_MOST_SUGGESTED]))
    if records.container in ("frame", "network"):
        return f'; to use {listed}, pass read_graph(data, columns="{role}={shown(names[0])}")'
    return f"; to use {listed}, give --columns {role}={shown(names[0])}"


def warn_of_twin_rows(records: Records, choices: Choices) -> None:
    """Paths are the same either way; frustration and routes count each row."""
    counts_rows = choices.defaults.signs == "balance" or choices.defaults.streets
    is_open = records.direction_by == ASSUMED or records.directed is False
    if not (counts_rows and is_open and choices.directed is not True and choices.is_current):
        return
    if records.container != "network" and has_opposite_twins(records):
        records.places.warn(
            "every row has an opposite twin, so each pair counts twice; to count it once give "
            "--merge-pairs, and if the rows are arcs give --directed"
            + " (in Python, as arguments of read_graph)"
            * (records.container == "frame")
        )


def warn_if_read_without_problem(graph: Graph, defaults: ReadDefaults) -> None:
    """`read_graph` has no way to warn of what depends on the question, unless it is told that."""
    origin = origin_of(graph)
    if origin is None or not origin.form or "problem" in origin.options:
        return
    if defaults.signs == "balance" and origin.is_symmetric_matrix:
        warn(
            f"{origin.file}: this symmetric matrix was read as arcs, so each pair counts twice; "
            'to count it once give read_graph problem="frustration", or else directed=True'
        )
    names = set(map(bare, graph.edge_data))
    if defaults.streets and not origin.tools and (telling := names & _STREET_COLUMNS):
        warn(
            f"{origin.file}: with its column {quoted(min(telling))} this looks like a street map, "
            'but it was read as plain arcs; give read_graph problem="postman"'
        )
    is_unsigned = defaults.signs and graph.sign is None and sign_column(graph) is None
    if is_unsigned and graph.weight.signs().min(initial=1) >= 0:
        top = range(min(len(graph.weight), 100))
        samples = (
            (name, [str(data[row]) for row in top]) for name, data in graph.edge_data.items()
        )
        if likely := _likely_signs(samples):
            advice = f'give read_graph columns="sign={shown(likely[0])}"'
            warn(f"{origin.file}: {_ALL_POSITIVE}; to use {either(map(quoted, likely))}, {advice}")


def may_run_against_rows(graph: Graph) -> bool:
    origin = origin_of(graph)
    return origin is not None and origin.is_direction_assumed and graph.directed is False


def warn_if_against_rows(graph: Graph, paths: Iterable[Any]) -> None:
    """For the first of these paths that takes a row backwards, where direction was only assumed."""
    origin = origin_of(graph)
    if origin is None or not may_run_against_rows(graph):
        return
    for path in paths:
        if path is None or path.edges is None:
            continue
        tails = label_index(graph).find_all(tuple(path.nodes[:-1]))
        if (step := first(graph.source[np.asarray(path.edges, np.intp)] != tails)) is not None:
            tail, head = map(quoted, path.nodes[step : step + 2])
            line = int(origin.lines[int(path.edges[step])])
            warn(
                f"{place(origin.file, line, origin.unit)}: a path runs from {tail} to {head}, "
                "against the order of this row; if the rows are arrows give --directed, "
                "and otherwise --undirected"
            )
            return
