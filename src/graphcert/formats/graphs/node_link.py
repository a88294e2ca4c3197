"""Node-link JSON, as networkx and D3 write it."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.known import EDGE_ROLES
from graphcert.conventions.records import Ends, Places, Records
from graphcert.conventions.roles import usual_roles, with_chosen_roles
from graphcert.core.arrays import first
from graphcert.core.errors import InputError, RowError
from graphcert.core.labels import Label
from graphcert.core.wording import quoted
from graphcert.formats import cells, json_text
from graphcert.formats.graphs import _json
from graphcert.formats.graphs.gathered import DOCUMENT, Elements, Kind, Sparse, gather
from graphcert.formats.graphs.json_values import JsonValues, decoded
from graphcert.formats.graphs.listed import warn_of_unlisted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_LISTS = ("nodes", "edges", "links")
_SCHEMA = {
    DOCUMENT: Kind({name: f"list of {name}" for name in _LISTS}),
    **{f"list of {name}": Kind({_json.ITEM: name}) for name in _LISTS},
    **dict.fromkeys(_LISTS, Kind(is_placed=True)),
}
_SHAPE = 'node-link JSON must be an object with one list of edges, under "edges" or "links"'


def read(source: Source, options: ReadOptions) -> Records:
    found, is_object = gather(source, _SCHEMA, _json.scan)
    if not is_object:
        is_deep = isinstance(json_text.parse(source), dict)
        raise source.error("the JSON is nested too deeply" if is_deep else _SHAPE)
    whole = _members(source, found[DOCUMENT])
    about = {name: decoded(whole[name].cells)[0] for name in ("directed", "graph") if name in whole}
    key = _edge_key(source, found, whole)
    if not isinstance(about.get("directed", True), bool):
        raise source.error('"directed" must be true or false')
    edges, places = _members(source, found[key]), _places(source, found, key)
    if _json.ITEM in edges:
        row = int(edges[_json.ITEM].listed_rows()[0])
        raise places.error('an edge must be an object with a "source" and a "target"', row)
    count, crs = found[key].count, about.get("graph")
    columns = {name: JsonValues(count, values) for name, values in edges.items()}
    records = Records(
        "node-link JSON",
        "json",
        places,
        count,
        list(columns),
        list(columns.values()),
        directed=about.get("directed"),
        crs=str(crs["crs"]) if isinstance(crs, dict) and "crs" in crs else None,
    )
    nodes = _Nodes(source, found, options.is_current)
    if count:
        roles = _end_roles(records, options)
        with places.blamed():
            ends = nodes.ends(*(list(columns.values())[roles[role]] for role in roles))
        records = replace(records, roles=roles)
    else:
        ends = Ends(tuple(nodes.labels), (np.empty(0, np.int32),) * 2)
    warn_of_unlisted(source, ends.labels, found["nodes"].count)
    size = len(ends.labels)
    node_columns = {name: JsonValues(size, values) for name, values in nodes.members.items()}
    records = replace(records, ends=ends, node_columns=node_columns)
    if nodes.names is None or size > len(nodes.names):
        return records
    named = replace(records, ends=replace(ends, labels=tuple(nodes.names)))
    return replace(named, aliases=dict(enumerate(nodes.names))).with_note("nodes named by 'name'")


def _edge_key(source: Source, found: dict[str, Elements], whole: dict[str, Sparse]) -> str:
    for name in _LISTS:
        if found[f"list of {name}"].count + (name in whole) > 1:
            raise source.error(f"an object has the key {quoted(name)} twice")
    keys = [key for key in ("edges", "links") if found[f"list of {key}"].count or key in whole]
    if len(keys) != 1 or keys[0] in whole:
        raise source.error(
            "this is a result file, not a graph" if "certificate" in whole else _SHAPE
        )
    if "nodes" in whole:
        raise source.error('"nodes" must be a list')
    return keys[0]


def _members(source: Source, objects: Elements) -> dict[str, Sparse]:
    members: dict[str, Sparse] = {}
    for written, values in objects.values.items():
        name = written if written == _json.ITEM else json.loads(f'"{written}"')
        if len(twice := values.repeated()):
            line = objects.lines[values.listed_rows()[twice[0]]] if len(objects.lines) else None
            raise source.error(f"an object has the key {quoted(name)} twice", line)
        members[name] = _united(members[name], values) if name in members else values
    return members


def _united(one: Sparse, other: Sparse) -> Sparse:
    rows = np.append(one.listed_rows(), other.listed_rows())
    return Sparse(rows, cells.joined([one.cells, other.cells]))


def _places(source: Source, found: dict[str, Elements], key: str) -> Places:
    return Places(source.name, found[key].lines, item=lambda row: f"{key}[{row}]")


def _end_roles(records: Records, options: ReadOptions) -> dict[str, int]:
    chosen = with_chosen_roles(records, options, EDGE_ROLES)
    try:
        roles = usual_roles(chosen, ["source", "target"])
    except InputError as error:
        raise records.places.error(str(error)) from None
    return {role: roles[role] or 0 for role in ("source", "target")}


class _Nodes:
    """Nodes go by their `id` or, if none has one, by their position."""

    def __init__(self, source: Source, found: dict[str, Elements], is_current: bool) -> None:
        self._is_current = is_current
        count, self.members = found["nodes"].count, _members(source, found["nodes"])
        ids = [self.members.pop(name) for name in ("id", _json.ITEM) if name in self.members]
        self.labels: dict[Label, int] = {at: at for at in range(0 if ids else count)}
        self.names: list[str] | None = None  # D3's, where they can stand for the ids.
        if ids:
            with _places(source, found, "nodes").blamed():
                self._read_ids(ids[0] if len(ids) == 1 else _united(*ids), count)
        elif "name" in self.members and is_current:
            names = decoded(self.members["name"].cells)
            are_words = all(isinstance(name, str) and not name.isdigit() for name in names)
            self.names = names if are_words and len(set(names)) == count else None

    def _read_ids(self, ids: Sparse, count: int) -> None:
        for row, value in enumerate(decoded(ids.spread(count))):
            label = _label(value, row, "id")
            if self.labels.setdefault(label, row) != row:
                raise RowError(row, f"the id {quoted(label)} comes twice")

    def ends(self, source: JsonValues, target: JsonValues) -> Ends:
        tails, heads, texts = cells.numbered(source.cells, target.cells)
        values = list(map(_own_id, decoded(cells.from_strings([text or None for text in texts]))))
        listed = len(self.labels)
        # Some writers quote a number in one place only.
        spelled = {str(label): at for label, at in self.labels.items()}
        are_strangers = self._is_current and not any(str(value) in spelled for value in values)
        if are_strangers and "name" in self.members:
            names = decoded(self.members["name"].spread(listed))
            if len(set(map(str, names))) == listed:
                spelled = {str(name): at for at, name in enumerate(names)}
        are_indices = all(type(value) is int and 0 <= value < listed for value in values)
        if are_strangers and are_indices:
            positions = np.array(values, np.int32)
            return Ends(tuple(self.labels), (positions[tails], positions[heads]))
        positions = np.empty(len(values), np.int32)
        for code, value in enumerate(values):
            try:
                label = _label(value, 0, "")
            except RowError:
                row = first((tails == code) | (heads == code)) or 0
                label = _label(value, row, "source" if tails[row] == code else "target")
            at = self.labels.get(label, spelled.get(str(label)))
            positions[code] = self.labels.setdefault(label, len(self.labels)) if at is None else at
        return Ends(tuple(self.labels), (positions[tails], positions[heads]))


def _own_id(end: Any) -> Any:
    """D3 replaces an end by its node's record."""
    if not isinstance(end, dict):
        return end
    return next((end[key] for key in ("id", "index", "name") if key in end), None)


def _label(value: Any, row: int, role: str) -> Any:
    try:
        if value != value:
            raise TypeError
        return value if type(value) in (str, int) else json_text.as_label(value)
    except TypeError:
        fault = "is missing" if value is None else "must be text, a number or a list of those"
        raise RowError(row, f"the {role} {fault}") from None
