"""Node-link JSON, as networkx and D3 write it."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from graphcert.core.columns import assign_roles, warn_of_unused_weight
from graphcert.core.convert import as_columns, one_way_codes
from graphcert.core.errors import InputError, RowError, error_at
from graphcert.core.exact import to_numbers
from graphcert.core.graph import Graph
from graphcert.core.labels import warn_of_unlisted
from graphcert.core.origin import Origin
from graphcert.core.wording import quoted
from graphcert.formats import json_text
from graphcert.formats.json_text import ItemLines
from graphcert.formats.options import ReadOptions
from graphcert.formats.roles import (
    is_exact_node_column,
    is_spared,
    settled_roles,
    wanted_roles,
    weights_in_words,
)
from graphcert.formats.source import Source


def read(source: Source, options: ReadOptions) -> Graph:
    document = json_text.parse(source, parse_float=Decimal)
    key = _edge_key(source, document)
    nodes, node_data = _nodes(source, document.get("nodes", []))
    lines = ItemLines(source, key)
    try:
        columns = _edge_columns(document[key])
        roles = _roles(source, columns, options)
        ends = [_ends(columns.pop(roles[role], ()), role, nodes) for role in ("source", "target")]
        listed = len(nodes)
        nodes.update(dict.fromkeys(end for pair in zip(*ends, strict=True) for end in pair))
        if not nodes:
            raise error_at(source.name, None, "the graph is empty: it has no nodes")
        warn_of_unlisted(source.name, nodes, listed)
        if "sign" in roles:
            columns["sign"] = columns.pop(roles["sign"])
        padding = (None,) * (len(nodes) - listed)
        graph = Graph(
            *ends,
            weight=_weights(columns.pop(roles["weight"])) if "weight" in roles else None,
            directed=_directed(source, document, columns.get(roles.get("oneway", "")), options),
            nodes=nodes.keys(),
            node_data={
                name: _node_column(name, values + padding, options)
                for name, values in node_data.items()
            },
            edge_data={name: _plain(values) for name, values in columns.items()},
        )
    except RowError as error:
        raise error_at(
            source.name, lines[error.row], f"{key}[{error.row}]: {error.cause}"
        ) from None
    weights = weights_in_words({role: quoted(name) for role, name in roles.items()}, options)
    graph._origin = Origin(source.name, options.given(), f"node-link JSON, {weights}", lines)
    return graph


def _edge_key(source: Source, document: Any) -> str:
    keys = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if len(keys) != 1 or not isinstance(document[keys[0]], list):
        cause = 'node-link JSON must be an object with one list of edges, under "edges" or "links"'
        if isinstance(document, dict) and "certificate" in document:
            cause = "this is a result file, not a graph"
        raise error_at(source.name, None, cause)
    return keys[0]


def _nodes(source: Source, listed: Any) -> tuple[dict[Any, None], dict[str, tuple[Any, ...]]]:
    """The labels, as the keys of a dictionary, and the nodes' other data."""
    if not isinstance(listed, list):
        raise error_at(source.name, None, '"nodes" must be a list')
    records = [node if isinstance(node, dict) else {"id": node} for node in listed]
    data = as_columns(records)
    labels: dict[Any, None] = {}
    for at, given in enumerate(data.pop("id", range(len(records)))):
        try:
            label = _label(given, at, "id")
            if label in labels:
                raise RowError(at, f"the id {quoted(label)} comes twice")
        except RowError as error:
            line = ItemLines(source, "nodes")[at]
            raise error_at(source.name, line, f"nodes[{at}]: {error.cause}") from None
        labels[label] = None
    return labels, data


def _edge_columns(edges: list[Any]) -> dict[str, tuple[Any, ...]]:
    for row, edge in enumerate(edges):
        if not isinstance(edge, dict):
            raise RowError(row, 'an edge must be an object with a "source" and a "target"')
    return as_columns(edges)


def _roles(source: Source, columns: dict[str, Any], options: ReadOptions) -> dict[str, str]:
    names = list(columns) or ["source", "target"]
    # The format has its own names, so an attribute such as "to" or "length" is no rival.
    chosen: dict[str, str] = {
        role: role for role in ("source", "target", "weight", "sign") if role in names
    }
    wanted = wanted_roles(options)
    try:
        roles = assign_roles(names, {**chosen, **(options.columns or {})}, wanted=wanted)
    except InputError as error:
        raise error_at(source.name, None, str(error)) from None
    roles = settled_roles(roles, options, lambda at: map(str, columns.get(names[at], ())[:100]))
    others = (
        name
        for at, name in enumerate(names)
        if at not in roles.values() and name != "key" and not is_spared(name, options)
    )
    numeric = [name for name in others if set(map(type, columns[name])) <= {int, Decimal}]
    if numeric and not options.unweighted and not {"weight", "sign"} & set(roles):
        warn_of_unused_weight(source.name, numeric[0])
    return {role: names[at] for role, at in roles.items()}


def _label(value: Any, row: int, role: str) -> Any:
    try:
        return value if type(value) in (str, int) else json_text.as_label(_plain_value(value))
    except TypeError:
        fault = "is missing" if value is None else "must be text, a number or a list of those"
        raise RowError(row, f"the {role} {fault}") from None


def _ends(values: Any, role: str, nodes: dict[Any, None]) -> list[Any]:
    """D3 replaces an end by its node's record. Some writers quote a number in one place only."""
    spelled = {str(label): label for label in nodes}
    ids = (value.get("id") if isinstance(value, dict) else value for value in values)
    labels = (_label(value, row, role) for row, value in enumerate(ids))
    return [label if label in nodes else spelled.get(str(label), label) for label in labels]


def _weights(values: tuple[Any, ...]) -> tuple[Any, ...]:
    for row, value in enumerate(values):
        if isinstance(value, bool):
            raise RowError(row, f"the weight {str(value).lower()} is not a number")
    return values


def _directed(source: Source, document: Any, one_way: Any, options: ReadOptions) -> Any:
    if options.directed is not None:
        return options.directed
    stated = document.get("directed", not options.defaults.two_way)
    if not isinstance(stated, bool):
        raise error_at(source.name, None, '"directed" must be true or false')
    # A directed file already holds both arcs of a two-way edge, as OSMnx's do.
    if one_way is None or "directed" in document:
        return stated
    ways = one_way_codes(one_way)
    if (ways < 0).any():
        raise RowError(int(ways.argmin()), "in JSON, swap an edge's ends instead of a oneway of -1")
    return ways != 0


def _node_column(name: str, values: tuple[Any, ...], options: ReadOptions) -> Any:
    if is_exact_node_column(name, options) and set(map(type, values)) <= {int, Decimal}:
        with suppress(RowError):
            return to_numbers(values)
    return _plain(values)


def _plain(values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(_plain_value, values))


def _plain_value(value: Any, depth: int = 0) -> Any:
    """Only weights need every digit; elsewhere a decimal is the float that its writer had."""
    if isinstance(value, list) and depth < json_text.MOST_LABEL_NESTING:
        return [_plain_value(part, depth + 1) for part in value]
    if isinstance(value, dict) and depth < json_text.MOST_LABEL_NESTING:
        return {name: _plain_value(part, depth + 1) for name, part in value.items()}
    return float(value) if isinstance(value, Decimal) else value
