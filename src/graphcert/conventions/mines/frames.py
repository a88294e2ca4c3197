"""A data frame of nodes or blocks, as records."""

from typing import Any

from graphcert.conventions.column import Values
from graphcert.conventions.records import Places, Records
from graphcert.core.errors import InputError


def frame_rows(frame: Any) -> Records:
    """The named levels of an index count as columns."""
    if not hasattr(frame, "columns"):
        kind = type(frame).__name__
        raise InputError(f"a table of nodes or blocks is a file or a data frame, not {kind}")
    names = list(getattr(frame, "column_names", None) or frame.columns)
    if len(set(names)) < len(names):
        raise InputError("the data frame has two columns of the same name")
    levels = [key for key in getattr(getattr(frame, "index", None), "names", ()) if key is not None]
    columns = {key: frame.index.get_level_values(key) for key in levels}
    columns |= {name: frame[name] for name in names}
    places = Places(f"the {type(frame).__name__}", range(len(frame)), unit="row")
    return Records(
        "a data frame",
        "frame",
        places,
        len(frame),
        list(columns),
        list(map(Values, columns.values())),
    )
