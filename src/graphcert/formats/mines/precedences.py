"""Precedence arcs, joined with the table of their nodes."""

import re
from dataclasses import replace

import numpy as np

from graphcert.closure.model import ECONOMIC_COLUMNS
from graphcert.conventions.column import Column, Values
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import first
from graphcert.core.errors import error_at, place, warn
from graphcert.core.labels import LabelIndex, number_ends
from graphcert.core.wording import quoted
from graphcert.formats.mines.minelib import read_prec
from graphcert.formats.mines.node_table import NodeTable
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


def read(source: Source, options: ReadOptions) -> Records:
    before, after, lines, blocks = read_prec(source)
    tails, heads, labels = number_ends(np.append(blocks, before), np.append(blocks, after), None)
    ends = Ends(tuple(map(str, labels)), (tails[len(blocks) :], heads[len(blocks) :]))
    places = Places(source.name, lines)
    return Records("MineLib precedences", "fixed", places, len(lines), ends=ends, directed=True)


def with_nodes(arcs: Records, nodes: NodeTable) -> Records:
    """The nodes are the table's rows, in their order. Each end of an arc must be among them."""
    ids, file, (ends, _) = nodes.ids(), nodes.table.file, arcs.numbered()
    index = LabelIndex(ids)
    position = index.find_all(ends.labels)
    if arcs.aliases and (position < 0).any():  # The table may go by the file's own ids.
        alias_of = {label: name for name, label in arcs.aliases.items()}
        others = index.find_all([alias_of.get(label, label) for label in ends.labels])
        position = np.where(position < 0, others, position)
    if (node := first(position < 0)) is not None:
        label, edge = ends.labels[node], first((ends.source == node) | (ends.target == node))
        cause = f"the node {quoted(label)} has no value: {file} has no row for it"
        raise arcs.places.error(f"{cause}; {index.advice(label)}", edge)
    if len(np.unique(position)) < len(position):
        raise error_at(file, None, "one id stands for two nodes of the graph")
    if re.fullmatch(r"(grand )?(total|sum)s?:?", ids[-1], re.I) and len(ids) - 1 not in position:
        last = place(file, nodes.table.lines[-1])
        warn(f"{last}: {quoted(ids[-1])} is read as a node; if it is a row of totals, delete it")
    economics = nodes.economics()
    columns: dict[str, Column] = {
        name: nodes.table.column(at, None)
        for at, name in enumerate(nodes.names)
        if name and not name.isdigit() and at not in map(nodes.roles.get, ("id", *economics))
    }
    return replace(
        arcs.with_note(f"and from {file} {nodes.layout(ECONOMIC_COLUMNS)}"),
        ends=Ends(ids, (position.take(ends.source), position.take(ends.target))),
        node_columns=columns | {name: Values(column) for name, column in economics.items()},
        other_files=(file,),
    )
