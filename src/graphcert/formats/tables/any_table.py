"""From a file to its table, whether it is text, a workbook or Parquet."""

from graphcert.formats.known import format_of
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.table import Table, read_text_table, without_blank_rows


def read_table(source: Source, options: ReadOptions, *, of_nodes: bool = False) -> Table:
    if source.container == "workbook":
        from graphcert.formats.tables import workbook

        return workbook.read(source, options, of_nodes=of_nodes)
    if source.container == "parquet":
        from graphcert.formats.tables import parquet

        return without_blank_rows(parquet.read(source, options))
    if source.container is not None:
        format_of(source, options)  # Refuses it by name, if that is known.
        raise source.error("this is binary data, not a table")
    return read_text_table(source, options)
