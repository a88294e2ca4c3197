"""A table of the coordinates of a map's nodes."""

from dataclasses import replace

from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.columns import bare
from graphcert.core.errors import RowError
from graphcert.core.labels import LabelIndex
from graphcert.formats.mines.node_table import read_node_table
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.routes.geography import DEGREES


def with_places(records: Records, source: Source, options: ReadOptions) -> Records:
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
    table, data, labels = nodes.table, dict(records.node_columns), records.numbered()[0].labels
    table.require_cells(max(axes.values()) + 1)
    ids = [records.aliases.get(name, name) for name in nodes.ids()]
    positions = LabelIndex(labels).find_all(ids).tolist()
    for axis, at in axes.items():
        try:
            values = table.numbers(table.columns[at], axis, options.decimal).to_floats().tolist()
        except RowError as error:
            raise table.error(error.row, error.cause) from None
        known = dict(zip(positions, values, strict=True))
        data[axis] = Values(tuple(map(known.get, range(len(labels)))))
    return replace(records, node_columns=data, other_files=(source.name,))
