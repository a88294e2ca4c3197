"""A file's columns as they are stored, which can be had even where their meaning cannot."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.known import OWN_ROLES
from graphcert.core.errors import InputWarning
from graphcert.formats.options import ReadOptions
from graphcert.formats.reading import opened
from graphcert.formats.records import records_of

FIRST_ROWS = 5
MOST_COLUMNS = 200  # Past that, nobody picks a column by eye.


class Preview(NamedTuple):
    form: str
    names: list[str]  # As --columns takes them.
    rows: list[list[str]]
    roles: list[str]  # Those that the problem can give to a column.


def preview(path: Any, options: ReadOptions) -> Preview:
    """Raises `InputError` only if the file's syntax is bad. Warnings are left to the reading."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        records = records_of(opened(path, options), options, may_be_empty=True)
    names, top = records.names[:MOST_COLUMNS], np.arange(min(records.count, FIRST_ROWS))
    columns = [column.take(top).values() for column in records.columns[: len(names)]]
    rows = [
        ["" if cell is None else str(cell) for cell in row] for row in zip(*columns, strict=True)
    ]
    roles = ["source", "target"] * (records.ends is None) + ["weight", "oneway"]
    roles += ["sign"] * options.may_be_signed + list(OWN_ROLES) * options.defaults.streets
    return Preview(
        records.form, list(map(str, names)), rows, roles * (records.container != "fixed")
    )
