"""Tables with a row for each edge."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from graphcert.core.arrays import Flags, Positions, first
from graphcert.core.columns import (
    assign_roles,
    chosen_roles,
    implies_direction,
    roles_by_position,
    warn_of_unused_weight,
)
from graphcert.core.convert import one_way_codes, swapped
from graphcert.core.errors import InputError, RowError
from graphcert.core.graph import Graph, assemble_graph, simplest_direction
from graphcert.core.labels import warn_of_lookalikes
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells, TextColumn
from graphcert.formats.dialect import DELIMITER_NAMES, filled, looks_numeric
from graphcert.formats.header import has_header
from graphcert.formats.omnipath import with_one_sign_column
from graphcert.formats.options import ReadOptions
from graphcert.formats.preamble import Preamble
from graphcert.formats.roles import is_spared, settled_roles, wanted_roles, weights_in_words
from graphcert.formats.table import Table
from graphcert.formats.writers.spreadsheet import unguarded

_ROWS_WORTH_A_THREAD = 10_000


def read_edge_list(
    table: Table, options: ReadOptions, preamble: Preamble, *, may_be_empty: bool = False
) -> Graph:
    table, names = _named(table, options)
    if options.defaults.signs and names:
        table, names = with_one_sign_column(table, names, options)
    roles = _roles(table, names, options)
    if not len(table.lines) and not may_be_empty:
        raise table.error_in_first_row("the graph is empty: there is a header, but no edge")
    table.require_cells(max(roles.values()) + 1)
    column = {role: table.columns[at] for role, at in roles.items()}
    try:
        with ThreadPoolExecutor(1) as second_core:
            weigh: Callable[[], Numbers] = partial(_weights, table, column.get("weight"), options)
            if len(table.lines) > _ROWS_WORTH_A_THREAD:
                weigh = second_core.submit(weigh).result
            source, target, nodes = _number_ends(column["source"], column["target"])
            weight = weigh()
        if preamble.is_bipartite:
            source, target, nodes = _two_sides(source, target, nodes)
        directed: bool | Flags = _is_directed(table, names, roles, options, preamble)
        if "oneway" in column:
            ways = _one_way(column["oneway"])
            source, target = swapped(source, target, ways < 0)
            directed = simplest_direction(ways != 0) if options.directed is None else directed
    except RowError as error:
        raise table.error(error.row, error.cause) from None
    if not all(map(str.isascii, nodes)):
        warn_of_lookalikes(table.file, nodes)
    leftover = {
        unguarded(name): TextColumn(table.columns[at])
        for at, name in enumerate(names or ())
        if name and at not in roles.values()
    }
    if "sign" in column:
        leftover["sign"] = TextColumn(column["sign"])
    origin = Origin(table.file, options.given(), _layout(table, names, roles, options), table.lines)
    ends = source, target
    return assemble_graph(
        nodes, weight, ends=ends, directed=directed, edge_data=leftover, origin=origin
    )


def _named(table: Table, options: ReadOptions) -> tuple[Table, list[str] | None]:
    """The rows of data, and the names of their columns if they have any."""
    if not has_header(table, options):
        return table.with_first_row(), None
    names = table.dialect.first_cells[: filled(table.dialect.first_cells)]
    if len(table.columns) == len(names) + 1 and not cells.empty(table.columns[-1]).all():
        counting = [str(row + 1) for row in range(min(len(table.lines), 100))]
        if (
            table.dialect.first.text.startswith('"')
            and table.columns[0][:100].to_pylist() == counting
        ):
            return replace(table, columns=table.columns[1:]), names  # R's row names have no header.
    unnamed = table.dialect.first_cells[len(names) : len(table.columns)]
    return table.narrowed(len(names) + len(unnamed)), names


def _roles(table: Table, names: list[str] | None, options: ReadOptions) -> dict[str, int]:
    wanted = wanted_roles(options)
    try:
        if names is not None:
            roles = assign_roles(names, options.columns, wanted=wanted)
        else:
            used = [at for at, column in enumerate(table.columns) if not cells.empty(column).all()]
            width = max(used[-1] + 1, min(len(table.columns), 3) if len(used) < 2 else 0)
            numbers = [str(at + 1) for at in range(width)]
            roles = roles_by_position(width, chosen_roles(numbers, options.columns))
            roles = {role: roles[role] for role in wanted if role in roles}
            if "target" not in roles:
                raise InputError("an edge needs a source and a target, but the row has only 1 cell")
    except InputError as error:
        raise table.error_in_first_row(str(error)) from None
    roles = settled_roles(roles, options, table.sample)
    samples = {
        at: table.sample(at)
        for at, name in enumerate(names or ())
        if name and at not in roles.values() and len(table.lines) and not is_spared(name, options)
    }
    for at, sample in samples.items():
        if {*map(str.lower, sample)} <= {"directed", "undirected"}:  # Gephi's Type column.
            roles.setdefault("oneway", at)
    numeric = [at for at, sample in samples.items() if all(map(looks_numeric, sample))]
    if names and numeric and not options.unweighted and not {"weight", "sign"} & set(roles):
        warn_of_unused_weight(table.file, names[numeric[0]])
    return roles


def _is_directed(
    table: Table,
    names: list[str] | None,
    roles: dict[str, int],
    options: ReadOptions,
    preamble: Preamble,
) -> bool:
    for stated in (options.directed, preamble.directed):
        if stated is not None:
            return stated
    if names is None:  # TRRUST is published without a header.
        words = set(table.sample(2)) if len(table.columns) == 4 else set()
        is_regulatory = bool(words) and words <= {"Activation", "Repression", "Unknown"}
    else:
        is_regulatory = any(map(implies_direction, names))
    return is_regulatory or not options.defaults.two_way


def _two_sides(
    source: Positions, target: Positions, labels: tuple[str, ...]
) -> tuple[Positions, Positions, tuple[str, ...]]:
    """Where each column numbers its own kind of node."""
    used, ends = np.unique(np.append(source, target + len(labels)), return_inverse=True)
    sides, numbers = np.divmod(used, len(labels))
    named = tuple(f"{'LR'[side]}{labels[at]}" for side, at in zip(sides, numbers, strict=True))
    return ends[: len(source)].astype(np.int32), ends[len(source) :].astype(np.int32), named


def _number_ends(source: Cells, target: Cells) -> tuple[Positions, Positions, tuple[str, ...]]:
    no_source = cells.empty(source)
    if (row := first(no_source | cells.empty(target))) is not None:
        raise RowError(row, f"the {'source' if no_source[row] else 'target'} is empty")
    tails, heads, names = cells.numbered(source, target)
    if "\0'" not in "\0".join(["", *names]):
        return tails, heads, tuple(names)
    position: dict[str, int] = {}
    merged = np.array([position.setdefault(unguarded(n), len(position)) for n in names], np.int32)
    return merged[tails], merged[heads], tuple(position)


def _weights(table: Table, column: Cells | None, options: ReadOptions) -> Numbers:
    if column is None:
        return Numbers.repeat(1, len(table.lines))
    return table.numbers(column, "weight", options.decimal)


def _one_way(column: Cells) -> Any:
    if (row := first(cells.empty(column))) is not None:
        raise RowError(row, "oneway is empty; it must be yes or no")
    codes, _, words = cells.numbered(column, column)
    try:
        return one_way_codes(words)[codes]
    except RowError as error:
        raise RowError(int((codes == error.row).argmax()), error.cause) from None


def _layout(
    table: Table, names: list[str] | None, roles: dict[str, int], options: ReadOptions
) -> str:
    def called(role: str) -> str:
        return f"column {roles[role] + 1}" if names is None else quoted(names[roles[role]])

    delimiter = table.dialect.delimiter
    words = [*table.in_sheet(), f"edges from {called('source')} to {called('target')}"]
    words.append(weights_in_words({role: called(role) for role in roles}, options))
    if "oneway" in roles:
        words.append(f"directions in {called('oneway')}")
    if delimiter not in (",", ""):
        words.append(f"split by {DELIMITER_NAMES.get(delimiter, quoted(delimiter))}")
    return ", ".join(words)
