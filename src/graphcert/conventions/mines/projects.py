"""Project lists: tables of what depends on what, and sheets with a column of predecessors."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.column import Column, Values
from graphcert.conventions.mines.blocks import economic_columns
from graphcert.conventions.mines.node_rows import NodeRows
from graphcert.conventions.mines.roles import ECONOMIC_COLUMNS, PREFERRED_NAMES
from graphcert.conventions.mines.valuation import valued
from graphcert.conventions.records import Ends, Records
from graphcert.core.arrays import first, where
from graphcert.core.columns import role_of
from graphcert.core.labels import LabelIndex
from graphcert.core.wording import quoted

_NAMES = PREFERRED_NAMES[1]
_NOTHING = ("", "-", "\u2013", "\u2014", "none", "n/a")


def dependencies(records: Records) -> Records | None:
    """In `project,depends_on` the second column comes first. A row without it has no arc."""
    if records.ends is not None or not records.has_header:
        return None
    roles = {
        "source": records.find(*_NAMES["predecessors"]),
        "target": records.find(*_NAMES["successors"]),
    }
    announced = set(map(role_of, records.names))
    if set(roles.values()) == {None} or {"source", "target"} <= announced:
        return None
    records = records.with_roles(**{role: at for role, at in roles.items() if at is not None})
    named = records.find("id", *_NAMES["id"], "name", "node")
    for role in ("source", "target"):
        if role not in records.roles and (free := records.free()):
            records = records.with_roles(**{role: named if named in free else free[0]})
    listed = [records.columns[at] for at in roles.values() if at is not None]
    is_blank = np.any(
        [column.mapped(lambda c: c is None or c == "-", bool) for column in listed], axis=0
    )
    return records.take(where(~is_blank)) if is_blank.any() else records


def arcs_of_sheet(nodes: NodeRows) -> Records:
    """The arcs that a sheet of projects lists in its own columns."""
    ids, arcs = nodes.ids(), []
    index = LabelIndex(ids)
    for role in ("predecessors", "successors"):
        cells = nodes.records.columns[nodes.roles[role]].values() if role in nodes.roles else []
        for row, cell in enumerate(cells):
            for name in _listed(cell, index):
                if (other := _position(name, index)) < 0:
                    raise nodes.error(
                        row, f"{quoted(name)} has no row of its own; {index.advice(name)}"
                    )
                arcs.append((other, row, row) if role == "predecessors" else (row, other, row))
    before, after, rows = np.array(arcs, np.int32).reshape(-1, 3).T.copy()
    places = nodes.records.places.take(rows)
    ends = Ends(ids, (before, after))
    return Records("a sheet of projects", "fixed", places, len(rows), ends=ends, directed=True)


def _position(name: Any, index: LabelIndex) -> int:
    is_whole = isinstance(name, float) and name.is_integer()
    return int(index.find_all((int(name) if is_whole else name,))[0])


def _listed(cell: Any, index: LabelIndex) -> list[Any]:
    """A cell is one name if there is such a row. Else commas, semicolons or spaces part several."""
    if isinstance(cell, list | tuple):
        return list(cell)
    if cell is not None and (not isinstance(cell, str) or _position(cell, index) >= 0):
        return [cell]
    names = []
    for part in map(str.strip, re.split(r"[,;|\n]", (cell or "").strip("[]()"))):
        words = [word.strip("'\"") for word in part.split()]
        if _position(name := part.strip("'\""), index) >= 0:
            names.append(name)
        elif all(_position(word, index) >= 0 for word in words):
            names += words
        elif part.lower() not in _NOTHING:
            names.append(name)
    return names


def with_nodes(arcs: Records, nodes: NodeRows) -> Records:
    """The nodes are the table's rows, in their order. Each end of an arc must be among them."""
    ids, places, (ends, _) = nodes.ids(), nodes.records.places, arcs.numbered()
    index = LabelIndex(ids)
    position = index.find_all(ends.labels)
    if arcs.aliases and (position < 0).any():  # The table may go by the file's own ids.
        alias_of = {label: name for name, label in arcs.aliases.items()}
        others = index.find_all([alias_of.get(label, label) for label in ends.labels])
        position = np.where(position < 0, others, position)
    if (node := first(position < 0)) is not None:
        label, edge = ends.labels[node], first((ends.source == node) | (ends.target == node))
        cause = f"the node {quoted(label)} has no value: {places.file} has no row for it"
        raise arcs.places.error(f"{cause}; {index.advice(label)}", edge)
    if len(np.unique(position)) < len(position):
        raise places.error("one id stands for two nodes of the graph")
    is_total = re.fullmatch(r"(grand )?(total|sum)s?:?", str(ids[-1]), re.I)
    if is_total and not np.isin(len(ids) - 1, position[np.append(ends.source, ends.target)]):
        doubt = f"{quoted(ids[-1])} is read as a node; if it is a row of totals, delete it"
        places.warn(doubt, len(ids) - 1)

    is_own = arcs.places.file == places.file
    used = nodes.used(("id", "predecessors", "successors") if is_own else ("id",))
    worth: dict[str, Any]
    if (economics := nodes.choices.economics) is None:
        worth, used = nodes.worth()[0], used | nodes.used(ECONOMIC_COLUMNS)
    else:
        worth = valued(economic_columns(nodes, None, used), economics.processes)
    spent = nodes.used(("id", *ECONOMIC_COLUMNS))
    columns: dict[str, Column] = {
        name: nodes.records.columns[at]
        for at, name in enumerate(nodes.names)
        if name and nodes.records.has_header and at not in spent
    }
    note = nodes.layout(used)
    return replace(
        arcs.with_note(note if is_own else f"and from {places.file} {note}"),
        ends=Ends(ids, (position.take(ends.source), position.take(ends.target))),
        node_columns=columns | {name: Values(column) for name, column in worth.items()},
        other_files=() if is_own or places.file is None else (places.file,),
        planning=nodes.records.planning,
    )
