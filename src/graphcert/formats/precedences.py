"""Precedence arcs, joined with the table of their nodes."""

import re
from dataclasses import replace

import numpy as np

from graphcert.closure.model import ECONOMIC_COLUMNS
from graphcert.core.arrays import first
from graphcert.core.errors import error_at, place, warn
from graphcert.core.graph import Graph, assemble_graph
from graphcert.core.instance import file_origin, input_error
from graphcert.core.labels import LabelIndex
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import quoted
from graphcert.formats.minelib import read_prec
from graphcert.formats.node_table import NodeTable
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


def read(source: Source, options: ReadOptions) -> Graph:
    before, after, lines, blocks = read_prec(source)
    numbered = Graph(np.append(blocks, before), np.append(blocks, after))
    ends = numbered.source[len(blocks) :], numbered.target[len(blocks) :]
    return assemble_graph(
        tuple(map(str, numbered.nodes)),
        Numbers.repeat(1, len(before)),
        ends=ends,
        directed=options.directed is not False,
        origin=Origin(source.name, options.given(), "MineLib precedences", lines),
    )


def with_nodes(arcs: Graph, nodes: NodeTable) -> Graph:
    """The nodes are the table's rows, in their order. Each end of an arc must be among them."""
    ids, file = nodes.ids(), nodes.table.file
    index = LabelIndex(ids)
    position = index.find_all(arcs.nodes)
    if (node := first(position < 0)) is not None:
        label, edge = arcs.nodes[node], first((arcs.source == node) | (arcs.target == node))
        cause = f"the node {quoted(label)} has no value: {file} has no row for it"
        raise input_error(arcs, f"{cause}; {index.advice(label)}", edge)
    if len(np.unique(position)) < len(position):
        raise error_at(file, None, "one id stands for two nodes of the graph")
    if re.fullmatch(r"(grand )?(total|sum)s?:?", ids[-1], re.I) and len(ids) - 1 not in position:
        last = place(file, nodes.table.lines[-1])
        warn(f"{last}: {quoted(ids[-1])} is read as a node; if it is a row of totals, delete it")
    economics = nodes.economics()
    others = {
        name: nodes.text(at)
        for at, name in enumerate(nodes.names)
        if name and not name.isdigit() and at not in map(nodes.roles.get, ("id", *economics))
    }
    layout = file_origin(arcs).layout.replace(", each of weight 1", "")
    layout += f"; from {file}, {nodes.layout(ECONOMIC_COLUMNS)}"
    return assemble_graph(
        ids,
        arcs.weight,
        ends=(position.take(arcs.source), position.take(arcs.target)),
        directed=arcs.directed,
        node_data={**others, **economics},
        edge_data=dict(arcs.edge_data),
        origin=replace(file_origin(arcs), layout=layout, other_files=(file,)),
    )
