"""From a file or an object to its records."""

from typing import Any

from graphcert.conventions.objects import object_records
from graphcert.conventions.records import Records
from graphcert.core.errors import InputError
from graphcert.formats.known import format_of, part_of
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


def records_of(given: Any, options: ReadOptions, *, may_be_empty: bool = False) -> Records:
    """`given` is a `Source`, or another library's object."""
    if not isinstance(given, Source):
        records = object_records(given, options, f"the {type(given).__name__}")
        if records is None:
            kinds = "a path, an open file, another library's graph, a matrix or a data frame"
            raise InputError(f"expected {kinds}, not {type(given).__name__}")
        return records
    if (row := format_of(given, options)) is not None:
        records = part_of(row, "read")(given, options)
    else:
        from graphcert.formats.tables.edge_list import read_either

        records = read_either(given, options)
    assert records is not None
    if records.ends is not None and not len(records.ends.labels):
        raise records.places.error("the graph is empty: it has no nodes")
    if records.ends is None and not records.count and not may_be_empty:
        raise records.places.header_error("the graph is empty: there is a header, but no edge")
    return records
