"""A table of the coordinates of a map's nodes."""

from dataclasses import replace

from graphcert.core.columns import bare
from graphcert.core.errors import RowError
from graphcert.core.graph import Graph, label_index, with_edges
from graphcert.core.instance import file_origin
from graphcert.formats.node_table import read_node_table
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.routes.geography import DEGREES


def with_places(graph: Graph, source: Source, options: ReadOptions) -> Graph:
    """Rows for nodes that the graph lacks are passed over."""
    layout = options.for_second_file()
    nodes = read_node_table(source, layout, by_position=("id", "x", "y"))
    named = [[at for at, name in enumerate(nodes.names) if bare(name) in axis] for axis in DEGREES]
    if all(named):
        axes = {"lon": named[0][0], "lat": named[1][0]}
    elif {"x", "y"} <= set(nodes.roles):
        axes = {axis: nodes.roles[axis] for axis in "xy"}
    else:
        raise nodes.table.error_in_first_row("no columns are named lon and lat, or x and y")
    table, data = nodes.table, dict(graph.node_data)
    table.require_cells(max(axes.values()) + 1)
    positions = label_index(graph).find_all(nodes.ids()).tolist()
    for axis, at in axes.items():
        try:
            values = table.numbers(table.columns[at], axis, options.decimal).to_floats().tolist()
        except RowError as error:
            raise table.error(error.row, error.cause) from None
        data[axis] = tuple(
            map(dict(zip(positions, values, strict=True)).get, range(len(graph.nodes)))
        )
    return with_edges(
        graph, None, node_data=data, origin=replace(file_origin(graph), other_files=(source.name,))
    )
