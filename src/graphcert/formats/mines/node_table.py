"""Tables with a row for each node or block, from text, a workbook, Parquet or a data frame."""

from dataclasses import dataclass, replace
from typing import Any

from graphcert.conventions.mines.choices import MineChoices
from graphcert.conventions.mines.frames import frame_rows
from graphcert.conventions.mines.node_rows import NodeRows, node_rows
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of
from graphcert.core.labels import Labels
from graphcert.formats.mines import gslib, minelib
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.any_table import read_table
from graphcert.formats.tables.dialect import filled, looks_numeric
from graphcert.formats.tables.table import Table


def node_records(given: Any, options: ReadOptions) -> Records:
    """`given` is a `Source` or a data frame."""
    if not isinstance(given, Source):
        return frame_rows(given)
    if (sections := minelib.sections_of(given)) is not None:
        return minelib.with_sections(_records(sections.objective, options), sections)
    if (body := gslib.as_table(given)) is not None:
        records = _records(body, replace(options, header=True, delimiter=" "))
        return replace(records, form="GSLIB", tools=("GSLIB",), comment=gslib.title_of(given))
    return _records(given, options)


def _records(source: Source, options: ReadOptions) -> Records:
    return _records_of(*_named_table(source, options), options)


def _named_table(source: Source, options: ReadOptions) -> tuple[Table, list[str] | None]:
    table = read_table(source, options, of_nodes=True)
    top = table.dialect.first_cells[: filled(table.dialect.first_cells)]
    has_header = table.header
    if has_header is None:
        known = any(role_of(name, NODE_ROLE_NAMES) for name in top[1:])
        has_header = known or not any(map(looks_numeric, top[1:] or top))
    if has_header:
        return table.narrowed(min(len(table.dialect.first_cells), len(table.columns))), top
    table = table.with_first_row()
    return table.narrowed(1) if len(top) == 1 else replace(
        table, columns=table.columns[: len(top)]
    ), None


def _records_of(table: Table, header: list[str] | None, options: ReadOptions) -> Records:
    names = header or [str(at + 1) for at in range(len(table.columns))]
    columns = [table.column(at, options.decimal) for at in range(len(names))]
    places, count = table.places(), len(table.lines)
    return Records("a table", "table", places, count, names, columns, has_header=header is not None)


@dataclass(frozen=True)
class NodeTable:
    """For a table that says where nodes are, and not what they are worth."""

    table: Table
    rows: NodeRows

    @property
    def names(self) -> list[str]:
        return self.rows.names

    @property
    def roles(self) -> dict[str, int]:
        return self.rows.roles

    def ids(self) -> Labels:
        return self.rows.ids()


def read_node_table(
    source: Source, options: ReadOptions, *, by_position: tuple[str, ...]
) -> NodeTable:
    table, header = _named_table(source, options)
    choices = MineChoices(options.columns, is_current=options.is_current)
    return NodeTable(
        table, node_rows(_records_of(table, header, options), choices, by_position=by_position)
    )
